#include "search/locate.hpp"

#include <algorithm>

namespace gw {
namespace {

constexpr int kMostAtOnce = 4;  // roots that contour moments place well enough
constexpr int kDeepest = 60;
constexpr int kMostFailures = 60;

// The numbers with the given sums of first, second, ... powers.
std::vector<Complex> from_power_sums(const std::vector<Complex>& sums) {
  const int count = static_cast<int>(sums.size());
  std::vector<Complex> polynomial{1}, roots;
  for (int k = 1; k <= count; ++k) {  // Newton's identities
    Complex total = 0;
    for (int i = 1; i <= k; ++i) total -= polynomial[k - i] * sums[i - 1];
    polynomial.push_back(total / static_cast<double>(k));
    roots.push_back(std::polar(0.7, 0.4 + 2 * kPi * k / count));
  }
  for (int step = 0; step < 50; ++step) {  // Weierstrass's iteration
    double largest = 0;
    for (int i = 0; i < count; ++i) {
      Complex value = 0, product = 1;
      for (Complex coefficient : polynomial) value = value * roots[i] + coefficient;
      for (int j = 0; j < count; ++j) product *= i == j ? 1. : roots[i] - roots[j];
      roots[i] -= value / product;
      largest = std::max(largest, taxicab(value / product));
    }
    if (largest < 1e-4) break;
  }
  return roots;
}

// What a rim says about the roots inside that have not been found yet.
class Moments {
 public:
  Moments(const Box& box, Rim rim) : side_(box.right > 0 ? 1 : -1), rim_(std::move(rim)) {
    const Complex low = unfolded({box.left, std::clamp(0., box.bottom, box.top)});
    const Complex high = unfolded({box.right, (box.bottom + box.top) / 2});
    centre_ = (low + high) / 2.;
    for (const Rim::Node& node : rim_.nodes) places_.push_back(unfolded(node.offset) - centre_);
    for (Complex place : places_) radius_ = std::max(radius_, modulus(place));
    boundary_ = rim_.nodes.size();
  }

  int count() const { return rim_.count; }
  // The size of the box in log(offset), as seen from a point in it.
  double reach(Complex offset) const { return 2 * radius_ / std::sqrt(modulus(offset)); }

  void remove(Complex root) {
    rim_.nodes.push_back({root, -1});
    places_.push_back(unfolded(root) - centre_);
    --rim_.count;
  }

  std::vector<Complex> guesses() const {
    std::vector<Complex> sums(count()), result;
    for (std::size_t i = 0; i < places_.size(); ++i) {
      Complex term = rim_.nodes[i].weight;
      for (Complex& sum : sums) sum += term *= places_[i] / radius_;
    }
    for (Complex root : from_power_sums(sums))
      result.push_back(side_ * std::pow(centre_ + radius_ * root, 2));
    return result;
  }

  bool is_cluster() const {
    Complex mean = 0, square = 0;
    for (std::size_t i = 0; i < places_.size(); ++i) {
      const Complex term = rim_.nodes[i].weight * places_[i] / static_cast<double>(count());
      mean += term, square += term * places_[i];
    }
    return modulus(square - mean * mean) < 0.01 * radius_ * radius_;
  }

  // The geometric mean of the roots, which finds those near the branch point.
  Complex mean() const {
    const Complex origin = side_ * centre_ * centre_;
    Complex total = 0;
    for (const Rim::Node& node : rim_.nodes) total += node.weight * log_ratio(node.offset, origin);
    return origin * std::exp(total / static_cast<double>(count()));
  }

  // Cauchy's integral of the slope leaves the part that no root inside explains.
  Complex trend(Complex offset) const {
    Complex total = 0;
    for (std::size_t i = 0; i < boundary_; ++i) {
      total += rim_.nodes[i].weight / log_ratio(rim_.nodes[i].offset, offset);
    }
    return total;
  }

 private:
  Complex unfolded(Complex offset) const { return std::sqrt(side_ * offset); }

  double side_, radius_ = 0;
  Rim rim_;
  Complex centre_;
  std::vector<Complex> places_;
  std::size_t boundary_;
};

class Locator {
 public:
  Locator(const Determinant& determinant, const Goal& goal)
      : determinant_(determinant), goal_(goal), contour_(determinant) {}

