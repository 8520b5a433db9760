#include "roots/locate.hpp"

#include <algorithm>

#include "roots/moments.hpp"

namespace gw {
namespace {

// Tuned: the most zeros that contour moments place well enough to start from.
constexpr int kMostAtOnce = 4;
// Tuned: zeros that this many cuts have not parted are treated as a cluster.
constexpr int kClusterDepth = 12;
// Derived: this many halvings exhaust the digits of a double.
constexpr int kDeepestCut = 60;
// Tuned: the failed iterations after which a function is taken for noise, and how many of them a
// failed cut counts for.
constexpr int kMostFailures = 60, kFailuresPerCut = 10;
// Arbitrary: where a box is cut, and where else if a zero lies on that cut. Neither is a half,
// since symmetric problems put zeros there.
constexpr double kCutFractions[] = {0.487, 0.571};

// Tuned: zeros whose mean is nearer to the branch point than these shares of the box are sought
// from that mean first, or are cut off at this many times their mean.
constexpr double kStartAtMean = 3e-3, kCutNearBranchPoint = 0.01, kCutBeyondMean = 10;
// Tuned: a box of this height over its width is cut into a band about the mean and the rest. The
// band takes this share of the height, and stays this many half-heights from the edges.
constexpr double kTallBox = 2, kBandShare = 0.25, kBandClearance = 1.3;
// Arbitrary: a guess outside the box is moved in by this share of its height.
constexpr double kGuessInset = 0.1;

// Tuned: the scales of an iteration, as shares of the box's size in log z, which is capped.
constexpr double kSpreadShare = 0.02, kStrideShare = 0.5, kNearbyShare = 1e-3, kLongestReach = 6;
// Arbitrary: a trend that changes the logarithm by more than this across the box is not credible.
constexpr double kSteepestTrend = 100;

class Locator {
 public:
  Locator(const AnalyticFunction& function, const Goal& goal)
      : function_(function), goal_(goal), contour_(function) {}

  // Adds the box's zeros to `found`, and says whether those are all that it counted.
  bool search(const Box& box, std::vector<Complex> known, int depth, std::vector<Estimate>& found) {
    std::optional<ContourIntegral> integral = contour_.trace(box, known);
    if (!integral || integral->count < 0) return false;
    if (depth == 0) samples = std::move(integral->samples);
    if (integral->count == 0) return true;

    Moments moments(box, std::move(*integral));
    take_from_moments(box, depth, moments, known, found);
    if (moments.count() == 0) return true;

    const std::size_t before = found.size();
    for (double fraction : kCutFractions) {
      if (depth >= kDeepestCut || failures_ > kMostFailures) break;
      if (search_parts(box, moments, fraction, known, depth, found)) return true;
      found.resize(before);
      failures_ += kFailuresPerCut;
      // The parts have sampled the boundary more finely, and may have shown a turn that it missed.
      const std::optional<ContourIntegral> again = contour_.trace(box, known);
      if (!again || again->count == moments.count()) continue;
      if (depth == 0) samples = {};
      return search(box, known, depth + 1, found);
    }
    return false;
  }

  BoundarySamples samples;  // of the whole box, or none if they missed a turn

 private:
  // Cutting cannot part a tight cluster, so that is tried whatever its count.
  void take_from_moments(const Box& box, int depth, Moments& moments, std::vector<Complex>& known,
                         std::vector<Estimate>& found) {
    const auto take = [&](const Estimate& root) {
      found.push_back(root);
      known.push_back(root.z);
      moments.remove(root.z);
    };
    while (moments.count() > 0 &&
           (moments.count() <= kMostAtOnce || depth > kClusterDepth || moments.is_cluster())) {
      const std::optional<Estimate> root = next_root(box, moments, known);
      if (!root) return;
      const bool paired = function_.mirrors(box) && root->z.imag() != 0;
      if (paired && moments.count() < 2) return;
      take(*root);
      if (paired) take({std::conj(root->z), root->uncertainty});
    }
  }

  std::optional<Estimate> next_root(const Box& box, const Moments& moments,
                                    const std::vector<Complex>& known) {
    std::vector<Complex> guesses;
    if (moments.count() <= kMostAtOnce) {
      // The zero that is farthest from the branch point is placed best.
      const std::vector<Complex> all = moments.guesses();
      guesses.push_back(*std::max_element(
          all.begin(), all.end(), [](Complex a, Complex b) { return modulus(a) < modulus(b); }));
    }
    const Complex mean = moments.mean();
    const bool near_branch_point = modulus(mean) < kStartAtMean * box.width();
    guesses.insert(near_branch_point && moments.count() == 1 ? guesses.begin() : guesses.end(),
                   mean);
    for (Complex guess : guesses) {
      if (!is_finite(guess)) continue;
      const auto root = converge(function_, start_at(guess, box, moments), goal_, known);
      if (root && box.holds(root->z)) return root;
      ++failures_;
      if (moments.count() == 1 && !near_branch_point) break;
    }
    return {};
  }

