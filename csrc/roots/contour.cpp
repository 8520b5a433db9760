#include "roots/contour.hpp"

#include <algorithm>
#include <utility>

#include "core/parallel.hpp"

namespace gw {
namespace {

// Tuned: an interval is accepted when the slopes at its ends explain the change of the logarithm
// between them. A zero nearer than about half its length fails the first two tests, whatever its
// multiplicity.
constexpr double kMostSurprise = 0.7, kMostBending = 3, kMostPhaseChange = 25;
// Tuned: the slopes at the ends say little of a longer interval of log z than this, if it reaches
// out to this share of the box. There the slopes of a close pair of zeros and of the rest can
// cancel by chance, which hides a whole turn.
constexpr double kLongestOuterInterval = 0.9, kOuterShare = 0.1;
// Derived: over a shorter interval of log z, a difference keeps too few digits to give a slope.
constexpr double kShortestInterval = 1e-12;
// Tuned: the step of that difference, and the longest one that is reused, over the interval.
constexpr double kSlopeStep = 1e-3, kLongestSlopeStep = 0.03;
// Tuned: the samples that a smooth function may take, at least and for each radian and each zero.
constexpr std::size_t kLeastBudget = 300, kBudgetPerRadian = 20, kBudgetPerZero = 100;
// Arbitrary: two points of an edge that are relatively this close count as one.
constexpr double kSamePoint = 1e-9;
// Arbitrary: an accepted contour gives a whole number of turns to round-off.
constexpr double kWholeTurns = 0.2;
// Tuned: an interval whose ends differ this much in their distance from the branch point is not
// halved evenly. Its logarithms are measured from this many times the size of the box.
constexpr double kUnevenEnds = 5, kLogOrigin = 8;

// Three Gauss nodes on [-1/2, 1/2], with their weights.
constexpr std::pair<double, double> kThreeGaussNodes[] = {
    {-0.3872983346207417, 5. / 18}, {0., 8. / 18}, {0.3872983346207417, 5. / 18}};

// Toward the branch point the function is like a polynomial in log z, so the steps grow
// in proportion to that logarithm.
Complex midpoint(Complex a, Complex b, double scale) {
  const auto [near, far] = std::minmax({modulus(a), modulus(b)});
  if (far < kUnevenEnds * near) return a + 0.5 * (b - a);
  const double top = kLogOrigin * std::max(scale, far);
  const double radius = top * std::exp(-std::sqrt(std::log(top / near) * std::log(top / far)));
  const auto along = [radius](double across, double sign) {
    return std::copysign(std::sqrt((radius - across) * (radius + across)), sign);
  };
  return a.real() == b.real() ? Complex(a.real(), along(a.real(), a.imag() + b.imag()))
                              : Complex(along(a.imag(), a.real()), a.imag());
}

}  // namespace

Contour::Contour(const AnalyticFunction& function)
    : function_(function),
      budget_(kLeastBudget + static_cast<std::size_t>(kBudgetPerRadian * function.phase_scale())) {}

struct Contour::Walk {
  const std::vector<Complex>& known;
  double scale;
  double phase = 0;
  ContourIntegral integral{};
  Sample last{};

