#include "methods/fem/bend.hpp"

#include <algorithm>

#include "methods/fem/assembly.hpp"
#include "sparse/perturbation.hpp"
#include "sparse/resonances.hpp"

namespace gw::fem {
namespace {

// Tuned: the coarsest level on which a stretched exterior tells a mode from a false root.
constexpr int kFollowingOrder = 3;
constexpr double kFollowingTol = 1e-4, kFollowingGoal = 1e-8;
// Tuned: a step is accepted if this share of each new field lies in the span of the old ones, and
// the other way round.
constexpr double kLeastShareKept = 0.75;
// Arbitrary: the shortest step, as a share of the curvature that was reached, and of the whole.
constexpr double kShortestStep = 0.02, kShortestFirstStep = 1e-4;
// Arbitrary: a mode whose Im n has grown by this share of its distance from the continuum is no
// longer a resonance that stands out from it.
constexpr double kMostWidth = 0.5;

struct Branch {
  Complex straight, n;
  Vector vector{};
  Complex slope = 0;  // of n, in the square of the share of the curvature
};

class Continuation {
 public:
  Continuation(const Layout& layout, const Located& straight)
      : setting_(layout.setting()),
        space_(layout.mesh(kFollowingOrder), setting_.materials.fillings),
        least_gap_(straight.gap) {
    for (Complex n : straight.indices) branches_.push_back({n, n});
  }

  Bent run() {
    start();
    for (double step = 1; share_ < 1 && !branches_.empty();) {
      const double next = std::min(1., share_ + step);
      const bool is_shortest = next - share_ < std::max(kShortestStep * share_, kShortestFirstStep);
      step = (next - share_) * (advance(next, is_shortest) ? 2 : 0.4);
    }
    const Pencil pencil = turned_pencil(space_, setting_.materials);
    drop([&](const Branch& branch) { return !stays_when_turned(pencil, branch.n, gap(branch)); });
    result_.located.is_counted = true;
    for (const Branch& branch : branches_) {
      result_.located.indices.push_back(branch.n);
      result_.located.gap = std::min(result_.located.gap, gap(branch));
    }
    return result_;
  }

 private:
  double gap(const Branch& branch) const {
    const double edge = setting_.edge.index.real();
    return branch.straight.real() > edge ? std::max(branch.straight.real(), branch.n.real()) - edge
                                         : least_gap_;
  }

  double least_gap() const {
    double least = kInfinity;
    for (const Branch& branch : branches_) least = std::min(least, gap(branch));
    return least;
  }

  template <class Test>
  void drop(Test is_lost) {
    std::vector<Branch> kept;
    for (Branch& branch : branches_)
      is_lost(branch) ? result_.lost.push_back(branch.straight) : kept.push_back(std::move(branch));
    branches_ = std::move(kept);
  }

  // The branch nearest to the continuum is the one that gives trouble.
  void drop_weakest() {
    const double least = least_gap();
    bool is_first = true;
    drop([&](const Branch& branch) {
      return gap(branch) == least && std::exchange(is_first, false);
    });
  }

  Pencil pencil_at(double share) const {
    Coordinates coordinates = space_.mesh.coordinates;
    coordinates.curvature *= share;
    return assemble_in(coordinates, space_, setting_.materials.fillings);
  }

  // The roots come by falling Re n, and the branches are put in the order of their guesses.
  std::optional<PencilRoots> roots_at(const Pencil& pencil, double share) {
    const auto guess = [&](const Branch& branch) {
      return branch.n + branch.slope * (share * share - share_ * share_);
    };
    std::sort(branches_.begin(), branches_.end(),
              [&](auto& a, auto& b) { return guess(a).real() > guess(b).real(); });
    std::vector<Complex> guesses;
    for (const Branch& branch : branches_) guesses.push_back(guess(branch));
    return resonances_near(pencil, guesses, least_gap(), kFollowingGoal, true);
  }

  void start() {
    drop([&](const Branch& branch) { return !(gap(branch) > 0); });
    metric_ = pencil_at(0);
    std::optional<PencilRoots> roots;
    while (!(roots = roots_at(metric_, 0))) drop_weakest();
    const ElementMesh& mesh = space_.mesh;
    for (std::size_t k = 0; k < mesh.elements.size(); ++k) {
      if (mesh.is_stretched(mesh.elements[k]))
        metric_.elements[k] = std::make_shared<ElementMatrix>();
    }
    for (std::size_t k = 0; k < branches_.size(); ++k) {
      branches_[k].n = (*roots)[k].offset;
      branches_[k].vector = std::move((*roots)[k].vector);
    }
  }

  // Says whether the step was taken. The shortest one gives up the branches that fail it.
  bool advance(double share, bool is_shortest) {
    const Pencil pencil = pencil_at(share);
    std::optional<PencilRoots> roots;
    while (!(roots = roots_at(pencil, share)) && is_shortest) drop_weakest();
    if (!roots) return false;
    std::vector<const Vector*> old_vectors, new_vectors;
    for (const Branch& branch : branches_) old_vectors.push_back(&branch.vector);
    for (const PencilRoot& root : *roots) new_vectors.push_back(&root.vector);
    // Two new fields may both resemble one old field, and so the test goes both ways.
    const std::vector<double> kept = mutual_shares(metric_, old_vectors, new_vectors);
    const auto is_kept = [](double share_kept) { return share_kept >= kLeastShareKept; };
    if (!is_shortest && !std::all_of(kept.begin(), kept.end(), is_kept)) return false;
    for (std::size_t k = 0; k < branches_.size(); ++k) {
      Branch& branch = branches_[k];
      const Complex n = (*roots)[k].offset;
      branch.slope = (n - std::exchange(branch.n, n)) / (share * share - share_ * share_);
      branch.vector = is_kept(kept[k]) ? std::move((*roots)[k].vector) : Vector();
    }
    share_ = share;
    drop([&](const Branch& branch) {
      return branch.vector.empty() ||
             (branch.n - branch.straight).imag() > kMostWidth * gap(branch);
    });
    return true;
  }

  const Setting& setting_;
  Space space_;
  Pencil metric_;  // without the stretch, so that its A2 gives the overlap of two transverse fields
  double least_gap_, share_ = 0;  // the latter of the curvature
  std::vector<Branch> branches_;
  Bent result_;
};

}  // namespace

Bent follow_into_bend(std::shared_ptr<const Setting> setting, const Located& straight, bool leaks) {
  if (straight.indices.empty()) return {{{}, kInfinity, true}, {}};
  double low = kInfinity;
  for (Complex n : straight.indices) low = std::min(low, n.real());
  const double high = setting->materials.top;
  const Layout layout(setting, {low, high, kFollowingTol, Radiation{straight.gap, leaks}});
  return Continuation(layout, straight).run();
}

}  // namespace gw::fem
