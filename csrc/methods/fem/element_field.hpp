// A mode's fields, from its coefficients on the elements.
#pragma once

#include "methods/fem/materials.hpp"
#include "methods/fem/space.hpp"
#include "methods/field.hpp"

namespace gw::fem {

// What the fields of all modes on one space share.
class FieldSpace {
 public:
  // A slab's mesh stands for every x, and its areas count for this width.
  FieldSpace(std::shared_ptr<const Space> space, const Materials& materials, double slab_width);

  FieldValue at(Complex point, Complex n, const Vector& coefficients) const;
  bool covers(Complex point) const { return space_->mesh.coordinates.is_real(point); }
  FieldValue in_element(int element, Complex reference, Complex n,
                        const Vector& coefficients) const;
  std::vector<AreaNode> nodes() const;
  void survey(Complex n, const Vector& coefficients, const std::vector<bool>& conducts,
              Survey& found) const;

 private:
  std::size_t cell_of(int column, int row) const { return column * (cuts_[1].size() + 1) + row; }
  int slot(int axis, double coordinate) const;

  std::shared_ptr<const Space> space_;
  std::vector<Matrix3> over_mu_;  // of each part
  std::vector<bool> is_surface_;
  Complex shear_;
  double slab_width_;
  std::vector<std::vector<int>> elements_of_;  // each patch
  std::array<std::vector<double>, 2> cuts_;    // of a grid in x and y
  std::vector<std::vector<int>> patches_in_;   // each of its cells
};

std::unique_ptr<Field> element_field(std::shared_ptr<const FieldSpace> space, Complex n,
                                     Vector coefficients);

// The elements part a multiple root at random. This turns its vectors into those with the most and
// the least of their electric energy along x, which depend on the guide alone.
void separate_polarisations(const FieldSpace& space, Complex n, double radius,
                            std::vector<Vector>& vectors);

}  // namespace gw::fem
