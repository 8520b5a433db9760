#include "methods/fem/element_field.hpp"

#include <algorithm>
#include <numeric>

#include "sparse/eigensystem.hpp"

namespace gw::fem {
namespace {

// Arbitrary: the lines of the grid that finds a point's patch, each way.
constexpr int kGridLines = 48;
// Arbitrary: a curved patch is bounded from this many points on each side, with this margin.
constexpr int kBoundingPoints = 8;
constexpr double kBoundingMargin = 0.05;
// Derived: Newton's method converges in fewer steps than this from the straight triangle's point.
constexpr int kInversionSteps = 12;
// Arbitrary: a point this far outside a patch, in its own coordinates, is on its edge.
constexpr double kOnEdge = 1e-9;

// The least barycentric weight, which is negative outside.
double depth_in(Complex reference, bool is_rectangle) {
  const double x = reference.real(), y = reference.imag();
  return std::min({x, y, is_rectangle ? 1 - std::max(x, y) : 1 - x - y});
}

// The lower and upper ends in x, and then in y.
std::array<double, 4> bounds_of(const Patch& patch) {
  std::array<double, 4> bounds{kInfinity, -kInfinity, kInfinity, -kInfinity};
  for (int k = 0; k <= kBoundingPoints; ++k) {
    const double s = 1. * k / kBoundingPoints;
    for (Complex reference :
         {Complex(s, 0), Complex(0, s), Complex(s, patch.is_rectangle ? 1 : 1 - s)}) {
      const Complex point = patch.at(reference).position;
      bounds = {std::min(bounds[0], point.real()), std::max(bounds[1], point.real()),
                std::min(bounds[2], point.imag()), std::max(bounds[3], point.imag())};
    }
  }
  const double share = patch.curved.empty() ? kOnEdge : kBoundingMargin;
  const double margin = share * std::min(bounds[1] - bounds[0], bounds[3] - bounds[2]);
  return {bounds[0] - margin, bounds[1] + margin, bounds[2] - margin, bounds[3] + margin};
}

Complex reference_of(const Patch& patch, Complex point) {
  Complex reference = patch.straight.pull(point - patch.straight.position);
  for (int step = 0; step < kInversionSteps && !patch.curved.empty(); ++step) {
    // The bulges are series that mean nothing far from the triangle.
    Complex inside(std::max(reference.real(), 0.), std::max(reference.imag(), 0.));
    inside /= std::max(1., inside.real() + inside.imag());
    const MapPoint map = patch.at(inside);
    const Complex next = inside + map.pull(point - map.position);
    if (modulus(next - std::exchange(reference, next)) < kOnEdge) break;
  }
  return reference;
}

class ElementField : public Field {
 public:
  ElementField(std::shared_ptr<const FieldSpace> space, Complex n, Vector coefficients)
      : space_(std::move(space)), n_(n), coefficients_(std::move(coefficients)) {}

  FieldValue at(Complex point) const override { return space_->at(point, n_, coefficients_); }
  bool covers(Complex point) const override { return space_->covers(point); }
  std::vector<AreaNode> nodes() const override { return space_->nodes(); }
  void survey(const std::vector<bool>& conducts, Survey& found) const override {
    space_->survey(n_, coefficients_, conducts, found);
  }

