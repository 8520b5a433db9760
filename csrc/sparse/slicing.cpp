#include "sparse/slicing.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "sparse/arnoldi.hpp"
#include "sparse/perturbation.hpp"

namespace gw {
namespace {

// Tuned: for speed. One shift serves this many roots, whose offsets differ by at most this factor,
// in about the time that one more factorisation takes.
constexpr int kRootsPerShift = 8;
constexpr double kWidestSlice = 15, kWidestGroup = 30;
// Tuned: backward waves are strongly bound, so they are sought down to the top over this factor.
constexpr double kScannedRatio = 200;
// Tuned: the most steps, which is the first number plus the second for each root.
constexpr int kBaseSteps = 60, kStepsPerRoot = 12;
// Tuned: for speed. A factorisation takes as long as the first number of steps. The Ritz values of
// k steps take as long as the second number times k^3 steps would with one unknown.
constexpr double kStepsPerFactorisation = 2.5, kRitzCost = 0.5;
// Tuned: each start slows the others. One is added after this many steps that lack a root, unless
// the slice's ends differ by more than this factor, and it is better cut.
constexpr int kStepsPerStart = 8;
constexpr double kWideSlice = 1.5;
// Arbitrary: guesses that are this many times their error apart keep their roots apart.
constexpr double kClearGap = 4;
// Arbitrary: the groups that are solved at once. Each holds its own factors in memory.
constexpr std::size_t kGroupsAtOnce = 4;
// Tuned: this many steps show a forward and a backward root that cancel in the count.
constexpr int kScanningSteps = 12;
// Arbitrary: a root has converged when it is also known to this share of its distance from the
// shift, which keeps its vector and its side of a cut right.
constexpr double kSettled = 1e-5;
// Tuned: a complex value this near to the real axis, for its distance from the shift, is a real
// root whose imaginary part is round-off.
constexpr double kNearlyReal = 1e-5;
// Arbitrary: a shift stands aside from a guess or a midpoint by this share, since a root exactly at
// the shift would swamp the others. It is no simple fraction. A lone real root takes the second.
constexpr double kAside = 1.37e-3, kAsideOfLone = 1.37e-6;
// Arbitrary: guesses this near to each other, for their distance from the shift, may be one
// multiple root. They are never parted, and each needs a start of its own.
constexpr double kMultiple = 1e-3;
// Tuned: the share of a Rayleigh correction that may still be wrong. It is of second order.
constexpr double kLeftByRayleigh = 0.01;
// Tuned: so a real root that stands apart from the others may end this far from its goal.
constexpr double kGainOfRayleigh = 1e3;
// Arbitrary: two values of Im n agree within this many uncertainties.
constexpr double kDampingSlack = 100;
// Tuned: the least relative error of an eigenvector.
constexpr double kVectorRoundOff = 1e-14;
// Derived: this many bisections of the logarithm reach round-off from any range.
constexpr int kDeepestSlice = 56;
// Derived: each failed probe halves a slice, and this many leave it narrow. Later ones meet noise.
constexpr int kMostFailedProbes = 14;

// An Arnoldi iteration about one offset, which knows what the range asks of a root.
class Probe {
 public:
  Probe(const Pencil& pencil, const RootRange& range, const Factors& factors, Complex shift,
        int starts)
      : pencil_(pencil),
        range_(range),
        shift_(shift),
        arnoldi_(pencil, factors, range.origin + shift) {
    for (int i = 0; i < starts; ++i) arnoldi_.add_start();
  }

  // The Ritz pairs in the range after some more steps, or nothing once the steps are used up.
  std::optional<std::vector<RitzPair>> look(int wanted) {
    if (arnoldi_.is_exhausted()) arnoldi_.add_start();
    if (steps_ >= kBaseSteps + kStepsPerRoot * wanted) return {};
    // The looks may take as long as the steps between them, unless those are a third of all.
    const double stride = std::min(kRitzCost * std::pow(steps_, 3) / pencil_.size(), steps_ / 3.);
    const int steps = std::max(1 + static_cast<int>(stride), wanted - steps_);
    arnoldi_.advance(steps);
    steps_ += steps;
    std::vector<RitzPair> inside;
    for (RitzPair& pair : arnoldi_.pairs()) {
      const Complex z = offset(pair);
      const double slack = kNearlyReal * modulus(pair.distance) + pair.uncertainty +
                           std::min(range_.goal, kSettled * z.real());
      if (z.real() < range_.low || z.real() >= range_.high) continue;
      if (!range_.is_real || std::abs(z.imag()) <= slack) inside.push_back(std::move(pair));
    }
    return inside;
  }

