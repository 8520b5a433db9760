// The order and the nodes of the EIE and the CEM at each level of refinement.
#include <algorithm>

#include "search/ladder.hpp"

namespace gw {
namespace {

constexpr int kLastChebyshevOrder = 48;  // beyond it round-off outweighs any gain

// The error of the trapezoidal rule on the sharpest integrands of the EIE: the products of
// static waves of the highest order, whose integrals are known or settle with the nodes.
Complex probe(const Curve& curve, int order, int nodes, int symmetry, double& size) {
  const int power = round_up(order, symmetry);
  const auto raised = [](Complex base, int exponent) {
    Complex result = 1;
    for (; exponent; exponent /= 2, base *= base) result *= exponent % 2 ? base : 1.;
    return result;
  };
  Complex total = 0;
  size = 0;
  for (int i = 0; i < nodes / symmetry; ++i) {
    const auto [z, velocity] = curve.at(2 * kPi * (i + 0.3) / nodes);
    const Complex inverse = 1. / z;
    const Complex term = raised(std::conj(z) * inverse, power) * velocity * inverse;
    total += term;
    size += modulus(term);
  }
  size /= nodes / symmetry;
  return total / static_cast<double>(nodes / symmetry);
}

int trapezoid_nodes(const Guide& guide, int order, double accuracy, int least) {
  const Curve& curve = guide.section().curve(0);
  const int symmetry = guide.symmetry().order, step = 8 * symmetry;
  const int fine = round_up(std::max(least, 2 * order + 4 + curve.bandwidth(accuracy)), step);
  if (curve.is_circle()) return fine;
  double size;
  Complex previous = probe(curve, order, fine, symmetry, size);
  for (int nodes = fine;;) {
    const int next = round_up(nodes + nodes / 5, step);
    if (next > limit::kNodes) return nodes;
    const Complex value = probe(curve, order, next, symmetry, size);
    if (modulus(value - previous) < accuracy * size) return nodes;
    previous = value;
    nodes = next;
  }
}

}  // namespace

std::optional<Resolution> resolution_at(const Guide& guide, const Resolution& base, int level,
                                        int nodes_below) {
  Resolution resolution = base;
  resolution.level = level;
  if (base.method == Method::kBie) return level <= 12 ? std::optional(resolution) : std::nullopt;
  const Curve& curve = guide.section().curve(0);
  const bool chebyshev = base.method == Method::kCem;
  // Each level must add orders to every block.
  const int step = curve.is_circle() ? 1 : guide.symmetry().order;
  if (base.order == 0) {
    int order =
        static_cast<int>(base.oscillation * (chebyshev ? 1.2 : 1) + (chebyshev ? 6.5 : 3.5));
    const int least = std::max(4, curve.ripple_period());
    order = std::max({order, step + 1, curve.ripple_period() + 2});
    for (int i = 0; i < level; ++i)
      order += round_up(std::max(least, static_cast<int>(order * 0.25)), step);
    if (order > (chebyshev && level > 2 ? kLastChebyshevOrder : limit::kOrder)) return {};
    resolution.order = order;
  }
  if (base.nodes == 0) {
    // The matrix of an elongated core magnifies the error of the rule.
    const double magnification = std::pow(curve.elongation(), resolution.order / 2.);
    const double accuracy =
        base.order > 0 ? 1e-14 : std::max(1e-14, 1e-4 * std::pow(0.01, level) / magnification);
    const int nodes =
        trapezoid_nodes(guide, resolution.order, accuracy, chebyshev ? 0 : nodes_below + 1);
    resolution.nodes =
        chebyshev ? std::max(nodes_below + 8, nodes + 2 * resolution.order + 16) : nodes;
  }
  if (resolution.nodes <= 2 * resolution.order || resolution.nodes > limit::kNodes) return {};
  return resolution;
}

}  // namespace gw
