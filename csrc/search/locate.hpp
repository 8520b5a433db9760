// Finds every root in a cell, with no guess.
#pragma once

#include "search/contour.hpp"
#include "search/converge.hpp"

namespace gw {

struct Located {
  std::vector<Estimate> roots;
  Survey survey;  // with every root divided out
};

// The roots other than `known`, as many as the argument principle counts. Nothing where the
// count fails, or disagrees with what is found.
std::optional<Located> locate(const Determinant& determinant, const std::vector<Complex>& known,
                              const Goal& goal);

}  // namespace gw
