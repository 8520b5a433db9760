#include "search/converge.hpp"

#include <algorithm>
#include <utility>

#include "core/parallel.hpp"

namespace gw {
namespace {

constexpr int kMostSteps = 60, kMostRounds = 5;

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

  // Small steps alone prove nothing: they also shrink in round-off noise, down a steep slope, and
  // beside a multiple root. So a claim stands only once the values confirm it, and otherwise the
  // iteration starts again on the scale that they show.
  std::optional<Estimate> run() {
    begin(0, start_.spread, start_.isolated);
    for (int round = 0; round < kMostRounds; ++round) {
      const std::optional<Claim> claim = iterate();
      if (!claim) return {};
      if (claim->converged && is_simple_root(claim->t)) return finish(claim->t, claim->error);
      const Point base = claim->base;
      if (claim->converged && !cautious_ && modulus(claim->t - base.t) > wanted(claim->t)) {
        cautious_ = true;
        continue;
      }
      const double first =
          std::max(6 * modulus(claim->t - base.t), std::max(claim->error, kEpsilon));
      double radius = first;
      while (!(modulus(sample(base.t + radius).value) > 4 * modulus(base.value))) {
        if ((radius *= 5) > 30 * start_.nearby) return {};
      }
      const bool confirmed = radius <= (claim->converged ? first : 30 * first);
      if (confirmed && stands_out(base)) {
        return finish(claim->t, claim->converged ? std::max(claim->error, radius / 2) : radius);
      }
      begin(base.t, radius, false);
    }
    return {};
  }

 private:
  struct Claim {
    Point base;  // the best point that was evaluated
    Complex t;
    double error;
    bool converged;  // otherwise it stalled
  };

  std::optional<Claim> iterate() {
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

      const double contraction = cautious_ || crawls > 0 ? 1 : std::min(1., size / before);
      const double error = size * (contraction + (points_.size() == 2) * 3 * kSecantSpread);
      if (error <= wanted(t) && size < 0.03 * start_.nearby) return Claim{last, t, error, true};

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
        return Claim{sample(centre), centre, 4 * distance, true};
      } else if (distance < size) {
        begin(centre, distance, false);
        best = points_.back();
      }
    }
    if (!(wobble < 0.01 * start_.nearby)) return {};
    return Claim{best, best.t, wobble, false};
  }

  // Whether the last values are in proportion to their distances from t.
  bool is_simple_root(Complex t) const {
    const auto slope = [&](std::size_t back) {
      const Point& point = points_[points_.size() - back];
      return point.value / (point.t - t);
    };
    if (points_.size() == 2) return true;  // the caller knows that the root is alone
    const bool exact = points_.back().t == t;
    const bool spaced = modulus(points_[points_.size() - 2].t - t) <
                            0.3 * modulus(points_[points_.size() - 3].t - t) ||
                        start_.isolated;
    return spaced && modulus(slope(3) / slope(2) - 1.) < 0.3 &&
           (exact || modulus(slope(1) / slope(2) - 1.) < 0.3);
  }

  // Whether the value is far below those nearby, which chance in noise does not bring about.
  bool stands_out(const Point& point) {
    const auto is_larger = [&](const Point& other) {
      return modulus(other.t - point.t) <= start_.nearby &&
             modulus(point.value) < 0.02 * modulus(other.value);
    };
    return std::any_of(points_.begin(), points_.end(), is_larger) ||
           is_larger(sample(point.t + 0.9 * start_.nearby));
  }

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

  std::optional<Estimate> finish(Complex t, double error) const {
    const Complex offset = offset_at(t);
    if (offset.real() * determinant_.cell.box.right <= 0) return {};
    return snapped(determinant_, {offset, (error + 2 * kEpsilon) * modulus(offset)});
  }

  const Determinant& determinant_;
  const Start& start_;
  const Goal& goal_;
  const std::vector<Complex>& known_;
  bool cautious_ = goal_.multiple;
  std::optional<double> level_;
  std::vector<Point> points_;
};

}  // namespace

std::optional<Estimate> converge(const Determinant& determinant, const Start& start,
                                 const Goal& goal, const std::vector<Complex>& known) {
  return Iteration(determinant, start, goal, known).run();
}

}  // namespace gw
