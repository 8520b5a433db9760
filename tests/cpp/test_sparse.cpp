// The sparse factorisation and the search of a pencil, against dense elimination.
#include <algorithm>
#include <random>

#include "harness.hpp"
#include "sparse/slicing.hpp"

namespace {

using namespace gw;

constexpr int kSide = 4, kPerVertex = 9, kSize = (kSide + 1) * (kSide + 1) * kPerVertex;

enum class Kind { kReal, kHermitian, kSymmetric, kGeneral };

// On a grid of squares, of which every other one is real. A2 is definite and A0 is not, so a
// Hermitian one has real roots.
Pencil random_pencil(Kind kind) {
  std::mt19937 random;
  const auto draw = [&] { return static_cast<double>(random()) / std::mt19937::max() - 0.5; };
  std::vector<std::vector<int>> unknowns;
  std::vector<std::pair<int, int>> neighbours;
  std::vector<ElementMatrix> elements(kSide * kSide);
  for (int square = 0; square < kSide * kSide; ++square) {
    if (square % kSide > 0) neighbours.emplace_back(square - 1, square);
    if (square >= kSide) neighbours.emplace_back(square - kSide, square);
    unknowns.emplace_back();
    for (int corner : {0, 1, kSide + 1, kSide + 2}) {
      for (int k = 0; k < kPerVertex; ++k)
        unknowns.back().push_back((square + square / kSide + corner) * kPerVertex + k);
    }
    unknowns.back().push_back(unknowns.back()[3]);  // as a conductor's potential is held twice
    const int size = 4 * kPerVertex + 1;
    MatrixBlock unit({0, size}, {0, size}), constant = unit, coupling({0, 14}, {14, size - 14});
    for (int j = 0; j < size; ++j) {
      unit.values(j, j) = 1, constant.values(j, j) = 0.9 + 3 * draw();
      for (int i = 0; i < j; ++i) constant.values(i, j) = constant.values(j, i) = 0.3 * draw();
      for (int i = 0; i < 14 && j >= 14; ++i) coupling.values(i, j - 14) = 0.02 * draw();
    }
    const Kind own = square % 2 ? kind : Kind::kReal;
    const Complex z = own == Kind::kReal ? 1 : Complex(1, 0.7);
    const Complex mirrored = own == Kind::kHermitian ? std::conj(z)
                             : own == Kind::kGeneral ? -z
                                                     : z;
    unit.factor[2] = constant.factor[0] = 1;
    coupling.factor = {z, z, 0}, coupling.mirrored_factor = {mirrored, mirrored, 0};
    elements[square] = {{unit, constant, coupling}, mirrored == z, mirrored == std::conj(z)};
  }
  const auto plan = std::make_shared<Elimination>(plan_elimination(unknowns, neighbours, kSize));
  Pencil pencil{std::make_shared<decltype(unknowns)>(unknowns), plan, {}};
  for (const ElementMatrix& element : elements)
    pencil.elements.push_back(std::make_shared<ElementMatrix>(element));
  return pencil;
}

Matrix dense(const Pencil& pencil, Complex n) {
  Matrix sum(kSize, kSize);
  for (std::size_t element = 0; element < pencil.elements.size(); ++element) {
    const std::vector<int>& unknowns = (*pencil.unknowns)[element];
    for (const MatrixBlock& block : pencil.elements[element]->blocks) {
      for (int k = 0; k < block.rows.count * block.columns.count; ++k) {
        const int i = k % block.rows.count, j = k / block.rows.count;
        const int row = unknowns[block.rows.first + i], column = unknowns[block.columns.first + j];
        sum(row, column) += value_at(block.factor, n) * block.values(i, j);
        sum(column, row) += value_at(block.mirrored_factor, n) * block.values(i, j);
      }
    }
  }
  return sum;
}

std::vector<Complex> pivots_of(Matrix a) {
  std::vector<Complex> pivots;
  for (int k = 0; k < kSize; ++k) {
    pivots.push_back(a(k, k));
    for (int j = k + 1; j < kSize; ++j) {
      const Complex factor = a(k, j) / a(k, k);
      for (int i = k + 1; i < kSize && factor != 0.; ++i) a(i, j) -= factor * a(i, k);
    }
  }
  return pivots;
}

double residual(const Matrix& matrix, const Vector& x, Complex right_side) {
  double worst = 0;
  for (int i = 0; i < kSize; ++i) {
    Complex sum = -right_side;
    for (int j = 0; j < kSize; ++j) sum += matrix(i, j) * x[j];
    worst = std::max(worst, std::abs(sum));
  }
  return worst;
}

}  // namespace

TEST(the_factors_agree_with_dense_elimination) {
  for (Kind kind : {Kind::kReal, Kind::kHermitian, Kind::kSymmetric, Kind::kGeneral}) {
    const Pencil pencil = random_pencil(kind);
    for (Complex n : {Complex(0.2), Complex(0.3, 0.1)}) {
      const Matrix matrix = dense(pencil, n);
      const auto factors = sparse_arithmetic().factorise(pencil, n, true);
      Complex logarithm = 0;
      int negatives = 0;
      for (Complex pivot : pivots_of(matrix))
        logarithm += std::log(pivot), negatives += pivot.real() < 0;
      CHECK_NEAR(wrap(factors->log_determinant - logarithm), 0, 1e-8);
      const bool is_hermitian = n.imag() == 0 && kind <= Kind::kHermitian;
      CHECK(!is_hermitian || (negatives > 0 && factors->negative_pivots == negatives));
      for (Complex right_side : {Complex(1), Complex(1, -2)}) {
        Vector x(kSize, right_side);
        factors->solve(x);
        CHECK(residual(matrix, x, right_side) < 1e-8);
      }
    }
  }
}

TEST(slicing_finds_as_many_roots_as_the_pivots_count) {
  const Pencil pencil = random_pencil(Kind::kHermitian);
  const int low_count = negative_eigenvalues(pencil, 0.3);
  const auto roots = slice_spectrum(pencil, {0, 0.3, 3, 1e-12, true, true}, low_count, 0);
  CHECK(roots && low_count > 2 && static_cast<int>(roots->size()) == low_count);
  for (const PencilRoot& root : *roots)
    CHECK(residual(dense(pencil, root.offset), root.vector, 0) < 1e-8);
}
