// How fast the field grows toward a junction of media: as r^(exponent - 1).
#pragma once

#include <vector>

#include "media/filling.hpp"

namespace gw::fem {

struct Wedge {
  double angle;
  Filling filling;
};

// Arbitrary: a larger exponent leaves a field that is smooth enough, and is reported as this.
inline constexpr double kSmoothExponent = 2;

// The smallest real part of an exponent of each static potential. It is 0 where no field has finite
// energy.
struct Exponents {
  double electric, magnetic;
};

// For wedges that fill a whole turn. An anisotropic medium counts as isotropic but for its
// gyration.
Exponents singular_exponents(const std::vector<Wedge>& wedges);

}  // namespace gw::fem
