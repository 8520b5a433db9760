// How far roots move, to first order, between two guides that are close to the solved one.
#pragma once

#include "methods/fem/level.hpp"

namespace gw::fem {

// Roots that are taken for one multiple root, by their places among some vectors.
struct MultipleRoot {
  Complex n;
  int first, last;  // the latter is past the end
};

// The mean move of each. Without left vectors the pencil must be Hermitian.
std::vector<Complex> first_order_moves(const Layout& layout, int order, const Eigenvectors& vectors,
                                       const std::vector<MultipleRoot>& roots, const Guide& before,
                                       const Guide& after);

}  // namespace gw::fem