  Complex offset(const RitzPair& pair) const { return shift_ + pair.distance; }
  // `gap` is the least that the distance to any other root can be.
  bool is_settled(const RitzPair& pair, double gap = 0) const {
    return pair.uncertainty <= std::min(range_.goal, kSettled * modulus(pair.distance)) ||
           stands_apart(pair, gap);
  }
  bool has_scanned(int times = 1) const { return steps_ >= times * kScanningSteps; }
  // Notes that a root is lacking, and says whether that has gone on for long.
  bool is_stalled() {
    if (lacking_since_ == 0) lacking_since_ = steps_;
    return steps_ - lacking_since_ >= kStepsPerStart;
  }
  void add_start() { arnoldi_.add_start(), lacking_since_ = 0; }

  // +1 or -1, as the root carries power along +z or against it.
  int direction(const RitzPair& pair) const {
    const Vector vector = arnoldi_.eigenvector(pair);
    const auto form = quadratic_form(pencil_, vector, vector);
    return (form[1] + 2. * (range_.origin + offset(pair)) * form[2]).real() > 0 ? 1 : -1;
  }

  // Small pivots may have cost the factors some digits. The Rayleigh functional of the pencil
  // itself measures that, and for a Hermitian one it also mends it.
  PencilRoot root(const RitzPair& pair, double gap = 0) const {
    Vector vector = arnoldi_.eigenvector(pair);
    const Complex z = range_.is_real ? offset(pair).real() : offset(pair);
    const std::vector<Quadratic> forms = sparse_arithmetic().element_forms(pencil_, vector, vector);
    const Complex correction = nearest_root(sum_of(forms), range_.origin + z) - (range_.origin + z);
    const double size = modulus(correction);
    const bool mends = range_.is_real && size < kSettled * z.real();
    PencilRoot root{mends ? z + correction.real() : z,
                    (mends && stands_apart(pair, gap) ? kLeftByRayleigh : 1) * pair.uncertainty +
                        (mends ? kLeftByRayleigh : 1) * size,
                    {}};
    if (!range_.is_real) {
      const double vector_error = pair.uncertainty / modulus(pair.distance) + kVectorRoundOff;
      const auto [imaginary, uncertainty] =
          damping(pencil_, range_.origin + z, vector, forms, vector_error);
      // A root that carries no power, as an evanescent one, has an Im n that is no loss.
      const double known_to = root.uncertainty + kVectorRoundOff;
      const bool agrees =
          std::abs(imaginary - (range_.origin + z).imag()) < kDampingSlack * known_to;
      if (uncertainty < known_to && agrees) {
        root.offset.imag(imaginary - range_.origin.imag());
        root.imag_uncertainty = uncertainty + 2 * kEpsilon * std::abs(range_.origin.imag());
      }
    }
    if (range_.wants_vectors) root.vector = std::move(vector);
    return root;
  }

 private:
  // Its vector then errs by the uncertainty over the gap, and the Rayleigh functional by the
  // square.
  bool stands_apart(const RitzPair& pair, double gap) const {
    return range_.is_real &&
           pair.uncertainty <= std::min(kGainOfRayleigh * range_.goal, kSettled * gap);
  }

  const Pencil& pencil_;
  RootRange range_;
  Complex shift_;
  Arnoldi arnoldi_;
  int steps_ = 0, lacking_since_ = 0;
};

struct Cut {
  double offset;
  int count;
};

// Adds the roots of a slice if they agree with its net count.
bool probe_slice(Probe probe, int net_count, bool is_wide, PencilRoots& roots) {
  while (const auto pairs = probe.look(std::abs(net_count))) {
    const auto is_settled = [&](const RitzPair& pair) { return probe.is_settled(pair); };
    if (!probe.has_scanned() || !std::all_of(pairs->begin(), pairs->end(), is_settled)) continue;
    int net = 0;
    for (const RitzPair& pair : *pairs) net += probe.direction(pair);
    if (net == net_count) {
      for (const RitzPair& pair : *pairs) roots.push_back(probe.root(pair));
      return true;
    }
    if (!probe.is_stalled()) continue;
    if (is_wide) return false;  // a missing root is then far more likely distant than multiple
    probe.add_start();
  }
  return false;
}

class Slicer {
 public:
  Slicer(const Pencil& pencil, const RootRange& range) : pencil_(pencil), range_(range) {}

