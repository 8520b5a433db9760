// The unknowns of a mesh, and the shape functions by which each element holds them.
#pragma once

#include "media/filling.hpp"
#include "methods/fem/basis.hpp"
#include "sparse/pencil.hpp"

namespace gw::fem {

// For x and for y, whether its mirror is an electric wall. Otherwise it is a magnetic one.
using ElectricMirrors = std::array<bool, 2>;

struct Space {
  // Throws a TooLarge where the matrices would be past the limit.
  Space(ElementMesh elements, const std::vector<Filling>& fillings, ElectricMirrors electric = {});

  ElementMesh mesh;
  // Of each element: first the circulating functions, then the gradients, then those of phi.
  std::vector<std::vector<ShapeFunction>> functions;
  std::shared_ptr<const std::vector<std::vector<int>>> unknowns;
  std::shared_ptr<const Elimination> elimination;
  int axial_count = 0;
};

// Throws a TooLarge, without numbering them, where the matrices would be past the limit.
void check_entries(const ElementMesh& mesh);

struct TooLarge : InputError {
  using InputError::InputError;
};

}  // namespace gw::fem
