#include "methods/fem/materials.hpp"

#include <algorithm>

#include "spectrum/interfaces.hpp"

namespace gw::fem {
namespace {

// Tuned: an element spans this many radians of a wave, and one at an interface this many lengths of
// decay. Each further order then gains about a digit, as it does in the rings and the frame.
constexpr double kRadiansPerElement = 3, kDecaysPerElement = 4;
// Tuned: a metal is meshed unless its surface would take more elements than this.
constexpr double kMostSkinElements = 250;
// Derived: the triangles follow a layer's face for about this many of the guide's radii.
constexpr double kBoxRadii = 3;
// Derived: a metal of this many skin depths lets 2e-9 of the field come back from its far side.
constexpr double kOpaqueDepths = 10;
// Arbitrary: the top lies this factor above the highest plane wave, which a TEM mode reaches, and
// the second factor above it where waves along interfaces may pass it.
constexpr double kAboveBulk = 1.001, kAboveSurfaceWaves = 1.25;
// Arbitrary: caps an estimate of the index at a resonance, as a multiple of the bulk's.
constexpr double kSharpestIndex = 8;

// The thinnest place of the parts with this filling, or of a gap beside them.
double least_thickness(const Guide& guide, const Filling& filling) {
  const Section& section = guide.section();
  double least = kInfinity;
  for (int region = 0; region < section.size(); ++region) {
    if (!(guide.fillings()[region] == filling)) continue;
    least = std::min(least, thickness(section.curve(region)));
    const std::vector<int>& parents = section.parents();
    if (std::count(parents.begin(), parents.end(), region))
      least = std::min(least, section.narrowest_gap());
  }
  const Stack& stack = guide.stack();
  for (std::size_t band = 1; band < stack.heights.size(); ++band) {
    if (guide.fillings()[stack.parts[band]] == filling) {
      least = std::min(least, stack.heights[band] - stack.heights[band - 1]);
    }
  }
  return least;
}

// One skin depth stands for all metals, so that a line's conductors are treated alike.
bool needs_impedance(const Guide& guide, const Filling& metal) {
  double length = 0;
  for (const Curve& curve : guide.section().curves()) length += curve.length();
  const std::vector<int>& bands = guide.stack().parts;
  for (std::size_t band = 1; band < bands.size(); ++band) {
    const bool is_face =
        guide.fillings()[bands[band - 1]] == metal || guide.fillings()[bands[band]] == metal;
    length += is_face ? kBoxRadii * guide.radius() : 0;
  }
  const Complex skin = metal.skin_wavenumber();
  return length * modulus(skin) > kDecaysPerElement * kMostSkinElements &&
         least_thickness(guide, metal) * skin.real() > kOpaqueDepths;
}

}  // namespace

bool couples(const Filling& filling, int axis) {
  for (const Matrix3* tensor : {&filling.eps, &filling.mu}) {
    for (int other : {(axis + 1) % 3, (axis + 2) % 3}) {
      if ((*tensor)[axis][other] != 0. || (*tensor)[other][axis] != 0.) return true;
    }
  }
  return false;
}

Materials::Materials(const Guide& guide) : fillings(guide.fillings()), used(guide.stack().parts) {
  for (int region = 0; region < guide.section().size(); ++region) used.push_back(region);
  for (const Filling& filling : fillings) {
    lossless.push_back(filling.without_loss());
    is_surface.push_back(filling.is_metal() && needs_impedance(guide, filling));
    indices.emplace_back(filling);
  }
  double eps = 0, mu = 0, most_square = 0;
  for (int part : used) {
    const Filling& filling = fillings[part];
    is_lossless &= filling.is_lossless();
    is_definite &= lossless[part].is_definite();
    is_graded |= filling.profile != nullptr;
    if (is_wall(part)) continue;
    loss_tangent = std::max(loss_tangent, filling.loss_tangent());
    if (filling.is_metal()) continue;
    eps = std::max(eps, principal_values(lossless[part].eps)[2]);
    mu = std::max(mu, principal_values(lossless[part].mu)[2]);
    most_square = std::max(most_square, indices[part].most_modulus);
    if (is_hyperbolic(filling)) why_unbounded = guide.part_name(part) + " is hyperbolic";
  }
  if (std::all_of(used.begin(), used.end(),
                  [this](int part) { return is_wall(part) || fillings[part].is_metal(); })) {
    throw InputError("every part of the guide is a wall or a metal, so nothing can carry a wave");
  }
  const auto [left, right] = guide.span();
  // A wave on the outer side of a bend has the higher index along the arc of reference.
  const double arc = guide.is_bent() ? std::max(guide.arc_scale(left), guide.arc_scale(right)) : 1;
  bulk = arc * std::sqrt(eps * mu);
  top = kAboveBulk * bulk;
  if (!is_lossless)
    top = std::max(top, kAboveBulk * std::min(std::sqrt(most_square), kSharpestIndex * bulk));
  if (is_definite) return;
  double square = why_unbounded.empty() ? std::max(most_square, eps * mu) : eps * mu;
  for (int part : used) {
    if (!fillings[part].is_metal() || is_surface[part]) continue;
    const Complex metal = fillings[part].eps[0][0];  // its flat surface plasmon
    square = std::max(square, modulus(mu * eps * metal / (eps + metal)));
  }
  top = kAboveSurfaceWaves * std::min(arc * std::sqrt(square), kSharpestIndex * bulk);
}

bool Materials::couples(const std::vector<int>& parts, int axis) const {
  return std::any_of(parts.begin(), parts.end(),
                     [&](int part) { return fem::couples(fillings[part], axis); });
}

bool Materials::has_one_medium() const {
  const Filling* medium = nullptr;
  for (int part : used) {
    if (is_wall(part)) continue;
    const Filling& filling = fillings[part];
    if (!filling.is_isotropic() || filling.is_metal() || filling.profile ||
        (medium && !(*medium == filling)))
      return false;
    medium = &filling;
  }
  return true;
}

MeshSizes Materials::sizes(int part, double low, double high, double shear) const {
  if (is_wall(part)) return {kInfinity, kInfinity, true};
  if (fillings[part].is_metal()) {
    return {kInfinity,
            kDecaysPerElement / std::hypot(modulus(fillings[part].skin_wavenumber()), high)};
  }
  // A hyperbolic medium's waves are shorter as the index rises.
  const double most =
      is_hyperbolic(fillings[part]) ? std::pow(2 * high, 2) : indices[part].most_square;
  const double oscillation = std::sqrt(std::max(0., most - low * low)) + shear * high;
  const double fastest_decay = std::sqrt(
      std::clamp(high * high - indices[part].least_square, 0., std::pow(kSharpestIndex * high, 2)));
  const double inside = kRadiansPerElement / oscillation;
  return {inside, std::min(inside, kDecaysPerElement / fastest_decay)};
}

double Materials::decay(int part, double n) const {
  if (fillings[part].is_metal()) return fillings[part].skin_wavenumber().real();
  if (fillings[part].is_isotropic())
    return std::sqrt(std::max(0., n * n - indices[part].most_square));
  // Tuned: in an anisotropic medium the decay depends on the direction, by less than this factor.
  constexpr double kAnisotropyAllowance = 0.5;
  return kAnisotropyAllowance * std::sqrt(std::max(0., n * n - indices[part].most_square));
}

double Materials::modes_above(const Guide& guide, double n) const {
  const auto excess = [&](int part) {
    if (is_wall(part)) return 0.;
    const auto& profile = fillings[part].profile;
    if (!profile) return std::max(0., std::min(indices[part].most_square, top * top) - n * n);
    double sum = 0;
    for (double sample : profile->samples) sum += std::max(0., sample - n * n);
    return sum / static_cast<double>(profile->samples.size());
  };
  double modes = 0;
  const Section& section = guide.section();
  for (int region = 0; region < section.size(); ++region) {
    modes += section.filled_area(region) * excess(region) / (2 * kPi);
  }
  const Stack& stack = guide.stack();
  for (std::size_t band = 1; band < stack.heights.size() && section.size() == 0; ++band) {
    modes += 2 * (stack.heights[band] - stack.heights[band - 1]) *
             std::sqrt(excess(stack.parts[band])) / kPi;
  }
  return modes;
}

}  // namespace gw::fem
