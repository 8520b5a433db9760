#include "search/converge.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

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

// Points are t = log(offset / start).
class Iteration {
 public:
  Iteration(const Determinant& determinant, const Start& start, const Goal& goal,
            const std::vector<Complex>& known)
      : determinant_(determinant), start_(start), goal_(goal), known_(known) {}

  std::optional<Estimate> run() {
    begin(0, start_.spread, start_.isolated);
    Point best = points_.back();
    double wobble = 0;
    for (int step = 0, stalls = 0, crawls = 0; step < kMostSteps; ++step) {
      const Point last = points_.back();
      const double before = modulus(last.t - points_[points_.size() - 2].t);
      Complex move = next_step(points_);
      if (!is_finite(move)) {  // a repeated point, or one on a known root
        wobble = std::max(wobble, before);
        break;
      }
      const double size = modulus(move);
      if (size > start_.stride) move *= start_.stride / size;
      const Complex t = last.t + move;
      if (is_astray(t)) return {};

      const double contraction = goal_.multiple || crawls > 0 ? 1 : std::min(1., size / before);
      const double error =
          size * (contraction + (points_.size() == 2) * 3 * kSecantSpread + (crawls > 1) * 4);
      if (error <= wanted(t) && size < 0.03 * start_.nearby) {
        const double implied = distance_by_value(last);
        if (implied <= 10 * size + wanted(t)) return finish(t, error);
        if (!(implied < 1e-2 * start_.nearby)) return {};
      }

      points_.push_back(sample(t));
      const double gain = modulus(points_.back().value) / modulus(best.value);
      if (gain < 1) best = points_.back();
      stalls = gain < 0.7 ? 0 : stalls + 1;
      crawls = gain < 0.7 && size > 0.25 * before ? crawls + 1 : 0;
      wobble = std::max(stalls > 1 ? wobble : 0, size);
      if (stalls >= (wobble < 0.01 * start_.nearby ? 3 : 8)) break;
      if (crawls < 4) continue;
      crawls = 0;
      if (const auto [centre, distance] = close_in(); distance <= wanted(centre)) {
        if (distance_by_value(points_.back()) <= 1e3 * distance + wanted(centre))
          return finish(centre, distance);
      } else if (distance < size) {
        begin(centre, distance, false);
        best = points_.back();
      }
    }
    if (!(wobble < 0.01 * start_.nearby)) return {};
    const double implied = distance_by_value(best);
    if (!(implied < 0.003 * start_.nearby)) return {};
    return finish(best.t, std::max(wobble, implied));
  }

 private:
  Complex offset_at(Complex t) const { return start_.offset * std::exp(t); }
  bool is_astray(Complex t) const {
    return !(std::abs(t.imag()) < kPi / 2 && std::abs(t.real()) < 6 * start_.stride);
  }
  double wanted(Complex t) const {
    return std::max({std::min(goal_.absolute / modulus(offset_at(t)), goal_.relative),
                     goal_.share * modulus(t), kEpsilon});
  }

  Point sample(Complex t) {
    checkpoint();
    const Complex offset = offset_at(t);
    const Complex logarithm = determinant_(offset) - start_.trend * t - log_product(offset, known_);
    if (!level_) level_ = logarithm.real();
    const Complex value = std::exp(logarithm - *level_);
    return {t, determinant_.is_real() && offset.imag() == 0 ? value.real() : value};
  }

  void begin(Complex t, double spread, bool by_secant) {
    points_.push_back(sample(t + spread));
    if (!by_secant) points_.push_back(sample(t - 0.8 * spread));
    points_.push_back(sample(by_secant ? t : t + 0.07 * spread));
  }

  // Muller's method crawls toward three or more roots that look like one. The value over the
  // slope is then linear whatever their number, so a secant on that reaches the cluster.
  // Returns its centre, and the distance within which it has no more to say.
  std::pair<Complex, double> close_in() {
    const auto newton_step = [this](const Point& point, double distance) {
      const double step = 1e-3 * distance;
      return step / quick_log(sample(point.t + step).value / point.value);
    };
    Point far = points_[points_.size() - 3], near = points_.back();
    double distance = modulus(near.t - far.t), error = kInfinity;
    Complex far_step = newton_step(far, distance), centre = near.t;
    for (;;) {
      const Complex near_step = newton_step(near, std::min(distance, 10 * error));
      const Complex multiplicity = (near.t - far.t) / (near_step - far_step);
      const Complex next = near.t - multiplicity * near_step;
      if (!(multiplicity.real() > 2.3 && std::abs(multiplicity.imag()) < 0.7) || is_astray(next))
        break;
      const double moved = modulus(next - near.t);
      if (!(moved < 0.5 * error)) break;
      centre = next, error = moved;
      if (error <= wanted(centre)) break;
      const Point landed = sample(centre);
      if (!(modulus(landed.value) < 0.1 * modulus(near.value))) break;
      // The values fall as a power of the distance, which says how much of it is left.
      distance =
          moved * std::pow(modulus(landed.value) / modulus(near.value), 1 / multiplicity.real());
      far = std::exchange(near, landed), far_step = near_step;
      points_.push_back(landed);
      if (4 * distance <= wanted(centre)) return {centre, 4 * distance};
    }
    return {centre, std::isinf(error) ? error : std::min(error, 2 * distance)};
  }

  // The distance to the root that a point's value implies, from the slope toward a point nearby.
  // Steps alone prove nothing: they also shrink in round-off noise, and down a steep slope.
  double distance_by_value(const Point& point) {
    const auto found = std::find_if(points_.begin(), points_.end(), [&](const Point& other) {
      const double distance = modulus(other.t - point.t);
      return distance <= start_.nearby && distance > 1e-3 * start_.nearby;
    });
    const Point other = found != points_.end() ? *found : sample(point.t + 0.3 * start_.nearby);
    return modulus(point.value) / modulus(other.value) * modulus(point.t - other.t);
  }

  std::optional<Estimate> finish(Complex t, double error) const {
    const Complex offset = offset_at(t);
    if (offset.real() * determinant_.cell.box.right <= 0) return {};
    return snapped(determinant_, {offset, (error + 2 * kEpsilon) * modulus(offset)});
  }

  const Determinant& determinant_;
  const Start& start_;
  const Goal& goal_;
  const std::vector<Complex>& known_;
  std::optional<double> level_;
  std::vector<Point> points_;
};

}  // namespace

std::optional<Estimate> converge(const Determinant& determinant, const Start& start,
                                 const Goal& goal, const std::vector<Complex>& known) {
  return Iteration(determinant, start, goal, known).run();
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
                        std::max(4 * bend(i), 4 * drift), 3 * spread, alone};
      if (const auto root =
              converge(determinant, start,
                       {goal.absolute, goal.relative, alone ? goal.share : 0, !alone}, known)) {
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
