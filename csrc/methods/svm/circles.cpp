// Separation of variables for any set of circles. The blocks are those of the guide's symmetry.
#include <map>
#include <mutex>

#include "methods/determinant/makers.hpp"
#include "methods/svm/circles_field.hpp"
#include "methods/svm/rod_response.hpp"
#include "numerics/lu.hpp"

namespace gw::GW_ISA {
namespace {

// Tuned: with fewer rods in a sector, a factorisation takes less time than an interpolant's poles.
constexpr int kFewestScatterers = 6;

class Circles : public Operator {
 public:
  Circles(const Guide& guide, const Resolution& resolution)
      : guide_(guide), resolution_(resolution), arrangement_(guide, true) {}

  bool fits() const { return circles_fit(guide_, arrangement_.rods, resolution_); }

  std::vector<int> blocks() const override { return symmetry_blocks(guide_.symmetry().order); }
  int reflected(int block) const override { return modulo(-block, guide_.symmetry().order); }
  bool is_real() const override { return guide_.is_lossless(); }
  std::optional<KernelChoice> kernels_within(const std::vector<Trial>& contour) const override {
    return CellWaves::within(guide_, contour);
  }

  Complex log_determinant(int block, const Trial& trial,
                          const KernelChoice& choice) const override {
    const CoupledRods rods = equations(block, trial, choice);
    Matrix matrix;
    rods.assemble(matrix);
    return wrap(rods.log_factor() + GW_ISA::log_determinant(matrix));
  }

  Response response(int block, const Trial& typical, const KernelChoice& choice,
                    int ports) const override {
    const auto is_in_cladding = [](const Rod& rod) { return rod.host == kCladding; };
    const std::vector<Rod>& rods = arrangement_.rods;
    if (std::count_if(rods.begin(), rods.end(), is_in_cladding) < kFewestScatterers) return {};
    const RodResponse scattered(arrangement_, equations(block, typical, choice), ports);
    return [=](const Trial& trial) { return scattered(equations(block, trial, choice)); };
  }

  Fields fields(int block, const Trial& trial, const KernelChoice& choice,
                int count) const override {
    return circles_fields(guide_, orders(choice), {guide_, choice}, block, trial, count);
  }

 private:
  CoupledRods equations(int block, const Trial& trial, const KernelChoice& choice) const {
    return {guide_, arrangement_, orders(choice), {guide_, choice}, block, trial, Rows::kRemaining};
  }

  const std::vector<int>& orders(const KernelChoice& choice) const {
    const std::lock_guard lock(mutex_);
    std::vector<int>& known = orders_[choice];
    if (known.empty()) {
      known = circle_orders(guide_, arrangement_.rods, resolution_, {guide_, choice});
    }
    return known;
  }

  const Guide& guide_;
  Resolution resolution_;
  Arrangement arrangement_;
  mutable std::mutex mutex_;
  mutable std::map<KernelChoice, std::vector<int>> orders_;  // in each cell
};

}  // namespace

std::unique_ptr<Operator> make_circles(const Guide& guide, const Resolution& resolution) {
  auto circles = std::make_unique<Circles>(guide, resolution);
  return circles->fits() ? std::move(circles) : nullptr;
}

}  // namespace gw::GW_ISA
