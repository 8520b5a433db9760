// The LU factorisation and the FFT of one instruction set against naive versions.
#include <random>

#include "core/parallel.hpp"
#include "harness.hpp"
#include "methods/determinant/backend.hpp"
#include "numerics/fft.hpp"
#include "numerics/lu.hpp"

using namespace gw;
using namespace gw::GW_ISA;

static Complex draw() {
  static std::mt19937 random;
  const auto uniform = [] { return static_cast<double>(random()) / std::mt19937::max() - 0.5; };
  return {uniform(), uniform()};
}

template <class Scalar>
static Dense<Scalar> random_matrix(int size, int band) {
  Dense<Scalar> matrix(size, size);
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size && i <= j + band; ++i) matrix(i, j) = narrow<Scalar>(draw());
  }
  return matrix;
}

// Elimination by columns, where the kernel's is by rows.
template <class Scalar>
static Complex naive_log_determinant(Dense<Scalar> a) {
  Complex total = 0;
  for (int k = 0; k < a.rows; ++k) {
    int pivot = k;
    for (int j = k; j < a.rows; ++j) {
      if (std::abs(a(k, j)) > std::abs(a(k, pivot))) pivot = j;
    }
    if (pivot != k) std::swap_ranges(a.column(k), a.column(k) + a.rows, a.column(pivot));
    total += std::log(Complex(pivot == k ? a(k, k) : -a(k, k)));
    const Scalar* own = a.column(k);
    for (int j = k + 1; j < a.rows; ++j) {
      Scalar* other = a.column(j);
      const Scalar factor = other[k] / own[k];
      for (int i = k; i < a.rows; ++i) other[i] -= factor * own[i];
    }
  }
  return total;
}

template <class Scalar>
static void check_lu(int size) {
  Dense<Scalar> matrix = random_matrix<Scalar>(size, size);
  const Complex expected = naive_log_determinant(matrix), value = log_determinant(matrix);
  CHECK_NEAR(std::exp(value - expected), 1, 1e-10);
  CHECK(std::abs(value.imag()) <= kPi);
}

TEST(the_environment_chooses_the_instruction_set) {
  CHECK(backend().instruction_set == std::string(GW_ISA_NAME));
}

TEST(lu_is_right_on_both_sides_of_each_block_size) {
  const Job job(2);
  for (int size : {1, 2, 7, 16, 17, 25, 49, 127, 128, 129, 211}) {
    check_lu<double>(size);
    check_lu<Complex>(size);
  }
  check_lu<double>(403);
}

TEST(a_determinant_neither_overflows_nor_underflows) {
  for (double scale : {1e-30, 1e30}) {
    Matrix matrix = random_matrix<Complex>(40, 40);
    const Complex expected = naive_log_determinant(matrix) + 40 * std::log(scale);
    for (Complex& entry : matrix.data) entry *= scale;
    CHECK_NEAR(std::exp(log_determinant(matrix) - expected), 1, 1e-10);
  }
}

TEST(a_singular_matrix_has_the_logarithm_minus_infinity) {
  Matrix matrix = random_matrix<Complex>(30, 30);
  std::fill_n(matrix.column(17), 30, 0);
  CHECK(log_determinant(matrix).real() == -kInfinity);
}

TEST(banded_lu_is_right) {
  for (int size : {4, 12, 40}) {
    for (int band : {3, 5, 50}) {
      Matrix matrix = random_matrix<Complex>(size, band);
      const Complex expected = naive_log_determinant(matrix);
      CHECK_NEAR(std::exp(banded_log_determinant(matrix, band) - expected), 1, 1e-10);
    }
  }
}

// Each entry is the ratio of the determinants with and without its row and its column.
TEST(the_schur_complement_takes_no_pivot_from_the_border) {
  for (int size : {3, 150}) {
    Matrix matrix = random_matrix<Complex>(size + 2, size + 2);
    for (int j = 0; j < size; ++j) matrix(size, j) *= 100;
    const auto minor = [&, whole = matrix](int count, int row, int column) {
      Matrix part(count, count);
      for (int k = 0; k < count * count; ++k) {
        const int i = k % count, j = k / count;
        part(i, j) = whole(i < size ? i : size + row, j < size ? j : size + column);
      }
      return naive_log_determinant(part);
    };
    const Matrix corner = schur_complement(matrix, 2);
    const Complex ratio = std::exp(minor(size + 1, 0, 1) - minor(size, 0, 0));
    CHECK_NEAR(corner(0, 1) / ratio, 1, 1e-9);
  }
}

TEST(null_vectors_are_null_and_orthonormal) {
  for (int size : {6, 45}) {
    Matrix matrix = random_matrix<Complex>(size, size);
    for (int i = 0; i < size; ++i) {
      matrix(i, 1) = matrix(i, 0) + kI * matrix(i, 4);
      matrix(i, 3) = matrix(i, 2) - 2. * matrix(i, 5);
    }
    const Matrix vectors = null_vectors(matrix, 2);
    for (int k = 0; k < 2; ++k) {
      Complex product = 0;
      for (int i = 0; i < size; ++i) {
        Complex residual = 0;
        for (int j = 0; j < size; ++j) residual += matrix(i, j) * vectors(j, k);
        CHECK_NEAR(residual, 0, 1e-12);
        product += std::conj(vectors(i, 1)) * vectors(i, k);
      }
      CHECK_NEAR(product, k == 1 ? 1 : 0, 1e-12);
    }
  }
}

TEST(fft_is_the_plain_sum_in_every_lane) {
  CHECK(fft_length(97) == 108 && fft_length(96) == 96);
  for (int length = 1; length < 200; length = fft_length(length + 1)) {
    std::vector<ComplexPack> input(length), scratch(length);
    for (ComplexPack& pack : input) {
      for (int i = 0; i < kLanes; ++i) set_lane(pack, i, draw());
    }
    std::vector<ComplexPack> data = input;
    const ComplexPack* result = Fft(length).transform(data.data(), scratch.data());
    for (int k = 0; k < length; ++k) {
      for (int i = 0; i < kLanes; ++i) {
        Complex expected = 0;
        for (int j = 0; j < length; ++j) {
          expected += lane(input[j], i) * std::polar(1., 2 * kPi * (j * k % length) / length);
        }
        CHECK_NEAR(lane(result[k], i), expected, 1e-13);
      }
    }
  }
}
