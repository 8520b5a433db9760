// LU factorisation with row pivoting, in place.
#pragma once

#include <vector>

#include "core/matrix.hpp"

namespace gw::GW_ISA {

// Overwrites the matrix with its factors. The phase lies in [-pi, pi].
template <class Scalar>
Complex log_determinant(Dense<Scalar>& matrix);

// The same for a matrix that is zero below its `band`-th subdiagonal.
Complex banded_log_determinant(Matrix& matrix, int band);

// D - C A^-1 B for the matrix [[A, B], [C, D]], where D has this size. Overwrites the matrix.
Matrix schur_complement(Matrix& matrix, int border);

// An orthonormal basis of the `count` directions that a nearly singular matrix shrinks most.
Matrix null_vectors(Matrix matrix, int count);

}  // namespace gw::GW_ISA
