// The equations of one symmetry block of a set of rods, which Graf's addition theorem couples.
#pragma once

#include "methods/svm/rod_equations.hpp"

namespace gw::GW_ISA {

class CoupledRods {
 public:
  // `orders` are those of circle_orders.
  CoupledRods(const Guide& guide, const Arrangement& arrangement, const std::vector<int>& orders,
              const CellWaves& cell, int block, const Trial& trial, Rows rows);
  CoupledRods(const CoupledRods&) = delete;  // its equations point to its waves

  // Rows and columns run through the rods, and within each through its orders. A `border` of
  // zeros follows them.
  void assemble(Matrix& matrix, int border = 0) const;
  // The logarithm of the factor that makes the matrix's determinant analytic.
  Complex log_factor() const;

  const GuideWaves& waves() const { return waves_; }
  const RodEquations& equations(int rod) const { return equations_[rod]; }
  int first_row(int rod) const { return first_rows_[rod]; }
  int first_column(int rod) const { return first_columns_[rod]; }

 private:
  // Graf's coefficients of one link and one node, for each difference of two orders. The images of
  // the source are summed, with the phases that they have for each of its first `period` orders.
  struct Translation {
    int reach, period;
    std::vector<Exponent> exponents;
    std::vector<Complex> mantissas;
  };

  void tabulate_spans();
  void translate(const Link& link, int node, Translation& out) const;
  void couple(const Link& link, int node, const Translation& translation, Matrix& matrix) const;
  int top(int rod) const { return orders_[arrangement_.rods[rod].regions.front()]; }
  Scaled kappa_power(int region, int node, int power) const {
    return (power < 0 ? inverse_powers_ : powers_)[guide_.medium_index(region)](node, power);
  }

  const Guide& guide_;
  const Arrangement& arrangement_;
  const std::vector<int>& orders_;
  int block_;
  GuideWaves waves_;
  std::vector<RodEquations> equations_;
  std::vector<int> first_rows_{0}, first_columns_{0};
  std::vector<OrderTable> powers_, inverse_powers_;  // of kappa, in each medium
  std::vector<OrderTable> spans_;                    // K_m between neighbours, and otherwise I_m
};

}  // namespace gw::GW_ISA
