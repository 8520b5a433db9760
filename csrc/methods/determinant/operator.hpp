// A discretisation whose matrix is small, dense, and singular at the modes.
#pragma once

#include <functional>
#include <memory>
#include <numeric>
#include <optional>
#include <vector>

#include "core/matrix.hpp"
#include "geometry/guide.hpp"
#include "methods/field.hpp"
#include "spectrum/trial.hpp"

namespace gw {

// Which fundamental solution the BIE uses in each bounded region, where any of them is valid.
// Waves that decay across the region by less than this exponent use the one that is entire in n,
// and the others use K_0. It is empty for the other methods.
using KernelChoice = std::vector<double>;

// How finely a method is discretised, in terms that do not change with the frequency.
struct Resolution {
  int order = 0, nodes = 0;  // 0 leaves the BIE's to `level`
  int level = 0;
  double oscillation = 0, decay = 0;  // the fastest in the window, times the guide's radius
};

class Operator {
 public:
  virtual ~Operator() = default;

  // Under the guide's smallest rotation, the fields of block b turn as exp(i b phi) does.
  virtual std::vector<int> blocks() const = 0;
  // The block of the fields that turn the other way. Without gyrotropy it has the same roots.
  virtual int reflected(int block) const = 0;
  // Whether the determinant is real for real n above cutoff.
  virtual bool is_real() const { return false; }
  // The shift of n that ripples of the outline beyond the order may cause. Two resolutions can
  // agree with each other by missing the same ripple.
  virtual double unresolved() const { return 0; }
  // The relative shift of a root's offset that aliasing in the quadrature may cause. It depends on
  // how the grids line up and does not fall steadily, so two resolutions can agree by chance.
  virtual double aliasing() const { return 0; }
  // Analytic in n for a fixed choice of kernels.
  virtual Complex log_determinant(int block, const Trial& trial,
                                  const KernelChoice& choice) const = 0;

  // The waves that leave for some fixed waves that arrive, as a matrix with this many ports. Its
  // poles are roots, and it is otherwise analytic. Its scales suit trials like the `typical` one.
  // Empty if the method has none, or its determinant is too cheap to gain by it.
  using Response = std::function<Matrix(const Trial&)>;
  virtual Response response(int /*block*/, const Trial& /*typical*/, const KernelChoice&,
                            int /*ports*/) const {
    return {};
  }

  // A choice that serves everywhere inside a contour, or none if the contour must be split.
  virtual std::optional<KernelChoice> kernels_within(const std::vector<Trial>&) const {
    return KernelChoice{};
  }
  // How far a root's null vector is from satisfying the equations of one side of each outline.
  // It falls with the resolution for a mode, and stays large for a spurious root.
  virtual double one_sided_residual(int, const Trial&, const KernelChoice&) const { return 0; }
  // The fields of this many null vectors, on any scale. The SVM and the BIE provide them.
  virtual Fields fields(int, const Trial&, const KernelChoice&, int) const { return {}; }
};

// The blocks of a guide with a rotational symmetry of this order.
inline std::vector<int> symmetry_blocks(int order) {
  std::vector<int> blocks(order);
  std::iota(blocks.begin(), blocks.end(), 0);
  return blocks;
}

// The azimuthal orders from -order to order that leave `residue` when divided by `modulus`.
inline std::vector<int> orders_up_to(int order, int residue = 0, int modulus = 1) {
  std::vector<int> orders;
  for (int m = modulo(residue + order, modulus) - order; m <= order; m += modulus) {
    orders.push_back(m);
  }
  return orders;
}

}  // namespace gw
