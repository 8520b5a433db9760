// All eigenvalues and eigenvectors of a small dense matrix.
#pragma once

#include "core/matrix.hpp"

namespace gw {

struct Eigensystem {
  explicit Eigensystem(const Matrix& matrix);

  std::vector<Complex> values;
  Matrix vectors;  // of unit length
};

// The eigenvalues of a^-1 b, in those rows and columns whose pivots in `a` are above this share of
// the first. None if they do not converge.
std::vector<Complex> quotient_eigenvalues(const Matrix& a, const Matrix& b, double least_pivot);

// a^-1 b, for square matrices.
Matrix left_quotient(const Matrix& a, const Matrix& b);

}  // namespace gw
