// The rectangles that carry the plane on from a box, in strips that grow geometrically.
#pragma once

#include "methods/fem/element_mesh.hpp"
#include "methods/fem/materials.hpp"

namespace gw::fem {

// Arbitrary: the search ends this far above the continuum's edge in n, unless round-off forbids it.
inline constexpr double kNearestToEdge = 1e-9;
// Arbitrary: where a small pivot has spoilt a count so near to the edge, the margin grows by this
// factor.
inline constexpr double kMarginGrowth = 30;

// How the field falls off beyond one side of the box.
struct Falloff {
  double first;             // the first strip's thickness
  double reach;             // beyond this distance a static field falls as a power
  double least_decay;       // of any mode in the window
  double depth;             // where the frame ends
  double axis = kInfinity;  // the distance to the centre of a bend, on its inner side
  // Where waves leave, all the above holds for stretched strips, which follow these real ones.
  bool is_stretched = false;
  std::vector<double> real_ends{};
  // Where a medium couples the component along the strips' axis to another, a strip of many
  // wavelengths would have false modes, as the two lie in different spaces. Projected into one,
  // each of its waves is a true wave of the layers. docs/theory.md explains it.
  bool projects = false;
};

// Of a strip that starts this far out: one less for each digit by which the field's energy has
// fallen.
int strip_order(const Falloff& falloff, double start, int order);
// The depth at which a wall disturbs no mode, even one only `margin` above the edge.
double frame_depth(double least_decay, double edge, double margin);
// How near to the edge a search can go, where the frame has an interval this thin.
double edge_margin(double thinnest, double edge);

// Intervals along one axis, each with its order.
struct Intervals {
  std::vector<double> nodes;
  std::vector<int> orders;
  int first_inner;  // the index of the box's first node
  double box_start, box_end;
  double margin = kNearestToEdge;  // above the edge, for which its depth was chosen
  double real_start = -kInfinity, real_end = kInfinity;  // the stretch lies beyond them
  bool has_projected_strips = false;

  int size() const { return static_cast<int>(orders.size()); }
  double width(int i) const { return nodes[i + 1] - nodes[i]; }
  double distance(int i) const {
    return std::max({0., nodes[i] - box_end, box_start - nodes[i + 1]});
  }
  bool projects(int i) const {
    return has_projected_strips && (middle(i) < box_start || middle(i) > box_end);
  }
  double middle(int i) const { return (nodes[i] + nodes[i + 1]) / 2; }
};

// The nodes of a side of the box, with strips before and after them. Each strip has the order that
// the share of the field beyond it needs.
Intervals extended(const std::vector<double>& inner, const Falloff& before, const Falloff& after,
                   int order);

// One column of rectangles whose two sides are joined, so that nothing varies with x.
ElementMesh slab_mesh(const Intervals& rows, const Stack& stack, const Materials& materials);

struct FrameShape {
  Falloff left, right, below, above;
  double margin;
  bool carries_slab_modes;  // so that every strip must resolve the layers alike
  bool ends_in_conductor;   // and not in a magnetic wall
  bool radiates;            // so that the field does not get smoother outward
  bool is_narrowed;         // so that no mode is counted on it
};

// The rows of the strips on the left or on the right of the box.
Intervals frame_rows(const CoarseMesh& box, const FrameShape& shape, bool right, int order);

// Adds the rectangles to a mesh that has the box's vertices, and enters its walls and its stretch.
void add_frame(const CoarseMesh& box, const FrameShape& shape, const Stack& stack,
               const Materials& materials, int order, ElementMesh& mesh);

}  // namespace gw::fem
