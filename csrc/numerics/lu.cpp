#include "numerics/lu.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <random>

#include "core/instruction_set.hpp"
#include "core/parallel.hpp"
#include "numerics/block_product.hpp"
#include "numerics/pack.hpp"

namespace gw::avx512 {
void subtract(const BlockProduct& product);
}

namespace gw::GW_ISA {
namespace {

// Tuned: for speed. A matrix product is faster than elimination column by column only when it is
// large enough. This many columns, and whole matrices up to this size, do without one.
constexpr int kPanel = 4, kUnblocked = 16;

// Tuned: the columns that one task updates. Larger products run faster. Smaller ones share out
// better, and let Ctrl-C through sooner.
constexpr int kTaskColumns = 192;

// Arbitrary: the product of the pivots is rescaled when it leaves this range, long before it
// could overflow or underflow.
constexpr double kLeastPivotProduct = 1e-40, kMostPivotProduct = 1e40;

// Tuned: solves with A^H and with A in turn, so it must be even. Each one takes time, and shrinks
// the unwanted directions by the ratio of the singular values.
constexpr int kInverseIterationSolves = 4;

// target[i] -= target[k] * source[i] for k < i < end.
void subtract_multiple(double* __restrict target, const double* __restrict source, int k, int end) {
  const double factor = target[k];
  for (int i = k + 1; i < end; ++i) target[i] -= factor * source[i];
}

void subtract_multiple(Complex* target, const Complex* source, int k, int end) {
  add_multiple(target + k + 1, -target[k], source + k + 1, end - k - 1);
}

using Subtraction = void (*)(const BlockProduct&);

Subtraction subtraction_for([[maybe_unused]] int size) {
#ifdef GW_HAS_AVX2
  // Tuned: AVX-512 lowers the clock for a while, which costs a smaller matrix more than it gains.
  constexpr int kLeastWideSize = 128;
  static const bool is_wide = uses_avx512();
  if (is_wide && size >= kLeastWideSize) return avx512::subtract;
#endif
  return subtract;
}

template <class Scalar>
class Factoriser {
 public:
  // The last `border` rows and columns give no pivots, and are left with their Schur complement.
  Factoriser(Dense<Scalar>& matrix, int band, int border = 0)
      : a_(matrix),
        band_(band),
        pivots_(matrix.rows - border),
        subtract_(subtraction_for(matrix.rows)) {
    const int size = a_.rows, count = size - border;
    if (border == 0 && (size <= kUnblocked || band < size)) {
      eliminate(0, size);
      return;
    }
    for (int first = 0, last; first < count; first = last) {
      last = count - first > kDeepestProduct ? first + step(count - first) : count;
      factor(first, last);
      swap_rows(first, last, 0, first);
      update(first, last, size);
    }
  }

  Complex log_determinant() const {
    Scalar product = odd_ ? -1 : 1;
    double exponent = 0;
    for (int k = 0; k < a_.rows; ++k) {
      product *= a_(k, k);
      if (const double size = taxicab(product);
          size > 0 && (size > kMostPivotProduct || size < kLeastPivotProduct)) {
        product /= size;
        exponent += std::log(size);
      }
    }
    return quick_log(product) + exponent;
  }

 private:
  // The columns to factor before the others are updated with them.
  static int step(int columns) { return std::min(kDeepestProduct, round_up(columns / 2, kPanel)); }

  // Swaps rows only within these columns.
  void eliminate(int first, int last) {
    for (int k = first; k < last; ++k) {
      Scalar* column = a_.column(k);
      const int end = std::min(a_.rows, k + band_ + 1);
      int& pivot = pivots_[k] = k;
      double best = taxicab(column[k]);
      for (int i = k + 1, stop = std::min<int>(end, pivots_.size()); i < stop; ++i) {
        if (const double value = taxicab(column[i]); value > best) best = value, pivot = i;
      }
      if (best == 0) continue;
      odd_ ^= pivot != k;
      swap_rows(k, k + 1, first, last);
      const Scalar inverse = 1. / column[k];
      for (int i = k + 1; i < end; ++i) column[i] *= inverse;
      for (int j = k + 1; j < last; ++j) subtract_multiple(a_.column(j), column, k, end);
    }
  }

  // Repeats the swaps of the pivots from `first` to `last` in the columns from `start` to `end`.
  void swap_rows(int first, int last, int start, int end) {
    int moved[kDeepestProduct], count = 0;
    for (int k = first; k < last; ++k) {
      if (pivots_[k] != k) moved[count++] = k;
    }
    for (int j = start; j < end && count > 0; ++j) {
      Scalar* column = a_.column(j);
      for (int k = 0; k < count; ++k) std::swap(column[moved[k]], column[pivots_[moved[k]]]);
    }
  }

