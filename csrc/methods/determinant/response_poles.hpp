// Many roots from a few factorisations. A matrix of responses has the roots for its poles, and its
// rational interpolant gives them all at once.
#pragma once

#include <functional>

#include "core/matrix.hpp"
#include "roots/converge.hpp"

namespace gw {

// How many ports a response needs for this many roots. None if they are too few to gain by it.
int ports_for(double roots);

// The poles in the function's box that meet the goal. Some of its zeros may be missing from them.
// `hints` are the places near which they are expected, if those are known.
std::vector<Estimate> response_poles(const AnalyticFunction& function,
                                     const std::function<Matrix(Complex)>& response,
                                     const std::vector<Complex>& hints, const Goal& goal);

}  // namespace gw
