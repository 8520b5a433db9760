// Moves a mesh onto a guide that differs from its own by a little, with the same elements. An index
// then changes smoothly, as it would not on a new mesh.
#pragma once

#include "geometry/mirror.hpp"
#include "mesh/coarse_mesh.hpp"

namespace gw::fem {

// Both keep the first guide's coordinates. They throw an InputError where the change parts two
// edges that touch, or alters the order of the layers. The box takes the move of its image in some
// mirrors, and its sides on them stay there.
CoarseMesh moved_box(const CoarseMesh& box, const Guide& from, const Guide& to,
                     const std::vector<Mirror>& reflections);
std::vector<double> moved_heights(std::vector<double> nodes, const Guide& from, const Guide& to);

}  // namespace gw::fem
