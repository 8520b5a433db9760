// Finds the rotations and the mirrors of a guide that is centred on the origin.
#include <algorithm>
#include <numeric>

#include "geometry/mirror.hpp"

namespace gw {
namespace {

// Arbitrary: two points match if they differ by some hundreds of round-offs, as a fraction of the
// guide's radius.
constexpr double kMatch = 1e-13;

// Arbitrary: factors on that tolerance for quantities that carry more error than a point does.
// The centroids serve only to reject a pair of outlines quickly, so theirs is very loose.
constexpr double kDistanceSlack = 10, kBendSlack = 1e3, kCentroidSlack = 1e6;

// Arbitrary: concentric circles have every order of symmetry, and any of them would serve.
constexpr int kOrderOfCircles = 4;

// The highest order for which a step in t is a rotation about the origin; 0 for a circle.
int own_order(const Curve& curve, double tolerance) {
  if (curve.is_smooth()) {
    int order = 0;
    for (const Term& term : curve.terms()) {
      if (term.harmonic != 0 || modulus(term.coefficient) > tolerance) {
        order = std::gcd(order, term.harmonic - 1);
      }
    }
    return order;
  }
  const auto& pieces = curve.pieces();
  const int count = static_cast<int>(pieces.size());
  for (int shift = 1; shift < count; ++shift) {
    if (count % shift) continue;
    const Complex rotation = std::polar(1., 2 * kPi * shift / count);
    bool same = true;
    for (int i = 0; i < count && same; ++i) {
      const Piece& image = pieces[(i + shift) % count];
      same = modulus(rotation * pieces[i].start - image.start) <= tolerance &&
             std::abs(pieces[i].bend - image.bend) <= kBendSlack * kMatch;
    }
    if (same) return count / shift;
  }
  return 1;
}

// `forth` maps the plane rigidly, and `back` undoes that.
template <class Map, class Inverse>
bool is_image(const Curve& curve, const Curve& other, Map forth, Inverse back, double tolerance) {
  if (modulus(forth(curve.centroid()) - other.centroid()) > kCentroidSlack * tolerance)
    return false;
  if (curve.pieces().size() != other.pieces().size()) return false;
  const auto lies_on = [tolerance](const Curve& a, auto map, const Curve& b) {
    return std::all_of(a.samples().begin(), a.samples().end(), [&](const CurvePoint& p) {
      return std::abs(b.foot(map(p.position)).distance) <= kDistanceSlack * tolerance;
    });
  };
  return lies_on(curve, forth, other) && lies_on(other, back, curve);
}

// Whether the boxes round two outlines meet, with a margin for what lies between their samples.
bool may_overlap(const Curve& a, const Curve& b) {
  const auto reach = [](const Curve& curve, Complex direction) {
    double most = -kInfinity;
    for (const CurvePoint& p : curve.samples()) most = std::max(most, dot(p.position, direction));
    return most + (kEnclosingRadii - 1) * curve.radius();
  };
  const Complex directions[] = {1, kI, -1, -kI};
  return std::all_of(std::begin(directions), std::end(directions),
                     [&](Complex way) { return reach(a, way) >= -reach(b, -way); });
}

}  // namespace

Symmetry find_symmetry(const Section& section, const std::vector<Medium>& media) {
  const double tolerance = kMatch * section.radius();
  std::vector<int> identity(section.size()), off_centre;
  std::iota(identity.begin(), identity.end(), 0);
  // An outline around the centre must be its own image, and the others must map onto each other
  // in full cycles. So the order divides `bound`, which stays 0 for concentric circles.
  int bound = 0;
  for (int i : identity) {
    const Curve& curve = section.curve(i);
    if (section.size() == 1 || curve.foot(0).distance < 0) {
      bound = std::gcd(bound, own_order(curve, tolerance));
    } else {
      off_centre.push_back(i);
    }
  }
  bound = std::gcd(bound, static_cast<int>(off_centre.size()));
  if (bound == 0) return {kOrderOfCircles, identity};
  for (int order = bound; order > 1; --order) {
    if (bound % order) continue;
    const Complex rotation = std::polar(1., 2 * kPi / order);
    const auto forth = [rotation](Complex point) { return rotation * point; };
    const auto back = [rotation](Complex point) { return std::conj(rotation) * point; };
    std::vector<int> image = identity;
    const bool symmetric = std::all_of(off_centre.begin(), off_centre.end(), [&](int i) {
      return std::any_of(off_centre.begin(), off_centre.end(), [&](int j) {
        image[i] = j;
        return i != j && media[i] == media[j] &&
               is_image(section.curve(i), section.curve(j), forth, back, tolerance);
      });
    });
    if (symmetric) return {order, image};
  }
  return {1, identity};
}

std::optional<Mirror> find_mirror(const Guide& guide, int axis) {
  if (axis == 1 && !guide.stack().heights.empty()) return {};
  const Section& section = guide.section();
  const auto flip = [axis](Complex point) { return reflected(point, axis); };
  std::vector<int> image(guide.fillings().size());
  std::iota(image.begin(), image.end(), 0);
  for (int i = 0; i < section.size(); ++i) {
    if (image[i] != i) continue;
    int j = i;
    while (j < section.size() &&
           !(image[j] == j && guide.fillings()[i] == guide.fillings()[j] &&
             is_image(section.curve(i), section.curve(j), flip, flip, kMatch * section.radius())))
      ++j;
    if (j == section.size()) return {};
    std::swap(image[i], image[j]);
  }
  for (int i = 0; i < section.size() && !section.contact().empty(); ++i) {
    for (int j = i + 1; j < section.size(); ++j) {
      if (image[i] > image[j] && may_overlap(section.curve(i), section.curve(j))) return {};
    }
  }
  return Mirror{axis, image};
}

}  // namespace gw
