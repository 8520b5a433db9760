// The plane in which modes are sought: the offset n - n_cladding, with the branch point at 0.
#pragma once

#include "methods/method.hpp"

namespace gw {

// Right of the branch point there is one sheet. Left of it, the decay constant is continued
// from below or from above.
enum class Sheet { kRight, kBelow, kAbove };

// A rectangle on one side of the branch point.
struct Box {
  double left, right, bottom, top;

  double width() const { return right - left; }
  double height() const { return top - bottom; }
  bool holds(Complex z) const {
    return z.real() >= left && z.real() < right && z.imag() >= bottom && z.imag() < top;
  }
};

// A box in which the determinant is one analytic function.
struct Cell {
  Box box;
  Sheet sheet;
  Gauge gauge;
};

inline Trial trial_at(const Guide& guide, Complex offset, Sheet sheet) {
  const Complex root = sheet == Sheet::kRight
                           ? std::sqrt(offset)
                           : (sheet == Sheet::kAbove ? kI : -kI) * std::sqrt(-offset);
  const Complex cladding = guide.cladding_index();
  return {cladding + offset, root * std::sqrt(2. * cladding + offset), sheet == Sheet::kRight};
}

// log(a / b), also where a is near b. Steps are measured so, which unfolds the branch point.
inline Complex log_ratio(Complex a, Complex b) {
  const Complex x = (a - b) / b;
  if (taxicab(x) > 0.5) return quick_log(a / b);
  return {0.5 * std::log1p(2 * x.real() + dot(x, x)), std::atan2(x.imag(), 1 + x.real())};
}

// The logarithm of the product of log(offset / root). Its slope is taken from `slope`.
inline Complex log_product(Complex offset, const std::vector<Complex>& roots,
                           Complex* slope = nullptr) {
  Complex product = 1;
  double exponent = 0;
  for (Complex root : roots) {
    const Complex factor = log_ratio(offset, root);
    if (slope) *slope -= 1. / factor;
    product *= factor;
    if (const double size = taxicab(product); size > 1e100 || size < 1e-100) {
      product /= size;
      exponent += std::log(size);
    }
  }
  return roots.empty() ? 0 : quick_log(product) + exponent;
}

// The log-determinant of one block in one cell, as a function of the offset.
struct Determinant {
  const Guide& guide;
  const Operator& matrix;
  const Cell& cell;
  int block;

  Trial trial(Complex offset) const { return trial_at(guide, offset, cell.sheet); }
  Complex operator()(Complex offset) const {
    return matrix.log_determinant(block, trial(offset), cell.gauge);
  }
  bool is_real() const {
    return matrix.is_real() && cell.sheet == Sheet::kRight && guide.cladding_index().imag() == 0;
  }
  // Whether the lower half of the box holds nothing but the conjugates of the upper.
  bool mirrors(const Box& box) const { return is_real() && box.bottom == -box.top; }
};

}  // namespace gw