  // Adds the roots between two cuts, and says whether they agree with the counts.
  bool slice(Cut low, Cut high, bool scan, int depth = 0) {
    const int net_count = low.count - high.count;
    if (net_count == 0 && !scan) return true;
    if (depth == kDeepestSlice || failures_ > kMostFailedProbes) return false;
    RootRange range = range_;
    range.low = low.offset, range.high = high.offset;
    const double ratio = high.offset / low.offset;
    const bool is_narrow = ratio - 1 < kMultiple;
    const bool is_ready =
        ratio <= kWidestSlice && (std::abs(net_count) <= kRootsPerShift || is_narrow);
    Cut middle{low.offset * std::pow(ratio, 0.5 + kAside), 0};
    {
      const auto factors =
          sparse_arithmetic().factorise(pencil_, range.origin + middle.offset, is_ready);
      middle.count = factors->negative_pivots;
      const int starts = is_narrow ? std::abs(net_count) : std::clamp(std::abs(net_count), 1, 2);
      const std::size_t before = roots.size();
      if (is_ready && probe_slice({pencil_, range, *factors, middle.offset, starts}, net_count,
                                  ratio > kWideSlice, roots)) {
        if (roots.size() > before) failures_ = 0;
        return true;
      }
    }
    failures_ += is_ready;
    scan = scan && !is_narrow;
    return slice(low, middle, scan, depth + 1) && slice(middle, high, scan, depth + 1);
  }

  PencilRoots roots;

 private:
  const Pencil& pencil_;
  RootRange range_;
  int failures_ = 0;  // since the last root
};

// The guesses from `first` to before `last`, of a list that rises in the real part.
struct Group {
  const std::vector<Complex>& guesses;
  int first, last;

