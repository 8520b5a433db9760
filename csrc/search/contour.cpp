#include "search/contour.hpp"

#include <algorithm>
#include <utility>

#include "core/parallel.hpp"

namespace gw {
namespace {

// An interval is accepted when the slopes at its ends explain the change between them. A root
// nearer than about half its length fails both tests, whatever its multiplicity.
constexpr double kMostSurprise = 0.7, kMostBending = 3, kMostChange = 25;
constexpr double kShortest = 1e-12;
constexpr double kMostDifference = 0.5;

// Toward the branch point the determinant is a polynomial in log(offset), so the steps grow
// in proportion to that logarithm.
Complex midpoint(Complex a, Complex b, double scale) {
  const auto [near, far] = std::minmax({modulus(a), modulus(b)});
  if (far < 5 * near) return a + 0.5 * (b - a);
  const double top = 8 * std::max(scale, far);
  const double radius = top * std::exp(-std::sqrt(std::log(top / near) * std::log(top / far)));
  const auto along = [radius](double across, double sign) {
    return std::copysign(std::sqrt((radius - across) * (radius + across)), sign);
  };
  return a.real() == b.real() ? Complex(a.real(), along(a.real(), a.imag() + b.imag()))
                              : Complex(along(a.imag(), a.real()), a.imag());
}

}  // namespace

void Survey::divide_out(const std::vector<Complex>& roots) {
  for (Point& point : points) point.value -= log_product(point.offset, roots);
  const int last = static_cast<int>(points.size()) - 1;
  std::vector<Complex> place{0}, value{0};  // both unwrapped
  for (int i = 1; i <= last; ++i) {
    place.push_back(place.back() + log_ratio(points[i].offset, points[i - 1].offset));
    value.push_back(value.back() + wrap(points[i].value - points[i - 1].value));
  }
  const auto slope = [&](int a, int b) { return (value[b] - value[a]) / (place[b] - place[a]); };
  const auto is_dull = [&](int i, int from, int to) {
    if (points[i].offset.imag() == 0) return false;  // a real root slips in along the axis
    const bool deep = modulus(points[i].offset) < 0.01 * box.width();
    if (deep && modulus(slope(i - 1, i)) < 0.4 && modulus(slope(i, i + 1)) < 0.4) return true;
    return to - from <= std::max(2, last / 3) &&
           modulus((slope(from, i) - slope(from, to)) * (place[i] - place[from])) < 0.4;
  };
  for (int from = 0, to = 2; to <= last; ++to) {
    bool dull = true;
    for (int i = from + 1; i < to; ++i) dull &= is_dull(i, from, to);
    points[to - 1].essential = !dull;
    if (!dull) from = to - 1;
  }
}

bool resembles(const Survey& survey, const Determinant& determinant,
               const std::vector<Complex>& known) {
  const Box &old = survey.box, &box = determinant.cell.box;
  const int last = static_cast<int>(survey.points.size()) - 1;
  if (last < 0 || survey.half != determinant.mirrors(box) || old.right * box.right <= 0)
    return false;
  const auto difference = [&](int i) {
    // Measured from the branch point where that is on the rim, so that small offsets stay small.
    const auto moved = [](double x, double low, double high, double new_low, double new_high) {
      if (low < 0 && high > 0 && new_low < 0 && new_high > 0)
        return x * (x > 0 ? new_high / high : new_low / low);
      const double scale = (new_high - new_low) / (high - low);
      return x - low < high - x ? new_low + (x - low) * scale : new_high + (x - high) * scale;
    };
    const Complex place = survey.points[i].offset;
    const Complex offset(moved(place.real(), old.left, old.right, box.left, box.right),
                         moved(place.imag(), old.bottom, old.top, box.bottom, box.top));
    checkpoint();
    return determinant(offset) - log_product(offset, known) - survey.points[i].value;
  };
  const Complex first = difference(0);
  Complex before = first;
  double phase = 0;
  bool skips = true;
  for (int i = 0; i < last;) {
    int next = i + 1;
    while (next < last && skips && !survey.points[next].essential) ++next;
    const Complex value = next == last && !survey.half ? first : difference(next);
    const Complex step = wrap(value - before);
    if (!(modulus(step) < kMostDifference)) {
      if (next == i + 1) return false;
      skips = false;
      continue;
    }
    phase += step.imag();
    before = value;
    i = next;
  }
  return std::abs(phase) < 1;
}

Contour::Contour(const Determinant& determinant) : determinant_(determinant) {
  const Box& box = determinant.cell.box;
  const double reach =
      modulus(determinant.trial({box.width(), box.height()}).kappa) * determinant.guide.radius();
  budget_ = 300 + static_cast<std::size_t>(20 * reach);
}

struct Contour::Walk {
  const std::vector<Complex>& known;
  double scale;
  double phase = 0;
  Rim rim{};
  Sample last{};

