// The root finder on functions whose zeros are known.
#include <algorithm>
#include <random>

#include "harness.hpp"
#include "roots/locate.hpp"

namespace {

using namespace gw;

// Like the determinant of a weakly guiding core: close pairs of zeros along a flat box, some more
// just outside it, and a steep trend.
class PairedZeros final : public AnalyticFunction {
 public:
  explicit PairedZeros(unsigned seed) {
    std::mt19937 engine(seed);
    const auto between = [&](double low, double high) {
      return low + (high - low) * static_cast<double>(engine()) / engine.max();
    };
    const double height = between(0.01, 0.1);
    box_ = {1e-12, 1, -height, height};
    trend_ = {between(-6, 6), between(-6, 6)};
    for (int pairs = 1 + seed % 6; pairs > 0; --pairs) {
      const Complex zero(between(0.02, 0.95), between(-0.5, 0.5) * height);
      zeros.insert(zeros.end(), {zero, zero + between(1e-4, 1e-2)});
    }
    for (int others = seed % 5; others > 0; --others) {
      const double imaginary = between(1.2, 4) * (others % 2 ? height : -height);
      outside_.emplace_back(between(0, 1.3), imaginary);
    }
  }

  Complex log(Complex z) const override {
    Complex sum = trend_ * z;
    for (Complex zero : zeros) sum += std::log(z - zero);
    for (Complex zero : outside_) sum += std::log(z - zero);
    return sum;
  }
  const Box& box() const override { return box_; }
  bool is_real() const override { return false; }
  double phase_scale() const override { return modulus(trend_); }

  std::vector<Complex> zeros;

 private:
  Box box_;
  Complex trend_;
  std::vector<Complex> outside_;
};

void check_all_are_located(unsigned seed) {
  const PairedZeros function(seed);
  const std::optional<Located> located = locate(function, {}, {1e-10, 1e-8});
  CHECK(located && located->roots.size() == function.zeros.size());
  for (Complex zero : function.zeros) {
    CHECK(std::any_of(located->roots.begin(), located->roots.end(),
                      [zero](const Estimate& root) { return modulus(root.z - zero) < 1e-7; }));
  }
}

TEST(close_pairs_of_zeros_are_located) {
  for (unsigned seed = 0; seed < 300; ++seed) check_all_are_located(seed);
}

TEST(a_turn_that_the_first_count_misses_shows_once_the_other_zeros_are_divided_out) {
  for (unsigned seed : {777, 3894, 9368, 17517}) check_all_are_located(seed);
}

TEST(no_step_along_the_box_is_long_enough_to_hide_a_lone_pair) {
  for (unsigned seed : {4350, 28170, 74100}) check_all_are_located(seed);
}

}  // namespace