 private:
  std::shared_ptr<const FieldSpace> space_;
  Complex n_;
  Vector coefficients_;
};

}  // namespace

FieldSpace::FieldSpace(std::shared_ptr<const Space> space, const Materials& materials,
                       double slab_width)
    : space_(std::move(space)),
      is_surface_(materials.is_surface),
      shear_(space_->mesh.coordinates.shear),
      slab_width_(slab_width),
      elements_of_(space_->mesh.patches.size()) {
  for (const Filling& filling : materials.fillings)
    over_mu_.push_back(filling.is_wall() ? Matrix3{} : inverse(filling.mu));
  const ElementMesh& mesh = space_->mesh;
  for (std::size_t k = 0; k < mesh.elements.size(); ++k)
    elements_of_[mesh.elements[k].patch].push_back(static_cast<int>(k));
  std::vector<std::array<double, 4>> bounds;
  for (const Patch& patch : mesh.patches) bounds.push_back(bounds_of(patch));
  for (int axis : {0, 1}) {
    std::vector<double> middles;
    for (const auto& ends : bounds) middles.push_back((ends[2 * axis] + ends[2 * axis + 1]) / 2);
    std::sort(middles.begin(), middles.end());
    for (int k = 0; k < kGridLines; ++k)
      cuts_[axis].push_back(middles[k * middles.size() / kGridLines]);
  }
  patches_in_.resize(cell_of(kGridLines, kGridLines) + 1);
  for (std::size_t k = 0; k < bounds.size(); ++k) {
    for (int i = slot(0, bounds[k][0]); i <= slot(0, bounds[k][1]); ++i) {
      for (int j = slot(1, bounds[k][2]); j <= slot(1, bounds[k][3]); ++j)
        patches_in_[cell_of(i, j)].push_back(static_cast<int>(k));
    }
  }
}

int FieldSpace::slot(int axis, double coordinate) const {
  const std::vector<double>& cuts = cuts_[axis];
  return static_cast<int>(std::upper_bound(cuts.begin(), cuts.end(), coordinate) - cuts.begin());
}

FieldValue FieldSpace::at(Complex point, Complex n, const Vector& coefficients) const {
  const ElementMesh& mesh = space_->mesh;
  if (slab_width_ > 0) point.real(0);
  if (!covers(point)) return {};
  for (int patch : patches_in_[cell_of(slot(0, point.real()), slot(1, point.imag()))]) {
    const std::vector<int>& elements = elements_of_[patch];
    const Complex in_patch = reference_of(mesh.patches[patch], point);
    if (!(depth_in(in_patch, mesh.patches[patch].is_rectangle) >= -kOnEdge)) continue;
    int best = 0;
    Complex best_reference;
    double deepest = -kInfinity;
    for (std::size_t k = 0; k < elements.size() && deepest < 0; ++k) {
      const Element& element = mesh.elements[elements[k]];
      const Complex reference = element.reference_of(in_patch);
      if (const double depth = depth_in(reference, element.is_rectangle); depth > deepest) {
        deepest = depth, best = elements[k], best_reference = reference;
      }
    }
    return in_element(best, deepest > -1 ? best_reference : 0, n, coefficients);
  }
  return {};  // in a wall, or beyond the frame
}

FieldValue FieldSpace::in_element(int index, Complex reference, Complex n,
                                  const Vector& coefficients) const {
  const Element& element = space_->mesh.elements[index];
  const std::vector<ShapeFunction>& functions = space_->functions[index];
  const std::vector<Atoms> values = atoms_at(element, functions, reference);
  const MapPoint map = space_->mesh.at(element, reference);
  const std::vector<int>& unknowns = (*space_->unknowns)[index];
  using Sums = std::array<Complex, 3>;
  Sums of_e{}, of_phi{};
  for (std::size_t k = 0; k < functions.size(); ++k) {
    const auto add_to = [&](Sums& sums) {
      for (int atom = 0; atom < 3; ++atom)
        sums[atom] += values[k][atom] * coefficients[unknowns[k]];
    };
    functions[k].role == Role::kAxial ? add_to(of_phi) : add_to(of_e);
  }
  const auto mapped = [&map](Sums sums, Role role) {
    const Atoms re = mapped_atoms({sums[0].real(), sums[1].real(), sums[2].real()}, role, map),
                im = mapped_atoms({sums[0].imag(), sums[1].imag(), sums[2].imag()}, role, map);
    return Sums{{{re[0], im[0]}, {re[1], im[1]}, {re[2], im[2]}}};
  };
  const auto e = mapped(of_e, Role::kCirculating), phi = mapped(of_phi, Role::kAxial);
  // Z0 H = -i mu^-1 curl E
  Complex induction[] = {phi[1] - n * e[1], n * e[0] - phi[0], -kI * e[2]};
  induction[2] -= shear_.real() * induction[0] + shear_.imag() * induction[1];
  // In a bend the elements hold the axial E, and the flux across the arc, for each unit of z.
  const double arc = 1 + space_->mesh.coordinates.curvature * map.position.real();
  induction[0] /= arc, induction[1] /= arc;
  const Complex axial = kI * phi[2] / arc;
  FieldValue value{e[0] + shear_.real() * axial, e[1] + shear_.imag() * axial, axial};
  for (int k = 0; k < 9; ++k)
    value[3 + k / 3] += over_mu_[element.part][k / 3][k % 3] * induction[k % 3];
  if (shear_ == 0.) return value;
  // With loss that factor grows one way, and would magnify what is round-off far out in the frame.
  constexpr double kMostGrowth = 10;  // Arbitrary: a bound mode has died long before.
  const Complex exponent = kI * n * dot(shear_, map.position);
  for (Complex& component : value)
    component *= exponent.real() < kMostGrowth ? std::exp(exponent) : 0;
  return value;
}

std::vector<AreaNode> FieldSpace::nodes() const {
  const ElementMesh& mesh = space_->mesh;
  std::vector<AreaNode> all;
  for (const Element& element : mesh.elements) {
    if (mesh.is_stretched(element)) continue;
    const double stretch = slab_width_ > 0 ? slab_width_ / mesh.at(element, 0).along_x.real() : 1;
    for (const auto& [point, weight] : reference_rule(element, mesh.is_curved(element) ? 2 : 1)) {
      const MapPoint map = mesh.at(element, point);
      all.push_back({map.position, stretch * weight * std::abs(map.jacobian()), element.part});
    }
  }
  return all;
}

std::unique_ptr<Field> element_field(std::shared_ptr<const FieldSpace> space, Complex n,
                                     Vector coefficients) {
  return std::make_unique<ElementField>(std::move(space), n, std::move(coefficients));
}

void separate_polarisations(const FieldSpace& space, Complex n, double radius,
                            std::vector<Vector>& vectors) {
  // Arbitrary: these weights part the modes whose energy along x is the same.
  constexpr double kEvenWeight = 0.3, kOddWeight = 1e-5;
  const int count = static_cast<int>(vectors.size());
  Matrix along_x(count, count), whole(count, count);
  for (const AreaNode& node : space.nodes()) {
    std::vector<FieldValue> values;
    for (const Vector& vector : vectors) values.push_back(space.at(node.point, n, vector));
    const Complex place = node.point / (radius + modulus(node.point));
    const double weight =
        1 + kEvenWeight * std::pow(place.real(), 2) + kOddWeight * dot(place, {1, kEvenWeight});
    for (int k = 0; k < count * count; ++k) {
      const FieldValue &a = values[k % count], &b = values[k / count];
      along_x.data[k] += node.weight * weight * std::conj(a[0]) * b[0];
      whole.data[k] += node.weight * (std::conj(a[0]) * b[0] + std::conj(a[1]) * b[1]);
    }
  }
  const Eigensystem system(left_quotient(whole, along_x));
  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](int a, int b) { return system.values[a].real() > system.values[b].real(); });
  std::vector<Vector> turned(count, Vector(vectors[0].size()));
  for (int k = 0; k < count * count; ++k) {
    const Complex share = system.vectors(k % count, order[k / count]);
    for (std::size_t i = 0; i < vectors[0].size(); ++i)
      turned[k / count][i] += share * vectors[k % count][i];
  }
  vectors = std::move(turned);
}

}  // namespace gw::fem