  Sample deflated(Sample sample) const {
    sample.value -= log_product(sample.offset, known, &sample.slope);
    return sample;
  }
};

Contour::Sample Contour::sample(Complex offset, double spacing) {
  auto found = std::find_if(samples_.begin(), samples_.end(),
                            [offset](const Sample& s) { return s.offset == offset; });
  if (found == samples_.end()) {
    found = samples_.insert(found, {offset, determinant_(offset), 0, kInfinity});
  }
  if (found->step > 0.03 * spacing) {
    checkpoint();
    found->step = 1e-3 * std::min(spacing, 1.);
    const Complex beside = offset * (1 + found->step);
    found->slope = wrap(determinant_(beside) - found->value) / log_ratio(beside, offset);
  }
  return *found;
}

bool Contour::walk_interval(Complex from, Complex to, Walk& walk) {
  const Complex span = log_ratio(to, from);
  const double length = modulus(span);
  if (length < kShortest || samples_.size() > budget_) return false;
  const bool continues = walk.last.offset == from && walk.last.step <= 0.03 * length;
  const Sample a = walk.last = continues ? walk.last : walk.deflated(sample(from, length));
  const Sample b = walk.deflated(sample(to, length));
  const Complex expected = span * (a.slope + b.slope) / 2., bending = span * (b.slope - a.slope);
  const Complex surprise = wrap(b.value - a.value - expected);
  if (!is_finite(surprise) || !is_finite(bending)) return false;
  if (modulus(surprise) > kMostSurprise || modulus(bending) > kMostBending ||
      std::abs(expected.imag()) > kMostChange) {
    const Complex middle = midpoint(from, to, walk.scale);
    return walk_interval(from, middle, walk) && walk_interval(middle, to, walk);
  }
  walk.phase += (expected + surprise).imag();
  walk.last = b;
  if (walk.rim.survey.points.empty()) walk.rim.survey.points.push_back({from, a.value});
  walk.rim.survey.points.push_back({to, b.value});
  // Three Gauss nodes on the derivative of the cubic through both samples.
  for (const auto& [x, weight] :
       {std::pair{-0.3872983346207417, 5. / 18}, {0., 8. / 18}, {0.3872983346207417, 5. / 18}}) {
    const Complex change = expected + x * bending + (1.5 - 6 * x * x) * surprise;
    walk.rim.nodes.push_back(
        {from * std::exp((0.5 + x) * span), change * (weight / (2 * kPi)) * -kI});
  }
  return true;
}

bool Contour::walk_edge(Complex from, Complex to, Walk& walk) {
  const bool vertical = from.real() == to.real();
  const auto along = [vertical](Complex z) { return vertical ? z.imag() : z.real(); };
  const double low = std::min(along(from), along(to)), high = std::max(along(from), along(to));
  std::vector<Complex> stops;
  for (const Sample& s : samples_) {
    const bool on_line = vertical ? s.offset.real() == from.real() : s.offset.imag() == from.imag();
    const bool apart = modulus(s.offset - from) > 1e-9 * modulus(from) &&
                       modulus(s.offset - to) > 1e-9 * modulus(to);
    if (on_line && along(s.offset) > low && along(s.offset) < high && apart)
      stops.push_back(s.offset);
  }
  // No interval may swing past the branch point.
  const Complex closest(from.real(), 0);
  if (vertical && low < 0 && high > 0 && high - low > std::abs(from.real()) &&
      std::find(stops.begin(), stops.end(), closest) == stops.end() &&
      std::min(-low, high) > 1e-9 * std::abs(from.real())) {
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

std::optional<Rim> Contour::trace(const Box& box, const std::vector<Complex>& known) {
  const bool half = determinant_.mirrors(box);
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
  walk.rim.count = static_cast<int>(std::lround(turns));
  if (std::abs(turns - walk.rim.count) > 0.2) return {};
  walk.rim.survey.box = box;
  walk.rim.survey.half = half;
  if (!counted_) budget_ += 100 * static_cast<std::size_t>(std::abs(walk.rim.count));
  counted_ = true;
  for (std::size_t i = 0, count = half ? walk.rim.nodes.size() : 0; i < count; ++i) {
    walk.rim.nodes.push_back(
        {std::conj(walk.rim.nodes[i].offset), std::conj(walk.rim.nodes[i].weight)});
  }
  return std::move(walk.rim);
}

}  // namespace gw
