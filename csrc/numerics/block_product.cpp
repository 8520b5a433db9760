#include "numerics/block_product.hpp"

#include <cstring>
#include <utility>

namespace gw::GW_ISA {
namespace {

// Derived: the doubles in a register, and the factors from `right` whose sums with three registers
// of `left` leave a few registers free.
#if defined(__AVX512F__)
constexpr int kWidth = 8, kFactorsAtOnce = 8;
#elif defined(__AVX__)
constexpr int kWidth = 4, kFactorsAtOnce = 4;
#else
constexpr int kWidth = 2, kFactorsAtOnce = 4;
#endif
constexpr int kTallestStrip = 3;

using Register = double __attribute__((vector_size(kWidth * sizeof(double))));

template <std::size_t... kLane>
Register times_i(const Register& x, std::index_sequence<kLane...>) {
  return Register{x[kLane ^ 1]...} * Register{(kLane % 2 ? 1. : -1.)...};
}

// Only the first `count` doubles are there.
void take_from(double* target, const Register& sum, int count) {
  if (count >= kWidth) {
    Register value;
    std::memcpy(&value, target, sizeof value);
    value -= sum;
    std::memcpy(target, &value, sizeof value);
    return;
  }
  double parts[kWidth];
  std::memcpy(parts, &sum, sizeof sum);
  for (int i = 0; i < count; ++i) target[i] -= parts[i];
}

// The `count` doubles from `top` down, in every column. A complex factor's two parts have separate
// sums, which are joined at the end.
template <int kParts, int kHeight>
void subtract_strip(const BlockProduct& product, int top, int count) {
  constexpr int kColumns = kFactorsAtOnce / kParts;
  const int depth = product.depth, columns = product.columns;
  const long stride = product.stride;
  Register strip[kDeepestProduct][kHeight];
  for (int k = 0; k < depth; ++k) {
    const double* from = product.left + top + k * stride;
    if (count == kHeight * kWidth) {
      std::memcpy(strip[k], from, sizeof strip[k]);
    } else {
      strip[k][kHeight - 1] = Register{};
      std::memcpy(strip[k], from, count * sizeof(double));
    }
  }
  for (int first = 0; first < columns; first += kColumns) {
    const double* factors[kColumns];
    for (int j = 0; j < kColumns; ++j)
      factors[j] = product.right + (first + j < columns ? first + j : first) * stride;
    Register sums[kColumns][kParts][kHeight] = {};
    for (int k = 0; k < depth; ++k) {
      Register left[kHeight];
      for (int i = 0; i < kHeight; ++i) left[i] = strip[k][i];
      for (int j = 0; j < kColumns; ++j) {
        for (int part = 0; part < kParts; ++part) {
          const double factor = factors[j][kParts * k + part];
          for (int i = 0; i < kHeight; ++i) sums[j][part][i] += left[i] * factor;
        }
      }
    }
#pragma GCC unroll 8
    for (int j = 0; j < kColumns; ++j) {
      if (first + j >= columns) break;
#pragma GCC unroll 3
      for (int i = 0; i < kHeight; ++i) {
        Register sum = sums[j][0][i];
        if (kParts == 2) sum += times_i(sums[j][kParts - 1][i], std::make_index_sequence<kWidth>());
        take_from(product.target + (first + j) * stride + top + i * kWidth, sum,
                  i + 1 < kHeight ? kWidth : count - i * kWidth);
      }
    }
  }
}

template <int kParts>
void subtract_strips(const BlockProduct& product) {
  constexpr int kFull = kTallestStrip * kWidth;
  for (int top = 0, end = kParts * product.rows; top < end; top += kFull) {
    const int count = end - top < kFull ? end - top : kFull;
    const auto subtract_one = count > 2 * kWidth ? subtract_strip<kParts, 3>
                              : count > kWidth   ? subtract_strip<kParts, 2>
                                                 : subtract_strip<kParts, 1>;
    subtract_one(product, top, count);
  }
}

}  // namespace

void subtract(const BlockProduct& product) {
  product.is_complex ? subtract_strips<2>(product) : subtract_strips<1>(product);
}

}  // namespace gw::GW_ISA
