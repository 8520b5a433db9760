// Pairs the roots of two lists that stand for the same ones.
#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "core/common.hpp"

namespace gw {

// For each of the first, the place of its partner among the second, or -1. The nearest pairs that
// `may_pair` allows, by their places, are made first.
template <class Allows>
std::vector<int> nearest_pairs(const std::vector<Complex>& first,
                               const std::vector<Complex>& second, Allows may_pair) {
  std::vector<std::tuple<double, int, int>> pairs;
  for (int i = 0; i < static_cast<int>(first.size()); ++i) {
    for (int j = 0; j < static_cast<int>(second.size()); ++j) {
      if (may_pair(i, j)) pairs.emplace_back(modulus(first[i] - second[j]), i, j);
    }
  }
  std::sort(pairs.begin(), pairs.end());
  std::vector<int> partners(first.size(), -1);
  std::vector<bool> is_taken(second.size());
  for (const auto& [distance, i, j] : pairs) {
    if (partners[i] < 0 && !is_taken[j]) partners[i] = j, is_taken[j] = true;
  }
  return partners;
}

inline std::vector<int> nearest_pairs(const std::vector<Complex>& first,
                                      const std::vector<Complex>& second) {
  return nearest_pairs(first, second, [](int, int) { return true; });
}

// Whether `a` comes before `b` along the real axis, for roots that are paired by their rank.
inline bool ranks_below(Complex a, Complex b) {
  // Arbitrary: the axis is tilted a little, or round-off would order a conjugate pair.
  constexpr double kTilt = 0.1;
  return a.real() + kTilt * a.imag() < b.real() + kTilt * b.imag();
}

}  // namespace gw
