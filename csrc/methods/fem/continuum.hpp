// Where the continuum of a guide's surroundings ends: at the highest of the indices of its
// half-spaces and of the slab modes of its layers.
#pragma once

#include "methods/fem/frame.hpp"

namespace gw::fem {

struct ContinuumEdge {
  Complex index = 0;    // 0 where no wave travels outside, as in a closed guide
  double lossless = 0;  // the same without loss
  Complex slope = 0;    // (k_x + i k_y) / k_z of the wave at the edge

  bool exists() const { return lossless > 0; }
  void raise(const ContinuumEdge& other);
};

// Throws an InputError for a hyperbolic medium, whose continuum has no end.
ContinuumEdge half_space_edge(const Guide& guide, const Materials& materials);

// The highest slab mode along z that these rows give, if that is above the `known` edge.
ContinuumEdge discrete_edge(const Intervals& rows, const Stack& stack, const Materials& materials,
                            const ContinuumEdge& known, Complex shear);

// The same to round-off, and with slab modes that travel in any direction.
ContinuumEdge slab_edge(const Guide& guide, const Materials& materials,
                        const ContinuumEdge& half_spaces);

// As discrete_edge, where the wave at the known edge runs at an angle to z. It may lie below that.
ContinuumEdge oblique_edge(const Intervals& rows, const Stack& stack, const Materials& materials,
                           const ContinuumEdge& half_spaces, const ContinuumEdge& known);

}  // namespace gw::fem
