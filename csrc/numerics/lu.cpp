#include "numerics/lu.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <random>

#include "core/parallel.hpp"

namespace gw::GW_ISA {
namespace {

constexpr int kPanel = 8;       // columns that are eliminated without a matrix product
constexpr int kUnblocked = 24;  // below this size products do not pay
constexpr int kTaskColumns = 96;

template <class Scalar>
using View = Eigen::Map<Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>>;

template <class Scalar>
class Factoriser {
 public:
  Factoriser(Dense<Scalar>& matrix, int band) : a_(matrix), band_(band) {
    const int size = a_.rows;
    size <= kUnblocked || band < size ? eliminate(0, size) : factor(0, size);
  }

  Complex log_determinant() const {
    Scalar product = odd_ ? -1 : 1;
    double exponent = 0;
    for (int k = 0; k < a_.rows; ++k) {
      product *= a_(k, k);
      if (const double size = taxicab(product); size > 0 && (size > 1e40 || size < 1e-40)) {
        product /= size;
        exponent += std::log(size);
      }
    }
    return quick_log(product) + exponent;
  }

 private:
  void eliminate(int first, int last) {
    const int size = a_.rows;
    for (int k = first; k < last; ++k) {
      Scalar* __restrict column = a_.column(k);
      const int end = std::min(size, k + band_ + 1);
      int pivot = k;
      double best = taxicab(column[k]);
      for (int i = k + 1; i < end; ++i) {
        if (const double value = taxicab(column[i]); value > best) best = value, pivot = i;
      }
      if (best == 0) continue;
      if (pivot != k) {
        std::swap(column[k], column[pivot]);
        for (int j = 0; j < size; ++j) {
          if (j != k) std::swap(a_(k, j), a_(pivot, j));
        }
        odd_ = !odd_;
      }
      const Scalar inverse = 1. / column[k];
      for (int i = k + 1; i < end; ++i) column[i] *= inverse;
      for (int j = k + 1; j < last; ++j) {
        Scalar* __restrict other = a_.column(j);
        const Scalar factor = other[k];
        for (int i = k + 1; i < end; ++i) other[i] -= factor * column[i];
      }
    }
  }

  void factor(int first, int last) {
    if (last - first <= kPanel) return eliminate(first, last);
    // Narrow steps keep every task short enough for Ctrl-C.
    const int width = std::min(192, round_up((last - first) / 2, kPanel)), middle = first + width;
    factor(first, middle);
    View<Scalar> a(a_.data.data(), a_.rows, a_.columns);
    const auto update = [&](int task) {
      const int start = middle + task * kTaskColumns, count = std::min(kTaskColumns, last - start);
      auto upper = a.block(first, start, width, count);
      a.block(first, first, width, width)
          .template triangularView<Eigen::UnitLower>()
          .solveInPlace(upper);
      a.block(middle, start, a_.rows - middle, count).noalias() -=
          a.block(middle, first, a_.rows - middle, width) * upper;
    };
    const int tasks = (last - middle + kTaskColumns - 1) / kTaskColumns;
    tasks == 1 ? update(0) : parallel_for(tasks, update);
    factor(middle, last);
  }

  Dense<Scalar>& a_;
  int band_;
  bool odd_ = false;
};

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

Matrix null_vectors(Matrix matrix, int count) {
  const int size = matrix.rows;
  Factoriser<Complex>(matrix, size);
  View<Complex> factors(matrix.data.data(), size, size);
  for (int k = 0; k < size; ++k) {
    if (factors(k, k) == 0.) factors(k, k) = kEpsilon * (factors.col(k).norm() + kEpsilon);
  }
  Matrix result(size, count);
  std::mt19937 random;  // its default sequence is the same everywhere
  const auto draw = [&random] { return static_cast<double>(random()) / std::mt19937::max() - 0.5; };
  for (Complex& value : result.data) value.real(draw()), value.imag(draw());
  View<Complex> vectors(result.data.data(), size, count);
  // Inverse iteration on A^H A, which converges even where A's left and right null vectors
  // are orthogonal. The permutations of the two solves cancel.
  for (int step = 0; step < 2; ++step) {
    vectors = vectors.conjugate();
    factors.transpose().triangularView<Eigen::Lower>().solveInPlace(vectors);
    factors.transpose().triangularView<Eigen::UnitUpper>().solveInPlace(vectors);
    vectors = vectors.conjugate();
    for (int half = 0; half < 2; ++half) {
      if (half == 1) {
        factors.triangularView<Eigen::UnitLower>().solveInPlace(vectors);
        factors.triangularView<Eigen::Upper>().solveInPlace(vectors);
      }
      for (int j = 0; j < count; ++j) {
        for (int i = 0; i < 2 * j; ++i) {
          vectors.col(j) -= vectors.col(i % j).dot(vectors.col(j)) * vectors.col(i % j);
        }
        vectors.col(j).normalize();
      }
    }
  }
  return result;
}

}  // namespace gw::GW_ISA
