// The determinant of an operator, as the function whose zeros the root finder seeks. Its variable
// is the offset n - n_cladding, which puts the branch point of the decay constant at 0.
#pragma once

#include "methods/determinant/operator.hpp"
#include "methods/determinant/response_poles.hpp"

namespace gw {

// Right of the branch point there is one sheet. Left of it, the decay constant is continued
// from below or from above. A metal cladding's branch point may be so far from the window that
// offsets from it would lose the digits of n. Such a window lies on the principal sheet, with its
// offsets measured from n = -1. Stored files hold these numbers.
enum class Sheet { kRight, kBelow, kAbove, kPrincipal };

inline Complex origin_of(const Guide& guide, Sheet sheet) {
  return sheet == Sheet::kPrincipal ? -1 : guide.cladding_index();
}
// Whether Re kappa > 0 in every cell of the sheet.
inline bool always_decays(Sheet sheet) {
  return sheet == Sheet::kRight || sheet == Sheet::kPrincipal;
}
// Whether real offsets have a real n and a real decay constant.
inline bool has_real_axis(const Guide& guide, Sheet sheet) {
  return always_decays(sheet) && origin_of(guide, sheet).imag() == 0;
}

// A box in which the determinant is one analytic function.
struct Cell {
  Box box;
  Sheet sheet;
  KernelChoice kernels;
};

inline Trial trial_at(const Guide& guide, Complex offset, Sheet sheet) {
  if (sheet == Sheet::kPrincipal) {
    const Complex n = origin_of(guide, sheet) + offset;
    return {n, std::sqrt(n * n - guide.cladding().eps.t * guide.cladding().mu.t), true};
  }
  const Complex root = sheet == Sheet::kRight
                           ? std::sqrt(offset)
                           : (sheet == Sheet::kAbove ? kI : -kI) * std::sqrt(-offset);
  const Complex cladding = guide.cladding_index();
  return {cladding + offset, root * std::sqrt(2. * cladding + offset), sheet == Sheet::kRight};
}

// Of one block in one cell.
class Determinant final : public AnalyticFunction {
 public:
  Determinant(const Guide& guide, const Operator& matrix, const Cell& cell, int block)
      : guide_(guide), matrix_(matrix), cell_(cell), block_(block) {}

  Complex log(Complex offset) const override {
    return matrix_.log_determinant(block_, trial(offset), cell_.kernels);
  }
  const Box& box() const override { return cell_.box; }
  bool is_real() const override { return matrix_.is_real() && has_real_axis(guide_, cell_.sheet); }
  double phase_scale() const override {
    const Complex diagonal(box().width(), box().height());
    const bool far = cell_.sheet == Sheet::kPrincipal;
    return modulus(far ? diagonal : trial(diagonal).kappa) * guide_.radius();
  }

  double one_sided_residual(Complex offset) const {
    return matrix_.one_sided_residual(block_, trial(offset), cell_.kernels);
  }
  // Most of about this many roots, from few factorisations. None if it has no such way.
  std::vector<Estimate> roots_at_once(double count, const std::vector<Complex>& hints,
                                      const Goal& goal) const {
    const int ports = ports_for(count);
    const Trial typical = trial(hints.empty() ? (box().left + box().right) / 2 : hints.front());
    const auto response =
        ports > 0 ? matrix_.response(block_, typical, cell_.kernels, ports) : nullptr;
    if (!response) return {};
    return response_poles(
        *this, [&](Complex offset) { return response(trial(offset)); }, hints, goal);
  }
  Fields fields(Complex offset, int count) const {
    return matrix_.fields(block_, trial(offset), cell_.kernels, count);
  }

 private:
  Trial trial(Complex offset) const { return trial_at(guide_, offset, cell_.sheet); }

  const Guide& guide_;
  const Operator& matrix_;
  const Cell& cell_;
  int block_;
};

}  // namespace gw
