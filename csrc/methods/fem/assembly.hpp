// The pencil of Maxwell's equations on a space. docs/theory.md derives it:
//
//   Q(n) = integral of g*. nu g - f*. eps f,  with  g = (n e - grad phi, curl e)  and  f = (e,
//   phi).
#pragma once

#include "methods/fem/space.hpp"

namespace gw::fem {

// A wall whose filling is a metal adds its surface admittance. The `known` matrices are taken as
// they are, unless they are null.
Pencil assemble(const Space& space, const std::vector<Filling>& fillings,
                ElementMatrices known = {});
// The same in other coordinates than the mesh's own.
Pencil assemble_in(const Coordinates& coordinates, const Space& space,
                   const std::vector<Filling>& fillings, ElementMatrices known = {});

// The element matrices of one parity. Another has the same wherever it has the same functions.
struct SharedElements {
  const Space* space = nullptr;
  ElementMatrices matrices{};

  ElementMatrices known_to(const Space& other) const;
};

}  // namespace gw::fem
