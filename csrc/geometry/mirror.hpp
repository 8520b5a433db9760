// The planes x = 0 and y = 0 through a guide's centre, where they map it onto itself.
#pragma once

#include "geometry/guide.hpp"

namespace gw {

// The axis is 0 for the plane that turns x into -x, and 1 for that of y.
inline Complex reflected(Complex point, int axis) {
  return axis == 0 ? -std::conj(point) : std::conj(point);
}

struct Mirror {
  int axis;
  std::vector<int> image;  // of each part
};

// Nothing unless every region's image is a region with the same filling, and the same ones win
// where they overlap. Whether a filling is its own image is left to the caller.
std::optional<Mirror> find_mirror(const Guide& guide, int axis);

}  // namespace gw
