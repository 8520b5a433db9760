#include "methods/fem/singularity.hpp"

#include <algorithm>
#include <functional>

namespace gw::fem {
namespace {

// A potential r^nu f(angle) has the flux t f' / nu + i a f through a ray. This carries f and that
// flux across the wedges, and is stored row by row.
using Transfer = std::array<Complex, 4>;
using Tensors = Matrix3 Filling::*;

Transfer across(const std::vector<Wedge>& wedges, Tensors tensor, Complex nu) {
  Transfer total{1, 0, 0, 1};
  for (const auto& [angle, filling] : wedges) {
    const Matrix3& m = filling.*tensor;
    const Complex shear = (m[0][1] + m[1][0]) / 2., gyration = (m[1][0] - m[0][1]) / 2.;
    const Complex mean = (m[0][0] + m[1][1]) / 2.,
                  root = std::sqrt(m[0][0] * m[1][1] - shear * shear);
    const Complex t = dot(root, mean) < 0 ? -root : root;
    const Complex c = std::cos(nu * angle), s = std::sin(nu * angle) / t;
    const Transfer step{c - gyration * s, s, -(t * t + gyration * gyration) * s, c + gyration * s};
    total = {step[0] * total[0] + step[1] * total[2], step[0] * total[1] + step[1] * total[3],
             step[2] * total[0] + step[3] * total[2], step[2] * total[1] + step[3] * total[3]};
  }
  return total;
}

// The secant method runs from a row of real starts, and from one beside the imaginary axis.
double least_real_part(const std::function<Complex(Complex)>& function) {
  // Tuned: the starts are closer than any two exponents that matter. A zero that is nearer to the
  // origin than the last number is what round-off leaves of the constant potential.
  constexpr int kStarts = 12, kSecantSteps = 40;
  constexpr double kHighestStart = 6, kFound = 1e-7, kLongestStep = 0.3, kTrivial = 1e-3;
  double least = kSmoothExponent;
  for (int k = 0; k < 2 * kStarts; ++k) {
    const double share = (k / 2 + 0.5) / kStarts;
    Complex z = k % 2 ? Complex(0.05, kHighestStart * share * share * (k % 4 == 1 ? 1 : -1))
                      : Complex(kSmoothExponent * share, 0.01);
    Complex before = z + 0.01, value_before = function(before);
    for (int step = 0; step < kSecantSteps; ++step) {
      const Complex value = function(z);
      Complex move = value * (before - z) / (value - value_before);
      if (!is_finite(move) || std::abs(z.imag()) > kHighestStart) break;
      if (modulus(move) < kFound) {
        if (modulus(z) > kTrivial) least = std::min(least, std::abs(z.real()));
        break;
      }
      move *= std::min(1., kLongestStep / modulus(move));
      before = z, value_before = value;
      z += move;
    }
  }
  return least;
}

// On a wall of the kind `grounding` the potential vanishes, and on the other its flux does.
double least_exponent(const std::vector<Wedge>& wedges, Tensors tensor, Filling::Kind grounding) {
  const int count = static_cast<int>(wedges.size());
  const auto is_wall = [](const Wedge& wedge) { return wedge.filling.is_wall(); };
  if (std::none_of(wedges.begin(), wedges.end(), is_wall)) {
    return least_real_part([&](Complex nu) {
      const Transfer turn = across(wedges, tensor, nu);
      return (turn[0] + turn[3] - 2.) / (nu * nu);
    });
  }
  double least = kSmoothExponent;
  for (int first = 0; first < count; ++first) {
    if (!is_wall(wedges[first])) continue;
    std::vector<Wedge> between;
    int last = (first + 1) % count;
    for (; !is_wall(wedges[last]); last = (last + 1) % count) between.push_back(wedges[last]);
    if (between.empty()) continue;
    const bool starts_grounded = wedges[first].filling.kind == grounding;
    const bool ends_grounded = wedges[last].filling.kind == grounding;
    const auto condition = [&](Complex nu) {
      const Complex entry = across(between, tensor, nu)[2 * !ends_grounded + starts_grounded];
      return starts_grounded == ends_grounded ? entry / nu : entry;
    };
    least = std::min(least, least_real_part(condition));
  }
  return least;
}

}  // namespace

Exponents singular_exponents(const std::vector<Wedge>& wedges) {
  return {least_exponent(wedges, &Filling::eps, Filling::Kind::kElectricWall),
          least_exponent(wedges, &Filling::mu, Filling::Kind::kMagneticWall)};
}

}  // namespace gw::fem
