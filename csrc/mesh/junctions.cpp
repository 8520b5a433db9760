#include "mesh/junctions.hpp"

#include <algorithm>

namespace gw::mesh {
namespace {

// Arbitrary: well above the rounding in a tangent.
constexpr double kZeroAngle = 1e-10;

// The spokes round a vertex, with the images of those in front of its mirrors. The last spoke of
// those that are given looks outside. Empty where the vertex lies on another side of the box.
std::vector<Spoke> with_images(const Skeleton& skeleton, int vertex, std::vector<Spoke> spokes) {
  const Bounds& box = skeleton.drawing.box;
  const auto [in_x, in_y] = skeleton.drawing.request.is_mirrored;
  const double x = skeleton.vertices[vertex].real(), y = skeleton.vertices[vertex].imag();
  if (x == box.right || y == box.top || (x == box.left && !in_x) || (y == box.bottom && !in_y))
    return {};
  const int last_side = spokes.back().segment;
  spokes.pop_back();
  const std::size_t count = spokes.size();
  for (std::size_t k = count; k-- > 0;) {
    spokes.push_back(
        {k + 1 < count ? spokes[k + 1].segment : last_side, spokes[k].angle, spokes[k].label});
  }
  for (std::size_t k = 0; k < 2 * count && x == box.left && y == box.bottom; ++k)
    spokes.push_back(spokes[k]);
  return spokes;
}

}  // namespace

// Tangents may be equal, so the order is that of the chords, which untangling has made right.
std::vector<Spoke> spokes_round(const Skeleton& skeleton, int vertex) {
  struct Bearing {
    int segment;
    double chord, tangent;
  };
  const auto chord_of = [&](int segment) {
    return skeleton.vertices[skeleton.segments[segment].other_end(vertex)] -
           skeleton.vertices[vertex];
  };
  const std::vector<int>& segments = skeleton.segments_at[vertex];
  std::vector<Bearing> bearings;
  for (int segment : segments) {
    const Complex chord = chord_of(segment);
    double angle = segment == segments[0] ? 0 : std::arg(chord * std::conj(chord_of(segments[0])));
    if (angle < 0) angle += 2 * kPi;
    const double lean = std::arg(skeleton.tangent(segment, vertex) * std::conj(chord));
    bearings.push_back({segment, angle, angle + lean});
  }
  std::stable_sort(bearings.begin(), bearings.end(),
                   [](const Bearing& a, const Bearing& b) { return a.chord < b.chord; });

  std::vector<Spoke> spokes;
  for (std::size_t i = 0; i < bearings.size(); ++i) {
    const int segment = bearings[i].segment;
    const double next =
        i + 1 < bearings.size() ? bearings[i + 1].tangent : bearings[0].tangent + 2 * kPi;
    const double angle = next - bearings[i].tangent;
    const Border& border = skeleton.border_of(segment);
    spokes.push_back({segment, angle < kZeroAngle ? 0 : angle,
                      skeleton.segments[segment].span.from == vertex ? border.left : border.right});
  }
  return spokes;
}

std::vector<Junction> find_junctions(const Skeleton& skeleton) {
  const Drawing& drawing = skeleton.drawing;
  std::vector<Junction> junctions;
  for (int vertex = 0; vertex < static_cast<int>(skeleton.vertices.size()); ++vertex) {
    std::vector<Spoke> spokes = spokes_round(skeleton, vertex);
    const auto is_outside = [](const Spoke& spoke) { return spoke.label.is_outside(); };
    const auto holds_field = [&](const Spoke& spoke) { return drawing.holds_field(spoke.label); };
    const auto outside = std::find_if(spokes.begin(), spokes.end(), is_outside);
    const bool is_on_side = outside != spokes.end();
    if (is_on_side) {
      std::rotate(spokes.begin(), outside + 1, spokes.end());
      spokes = with_images(skeleton, vertex, std::move(spokes));
    }
    if (std::none_of(spokes.begin(), spokes.end(), holds_field)) continue;

    Junction junction{vertex, {}};
    std::vector<const Stroke*> interfaces;
    int medium = drawing.medium(spokes.back().label);
    double before_first = 0;  // belongs to the last sector
    for (const Spoke& spoke : spokes) {
      if (drawing.medium(spoke.label) != medium) {
        medium = drawing.medium(spoke.label);
        junction.sectors.push_back({0, medium});
        interfaces.push_back(skeleton.segments[spoke.segment].span.stroke);
      }
      (interfaces.empty() ? before_first : junction.sectors.back().angle) += spoke.angle;
    }
    if (interfaces.empty()) continue;
    junction.sectors.back().angle += before_first;
    // An interface that meets a mirror at a right angle is its own image.
    const bool is_smooth =
        interfaces.size() == 2 &&
        (is_on_side ? std::abs(junction.sectors[0].angle - kPi) < kZeroAngle
                    : share_a_curve(*interfaces[0], *interfaces[1], skeleton.tolerance));
    if (!is_smooth) junctions.push_back(std::move(junction));
  }
  return junctions;
}

}  // namespace gw::mesh
