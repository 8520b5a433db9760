// The matrix product that takes most of the time of an LU factorisation. It alone is compiled for
// AVX-512 too.
#pragma once

namespace gw {

// target -= left right, for three blocks of one matrix that is stored by columns. A complex entry
// is two doubles, and the sizes count entries.
struct BlockProduct {
  double* target;
  const double *left, *right;
  int rows, depth, columns;
  long stride;  // from one column to the next, in doubles
  bool is_complex;
};

// Tuned: a strip of `left` that is this deep stays in the first cache.
inline constexpr int kDeepestProduct = 128;

namespace GW_ISA {
void subtract(const BlockProduct& product);
}

}  // namespace gw
