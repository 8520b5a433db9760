#include "methods/fem/basis.hpp"

namespace gw::fem {
namespace {

using Form = Shape::Form;

// A polynomial's value with its gradient.
struct Jet {
  double value;
  Complex gradient = 0;
};
Jet operator+(Jet a, Jet b) { return {a.value + b.value, a.gradient + b.gradient}; }
Jet operator-(Jet a, Jet b) { return {a.value - b.value, a.gradient - b.gradient}; }
Jet operator*(double a, Jet b) { return {a * b.value, a * b.gradient}; }
Jet operator*(Jet a, Jet b) {
  return {a.value * b.value, a.value * b.gradient + b.value * a.gradient};
}

using Series = std::array<Jet, kHighestOrder + 1>;

// a, b, and then the integrated Legendre polynomials of b - a, made homogeneous in a and b.
Series side_series(Jet a, Jet b, int order) {
  const Jet x = b - a, square = (a + b) * (a + b);
  Series series{a, b};
  Jet before{1}, last = x;
  for (int k = 2; k <= order; ++k) {
    const Jet legendre = (2. * k - 1) / k * (x * last) - (k - 1.) / k * (square * before);
    series[k] = 1 / (2. * k - 1) * (legendre - square * before);
    before = std::exchange(last, legendre);
  }
  return series;
}

// c times the Jacobi polynomials P(alpha, 1) of 2 c - 1, which keep the inner functions near to
// orthogonal.
Series height_series(Jet c, int alpha, int degree) {
  const Jet x = 2 * c - Jet{1};
  Series series{c, c * (0.5 * ((alpha + 3) * x + Jet{alpha - 1.}))};
  for (int k = 2; k <= degree; ++k) {
    const double sum = 2 * k + alpha + 1, scale = 1 / (2 * k * (k + alpha + 1) * (sum - 2));
    const Jet factor = (sum - 1) * (sum * (sum - 2) * x + Jet{alpha * alpha - 1.});
    series[k] = scale * (factor * series[k - 1] - 2 * (k + alpha - 1) * k * sum * series[k - 2]);
  }
  return series;
}

// A triangle's list goes by degree. Degree 1 has three vertex functions and three of Whitney's.
// Degree d has three side functions, d - 2 inner nodal ones and d inner vectors.
constexpr int first_of_degree(int degree) { return degree == 1 ? 0 : degree * degree + 2; }

Atoms nodal_atoms(Jet f) { return {f.gradient.real(), f.gradient.imag(), f.value}; }
// a grad b - b grad a
Atoms turning_atoms(Jet a, Jet b) {
  const Complex vector = a.value * b.gradient - b.value * a.gradient;
  return {vector.real(), vector.imag(), 2 * cross(a.gradient, b.gradient)};
}

}  // namespace

std::vector<Atoms> triangle_list(Complex point, int order) {
  const Jet weights[] = {
      {1 - point.real() - point.imag(), {-1, -1}}, {point.real(), 1}, {point.imag(), kI}};
  std::vector<Atoms> list;
  list.reserve(first_of_degree(order + 1));
  for (const Jet& weight : weights) list.push_back(nodal_atoms(weight));
  std::array<Series, 3> sides;
  for (int side = 0; side < 3; ++side) {
    const auto [a, b] = Element{}.ends(side);
    list.push_back(turning_atoms(weights[a], weights[b]));
    sides[side] = side_series(weights[a], weights[b], order);
  }
  std::array<Series, kHighestOrder + 1> heights;
  for (int i = 1; i <= order; ++i) heights[i] = height_series(weights[2], 2 * i - 1, order - i);
  const Atoms whitney = list[3];
  for (int degree = 2; degree <= order; ++degree) {
    for (const Series& side : sides) list.push_back(nodal_atoms(side[degree]));
    for (int i = 2; i < degree; ++i) {
      list.push_back(nodal_atoms(sides[0][i] * heights[i][degree - 1 - i]));
    }
    for (int i = 2; i <= degree; ++i)
      list.push_back(turning_atoms(sides[0][i], heights[i][degree - i]));
    const Jet height = heights[1][degree - 2];
    list.push_back({height.value * whitney[0], height.value * whitney[1],
                    height.value * whitney[2] + cross(height.gradient, {whitney[0], whitney[1]})});
  }
  return list;
}

Separated separated(const Shape& shape, int atom) {
  const int x = 2 * shape.i, y = 2 * shape.j;
  if (atom == 0) return {shape.form == Form::kAlongY ? 0. : 1., x + 1, y};
  if (atom == 1) return {shape.form == Form::kAlongX ? 0. : 1., x, y + 1};
  if (shape.form == Form::kNodal) return {1, x, y};
  return {shape.form == Form::kAlongX ? -1. : 1., x + 1, y + 1};
}

std::array<double, kFactors> factors_at(double x, int order, bool projects) {
  const Series series = side_series({1 - x, -1}, {x, 1}, order);
  std::array<double, kFactors> factors;
  for (int k = 0; k < kFactors; ++k) {
    factors[k] = k % 2 ? series[k / 2].gradient.real() : series[k / 2].value;
  }
  if (projects && order == 1) factors[0] = factors[2] = 0.5;
  // Function k is (P_k - P_(k-2)) / (2 k - 1), and its derivative is 2 P_(k-1).
  if (projects && order > 1)
    factors[2 * order] = -(order == 2 ? 1 : factors[2 * order - 1] / 2) / (2 * order - 1);
  return factors;
}

Shape vertex_shape(const Element& element, int corner) {
  return element.is_rectangle ? Shape{Form::kNodal, corner & 1, corner >> 1}
                              : Shape{Form::kNodal, corner};
}

Shape side_shape(const Element& element, int side, int degree) {
  if (!element.is_rectangle) return {Form::kNodal, first_of_degree(degree) + side};
  return side < 2 ? Shape{Form::kNodal, degree, side} : Shape{Form::kNodal, side - 2, degree};
}

Shape side_vector(const Element& element, int side, int degree) {
  if (!element.is_rectangle) return {Form::kVector, 3 + side};
  return side < 2 ? Shape{Form::kAlongX, degree, side} : Shape{Form::kAlongY, side - 2, degree};
}

std::vector<Shape> inner_shapes(const Element& element) {
  std::vector<Shape> shapes;
  for (int i = 2; i <= element.order_x; ++i) {
    if (element.is_rectangle) {
      const int top =
          element.is_full ? element.order_y : std::max(element.order_x, element.order_y) + 2 - i;
      for (int j = 2; j <= std::min(top, element.order_y); ++j)
        shapes.push_back({Form::kNodal, i, j});
    } else {
      for (int k = 0; k < i - 2; ++k) shapes.push_back({Form::kNodal, first_of_degree(i) + 3 + k});
    }
  }
  return shapes;
}

std::vector<Shape> inner_vectors(const Element& element, bool is_wide) {
  std::vector<Shape> shapes;
  if (!element.is_rectangle) {
    for (int degree = 2; degree <= element.order_x; ++degree) {
      for (int k = degree; k > 0; --k)
        shapes.push_back({Form::kVector, first_of_degree(degree + 1) - k});
    }
    return shapes;
  }
  shapes = inner_shapes(element);
  for (Shape& shape : shapes) shape.form = is_wide ? Form::kAlongX : Form::kAlongY;
  for (int j = 2; j <= element.order_y; ++j) shapes.push_back({Form::kAlongX, 1, j});
  for (int i = 2; i <= element.order_x; ++i) shapes.push_back({Form::kAlongY, i, 1});
  return shapes;
}

std::vector<Atoms> atoms_at(const Element& element, const std::vector<ShapeFunction>& functions,
                            Complex reference) {
  std::vector<Atoms> values(functions.size());
  if (element.is_rectangle) {
    const auto x = factors_at(reference.real(), element.order_x, element.projects_x);
    const auto y = factors_at(reference.imag(), element.order_y, element.projects_y);
    for (std::size_t k = 0; k < functions.size(); ++k) {
      const auto product = [&, shape = functions[k].shape](int atom) {
        const Separated factors = separated(shape, atom);
        return factors.sign * x[factors.x] * y[factors.y];
      };
      values[k] = {product(0), product(1), product(2)};
    }
  } else {
    const std::vector<Atoms> list = triangle_list(reference, element.order_x);
    for (std::size_t k = 0; k < functions.size(); ++k) values[k] = list[functions[k].shape.i];
  }
  for (std::size_t k = 0; k < functions.size(); ++k) {
    if (functions[k].role == Role::kGradient) values[k][2] = 0;
  }
  return values;
}

Atoms mapped_atoms(const Atoms& atoms, Role role, const MapPoint& map) {
  const double scale = 1 / map.jacobian();
  const Complex vector = kI * scale * (atoms[1] * map.along_x - atoms[0] * map.along_y);
  return {vector.real(), vector.imag(), role == Role::kAxial ? atoms[2] : scale * atoms[2]};
}

}  // namespace gw::fem