  // In those columns, takes from the rows from `last` to `bottom` what those pivots add to them.
  void subtract_product(int first, int last, int bottom, int start, int end) {
    const auto at = [this](int i, int j) { return reinterpret_cast<double*>(a_.column(j) + i); };
    constexpr long kParts = sizeof(Scalar) / sizeof(double);
    subtract_({at(last, start), at(last, first), at(first, start), bottom - last, last - first,
               end - start, kParts * a_.rows, kParts == 2});
  }

  // Forward substitution in the rows from `first` to `last` of the columns from `start` to `end`.
  void solve_lower(int first, int last, int start, int end) {
    if (last - first > kPanel) {
      const int middle = first + step(last - first);
      solve_lower(first, middle, start, end);
      subtract_product(first, middle, last, start, end);
      return solve_lower(middle, last, start, end);
    }
    for (int i = first + 1; i < last; ++i) {
      for (int k = first; k < i; ++k) {
        const Scalar factor = a_(i, k);
        for (int j = start; j < end; ++j) a_(i, j) -= factor * a_(k, j);
      }
    }
  }

  // Brings the columns from `last` to `right` up to date with the pivots from `first` to `last`.
  void update(int first, int last, int right) {
    const auto update_part = [&](int task) {
      const int start = last + task * kTaskColumns, end = std::min(start + kTaskColumns, right);
      swap_rows(first, last, start, end);
      solve_lower(first, last, start, end);
      subtract_product(first, last, a_.rows, start, end);
    };
    const int tasks = (right - last + kTaskColumns - 1) / kTaskColumns;
    tasks == 1 ? update_part(0) : parallel_for(tasks, update_part);
  }

  void factor(int first, int last) {
    if (last - first <= kPanel) return eliminate(first, last);
    const int middle = first + step(last - first);
    factor(first, middle);
    update(first, middle, last);
    factor(middle, last);
    swap_rows(middle, last, first, middle);
  }

  Dense<Scalar>& a_;
  int band_;
  std::vector<int> pivots_;  // the row that each step took
  Subtraction subtract_;
  bool odd_ = false;
};

using Column = Eigen::Map<Eigen::VectorXcd>;

Column column_of(Matrix& matrix, int j) { return {matrix.column(j), matrix.rows}; }

void solve(Matrix& factors, Column& x) {
  for (int k = 0; k < factors.rows; ++k)
    subtract_multiple(x.data(), factors.column(k), k, factors.rows);
  for (int k = factors.rows - 1; k >= 0; --k)
    x.head(k) -= (x[k] /= factors(k, k)) * column_of(factors, k).head(k);
}

void solve_adjoint(Matrix& factors, Column& x) {
  const int size = factors.rows;
  for (int k = 0; k < size; ++k)
    x[k] = (x[k] - column_of(factors, k).head(k).dot(x.head(k))) / std::conj(factors(k, k));
  for (int k = size - 1; k >= 0; --k)
    x[k] -= column_of(factors, k).tail(size - k - 1).dot(x.tail(size - k - 1));
}

}  // namespace

template <class Scalar>
Complex log_determinant(Dense<Scalar>& matrix) {
  return Factoriser<Scalar>(matrix, matrix.rows).log_determinant();
}

template Complex log_determinant(Dense<double>&);
template Complex log_determinant(Dense<Complex>&);

Complex banded_log_determinant(Matrix& matrix, int band) {
  return Factoriser<Complex>(matrix, band).log_determinant();
}

Matrix schur_complement(Matrix& matrix, int border) {
  Factoriser<Complex>(matrix, matrix.rows, border);
  const int first = matrix.rows - border;
  Matrix corner(border, border);
  for (int j = 0; j < border; ++j)
    std::copy_n(matrix.column(first + j) + first, border, corner.column(j));
  return corner;
}

Matrix null_vectors(Matrix matrix, int count) {
  const int size = matrix.rows;
  Factoriser<Complex>(matrix, size);
  for (int k = 0; k < size; ++k) {
    if (matrix(k, k) == 0.) matrix(k, k) = kEpsilon * (column_of(matrix, k).norm() + kEpsilon);
  }
  Matrix vectors(size, count);
  std::mt19937 random;  // its default sequence is the same everywhere
  const auto draw = [&random] { return static_cast<double>(random()) / std::mt19937::max() - 0.5; };
  for (Complex& value : vectors.data) {
    value.real(draw());
    value.imag(draw());
  }
  // Inverse iteration on A^H A, which converges even where A's left and right null vectors
  // are orthogonal. The permutations of the two solves cancel.
  for (int step = 0; step < kInverseIterationSolves; ++step) {
    for (int j = 0; j < count; ++j) {
      Column vector = column_of(vectors, j);
      step % 2 ? solve(matrix, vector) : solve_adjoint(matrix, vector);
      // Gram-Schmidt against the earlier vectors, twice over to remove its own round-off.
      for (int i = 0; i < 2 * j; ++i) {
        vector -= column_of(vectors, i % j).dot(vector) * column_of(vectors, i % j);
      }
      vector.normalize();
    }
  }
  return vectors;
}

}  // namespace gw::GW_ISA