  bool search(const Box& box, std::vector<Complex> known, int depth, std::vector<Estimate>& found) {
    std::optional<Rim> rim = contour_.trace(box, known);
    if (!rim || rim->count < 0) return false;
    if (depth == 0) survey = std::move(rim->survey);
    if (rim->count == 0) return true;
    Moments moments(box, std::move(*rim));
    // Halving cannot part a tight cluster, so it is tried whatever its count.
    while (moments.count() > 0 &&
           (moments.count() <= kMostAtOnce || depth > 12 || moments.is_cluster())) {
      const std::optional<Estimate> root = next_root(box, moments, known);
      if (!root) break;
      const bool paired = determinant_.mirrors(box) && root->offset.imag() != 0;
      if (paired && moments.count() < 2) break;
      for (int copy = 0; copy <= paired; ++copy) {
        found.push_back({copy ? std::conj(root->offset) : root->offset, root->uncertainty});
        known.push_back(found.back().offset);
        moments.remove(known.back());
      }
    }
    if (moments.count() == 0) return true;
    const std::size_t before = found.size();
    for (double fraction : {0.487, 0.571}) {
      if (depth >= kDeepest || failures_ > kMostFailures) break;
      if (search_parts(box, moments, fraction, known, depth, found)) return true;
      found.resize(before);
      failures_ += 10;
    }
    return false;
  }

  Survey survey;  // of the whole cell

 private:
  std::optional<Estimate> next_root(const Box& box, const Moments& moments,
                                    const std::vector<Complex>& known) {
    std::vector<Complex> guesses;
    if (moments.count() <= kMostAtOnce) guesses = moments.guesses();
    // The roots far from the branch point are placed best.
    std::sort(guesses.begin(), guesses.end(),
              [](Complex a, Complex b) { return modulus(a) > modulus(b); });
    guesses.resize(std::min<std::size_t>(guesses.size(), 1));
    const Complex mean = moments.mean();
    const bool deep = modulus(mean) < 3e-3 * box.width();
    guesses.insert(deep && moments.count() == 1 ? guesses.begin() : guesses.end(), mean);
    for (Complex guess : guesses) {
      if (!is_finite(guess)) continue;
      // A guess inside stays put, as it may be far nearer the branch point than any margin.
      if (const double margin = 0.1 * box.height();
          guess.imag() < box.bottom || guess.imag() > box.top) {
        guess.imag(std::clamp(guess.imag(), box.bottom + margin, box.top - margin));
      }
      guess.real(std::clamp(guess.real(), box.left, box.right));
      Complex trend = moments.trend(guess);
      const double reach = std::min(moments.reach(guess), 6.);
      if (!(modulus(trend) * reach < 100)) trend = 0;
      if (determinant_.mirrors(box)) guess = guess.real();
      if (determinant_.is_real()) trend = trend.real();
      const auto root =
          converge(determinant_, {guess, 0.02 * reach, 0.5 * reach, 1e-3 * reach, false, trend},
                   goal_, known);
      if (root && box.holds(root->offset)) return root;
      ++failures_;
      if (moments.count() == 1 && !deep) break;
    }
    return {};
  }

  bool search_parts(const Box& box, const Moments& moments, double fraction,
                    const std::vector<Complex>& known, int depth, std::vector<Estimate>& found) {
    const bool mirrors = determinant_.mirrors(box);
    const Complex mean = moments.mean();
    const bool deep = modulus(mean) < 0.01 * box.width();
    std::vector<Box> parts;
    if (box.height() > 2 * box.width()) {
      // Modes tend to lie along a line, so a tall box is cut on both sides of their mean.
      const double half =
          fraction *
          std::max(box.width(), modulus(mean) < 0.01 * box.height() ? 0 : box.height() / 4);
      const double middle =
          mirrors ? 0 : std::clamp(mean.imag(), box.bottom + 1.3 * half, box.top - 1.3 * half);
      parts = {{box.left, box.right, middle - half, middle + half},
               {box.left, box.right, middle + half, box.top}};
      if (!mirrors) parts.push_back({box.left, box.right, box.bottom, middle - half});
    } else {
      double cut = box.left + fraction * box.width();
      const double inner = std::copysign(10 * fraction * modulus(mean), box.right);
      if (deep && inner > box.left && inner < box.right) cut = inner;
      parts = {{cut, box.right, box.bottom, box.top}, {box.left, cut, box.bottom, box.top}};
    }
    const std::size_t wanted = found.size() + moments.count();
    for (const Box& part : parts) {
      const std::size_t before = found.size();
      if (!search(part, known, depth + 1, found)) return false;
      for (std::size_t i = before, end = found.size(); mirrors && part.bottom > 0 && i < end; ++i) {
        found.push_back({std::conj(found[i].offset), found[i].uncertainty});
      }
      if (found.size() > before) failures_ = 0;
      if (found.size() >= wanted) break;
    }
    return found.size() == wanted;
  }

  const Determinant& determinant_;
  Goal goal_;
  Contour contour_;
  int failures_ = 0;  // since the last success
};

}  // namespace

std::optional<Located> locate(const Determinant& determinant, const std::vector<Complex>& known,
                              const Goal& goal) {
  Locator locator(determinant, goal);
  Located result;
  if (!locator.search(determinant.cell.box, known, 0, result.roots)) return {};
  result.survey = std::move(locator.survey);
  std::vector<Complex> offsets;
  for (const Estimate& root : result.roots) offsets.push_back(root.offset);
  result.survey.divide_out(offsets);
  return result;
}

}  // namespace gw