  Sample deflated(Sample sample) const {
    sample.value -= log_deflation(sample.z, known, &sample.slope);
    return sample;
  }
};

Contour::Sample Contour::sample(Complex z, double spacing) {
  auto found =
      std::find_if(samples_.begin(), samples_.end(), [z](const Sample& s) { return s.z == z; });
  if (found == samples_.end()) {
    found = samples_.insert(found, {z, function_.log(z), 0, kInfinity});
  }
  if (found->step > kLongestSlopeStep * spacing) {
    checkpoint();
    found->step = kSlopeStep * std::min(spacing, 1.);
    const Complex beside = z * (1 + found->step);
    found->slope = wrap(function_.log(beside) - found->value) / log_ratio(beside, z);
  }
  return *found;
}

bool Contour::walk_interval(Complex from, Complex to, Walk& walk) {
  const Complex span = log_ratio(to, from);
  const double length = modulus(span);
  if (length < kShortestInterval || samples_.size() > budget_) return false;
  const bool continues = walk.last.z == from && walk.last.step <= kLongestSlopeStep * length;
  const Sample a = walk.last = continues ? walk.last : walk.deflated(sample(from, length));
  const Sample b = walk.deflated(sample(to, length));
  const Complex expected = span * (a.slope + b.slope) / 2., bending = span * (b.slope - a.slope);
  const Complex surprise = wrap(b.value - a.value - expected);
  if (!is_finite(surprise) || !is_finite(bending)) return false;
  const bool is_outer = std::max(modulus(from), modulus(to)) > kOuterShare * walk.scale;
  if ((is_outer && length > kLongestOuterInterval) || modulus(surprise) > kMostSurprise ||
      modulus(bending) > kMostBending || std::abs(expected.imag()) > kMostPhaseChange) {
    const Complex middle = midpoint(from, to, walk.scale);
    return walk_interval(from, middle, walk) && walk_interval(middle, to, walk);
  }
  walk.phase += (expected + surprise).imag();
  walk.last = b;
  if (walk.integral.samples.points.empty()) walk.integral.samples.points.push_back({from, a.value});
  walk.integral.samples.points.push_back({to, b.value});
  // The integrand is the derivative of the cubic through both samples.
  for (const auto& [x, weight] : kThreeGaussNodes) {
    const Complex change = expected + x * bending + (1.5 - 6 * x * x) * surprise;
    walk.integral.nodes.push_back(
        {from * std::exp((0.5 + x) * span), change * (weight / (2 * kPi)) * -kI});
  }
  return true;
}

bool Contour::walk_edge(Complex from, Complex to, Walk& walk) {
  // A sliver beside the branch point has two edges that are too short to change anything.
  if (modulus(to - from) < kShortestInterval * modulus(from)) return true;
  const bool vertical = from.real() == to.real();
  const auto along = [vertical](Complex z) { return vertical ? z.imag() : z.real(); };
  const double low = std::min(along(from), along(to)), high = std::max(along(from), along(to));
  std::vector<Complex> stops;  // the samples that earlier boxes left on this edge
  for (const Sample& s : samples_) {
    const bool on_line = vertical ? s.z.real() == from.real() : s.z.imag() == from.imag();
    const bool apart = modulus(s.z - from) > kSamePoint * modulus(from) &&
                       modulus(s.z - to) > kSamePoint * modulus(to);
    if (on_line && along(s.z) > low && along(s.z) < high && apart) stops.push_back(s.z);
  }
  // No interval may swing past the branch point.
  const Complex closest(from.real(), 0);
  if (vertical && low < 0 && high > 0 && high - low > std::abs(from.real()) &&
      std::find(stops.begin(), stops.end(), closest) == stops.end() &&
      std::min(-low, high) > kSamePoint * std::abs(from.real())) {
    stops.push_back(closest);
  }
  const bool rising = along(to) > along(from);
  std::sort(stops.begin(), stops.end(), [&](Complex a, Complex b) {
    return rising ? along(a) < along(b) : along(a) > along(b);
  });
  stops.push_back(to);
  for (Complex stop : stops) {
    if (!walk_interval(std::exchange(from, stop), stop, walk)) return false;
  }
  return true;
}

std::optional<ContourIntegral> Contour::trace(const Box& box, const std::vector<Complex>& known) {
  const bool half = function_.mirrors(box);
  const double bottom = half ? 0 : box.bottom;
  const Complex corners[] = {{box.right, bottom},
                             {box.right, box.top},
                             {box.left, box.top},
                             {box.left, bottom},
                             {box.right, bottom}};
  Walk walk{known, std::max(box.width(), box.height())};
  for (int edge = 0; edge < (half ? 3 : 4); ++edge) {
    if (!walk_edge(corners[edge], corners[edge + 1], walk)) return {};
  }
  const double turns = walk.phase / (half ? kPi : 2 * kPi);
  walk.integral.count = static_cast<int>(std::lround(turns));
  if (std::abs(turns - walk.integral.count) > kWholeTurns) return {};
  walk.integral.samples.box = box;
  walk.integral.samples.upper_half = half;
  if (!counted_)
    budget_ += kBudgetPerZero * static_cast<std::size_t>(std::abs(walk.integral.count));
  counted_ = true;
  for (std::size_t i = 0, count = half ? walk.integral.nodes.size() : 0; i < count; ++i) {
    walk.integral.nodes.push_back(
        {std::conj(walk.integral.nodes[i].z), std::conj(walk.integral.nodes[i].weight)});
  }
  return std::move(walk.integral);
}

}  // namespace gw
