// Curved triangles and rectangles, each with its own polynomial orders.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <vector>

#include "core/quadrature.hpp"
#include "mesh/coarse_mesh.hpp"
#include "methods/fem/coordinates.hpp"

namespace gw::fem {

// A point, and its derivatives in the two reference coordinates.
struct MapPoint {
  Complex position, along_x, along_y;

  double jacobian() const { return cross(along_x, along_y); }
  Complex push(Complex step) const { return step.real() * along_x + step.imag() * along_y; }
  Complex pull(Complex step) const {
    return Complex(cross(step, along_y), cross(along_x, step)) / jacobian();
  }
};

// The image of the triangle (0, 1, i) or of the unit square. Reference points are complex too.
struct Patch {
  struct CurvedSide {
    int from, to;  // corners of the triangle
    Bulge bulge;
  };
  MapPoint straight;  // at the reference origin, without the bulges
  std::vector<CurvedSide> curved{};
  bool is_rectangle = false;

  MapPoint at(Complex reference) const;
};

// A rectangle's vertices are at 0, 1, i and 1 + i. A triangle's are in such an order that both
// elements at an edge run along it in the same sense.
struct Element {
  bool is_rectangle;
  int patch;
  MapPoint in_patch;  // from its own reference coordinates to the patch's
  std::array<int, 4> vertices;
  int order_x, order_y;  // equal in a triangle
  int part;              // of the guide
  Complex twist = 0;     // times x y, added to `in_patch`: it makes a rectangle a ring's trapezium
  // Along these axes, a rectangle's functions count without their Legendre term of the highest
  // degree. All components of the field then lie in one space. See Falloff::projects.
  bool projects_x = false, projects_y = false;
  std::array<bool, 4> bars_flux{};  // each side that ends such strips, where normal D and B vanish
  // A rectangle's inner functions are products of one in x and one in y. Those whose degrees are
  // high in both add little, and are left out unless it is full.
  bool is_full = false;

  // The inverse of its map into the patch.
  Complex reference_of(Complex point) const;
  int sides() const { return is_rectangle ? 4 : 3; }
  // The corners at the ends of a side. A rectangle's first two sides run along x.
  std::array<int, 2> ends(int side) const;
  Complex corner(int index) const { return {1. * (index & 1), 1. * (index >> 1)}; }
  int order_along(int side) const { return side < 2 ? order_x : order_y; }
};

using VertexPair = std::pair<int, int>;
inline VertexPair edge_key(int a, int b) { return std::minmax(a, b); }

// Stands for a perfect conductor at the far end of the frame.
inline constexpr int kFarWall = -1;
// Stands for the mirror that turns this axis round.
inline constexpr int mirror_wall(int axis) { return kFarWall - 1 - axis; }

struct ElementMesh {
  std::vector<Patch> patches;
  std::vector<Element> elements;
  std::map<VertexPair, int> walls;  // the part behind each edge that lies on one
  int vertex_count = 0;
  Coordinates coordinates;

  MapPoint at(const Element& element, Complex reference) const;
  // Whether its map is other than linear.
  bool is_curved(const Element& element) const {
    return element.twist != 0. || !patches[element.patch].curved.empty();
  }
  bool is_stretched(const Element& element) const {
    return !coordinates.is_real(at(element, Complex(1, 1) / 3.).position);
  }
  // Only the frame has rectangular patches.
  bool is_in_frame(const Element& element) const { return patches[element.patch].is_rectangle; }
  void scale(double factor);
  void shift(Complex step);
};

struct ReferenceNode {
  Complex point;
  double weight;
};

// The rule with this many points, which is worked out only once.
const std::vector<QuadratureNode>& gauss_rule(int count);
// A Gauss rule with `extra` more points each way than the element's order. Its x runs fastest.
std::vector<ReferenceNode> reference_rule(const Element& element, int extra);

}  // namespace gw::fem
