// Refusals of what cannot be solved, or is past the limits. Each check throws an InputError.
#pragma once

#include "search/solve.hpp"

namespace gw {

bool fits_paper_methods(const Guide& guide);

void check_options(const Guide& guide, const Options& options);

// That the method fits the shape, and that the order and the nodes are within limits.
void check_method(const Guide& guide, Method method, int order, int nodes);

// That the window's waves and modes are within the limits of the SVM, if `exact`, or the others.
void check_size(const Guide& guide, const Window& window, const Wavenumbers& waves, bool exact);

// That a solution which was read from a file is safe to use with the guide.
void check_solution(const Guide& guide, const Solution& solution);

}  // namespace gw
