#include "methods/determinant/response_poles.hpp"

#include <utility>

#include "core/parallel.hpp"
#include "roots/pairing.hpp"
#include "sparse/eigensystem.hpp"

namespace gw {
namespace {

// Tuned: for speed. Fewer roots than this are found sooner one by one. More ports need fewer
// samples, but make the interpolant larger.
constexpr double kFewestRoots = 12, kPortsPerRoot = 0.4;
// Tuned: the samples of the first interpolant, those that each later one adds, and the most.
constexpr int kFirstSamples = 12, kMoreSamples = 4, kMostSamples = 44;
// Tuned: what is left of the interpolant's matrix below this share of it is round-off.
constexpr double kNegligiblePivot = 1e-14;
// Tuned: a pole that moved by less than this share of itself is likely a root, and draws samples.
constexpr double kLikelyPole = 0.03;
// Tuned: samples stand this share of the span of their targets off the axis. Nearer ones give the
// poles more digits, until one term swamps the others.
constexpr double kSampleHeight = 1e-3;
// Tuned: round-off keeps most poles from a finer goal than this.
constexpr double kFinestPoleGoal = 1e-11;
// Arbitrary: no two rounds of samples share a place.
constexpr double kRoundShift = 0.381966;

// In the root of the offset, which spreads out the poles near the branch point.
struct Sample {
  Complex place;
  Matrix value;
};

// Loewner's construction: the divided differences of F and of s F between two halves of the samples
// form a pencil whose eigenvalues are the poles of the interpolant.
std::vector<Complex> interpolant_poles(const std::vector<Sample>& samples, Complex shift) {
  const int ports = samples.front().value.rows, half = static_cast<int>(samples.size()) / 2;
  Matrix differences(half * ports, half * ports), shifted = differences;
  for (int k = 0; k < half * half; ++k) {
    const int row = k % half, column = k / half;
    const Sample &a = samples[2 * row], &b = samples[2 * column + 1];
    const Complex over = 1. / (a.place - b.place);
    for (int l = 0; l < ports * ports; ++l) {
      const int i = row * ports + l % ports, j = column * ports + l / ports;
      differences(i, j) = (a.value.data[l] - b.value.data[l]) * over;
      shifted(i, j) =
          ((a.place - shift) * a.value.data[l] - (b.place - shift) * b.value.data[l]) * over;
    }
  }
  std::vector<Complex> poles = quotient_eigenvalues(shifted, differences, kNegligiblePivot);
  for (Complex& pole : poles) pole = shift + 1. / pole;
  return poles;
}

class PoleFinder {
 public:
  PoleFinder(const AnalyticFunction& function, const std::function<Matrix(Complex)>& response)
      : function_(function), response_(response), side_(function.box().right > 0 ? 1 : -1) {}

  // Adds samples that are spread as the targets are, on both sides of them. Too few targets
  // give only the ends of a line.
  bool sample_about(std::vector<Complex> targets, int count) {
    for (Complex& target : targets) target = std::sqrt(side_ * target);
    std::sort(targets.begin(), targets.end(),
              [](Complex a, Complex b) { return a.real() < b.real(); });
    const double turn = std::fmod(0.5 + kRoundShift * rounds_++, 1.);
    span_ = std::max(span_, (targets.back() - targets.front()).real());
    const int first = static_cast<int>(samples_.size()),
              last = static_cast<int>(targets.size()) - 1;
    samples_.resize(first + count);
    parallel_for(count, [&](int k) {
      const double share = (k + turn) / count;
      const Complex along = last < count
                                ? targets.front() + share * (targets.back() - targets.front())
                                : targets[static_cast<std::size_t>(share * (last + 1))];
      const double height =
          std::min(kSampleHeight * span_, along.real() / 4) * (1 + turn + 1. * k / count) / 2;
      const Complex place = along + (k % 2 ? kI : -kI) * height;
      samples_[first + k] = {place, response_(side_ * place * place)};
    });
    return span_ > 0 && std::all_of(samples_.begin() + first, samples_.end(), [](const Sample& s) {
             return std::all_of(s.value.data.begin(), s.value.data.end(), is_finite);
           });
  }

  int sample_count() const { return static_cast<int>(samples_.size()); }

  std::vector<Complex> poles_in_box() const {
    std::vector<Complex> inside;
    for (Complex pole : interpolant_poles(samples_, samples_[1].place + kI * span_)) {
      const Complex z = side_ * pole * pole;
      if (pole.real() > 0 && function_.box().holds(z)) inside.push_back(z);
    }
    return inside;
  }

 private:
  const AnalyticFunction& function_;
  const std::function<Matrix(Complex)>& response_;
  double side_, span_ = 0;
  int rounds_ = 0;
  std::vector<Sample> samples_;
};

}  // namespace

int ports_for(double roots) {
  return roots < kFewestRoots ? 0 : static_cast<int>(kPortsPerRoot * roots) + 1;
}

std::vector<Estimate> response_poles(const AnalyticFunction& function,
                                     const std::function<Matrix(Complex)>& response,
                                     const std::vector<Complex>& hints, const Goal& goal) {
  if (goal.absolute < kFinestPoleGoal) return {};
  const Box& box = function.box();
  const double middle = (box.bottom + box.top) / 2;
  std::vector<Complex> targets = hints, poles;
  if (hints.empty()) targets = {{box.left, middle}, {box.right, middle}};
  PoleFinder finder(function, response);
  std::vector<Estimate> settled;
  for (int count = kFirstSamples; !targets.empty() && finder.sample_count() < kMostSamples;
       count = kMoreSamples) {
    if (!finder.sample_about(targets, count)) break;
    const std::vector<Complex> last = std::exchange(poles, finder.poles_in_box());
    settled.clear(), targets.clear();
    const std::vector<int> partners = nearest_pairs(poles, last);
    for (std::size_t k = 0; k < poles.size(); ++k) {
      const Complex z = poles[k];
      const double move = partners[k] < 0 ? kInfinity : modulus(z - last[partners[k]]);
      // The zeros of a real function that are not real are left to the search.
      const double uncertainty = move + (function.is_real() ? std::abs(z.imag()) : 0);
      if (uncertainty <= std::min(goal.absolute, goal.relative * modulus(z))) {
        settled.push_back({function.is_real() ? z.real() : z, uncertainty});
      } else if (count == kFirstSamples || move < kLikelyPole * modulus(z)) {
        targets.push_back(z);
      }
    }
    // A few roots take less time one by one than another round does.
    const std::size_t expected = hints.empty() ? settled.size() + targets.size() : hints.size();
    if (settled.size() + kMoreSamples >= expected) break;
  }
  return settled;
}

}  // namespace gw
