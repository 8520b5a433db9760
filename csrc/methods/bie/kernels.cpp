#include "methods/bie/kernels.hpp"

namespace gw::GW_ISA {
namespace {

// K_0 has its cut where a wave does not decay, and the entire kernel grows where it does.
// Between these exponents across a region, either serves.
constexpr double kLeastDecay = 0.4, kMostGrowth = 11;

double diameter(const Guide& guide, int region) {
  return 2 * guide.section().curve(region).radius();
}
double decay_across(Complex lambda, double diameter) {
  return std::sqrt(-lambda).real() * diameter;
}

}  // namespace

MediumKernels::MediumKernels(const Guide& guide, int region, const Trial& trial, const Gauge& gauge,
                             const TableRange& range)
    : maxwell(guide, region, trial),
      alpha_sum(maxwell.alpha(1) + maxwell.alpha(-1)),
      alpha_jump(maxwell.alpha(1) - maxwell.alpha(-1)),
      normal_u(2. * maxwell.jump_inverse),
      normal_w(-(maxwell.jump_inverse * alpha_sum)) {
  if (region == kCladding) {
    const Mat2 one = Mat2::scalar(1);
    waves.push_back({GreenTable(trial.kappa, {}, range), one, one, one});
    return;
  }
  const double size = diameter(guide, region);
  const Spectrum spectrum(maxwell, size);
  // The logarithm of an outgoing wave's kappa, which keeps false roots off the real axis.
  const Complex outgoing(std::log(4 / size), -kPi / 2);
  for (int j = 0; j < spectrum.size(); ++j) {
    const bool entire = decay_across(spectrum.anchor(j), size) < gauge[region];
    waves.push_back(
        {GreenTable(spectrum.kappa(j), entire ? std::optional(outgoing) : std::nullopt, range),
         spectrum.weight(j, maxwell.A), spectrum.weight(j, maxwell.B(1)),
         spectrum.weight(j, maxwell.B(-1))});
  }
}

std::optional<Gauge> choose_gauge(const Guide& guide, const std::vector<Trial>& contour) {
  Gauge gauge;
  for (int region = 0; region < guide.section().size(); ++region) {
    double slow_least = kInfinity, slow_most = 0, fast_least = kInfinity, fast_most = 0;
    std::array<Complex, 2> before{};
    bool distinct = true;  // the two waves cannot have changed places between two points
    for (const Trial& trial : contour) {
      const auto lambdas = Maxwell(guide, region, trial).A.eigenvalues();
      std::array<double, 2> decays;
      for (int j = 0; j < 2; ++j) {
        decays[j] = decay_across(lambdas[j], diameter(guide, region));
        // A wave may step over the cut between two points of the contour.
        const Complex last =
            before[modulus(before[1] - lambdas[j]) < modulus(before[0] - lambdas[j])];
        if (last.imag() * lambdas[j].imag() < 0 && (last + lambdas[j]).real() > 0) decays[j] = 0;
      }
      if (&trial != &contour.front()) {
        const double step =
            std::max(modulus(lambdas[0] - before[0]), modulus(lambdas[1] - before[1]));
        const double crossed =
            std::max(modulus(lambdas[0] - before[1]), modulus(lambdas[1] - before[0]));
        const double gap =
            std::min(modulus(lambdas[0] - lambdas[1]), modulus(before[0] - before[1]));
        distinct &= std::min(step, crossed) < 0.4 * gap;
      }
      before = lambdas;
      const auto [slow, fast] = std::minmax(decays[0], decays[1]);
      slow_least = std::min(slow_least, slow), slow_most = std::max(slow_most, slow);
      fast_least = std::min(fast_least, fast), fast_most = std::max(fast_most, fast);
    }
    if (slow_least > kLeastDecay) {
      gauge.push_back(0);
    } else if (fast_most < kMostGrowth) {
      gauge.push_back(1e3);
    } else if (distinct && slow_most < kMostGrowth && fast_least > slow_most + 2 * kLeastDecay) {
      gauge.push_back((slow_most + fast_least) / 2);
    } else {
      return {};
    }
  }
  return gauge;
}

}  // namespace gw::GW_ISA
