#include "methods/svm/rod_response.hpp"

#include <random>

#include "numerics/lu.hpp"

namespace gw::GW_ISA {

RodResponse::RodResponse(const Arrangement& arrangement, const CoupledRods& typical, int ports)
    : ports_(ports) {
  for (int rod = 0; rod < static_cast<int>(arrangement.rods.size()); ++rod) {
    const RodEquations& own = typical.equations(rod);
    if (arrangement.rods[rod].host != kCladding || own.place(Side::kOuter) < 0) continue;
    for (int order = 0; order < static_cast<int>(own.orders().size()); ++order) {
      channels_.push_back({rod, order, own.arriving_scale(Side::kOuter, 0, order),
                           own.own_scale(Side::kOuter, 0, order)});
    }
  }
  std::mt19937 random;  // its default sequence is the same everywhere
  weights_.resize(4 * channels_.size() * ports);
  for (double& weight : weights_)
    weight = static_cast<double>(random()) / std::mt19937::max() - 0.5;
}

// The equations' own scales change in steps with n. Undoing them leaves an analytic function.
Matrix RodResponse::operator()(const CoupledRods& rods) const {
  Matrix matrix;
  rods.assemble(matrix, ports_);
  const double* weights = weights_.data();
  for (const auto& [rod, order, arriving_scale, leaving_scale] : channels_) {
    const RodEquations& own = rods.equations(rod);
    const double in = power_of_two(own.arriving_scale(Side::kOuter, 0, order) - arriving_scale),
                 out = power_of_two(leaving_scale - own.own_scale(Side::kOuter, 0, order));
    const int row = rods.first_row(rod) + order * own.rows();
    const int column = rods.first_column(rod) + order * own.unknowns() + own.place(Side::kOuter);
    for (int port = matrix.rows - ports_; port < matrix.rows; ++port, weights += 4) {
      for (int i = 0; i < own.rows(); i += 2) {
        const Mat2 rows = own.arriving(Side::kOuter, 0, order, i);
        matrix(row + i, port) = in * (weights[0] * rows.a + weights[1] * rows.b);
        matrix(row + i + 1, port) = in * (weights[0] * rows.c + weights[1] * rows.d);
      }
      for (int j : {0, 1}) matrix(port, column + j) = out * weights[2 + j];
    }
  }
  return schur_complement(matrix, ports_);
}

}  // namespace gw::GW_ISA
