// Cylindrical waves at the nodes of one outline, for the EIE and the CEM.
#pragma once

#include <vector>

#include "methods/waves/maxwell.hpp"

namespace gw::GW_ISA {

// The scalar factors of a set of waves. For each order and each node of the spectrum there are
// three rows, one for each member of WaveConstants, with the tangent folded into the last two.
template <class Scalar>
struct WaveRows {
  int length = 0, spectrum_size = 0;
  std::vector<PackOf<Scalar>> packs;

  const PackOf<Scalar>* rows(int index, int j) const {
    return packs.data() + static_cast<std::size_t>(index * spectrum_size + j) * 3 * length;
  }
};

// Each wave is divided by a constant that makes it of order one at the geometric mean of the nodes'
// radii.
class WaveTable {
 public:
  // A `mirrored` table stands for its nodes and their images in the x axis. Its rows hold the
  // even and the odd part of each value, so that the sum over both halves needs no conjugate.
  WaveTable(const std::vector<CurvePoint>& nodes, int order, bool mirrored);

  double reach() const { return reach_; }
  int row_length() const { return packs_ * (mirrored_ ? 2 : 1); }

  // Lets Ctrl-C through, where a loop over the nodes is long enough to be worth the look.
  void checkpoint_if_long() const;

  template <class Scalar>
  void fill_regular(const Spectrum& spectrum, const std::vector<int>& orders,
                    WaveRows<Scalar>& rows) const;
  // Test waves have the opposite orders, and are ready for a plain product with other rows.
  template <class Scalar>
  void fill_decaying(Complex kappa, const std::vector<int>& orders, bool as_test,
                     WaveRows<Scalar>& rows) const;

 private:
  template <class Scalar>
  void fill_row(int m, const PackOf<Scalar>* radial, double down, double up, double odd_sign,
                PackOf<Scalar>* row) const;

  int order_, packs_;
  bool mirrored_;
  double radius_ = 0, reach_ = 0;
  std::vector<Pack> r_, log_r_;
  std::vector<ComplexPack> angular_;  // three rows for each order from -order_
};

// Columns for the waves of `orders`, in the three bases that their signs select.
struct WaveFamily {
  WaveFamily(const Maxwell& maxwell, double radius, WaveKind kind, bool by_eigenvectors);

  const WaveConstants& constants(int sign, int j) const { return bases[sign + 1].at_node[j]; }
  // The logarithm of the factor by which these columns multiply a determinant.
  Complex log_change(const std::vector<int>& orders) const;

  Spectrum spectrum;
  std::array<WaveBasis, 3> bases;
};

}  // namespace gw::GW_ISA
