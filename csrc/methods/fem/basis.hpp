// Hierarchical shape functions for E = (e, i phi), with e in edge elements and phi in nodal ones.
//
// The gradient of every nodal function is itself a shape function of e, after Schoeberl and
// Zaglmayr. Its curl is then exactly zero, and not the difference of two large numbers, which keeps
// tiny elements and low frequencies accurate.
#pragma once

#include "methods/fem/element_mesh.hpp"

namespace gw::fem {

inline constexpr int kHighestOrder = 12;

// Unknowns are numbered, and so eliminated, in this order. Any other would cancel digits.
enum class Role { kAxial, kCirculating, kGradient };

// A nodal function, whose role says whether it is phi or its gradient is e, or else a vector.
struct Shape {
  enum class Form { kNodal, kAlongX, kAlongY, kVector };
  Form form;
  // A rectangle's is a product of the functions i of x and j of y. A triangle's is entry i of its
  // list.
  int i, j = 0;

  bool operator==(const Shape& other) const {
    return form == other.form && i == other.i && j == other.j;
  }
};

struct ShapeFunction {
  Role role;
  Shape shape;
  // A share of the gradient that raises a whole conductor's potential, which has no field along it.
  bool raises_conductor = false;

  bool operator==(const ShapeFunction& other) const {
    return role == other.role && shape == other.shape && raises_conductor == other.raises_conductor;
  }
};

// Three numbers that describe a function at a point: the x and y components of e or of the gradient
// of phi, and then the curl of e or phi itself.
using Atoms = std::array<double, 3>;

Shape vertex_shape(const Element& element, int corner);
// On a side, for degrees from 2.
Shape side_shape(const Element& element, int side, int degree);
// The vector with the same tangential part as that function's gradient, and no other component. For
// degree 1 it is Whitney's, and otherwise only a rectangle has one.
Shape side_vector(const Element& element, int side, int degree);
// These vanish on the sides, or their tangential parts do. A long rectangle has vectors along its
// length, which would otherwise be small differences of gradients.
std::vector<Shape> inner_shapes(const Element& element);
std::vector<Shape> inner_vectors(const Element& element, bool is_wide);

// In reference coordinates.
std::vector<Atoms> atoms_at(const Element& element, const std::vector<ShapeFunction>& functions,
                            Complex reference);
// The same in the plane of the guide.
Atoms mapped_atoms(const Atoms& atoms, Role role, const MapPoint& map);

// The atoms of every shape of a triangle up to an order, at a reference point.
std::vector<Atoms> triangle_list(Complex point, int order);

// A rectangle's atom is a sign times a factor in x and one in y. A factor is 2 k for the function k
// of the side series, and 2 k + 1 for its derivative.
struct Separated {
  double sign;
  int x, y;
};
Separated separated(const Shape& shape, int atom);

inline constexpr int kFactors = 2 * (kHighestOrder + 1);
std::array<double, kFactors> factors_at(double x, int order, bool projects);

}  // namespace gw::fem
