// Smooth outlines through equally spaced samples.
#pragma once

#include <vector>

#include "geometry/curve.hpp"

namespace gw::capi {

// The last point may repeat the first.
Curve outline_through(std::vector<Complex> points);
Curve polar_outline(const std::vector<double>& radii);

}  // namespace gw::capi