  Start start_at(Complex guess, const Box& box, const Moments& moments) const {
    // A guess inside stays put, as it may be far nearer the branch point than any inset.
    if (guess.imag() < box.bottom || guess.imag() > box.top) {
      const double inset = kGuessInset * box.height();
      guess.imag(std::clamp(guess.imag(), box.bottom + inset, box.top - inset));
    }
    guess.real(std::clamp(guess.real(), box.left, box.right));
    Complex trend = moments.trend(guess);
    const double reach = std::min(moments.reach(guess), kLongestReach);
    if (!(modulus(trend) * reach < kSteepestTrend)) trend = 0;
    if (function_.mirrors(box)) guess = guess.real();
    if (function_.is_real()) trend = trend.real();
    return {guess, kSpreadShare * reach, kStrideShare * reach, kNearbyShare * reach, false, trend};
  }

  // Of a mirrored box, the part below the real axis is left out.
  std::vector<Box> cut(const Box& box, Complex mean, double fraction) const {
    if (box.height() > kTallBox * box.width()) {
      // Zeros tend to lie along a line, so a tall box is cut on both sides of their mean.
      const bool mirrors = function_.mirrors(box);
      const bool near_branch_point = modulus(mean) < kCutNearBranchPoint * box.height();
      const double half =
          fraction * std::max(box.width(), near_branch_point ? 0 : kBandShare * box.height());
      const double clear = kBandClearance * half;
      const double middle =
          mirrors ? 0 : std::clamp(mean.imag(), box.bottom + clear, box.top - clear);
      std::vector<Box> parts{{box.left, box.right, middle - half, middle + half},
                             {box.left, box.right, middle + half, box.top}};
      if (!mirrors) parts.push_back({box.left, box.right, box.bottom, middle - half});
      return parts;
    }
    double x = box.left + fraction * box.width();
    const double inner = std::copysign(kCutBeyondMean * fraction * modulus(mean), box.right);
    const bool near_branch_point = modulus(mean) < kCutNearBranchPoint * box.width();
    if (near_branch_point && inner > box.left && inner < box.right) x = inner;
    return {{x, box.right, box.bottom, box.top}, {box.left, x, box.bottom, box.top}};
  }

  bool search_parts(const Box& box, const Moments& moments, double fraction,
                    const std::vector<Complex>& known, int depth, std::vector<Estimate>& found) {
    const std::size_t wanted = found.size() + moments.count();
    for (const Box& part : cut(box, moments.mean(), fraction)) {
      const std::size_t before = found.size();
      if (!search(part, known, depth + 1, found)) return false;
      if (function_.mirrors(box) && part.bottom > 0) {
        for (std::size_t i = before, end = found.size(); i < end; ++i) {
          found.push_back({std::conj(found[i].z), found[i].uncertainty});
        }
      }
      if (found.size() > before) failures_ = 0;
      if (found.size() >= wanted) break;
    }
    return found.size() == wanted;
  }

  const AnalyticFunction& function_;
  Goal goal_;
  Contour contour_;
  int failures_ = 0;  // since the last success
};

}  // namespace

std::optional<Located> locate(const AnalyticFunction& function, const std::vector<Complex>& known,
                              const Goal& goal) {
  Locator locator(function, goal);
  Located result;
  std::vector<Complex> all = known;
  // A close pair beside the boundary turns the phase once round, which a count may miss. With the
  // other zeros divided out it shows, so the count is repeated until it leaves none.
  for (bool is_first = true;; is_first = false) {
    std::vector<Estimate> found;
    if (!locator.search(function.box(), all, 0, found)) return {};
    std::vector<Complex> places;
    for (const Estimate& root : found) places.push_back(root.z);
    if (is_first || !found.empty()) {
      result.samples = std::move(locator.samples);
      result.samples.divide_out(places);
    }
    if (found.empty()) return result;
    result.roots.insert(result.roots.end(), found.begin(), found.end());
    all.insert(all.end(), places.begin(), places.end());
  }
}

}  // namespace gw
