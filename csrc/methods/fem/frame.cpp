#include "methods/fem/frame.hpp"

#include <algorithm>
#include <functional>

#include "methods/fem/radiation.hpp"

namespace gw::fem {
namespace {

// Tuned: each strip ends this many times as far out as it starts. One more order then gains a digit
// for every rate of decay. A stretched field oscillates as it decays, and takes the second factor.
constexpr double kStripGrowth = 3.3, kStretchedGrowth = 2.6;
// Tuned: a strip that spans many lengths of decay gains less from each order, so only this share of
// the decay before it may lower its order, and none of the first few lengths.
constexpr double kDecayCredit = 0.3, kDecaysWithoutCredit = 4;
// Derived: the terms that vary with x cancel in a slab's column. In one this wide their round-off
// is far below the weakest term that does not.
constexpr double kSlabWidth = 1e12;
// Tuned: the round-off in n of the frame's own modes, over the ratio of a rectangle's sides. Small
// pivots raise it far above the precision of a double.
constexpr double kRoundOffPerAspect = 3e-13;
// Derived: a wall after this many lengths of decay changes n by round-off. At the second number,
// the weakest mode that is sought moves by a hundredth of its distance from the edge.
constexpr double kAmpleDecays = 17, kFewestDecays = 3;

// Arbitrary: toward the centre of a bend, the logarithm of the radius falls by at most the first
// number in a strip, and by the second in all.
constexpr double kLogRadiusPerStrip = 1.2, kDeepestLogRadius = 9;

// Toward the centre of a bend, a depth is measured in the logarithm of the radius.
double distance_at(double depth, double axis) {
  return std::isinf(axis) ? depth : -axis * std::expm1(-depth / axis);
}

// The real strips of a falloff that is stretched.
std::vector<double> real_distances(const Falloff& falloff) {
  std::vector<double> all;
  double depth = 0, start = 0;
  for (double end : falloff.real_ends) {
    depth += std::min(end - std::exchange(start, end), kLogRadiusPerStrip * falloff.axis);
    if (depth < kDeepestLogRadius / 2 * falloff.axis)
      all.push_back(distance_at(depth, falloff.axis));
  }
  return all;
}

double real_depth(const Falloff& falloff) {
  if (!falloff.is_stretched) return kInfinity;
  const std::vector<double> distances = real_distances(falloff);
  return distances.empty() ? 0 : distances.back();
}

// Distances from the box, with the order of the strip that ends at each.
std::vector<std::pair<double, int>> strips(const Falloff& falloff, int order) {
  std::vector<std::pair<double, int>> all;
  for (double distance : real_distances(falloff)) all.emplace_back(distance, order);
  const double before = all.empty() ? 0 : all.back().first, axis = falloff.axis - before;
  const double growth = falloff.is_stretched ? kStretchedGrowth : kStripGrowth;
  for (double start = 0; start < std::min(falloff.depth, kDeepestLogRadius * axis);) {
    const int own_order = strip_order(falloff, start, order);
    start = std::min(falloff.first + growth * start, start + kLogRadiusPerStrip * axis);
    all.emplace_back(before + (falloff.is_stretched ? start : distance_at(start, axis)), own_order);
  }
  return all;
}

// Far from the box a field hardly varies across a thin rectangle, so each order gains more there.
int order_across(int order, double width, double distance) {
  const double gain = std::max(kStripGrowth, kStripGrowth * distance / width);
  return static_cast<int>(std::ceil(order * (std::log(kStripGrowth) / std::log(gain))));
}

// A block of rectangles. Those that lie in a wall are left out, and give their part to their edges.
struct Block {
  const Intervals &columns, &rows;
  int first_column, last_column, first_row, last_row;  // the last ones are past the end
  std::function<int(int, int)> vertex;
};

void add_block(const Block& block, const Stack& stack, const Materials& materials,
               const FrameShape& shape, ElementMesh& mesh) {
  const Intervals &columns = block.columns, &rows = block.rows;
  const bool keeps_row_orders = shape.carries_slab_modes, smooths = !shape.radiates;
  // With fewer functions a strip would see other layers, whose waves may pass the edge.
  const bool is_full = shape.radiates || (!stack.heights.empty() && !shape.is_narrowed);
  for (int j = block.first_row; j < block.last_row; ++j) {
    const int part = stack.parts[stack.band_at(rows.middle(j))];
    for (int i = block.first_column; i < block.last_column; ++i) {
      const int order = std::min(columns.orders[i], rows.orders[j]);
      const int order_x = smooths ? order_across(order, columns.width(i), rows.distance(j)) : order;
      const int order_y = smooths && stack.heights.empty()
                              ? order_across(order, rows.width(j), columns.distance(i))
                              : order;
      // Those of a lowered order are cheap, and hold the tails of the weak modes.
      const bool is_far = order < columns.orders[columns.first_inner];
      const Element element{
          true,
          static_cast<int>(mesh.patches.size()),
          {0, 1, kI},
          {block.vertex(i, j), block.vertex(i + 1, j), block.vertex(i, j + 1),
           block.vertex(i + 1, j + 1)},
          columns.projects(i) ? columns.orders[i] : order_x,
          keeps_row_orders || rows.projects(j) ? rows.orders[j] : order_y,
          part,
          0,
          columns.projects(i),
          rows.projects(j),
          {rows.projects(j) && j == 0, rows.projects(j) && j + 1 == rows.size(),
           columns.projects(i) && i == 0, columns.projects(i) && i + 1 == columns.size()},
          is_full || is_far || columns.projects(i) || rows.projects(j)};
      if (materials.is_wall(part)) {
        for (int side = 0; side < element.sides(); ++side) {
          const auto [a, b] = element.ends(side);
          mesh.walls[edge_key(element.vertices[a], element.vertices[b])] = part;
        }
        continue;
      }
      const Complex corner(columns.nodes[i], rows.nodes[j]);
      const Complex diagonal = Complex(columns.nodes[i + 1], rows.nodes[j + 1]) - corner;
      mesh.patches.push_back({{corner, diagonal.real(), kI * diagonal.imag()}, {}, true});
      mesh.elements.push_back(element);
    }
  }
}

std::vector<double> coordinates(const CoarseMesh& box, const std::vector<int>& side,
                                bool is_upright) {
  std::vector<double> values;
  for (int vertex : side)
    values.push_back(is_upright ? box.vertices[vertex].imag() : box.vertices[vertex].real());
  return values;
}

}  // namespace

int strip_order(const Falloff& falloff, double start, int order) {
  const double decays = std::max(0., falloff.least_decay * start - kDecaysWithoutCredit);
  const double digits =
      2 * (std::log1p(start / falloff.reach) + kDecayCredit * decays) / std::log(10);
  return static_cast<int>(std::max(1., order - std::floor(digits)));
}

double frame_depth(double least_decay, double edge, double margin) {
  return std::min(kAmpleDecays / least_decay,
                  kFewestDecays / std::sqrt(2 * std::max(edge, 1.) * margin));
}

// The depth falls as the root of the margin.
double edge_margin(double thinnest, double edge) {
  const double at_unit_margin =
      kRoundOffPerAspect * std::max(edge, 1.) * frame_depth(0, edge, 1) / thinnest;
  return std::max(kNearestToEdge, std::pow(at_unit_margin, 2. / 3));
}

Intervals extended(const std::vector<double>& inner, const Falloff& before, const Falloff& after,
                   int order) {
  Intervals all{inner, std::vector<int>(inner.size() - 1, order), 0, inner.front(), inner.back()};
  all.has_projected_strips = before.projects || after.projects;
  all.real_start = inner.front() - real_depth(before);
  all.real_end = inner.back() + real_depth(after);
  for (const auto& [distance, own_order] : strips(before, order)) {
    all.nodes.insert(all.nodes.begin(), inner.front() - distance);
    all.orders.insert(all.orders.begin(), own_order);
    ++all.first_inner;
  }
  for (const auto& [distance, own_order] : strips(after, order)) {
    all.nodes.push_back(inner.back() + distance);
    all.orders.push_back(own_order);
  }
  return all;
}

ElementMesh slab_mesh(const Intervals& rows, const Stack& stack, const Materials& materials) {
  ElementMesh mesh;
  mesh.vertex_count = rows.size() + 1;
  const Intervals column{{-kSlabWidth / 2, kSlabWidth / 2}, {1}, 0, -kSlabWidth, kSlabWidth};
  // The first vertex has the potential 0, and among the thin rows that cancels no digits.
  const auto vertex = [&](int, int j) { return modulo(j - rows.first_inner, mesh.vertex_count); };
  FrameShape shape{};
  shape.carries_slab_modes = true;
  add_block({column, rows, 0, 1, 0, rows.size(), vertex}, stack, materials, shape, mesh);
  mesh.coordinates.bottom = rows.real_start, mesh.coordinates.top = rows.real_end;
  mesh.coordinates.turn = kStretchTurn;
  return mesh;
}

Intervals frame_rows(const CoarseMesh& box, const FrameShape& shape, bool right, int order) {
  Intervals rows = extended(coordinates(box, right ? box.right : box.left, true), shape.below,
                            shape.above, order);
  rows.margin = shape.margin;
  return rows;
}

void add_frame(const CoarseMesh& box, const FrameShape& shape, const Stack& stack,
               const Materials& materials, int order, ElementMesh& mesh) {
  std::map<std::pair<double, double>, int> numbers;  // of the vertices, by their exact place
  for (const std::vector<int>* side : {&box.left, &box.right, &box.bottom, &box.top}) {
    for (int vertex : *side)
      numbers[{box.vertices[vertex].real(), box.vertices[vertex].imag()}] = vertex;
  }
  const auto add = [&](const Intervals& columns, const Intervals& rows, std::array<int, 4> range) {
    const auto vertex = [&](int i, int j) {
      const auto [entry, is_new] =
          numbers.try_emplace({columns.nodes[i], rows.nodes[j]}, mesh.vertex_count);
      mesh.vertex_count += is_new;
      return entry->second;
    };
    add_block({columns, rows, range[0], range[1], range[2], range[3], vertex}, stack, materials,
              shape, mesh);
    const auto wall_at = [&](int axis, int node) -> std::optional<int> {
      if (node == 0 && box.is_mirrored[axis]) return mirror_wall(axis);
      return shape.ends_in_conductor ? std::optional(kFarWall) : std::nullopt;
    };
    for (int j : {0, rows.size()}) {
      const auto wall =
          range[2] < range[3] && (j == range[2] || j == range[3]) ? wall_at(1, j) : std::nullopt;
      for (int i = range[0]; i < range[1] && wall; ++i)
        mesh.walls.try_emplace(edge_key(vertex(i, j), vertex(i + 1, j)), *wall);
    }
    for (int i : {0, columns.size()}) {
      const auto wall =
          range[0] < range[1] && (i == range[0] || i == range[1]) ? wall_at(0, i) : std::nullopt;
      for (int j = range[2]; j < range[3] && wall; ++j)
        mesh.walls.try_emplace(edge_key(vertex(i, j), vertex(i, j + 1)), *wall);
    }
  };
  // The sides take the corners with them.
  for (bool is_last : {false, true}) {
    const std::vector<int>&upright = is_last ? box.right : box.left,
          &level = is_last ? box.top : box.bottom;
    const Intervals rows = frame_rows(box, shape, is_last, order);
    const Intervals columns =
        extended(coordinates(box, level, false), shape.left, shape.right, order);
    mesh.coordinates = {
        0, columns.real_start, columns.real_end, rows.real_start, rows.real_end, kStretchTurn};
    const int left = columns.first_inner, right = left + static_cast<int>(level.size()) - 1;
    const int bottom = rows.first_inner, top = bottom + static_cast<int>(upright.size()) - 1;
    add(columns, rows, {is_last ? right : 0, is_last ? columns.size() : left, 0, rows.size()});
    add(columns, rows, {left, right, is_last ? top : 0, is_last ? rows.size() : bottom});
  }
}

}  // namespace gw::fem
