#include "search/physics.hpp"

#include <algorithm>

#include "methods/method.hpp"

namespace gw {
namespace {

constexpr double kSharpestResonance = 1e4;
constexpr Tensor Medium::* kTensors[] = {&Medium::eps, &Medium::mu};

const char* tensor_name(Tensor Medium::* tensor) { return tensor == &Medium::eps ? "eps" : "mu"; }

// A flat interface carries a quasi-static surface wave where this function of its direction
// vanishes. `along_axis` is the squared share of the wavevector along z.
Complex surface_function(const Tensor& in, const Tensor& out, double along_axis, int s) {
  const auto admittance = [along_axis](const Tensor& t) {
    return t.t * std::sqrt(1 - along_axis + along_axis * t.z / t.t);
  };
  return admittance(in) + admittance(out) + s * std::sqrt(1 - along_axis) * (in.a - out.a);
}

struct Interface {
  double across = 1, anywhere = 1;  // nearness to resonance round the outline, and at any angle
  bool resonant = false;
  bool negative = false;  // the negative medium outweighs the other, as a metal does
};

Interface examine(const Tensor& in, const Tensor& out) {
  constexpr int kAngles = 32;
  const double size = modulus(in.t) + modulus(out.t) + modulus(in.a - out.a);
  Interface result;
  for (int s : {-1, 1}) {
    const Complex first = surface_function(in, out, 0, s);
    result.across = std::max(result.across, std::min(kSharpestResonance, size / modulus(first)));
    for (int i = 0; i <= kAngles; ++i) {
      const Complex value =
          surface_function(in, out, std::pow(std::sin(kPi / 2 * i / kAngles), 2), s);
      result.anywhere =
          std::max(result.anywhere, std::min(kSharpestResonance, size / modulus(value)));
      result.negative |= value.real() < 0;
      result.resonant |= value.real() * first.real() <= 0;
    }
  }
  return result;
}

bool is_definite(const Tensor& tensor) {
  const auto values = tensor.eigenvalues();
  return std::all_of(values.begin(), values.end(), [](Complex z) { return z.real() > 0; });
}

// Calls `use` for each tensor of each interface that is able to carry a surface wave.
template <class Use>
void for_surfaces(const Guide& guide, Use use) {
  for (int region = 0; region < guide.section().size(); ++region) {
    for (const auto tensor : kTensors) {
      const Tensor& in = guide.medium(region).*tensor;
      const Tensor& out = guide.medium(guide.section().parent(region)).*tensor;
      if (!is_definite(in) || !is_definite(out)) use(region, tensor, in, out);
    }
  }
}

double thickness(const Curve& curve) { return 2 * curve.area() / curve.length(); }

// The wavenumber of the quasi-static wave in a gap or a film.
double gap_wavenumber(const Guide& guide, int region, double nearness) {
  const Curve& curve = guide.section().curve(region);
  const double gap =
      std::min(guide.section().narrowest_gap(), curve.is_circle() ? kInfinity : thickness(curve));
  return 1.5 * std::log(nearness) / gap;
}

double loss_tangent(const Guide& guide) {
  double total = 0;
  for (const auto tensor : kTensors) {
    double most = 0;
    for (const Medium& medium : guide.media()) {
      for (Complex value : (medium.*tensor).eigenvalues()) {
        if (value.imag() != 0) most = std::max(most, std::abs(value.imag()) / modulus(value));
      }
    }
    total += most;
  }
  return total;
}

// The largest eigenvalue of any eps times that of any mu. Negative ones carry no bulk wave
// unless both tensors have them.
double bulk_index(const Guide& guide) {
  double positive[2] = {}, negative[2] = {};
  for (int i = 0; i < 2; ++i) {
    for (const Medium& medium : guide.media()) {
      for (Complex value : (medium.*kTensors[i]).eigenvalues()) {
        positive[i] =
            std::max(positive[i], value.real() > 0 ? modulus(value) : std::abs(value.imag()));
        negative[i] = std::max(negative[i], -value.real());
      }
    }
  }
  return std::sqrt(std::max(positive[0] * positive[1], negative[0] * negative[1]));
}

}  // namespace

double highest_index(const Guide& guide) {
  const double bulk = bulk_index(guide);
  if (guide.is_definite()) return bulk * (1 + 0.25 * loss_tangent(guide));
  const bool unbounded = !why_unbounded(guide).empty();
  double highest = 1.25 * bulk;
  for_surfaces(guide, [&](int region, auto, const Tensor& in, const Tensor& out) {
    const Interface interface = examine(in, out);
    const double nearness = unbounded ? 1 : interface.anywhere;
    const double wire = 0.5 * (nearness + 1) / thickness(guide.section().curve(region));
    const double decay = wire + gap_wavenumber(guide, region, nearness) +
                         (interface.negative ? bulk * std::sqrt(nearness - 1) : 0);
    highest = std::max(highest, std::hypot(1.25 * bulk, decay));
  });
  return highest;
}

Window with_height(const Guide& guide, double low, double high) {
  const double margin = guide.is_definite() ? std::min(0.05 * (high - low), 0.5 / guide.radius())
                                            : std::min(0.1 * (high - low), 2 / guide.radius());
  const double loss =
      std::min(1., 2 * loss_tangent(guide)) * std::max(high, modulus(guide.cladding_index()));
  return {{low, -margin - loss}, {high, margin + loss}};
}

std::string why_unbounded(const Guide& guide) {
  std::string reason;
  for_surfaces(guide, [&](int region, auto tensor, const Tensor& in, const Tensor& out) {
    const std::string name = tensor_name(tensor), where = "region " + std::to_string(region);
    if (in.t.real() * in.z.real() < 0) {
      reason = where + " is hyperbolic (" + name + " and " + name + "_z have opposite signs)";
    } else if (reason.empty() && examine(in, out).resonant) {
      reason = "the " + name + " tensors carry surface waves of every order on " + where;
    }
  });
  return reason;
}

void check_corners(const Guide& guide) {
  for_surfaces(guide, [&](int region, auto tensor, const Tensor& in, const Tensor& out) {
    const Curve& curve = guide.section().curve(region);
    const double a = in.t.real(), b = out.t.real(), gyration = std::pow((in.a - out.a).real(), 2);
    const bool damped = std::abs(std::arg(-in.t / out.t)) > 0.2 && a * b < 0;
    for (int i = 0; i < static_cast<int>(curve.pieces().size()) && !damped; ++i) {
      if (std::abs(curve.turn(i)) < 1e-9) continue;
      // The potential r^(i tau) exists where the wedge's determinant changes sign with tau.
      const double inner = kPi - curve.turn(i), outer = 2 * kPi - inner;
      const double slow =
          (a * inner + b * outer) * (a * outer + b * inner) - gyration * inner * outer;
      if (slow * ((a + b) * (a + b) - gyration) <= 0) {
        throw InputError("region " + std::to_string(region) + ": the corner at " +
                         point_text(guide.to_user(curve.pieces()[i].start)) +
                         " has a critical negative contrast in " + tensor_name(tensor) +
                         ", so no field of finite energy exists there; give it a corner_radius");
      }
    }
  });
}

double modes_above(const Guide& guide, double index) {
  const Section& section = guide.section();
  double total = 0;
  for (int region = 0; region < section.size(); ++region) {
    double area = 0;
    for (int i = 0; i < section.size(); ++i)
      area += section.bounds(i, region) * section.curve(i).area();
    for (Complex square : backend().transverse_squares(guide.medium(region), index)) {
      total += area * std::max(0., square.real()) / (4 * kPi);
    }
  }
  return total;
}

Wavenumbers wavenumbers(const Guide& guide, const Window& window) {
  Wavenumbers result;
  for (const Medium& medium : guide.media()) {
    for (double x : {0., 0.5, 1.}) {
      for (double y : {0., 0.5, 1.}) {
        const Complex n = window.low + Complex(x * window.width(), y * window.height());
        for (Complex square : backend().transverse_squares(medium, n)) {
          const Complex chi = std::sqrt(square);
          result.oscillation = std::max(result.oscillation, chi.real());
          result.decay = std::max(result.decay, std::abs(chi.imag()));
        }
      }
    }
  }
  const double fastest = std::max({result.oscillation, result.decay, window.high.real()});
  for_surfaces(guide, [&](int region, auto, const Tensor& in, const Tensor& out) {
    const double nearness = examine(in, out).across;
    result.resonance = std::max(result.resonance, nearness);
    result.surface = std::max(
        result.surface, fastest * std::sqrt(nearness) + gap_wavenumber(guide, region, nearness));
  });
  return result;
}

}  // namespace gw
