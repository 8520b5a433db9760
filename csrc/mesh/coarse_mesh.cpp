#include "mesh/coarse_mesh.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "mesh/failures.hpp"
#include "mesh/gaps.hpp"
#include "mesh/junctions.hpp"
#include "mesh/refinement.hpp"

namespace gw {
namespace mesh {
namespace {

void list_sides(const Bounds& box, CoarseMesh& result) {
  const std::vector<Complex>& vertices = result.vertices;
  for (int i = 0; i < static_cast<int>(vertices.size()); ++i) {
    if (vertices[i].real() == box.left) result.left.push_back(i);
    if (vertices[i].real() == box.right) result.right.push_back(i);
    if (vertices[i].imag() == box.bottom) result.bottom.push_back(i);
    if (vertices[i].imag() == box.top) result.top.push_back(i);
  }
  for (std::vector<int>* side : {&result.left, &result.right, &result.bottom, &result.top}) {
    std::sort(side->begin(), side->end(), [&](int a, int b) {
      return std::pair(vertices[a].real(), vertices[a].imag()) <
             std::pair(vertices[b].real(), vertices[b].imag());
    });
  }
}

CoarseMesh gather(const Skeleton& skeleton, const Triangulation& triangulation,
                  std::vector<Junction> junctions) {
  CoarseMesh result;
  // Refinement may have left some vertices behind.
  std::vector<bool> is_used(skeleton.vertices.size());
  for (int edge = 0; edge < 3 * triangulation.size(); ++edge)
    is_used[triangulation.from(edge)] = true;
  std::vector<int> numbers;
  for (std::size_t vertex = 0; vertex < is_used.size(); ++vertex) {
    numbers.push_back(static_cast<int>(result.vertices.size()));
    if (is_used[vertex]) result.vertices.push_back(skeleton.vertices[vertex]);
  }

  for (int triangle = 0; triangle < triangulation.size(); ++triangle) {
    checkpoint();
    const Shape shape(skeleton, triangulation, triangle);
    const Label label = triangulation.label(triangle);
    std::array<int, 3> corners;
    for (int i = 0; i < 3; ++i) corners[i] = numbers[shape.vertices[i]];
    result.triangles.push_back({corners, label.region, label.band});

    const int diagonal =
        skeleton.drawing.holds_field(label) ? diagonal_of(shape, triangulation) : -1;
    for (int side = 0; side < 3; ++side) {
      const std::pair ends(corners[side], corners[(side + 1) % 3]);
      if (ends.first > ends.second) continue;
      const Bulge bulge = side == diagonal ? bent_diagonal(shape, triangulation).value_or(Bulge())
                                           : shape.bulge(side);
      if (!bulge.empty()) result.bulges[ends] = bulge;
    }
  }
  std::sort(result.triangles.begin(), result.triangles.end(),
            [](const auto& a, const auto& b) { return a.vertices < b.vertices; });
  for (Junction& junction : junctions) junction.vertex = numbers[junction.vertex];
  result.junctions = std::move(junctions);
  list_sides(skeleton.drawing.box, result);
  result.is_mirrored = skeleton.drawing.request.is_mirrored;
  return result;
}

CoarseMesh mesh_within(const Drawing& drawing, const Joining& joining) {
  const double tolerance = joining.tolerance;
  const Overlay cut = overlay(drawing.strokes, joining);
  Skeleton skeleton(drawing, cut.nodes, visible_borders(drawing, cut, tolerance), tolerance);
  std::vector<Junction> junctions = find_junctions(skeleton);
  const Triangulation triangulation = refine(skeleton, junctions);
  return gather(skeleton, triangulation, std::move(junctions));
}

}  // namespace
}  // namespace mesh

CoarseMesh triangulate(const MeshRequest& request) {
  // Arbitrary: far above rounding and far below any true gap, as a fraction of the size. It is no
  // round number, since gaps often are.
  constexpr double kJoiningDistance = 0.53e-9;
  // Arbitrary: it must also be well above rounding where the guide is far from the origin.
  constexpr double kLeastRoundOffs = 1e3;
  // Arbitrary: factors on the distance, for the rare guide with a feature of just that size.
  constexpr double kFactors[] = {1, 4.3, 0.11, 19};
  // Derived: an ordinary tangency is about as long as the square root of the joining distance. A
  // much longer one, as where curves osculate, may be too thin for any triangle.
  constexpr double kLongContact = 3e-4;
  const mesh::Drawing drawing(request);
  const double tolerance =
      std::max(kJoiningDistance * drawing.size, kLeastRoundOffs * drawing.round_off);
  for (double factor : kFactors) {
    for (double longest_contact : {kInfinity, kLongContact * drawing.size}) {
      try {
        return mesh::mesh_within(drawing, {factor * tolerance, longest_contact});
      } catch (const mesh::Ambiguous&) {
        continue;
      }
    }
  }
  throw InputError(
      "the outlines cannot be meshed: one crosses itself, or some come too near to each other to "
      "tell whether they touch");
}

}  // namespace gw
