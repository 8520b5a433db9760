// Gauss-Legendre rules on [0, 1].
#pragma once

#include <vector>

#include "core/common.hpp"

namespace gw {

struct QuadratureNode {
  double place, weight;
};

inline std::vector<QuadratureNode> gauss_legendre(int count) {
  std::vector<QuadratureNode> rule;
  for (int i = 0; i < count; ++i) {
    double x = -std::cos(kPi * (i + 0.75) / (count + 0.5)), slope = 1;
    for (int step = 0; step < 6; ++step) {
      double value = x, previous = 1;
      for (int k = 2; k <= count; ++k) {
        const double next = ((2 * k - 1) * x * value - (k - 1) * previous) / k;
        previous = value;
        value = next;
      }
      slope = count * (x * value - previous) / (x * x - 1);
      x -= value / slope;
    }
    rule.push_back({(x + 1) / 2, 1 / ((1 - x * x) * slope * slope)});
  }
  return rule;
}

}  // namespace gw
