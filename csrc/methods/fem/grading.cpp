#include "methods/fem/grading.hpp"

#include <algorithm>

namespace gw::fem {
namespace {

// Tuned: each ring is at least this share of the one outside it. Thicker rings converge more slowly
// with their order, and thinner ones are more.
constexpr double kRingRatio = 0.2;
// Tuned: the factor by which the error of a ring falls with each order.
constexpr double kGainPerOrder = 0.1;

struct Ring {
  double outer;  // as a share of the way from the junction to the triangle's far side
  int order;
};

// The field within r of a junction changes n in proportion to r^(2 exponent).
std::vector<Ring> rings_for(double exponent, int order) {
  const double innermost = std::pow(kGainPerOrder, (order - 1) / (2 * exponent));
  std::vector<Ring> rings;
  for (double outer = 1;; outer *= kRingRatio) {
    // The last step is shortened, though not to a sliver.
    const bool is_last = outer < innermost / std::sqrt(kRingRatio) && !rings.empty();
    // The smooth part of the field falls off as for an exponent of 1.
    const double digits = 2 * std::min(exponent, 1.) * std::log(outer) / std::log(kGainPerOrder);
    rings.push_back({is_last ? innermost : outer,
                     std::max(std::min(order, 2), order - static_cast<int>(digits))});
    if (is_last) return rings;
  }
}

struct Corner {
  int vertex;
  Complex in_patch;
};

class Grader {
 public:
  // A triangle runs along an edge from its lower rank, and a rectangle of the frame toward +x or
  // +y. So the vertices of the box rank by their place.
  Grader(const CoarseMesh& box, ElementMesh& mesh) : mesh_(mesh) {
    mesh.vertex_count = static_cast<int>(box.vertices.size());
    for (Complex place : box.vertices) ranks_.emplace_back(0, place.real(), place.imag());
  }

  void add(std::array<Corner, 3> corners, int order, int part) {
    std::sort(corners.begin(), corners.end(),
              [this](auto& a, auto& b) { return ranks_[a.vertex] < ranks_[b.vertex]; });
    const auto& [a, b, c] = corners;
    mesh_.elements.push_back({false,
                              static_cast<int>(mesh_.patches.size()) - 1,
                              {a.in_patch, b.in_patch - a.in_patch, c.in_patch - a.in_patch},
                              {a.vertex, b.vertex, c.vertex, -1},
                              order,
                              order,
                              part});
  }

  // The first vertex is the junction.
  void add_rings(const std::array<int, 3>& vertices, const std::vector<Ring>& rings, int part) {
    const int low = ranks_[vertices[1]] < ranks_[vertices[2]] ? 1 : 2;
    const Complex to_first = low == 1 ? 1 : kI, to_second = low == 1 ? kI : 1;
    const std::vector<int> first = spoke(vertices[0], vertices[low], rings.size());
    const std::vector<int> second = spoke(vertices[0], vertices[3 - low], rings.size());
    for (std::size_t k = 0; k + 1 < rings.size(); ++k) {
      const auto [outer, order] = rings[k];
      const double inward = rings[k + 1].outer - outer;
      mesh_.elements.push_back(
          {true,
           static_cast<int>(mesh_.patches.size()) - 1,
           {outer * to_first, inward * to_first, outer * (to_second - to_first)},
           {first[k], first[k + 1], second[k], second[k + 1]},
           order,
           order,
           part,
           inward * (to_second - to_first)});
    }
    const auto [outer, order] = rings.back();
    add({Corner{vertices[0], 0},
         {first.back(), outer * to_first},
         {second.back(), outer * to_second}},
        order, part);
  }

 private:
  // The vertices on an edge from its far end inward. The pieces of a wall stay walls.
  const std::vector<int>& spoke(int junction, int far_end, std::size_t count) {
    std::vector<int>& vertices = spokes_[{junction, far_end}];
    if (!vertices.empty()) return vertices;
    vertices.push_back(far_end);
    while (vertices.size() < count) {
      ranks_.push_back(ranks_[vertices.back()]);
      ++std::get<0>(ranks_.back());
      vertices.push_back(mesh_.vertex_count++);
    }
    if (const auto wall = mesh_.walls.find(edge_key(junction, far_end));
        wall != mesh_.walls.end()) {
      for (std::size_t k = 0; k < count; ++k) {
        mesh_.walls[edge_key(vertices[k], k + 1 < count ? vertices[k + 1] : junction)] =
            wall->second;
      }
    }
    return vertices;
  }

  std::vector<std::tuple<int, double, double>> ranks_;  // the ring, and the place of the far end
  ElementMesh& mesh_;
  std::map<VertexPair, std::vector<int>> spokes_;
};

}  // namespace

Patch patch_of(const CoarseMesh& box, const std::array<int, 3>& vertices) {
  const Complex origin = box.vertices[vertices[0]];
  Patch patch{{origin, box.vertices[vertices[1]] - origin, box.vertices[vertices[2]] - origin}};
  for (int from = 0; from < 3; ++from) {
    for (int to = 0; to < 3; ++to) {
      const auto bulge = box.bulges.find({vertices[from], vertices[to]});
      if (bulge != box.bulges.end() && !bulge->second.empty())
        patch.curved.push_back({from, to, bulge->second});
    }
  }
  return patch;
}

int part_of(const CoarseMesh::Triangle& triangle, const Stack& stack) {
  return triangle.region >= 0 ? triangle.region : stack.parts[triangle.band];
}

ElementMesh graded_mesh(const CoarseMesh& box, const std::map<int, double>& exponents,
                        const Stack& stack, const Materials& materials, int order) {
  ElementMesh mesh;
  for (const CoarseMesh::Triangle& triangle : box.triangles) {
    for (int k = 0; k < 3 && materials.is_wall(part_of(triangle, stack)); ++k) {
      mesh.walls[edge_key(triangle.vertices[k], triangle.vertices[(k + 1) % 3])] =
          part_of(triangle, stack);
    }
  }
  for (int axis : {0, 1}) {
    const std::vector<int>& side = axis == 0 ? box.left : box.bottom;
    for (std::size_t k = 1; k < side.size() && box.is_mirrored[axis]; ++k)
      mesh.walls.try_emplace(edge_key(side[k - 1], side[k]), mirror_wall(axis));
  }
  Grader grader(box, mesh);
  for (const CoarseMesh::Triangle& triangle : box.triangles) {
    const int part = part_of(triangle, stack);
    if (materials.is_wall(part)) continue;
    std::array<int, 3> vertices = triangle.vertices;
    const auto junction =
        std::find_if(vertices.begin(), vertices.end(), [&](int v) { return exponents.count(v); });
    const bool is_graded = junction != vertices.end();
    std::rotate(vertices.begin(), junction, vertices.end());
    mesh.patches.push_back(patch_of(box, vertices));
    if (is_graded) {
      grader.add_rings(vertices, rings_for(exponents.at(vertices[0]), order), part);
    } else {
      grader.add({Corner{vertices[0], 0}, {vertices[1], 1}, {vertices[2], kI}}, order, part);
    }
  }
  return mesh;
}

}  // namespace gw::fem
