// Finds every root in a cell, with no guess.
#pragma once

#include "search/converge.hpp"

namespace gw {

// The roots other than `known`, as many as the argument principle counts. Nothing where the
// count fails, or disagrees with what is found.
std::optional<std::vector<Estimate>> locate(const Determinant& determinant,
                                            const std::vector<Complex>& known, const Goal& goal);

// Whether the cell holds exactly the `known` roots.
bool holds_only(const Determinant& determinant, const std::vector<Complex>& known);

}  // namespace gw
