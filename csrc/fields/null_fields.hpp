// The fields of a mode on an arbitrary scale, from a null vector.
#pragma once

#include "search/solve.hpp"

namespace gw {

// The mode's field comes last, after those of the degenerate partners that precede it in its
// block. Concentric circles use the SVM. Every other guide uses the BIE, refined until its
// boundary fields converge, whichever method found the mode: series of cylindrical waves
// converge on the outline far more slowly than the effective index does, if at all.
std::vector<std::unique_ptr<Field>> null_fields(const Guide& guide, const Solution& solution,
                                                int mode);

}  // namespace gw
