#include "search/converge.hpp"

#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"

namespace gw {
namespace {

constexpr int kMostSteps = 80;
constexpr double kSecantSpread = 1e-3;  // of the distance over which a determinant bends

struct Point {
  Complex t, value;
};

// The step from the last point to the nearer root of the line or parabola through the points.
Complex next_step(const std::vector<Point>& points) {
  const Point &c = points.back(), &b = points[points.size() - 2];
  const Complex slope = (c.value - b.value) / (c.t - b.t);
  if (points.size() == 2) return -c.value / slope;
  const Point& a = points[points.size() - 3];
  const Complex curve = (slope - (b.value - a.value) / (b.t - a.t)) / (c.t - a.t);
  const Complex tangent = slope + curve * (c.t - b.t);
  const double scale = 1 / (taxicab(tangent) + std::sqrt(taxicab(c.value) * taxicab(curve)));
  const Complex root =
      std::sqrt((tangent * scale) * (tangent * scale) - 4. * (c.value * scale) * (curve * scale)) /
      scale;
  return -2. * c.value / (dot(tangent * scale, root * scale) < 0 ? tangent - root : tangent + root);
}

// A root of a real function is real unless it is clearly not.
Estimate snapped(const Determinant& determinant, Estimate estimate) {
  const double imaginary = std::abs(estimate.offset.imag());
  if (!determinant.is_real() ||
      imaginary > 1e-9 * modulus(estimate.offset) + 30 * estimate.uncertainty) {
    return estimate;
  }
  return {estimate.offset.real(), std::max(estimate.uncertainty, imaginary)};
}

}  // namespace

std::optional<Estimate> converge(const Determinant& determinant, const Start& start,
                                 const Goal& goal, const std::vector<Complex>& known) {
  const auto offset_at = [&start](Complex t) { return start.offset * std::exp(t); };
  const auto finish = [&](Complex t, double error) -> std::optional<Estimate> {
    const Complex offset = offset_at(t);
    if (offset.real() * determinant.cell.box.right <= 0) return {};
    return snapped(determinant, {offset, (error + 2 * kEpsilon) * modulus(offset)});
  };
  std::optional<double> level;
  std::vector<Point> points;
  const auto add = [&](Complex t) {
    checkpoint();
    const Complex offset = offset_at(t);
    Complex logarithm = determinant(offset) - start.trend * t, turn = 1;
    for (Complex root : known) {
      const Complex factor = log_ratio(offset, root);
      logarithm -= std::log(taxicab(factor));
      turn *= taxicab(factor) / factor;
    }
    if (!level) level = logarithm.real();
    const Complex value = std::exp(logarithm - *level) * turn;
    const bool real = determinant.is_real() && offset.imag() == 0;
    points.push_back({t, real ? value.real() : value});
  };
  add(start.spread);
  if (!start.isolated) add(-0.8 * start.spread);
  add(start.isolated ? 0 : 0.07 * start.spread);

  const Point far = points[0];
  Point best = points.back();
  double wobble = 0;
  for (int step = 0, stalls = 0; step < kMostSteps; ++step) {
    const Point last = points.back();
    const double before = modulus(last.t - points[points.size() - 2].t);
    if (last.value == 0.) return finish(last.t, 0);
    Complex move = next_step(points);
    if (!is_finite(move)) {  // a repeated point, or one on a known root
      wobble = std::max(wobble, before);
      break;
    }
    const double size = modulus(move);
    if (size > start.stride) move *= start.stride / size;
    const Complex t = last.t + move;
    if (std::abs(t.imag()) > kPi / 2 || std::abs(t.real()) > 6 * start.stride) return {};

    double error = size * std::min(1., size / before);
    if (points.size() == 2) error += 3 * kSecantSpread * size;
    // In round-off noise the steps shrink anywhere, but the values do not.
    const double by_value = modulus(last.value) / modulus(far.value) * modulus(last.t - far.t);
    if (by_value > 10 * size) error = std::max(error, by_value);
    const double wanted = std::min(goal.absolute / modulus(offset_at(t)), goal.relative);
    if (error <= std::max({wanted, goal.share * modulus(t), kEpsilon}) &&
        size < 0.1 * start.spread) {
      return finish(t, error);
    }

    add(t);
    const double gain = modulus(points.back().value) / modulus(best.value);
    if (gain < 1) best = points.back();
    stalls = gain < 0.7 ? 0 : stalls + 1;
    wobble = std::max(stalls > 1 ? wobble : 0, size);
    if (stalls >= (wobble < 0.01 * start.spread ? 3 : 8)) break;
  }
  const double noise =
      std::max(wobble, modulus(best.value) / modulus(far.value) * modulus(best.t - far.t));
  if (!(noise < 0.01 * start.spread)) return {};
  return finish(best.t, noise);
}

std::vector<std::optional<Estimate>> follow(const Determinant& determinant,
                                            const std::vector<Seed>& seeds, const Goal& goal) {
  const int count = static_cast<int>(seeds.size());
  // The distance in log(offset) over which the determinant bends, once the roots are divided out.
  const auto bend = [&](int i) {
    return std::min(0.5, determinant.cell.box.width() / modulus(seeds[i].offset) / (count + 1));
  };
  const auto zone = [&](int i) {
    return std::max(3 * kSecantSpread * bend(i) * modulus(seeds[i].offset),
                    std::min(5 * seeds[i].drift, modulus(seeds[i].offset)));
  };
  std::vector<int> group(count);
  std::iota(group.begin(), group.end(), 0);
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < i; ++j) {
      if (group[i] != group[j] &&
          modulus(seeds[i].offset - seeds[j].offset) < std::max(zone(i), zone(j))) {
        std::replace(group.begin(), group.end(), int{group[i]}, int{group[j]});
      }
    }
  }
  std::vector<std::optional<Estimate>> results(count);
  parallel_for(count, [&](int leader) {
    std::vector<int> members;
    std::vector<Complex> known;
    bool wanted = false;
    for (int i = 0; i < count; ++i) {
      group[i] == leader ? members.push_back(i) : known.push_back(seeds[i].offset);
      wanted |= group[i] == leader && seeds[i].wanted;
    }
    std::vector<Estimate> found;
    for (int i : members) {
      if (!wanted) {
        found.push_back({seeds[i].offset, 0});
        continue;
      }
      const bool alone = members.size() == 1;
      const double spread = kSecantSpread * bend(i),
                   drift = std::min(0.3, seeds[i].drift / modulus(seeds[i].offset));
      const Start start{seeds[i].offset, alone ? spread : std::max(drift, 0.03 * spread),
                        std::max(4 * bend(i), 4 * drift), alone};
      if (const auto root = converge(
              determinant, start, {goal.absolute, goal.relative, alone ? goal.share : 0}, known)) {
        found.push_back(*root);
        known.push_back(root->offset);
      }
    }
    // Members of a cluster move together, so their order along the real axis names them.
    const auto by_place = [](Complex a, Complex b) { return a.real() < b.real(); };
    std::sort(members.begin(), members.end(),
              [&](int a, int b) { return by_place(seeds[a].offset, seeds[b].offset); });
    std::sort(found.begin(), found.end(),
              [&](auto& a, auto& b) { return by_place(a.offset, b.offset); });
    for (std::size_t k = 0; k < found.size(); ++k) results[members[k]] = found[k];
  });
  // A root that went far toward another group may have been found twice.
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count && results[i]; ++j) {
      if (group[i] != group[j] && modulus(results[i]->offset - seeds[i].offset) >
                                      modulus(results[i]->offset - seeds[j].offset)) {
        results[i].reset();
      }
    }
  }
  return results;
}

}  // namespace gw
