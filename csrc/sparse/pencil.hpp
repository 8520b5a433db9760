// A quadratic matrix polynomial Q(n) = A0 + n A1 + n^2 A2 that is a sum of element matrices.
#pragma once

#include <array>
#include <memory>

#include "core/matrix.hpp"
#include "sparse/elimination.hpp"

namespace gw {

using Vector = std::vector<Complex, AlignedAllocator<Complex>>;
using RealMatrix = Dense<double>;

// The coefficients of 1, n and n^2.
using Quadratic = std::array<Complex, 3>;

inline Complex value_at(const Quadratic& form, Complex n) {
  return form[0] + n * (form[1] + n * form[2]);
}
inline Complex slope_at(const Quadratic& form, Complex n) { return form[1] + 2. * n * form[2]; }

// Derived: the arithmetic takes this many rows at a time.
inline constexpr int kRowsAtOnce = 4;

// Some of an element's unknowns, by their places in its list.
struct PlaceRange {
  int first, count;
};

// A real matrix that an element holds times a polynomial in n. Its transpose stands at the mirrored
// place, times another. So a loss, a stretch and the powers of n mostly need no matrix of their
// own.
struct MatrixBlock {
  MatrixBlock(PlaceRange row_places, PlaceRange column_places)
      : rows(row_places),
        columns(column_places),
        values(round_up(rows.count, kRowsAtOnce), columns.count) {}

  PlaceRange rows, columns;
  RealMatrix values;  // the spare rows stay 0
  Quadratic factor{}, mirrored_factor{};
};

struct ElementMatrix {
  std::vector<MatrixBlock> blocks;
  // Both hold but for round-off, the second only for real n.
  bool is_symmetric = false, is_hermitian = false;
};

// Pencils that differ in a few elements share the others.
using ElementMatrices = std::vector<std::shared_ptr<const ElementMatrix>>;

struct Pencil {
  std::shared_ptr<const std::vector<std::vector<int>>> unknowns;  // of each element
  std::shared_ptr<const Elimination> elimination;
  ElementMatrices elements;

  int size() const { return elimination->unknown_count; }
};

// Q(n) = L D U, with the pivots taken from the diagonal. It must not outlive its pencil.
class Factors {
 public:
  virtual ~Factors() = default;
  virtual void solve(Vector& right_side) const = 0;

  // For a Hermitian Q(n), the number of its negative eigenvalues.
  int negative_pivots = 0;
  Complex log_determinant;
};

// The arithmetic, from the build that suits the processor.
struct SparseArithmetic {
  // Factors that are not kept give the pivots' sums, but cannot solve.
  std::unique_ptr<Factors> (*factorise)(const Pencil&, Complex n, bool keep);
  // A1 first + A2 second.
  Vector (*multiply)(const Pencil&, const Vector& first, const Vector& second);
  // What each element adds to y^H Q(n) x.
  std::vector<Quadratic> (*element_forms)(const Pencil&, const Vector& y, const Vector& x);
  // The transpose of a, times b.
  RealMatrix (*inner_products)(const RealMatrix& a, const RealMatrix& b);
  // Removes from the last vector its parts along the others, which are orthonormal. Gives those
  // parts, and then the length that is left.
  Vector (*orthogonalise)(std::vector<Vector>& basis);
};

const SparseArithmetic& sparse_arithmetic();

}  // namespace gw