  int size() const { return last - first; }
  Complex centre(double aside = kAside) const {
    double imaginary = 0;
    for (int i = first; i < last; ++i) imaginary += guesses[i].imag() / size();
    return {(1 + aside) * std::sqrt(guesses[first].real() * guesses[last - 1].real()), imaginary};
  }
  double gap_before(int i) const {
    return modulus(guesses[i] - guesses[i - 1]) / guesses[i].real();
  }
  int nearest(Complex z) const {
    const auto is_nearer = [z](Complex a, Complex b) { return modulus(a - z) < modulus(b - z); };
    return static_cast<int>(std::min_element(guesses.begin(), guesses.end(), is_nearer) -
                            guesses.begin());
  }
  // From a root to the edge, and to where the other guesses may have theirs.
  double gap_round(Complex z, double guess_error) const {
    double gap = z.real();
    for (int i = 0, own = nearest(z); i < static_cast<int>(guesses.size()); ++i) {
      if (i != own) gap = std::min(gap, modulus(guesses[i] - z) - guess_error);
    }
    return gap;
  }
  int multiplicity() const {
    int most = 1;
    for (int i = first + 1, run = 1; i < last; ++i) {
      const bool is_same =
          modulus(guesses[i] - guesses[i - 1]) < kMultiple * modulus(guesses[i] - centre());
      most = std::max(most, run = is_same ? run + 1 : 1);
    }
    return most;
  }
  bool is_compact() const {
    const auto is_near = [this](Complex z) {
      return std::abs((z - centre()).imag()) <= guesses[first].real();
    };
    return size() <= kRootsPerShift &&
           guesses[last - 1].real() <= kWidestGroup * guesses[first].real() &&
           std::all_of(guesses.begin() + first, guesses.begin() + last, is_near);
  }
  // The steps to expect. Each gains as Chebyshev's polynomials do, on the ratio of the distances
  // from the shift to its farthest root and to the nearest that it does not want.
  double steps(const RootRange& range) const {
    constexpr double kSlowestRatio = 0.9;  // Tuned: the unwanted roots are seldom so dense.
    const Complex shift = centre();
    double farthest = 0, unwanted = shift.real() - std::max(range.low, 0.);
    for (int i = 0; i < static_cast<int>(guesses.size()); ++i) {
      const double distance = modulus(guesses[i] - shift);
      if (i >= first && i < last) farthest = std::max(farthest, distance + range.guess_error);
      if (i < first || i >= last) unwanted = std::min(unwanted, distance);
    }
    const double ratio = std::min(farthest / std::abs(unwanted), kSlowestRatio);
    const double gain = ratio / (1 + std::sqrt(1 - ratio * ratio));
    return size() +
           multiplicity() * std::log(std::min(range.goal / farthest, kSettled)) / std::log(gain);
  }
};

// A root belongs to the group of the guess that is nearest to it, so none is found twice.
std::optional<PencilRoots> probe_group(const Pencil& pencil, const RootRange& range,
                                       const Group& group) {
  const Complex shift = group.centre(range.is_real && group.size() == 1 ? kAsideOfLone : kAside);
  const auto factors = sparse_arithmetic().factorise(pencil, range.origin + shift, true);
  Probe probe(pencil, range, *factors, shift, group.multiplicity());
  while (const auto pairs = probe.look(group.size())) {
    std::vector<std::pair<double, const RitzPair*>> own;
    for (const RitzPair& pair : *pairs) {
      const int guess = group.nearest(probe.offset(pair));
      if (guess < group.first || guess >= group.last) continue;
      own.emplace_back(modulus(probe.offset(pair) - group.guesses[guess]), &pair);
    }
    std::sort(own.begin(), own.end());
    own.resize(std::min<std::size_t>(own.size(), group.size()));
    const auto gap = [&](const auto& entry) {
      return group.gap_round(probe.offset(*entry.second), range.guess_error);
    };
    const auto is_settled = [&](auto& entry) {
      return probe.is_settled(*entry.second, gap(entry));
    };
    if (own.empty() || !std::all_of(own.begin(), own.end(), is_settled)) continue;
    if (static_cast<int>(own.size()) == group.size()) {
      PencilRoots roots;
      for (const auto& entry : own) roots.push_back(probe.root(*entry.second, gap(entry)));
      return roots;
    }
    if (probe.is_stalled()) probe.add_start();
  }
  return {};
}

// Parts a group at its widest gap, where it must or where that saves time. Adds the parts to a
// list, and gives their cost in steps.
double plan_groups(const RootRange& range, const Group& group, std::vector<Group>& groups) {
  int widest = group.first + 1;
  for (int i = widest; i < group.last; ++i) {
    if (group.gap_before(i) > group.gap_before(widest)) widest = i;
  }
  const double own_cost = kStepsPerFactorisation + group.steps(range);
  const bool can_part = group.size() > 1 && group.gap_before(widest) >= kSettled;
  const bool must_part = can_part && !group.is_compact();
  if (must_part || (can_part && modulus(group.guesses[widest] - group.guesses[widest - 1]) >
                                    kClearGap * range.guess_error)) {
    const std::size_t before = groups.size();
    double cost = plan_groups(range, {group.guesses, group.first, widest}, groups);
    cost += plan_groups(range, {group.guesses, widest, group.last}, groups);
    if (must_part || cost < own_cost) return cost;
    while (groups.size() > before) groups.pop_back();
  }
  groups.push_back(group);
  return own_cost;
}

}  // namespace

void sort_falling(PencilRoots& roots) {
  std::stable_sort(roots.begin(), roots.end(),
                   [](auto& a, auto& b) { return a.offset.real() > b.offset.real(); });
}

int negative_eigenvalues(const Pencil& pencil, double n) {
  return sparse_arithmetic().factorise(pencil, n, false)->negative_pivots;
}

std::optional<PencilRoots> slice_spectrum(const Pencil& pencil, const RootRange& range,
                                          int low_count, int high_count) {
  // Only the upper part is scanned where it counts no root.
  const Cut low{range.low, low_count}, high{range.high, high_count};
  Cut middle = low;
  if (range.high > kScannedRatio * range.low) {
    middle.offset = range.high / kScannedRatio * (1 + kAside);
    middle.count = negative_eigenvalues(pencil, range.origin.real() + middle.offset);
  }
  Slicer slicer(pencil, range);
  if (!slicer.slice(middle, high, true) || !slicer.slice(low, middle, false)) return {};
  sort_falling(slicer.roots);
  return std::move(slicer.roots);
}

std::optional<PencilRoots> roots_near(const Pencil& pencil, const RootRange& range,
                                      std::vector<Complex> guesses) {
  for (Complex& guess : guesses) guess.real(std::max(guess.real(), range.low));
  std::sort(guesses.begin(), guesses.end(),
            [](Complex a, Complex b) { return a.real() < b.real(); });
  std::vector<Group> groups;
  if (!guesses.empty()) plan_groups(range, {guesses, 0, static_cast<int>(guesses.size())}, groups);
  PencilRoots roots;
  for (std::size_t first = 0; first < groups.size(); first += kGroupsAtOnce) {
    std::vector<std::optional<PencilRoots>> found(std::min(kGroupsAtOnce, groups.size() - first));
    parallel_for(static_cast<int>(found.size()),
                 [&](int k) { found[k] = probe_group(pencil, range, groups[first + k]); });
    for (std::optional<PencilRoots>& own : found) {
      if (!own) return {};
      std::move(own->begin(), own->end(), std::back_inserter(roots));
    }
  }
  sort_falling(roots);
  return roots;
}

PencilRoots roots_about(const Pencil& pencil, Complex shift,
                        const std::function<bool(Complex)>& is_wanted, int starts, double goal) {
  const auto factors = sparse_arithmetic().factorise(pencil, shift, true);
  Probe probe(pencil, {0, -kInfinity, kInfinity, goal, false}, *factors, shift, starts);
  PencilRoots roots;
  for (bool is_done = false; !is_done;) {
    const auto pairs = probe.look(0);
    if (!pairs) break;
    roots.clear();
    is_done = probe.has_scanned(starts);
    for (const RitzPair& pair : *pairs) {
      if (!is_wanted(probe.offset(pair))) continue;
      if (pair.uncertainty <= goal) roots.push_back({probe.offset(pair), pair.uncertainty, {}});
      is_done &= pair.uncertainty <= goal;
    }
  }
  return roots;
}

}  // namespace gw
