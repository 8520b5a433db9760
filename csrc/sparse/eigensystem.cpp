#include "sparse/eigensystem.hpp"

#include <Eigen/Eigenvalues>
#include <numeric>

#include "core/parallel.hpp"

namespace gw {

Eigensystem::Eigensystem(const Matrix& matrix) : vectors(matrix.rows, matrix.rows) {
  const int size = matrix.rows;
  const Eigen::MatrixXcd copy = Eigen::Map<const Eigen::MatrixXcd>(matrix.data.data(), size, size);
  if (!copy.allFinite()) throw ConvergenceError("the elements' equations are singular");
  const Eigen::ComplexEigenSolver<Eigen::MatrixXcd> solver(copy);
  if (solver.info() != Eigen::Success) throw ConvergenceError("an eigenproblem did not converge");
  values.assign(solver.eigenvalues().data(), solver.eigenvalues().data() + size);
  Eigen::Map<Eigen::MatrixXcd>(vectors.data.data(), size, size) = solver.eigenvectors();
}

std::vector<Complex> quotient_eigenvalues(const Matrix& a, const Matrix& b, double least_pivot) {
  const int size = a.rows;
  Eigen::MatrixXcd divisor = Eigen::Map<const Eigen::MatrixXcd>(a.data.data(), size, size),
                   quotient = Eigen::Map<const Eigen::MatrixXcd>(b.data.data(), size, size);
  const double least_square = least_pivot * least_pivot * divisor.cwiseAbs2().maxCoeff();
  int rank = 0;
  for (int i, j, rest = size; rest > 0; ++rank, --rest) {
    checkpoint();
    if (!(divisor.bottomRightCorner(rest, rest).cwiseAbs2().maxCoeff(&i, &j) > least_square)) break;
    for (Eigen::MatrixXcd* matrix : {&divisor, &quotient}) {
      matrix->row(rank).swap(matrix->row(rank + i));
      matrix->col(rank).swap(matrix->col(rank + j));
    }
    auto multipliers = divisor.col(rank).tail(rest - 1);
    multipliers /= Complex(divisor(rank, rank));
    for (int k = rank + 1; k < size; ++k)
      divisor.col(k).tail(rest - 1) -= divisor(rank, k) * multipliers;
  }
  const Eigen::MatrixXcd factors = divisor.topLeftCorner(rank, rank);
  quotient.conservativeResize(rank, rank);
  factors.triangularView<Eigen::UnitLower>().solveInPlace(quotient);
  factors.triangularView<Eigen::Upper>().solveInPlace<Eigen::OnTheRight>(quotient);
  // Rows and columns share the pivots evenly, or the eigenvalues would lose half of their digits.
  const Eigen::VectorXcd roots = factors.diagonal().cwiseSqrt();
  quotient = roots.cwiseInverse().asDiagonal() * quotient * roots.asDiagonal();
  if (rank == 0 || !quotient.allFinite()) return {};
  const Eigen::ComplexEigenSolver<Eigen::MatrixXcd> solver(quotient, false);
  if (solver.info() != Eigen::Success) return {};
  return {solver.eigenvalues().data(), solver.eigenvalues().data() + rank};
}

Matrix left_quotient(const Matrix& a, const Matrix& b) {
  const int size = a.rows;
  Matrix divisor = a, quotient = b;
  // Gauss-Jordan elimination, with the largest pivot of each column.
  for (int k = 0; k < size; ++k) {
    int best = k;
    for (int i = k; i < size; ++i)
      best = taxicab(divisor(i, k)) > taxicab(divisor(best, k)) ? i : best;
    const Complex pivot = divisor(best, k);
    for (Matrix* matrix : {&quotient, &divisor}) {
      for (int j = 0; j < size; ++j)
        std::swap((*matrix)(k, j), (*matrix)(best, j)), (*matrix)(k, j) /= pivot;
    }
    for (int i = 0; i < size; ++i) {
      const Complex factor = i == k ? 0 : divisor(i, k);
      for (int j = 0; j < size; ++j)
        divisor(i, j) -= factor * divisor(k, j), quotient(i, j) -= factor * quotient(k, j);
    }
  }
  return quotient;
}

}  // namespace gw
