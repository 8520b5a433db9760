#include "methods/determinant/refinement.hpp"

#include "methods/determinant/continuation.hpp"
#include "methods/determinant/count.hpp"
#include "methods/determinant/error_estimate.hpp"

namespace gw {
namespace {

// Tuned: a level gains if it lowers the worst error by this factor.
constexpr double kLevelGain = 0.5;
// Tuned: an ill-conditioned method that has reached this error loses a root only to round-off.
constexpr double kRoughlyConverged = 1e-3;
// Derived: ripples that shift n by less than this are round-off in the outline.
constexpr double kSmallestRipple = 1e-14;
// Tuned: the level whose quadrature serves a fixed order, and the accuracy of its roots.
constexpr int kLevelOfFixedOrder = 3;
constexpr double kFixedOrderAccuracy = 1e-11;

// The best level so far, and whether the later ones still gain on it.
class BestLevel {
 public:
  explicit BestLevel(const Search& search) : search_(search) {}

  std::optional<Level>& level() { return best_; }
  int stalls() const { return stalls_; }
  bool is_roughly_converged() const { return best_ && best_->worst < kRoughlyConverged; }

  // A level that need not gain does not count as a stall.
  void consider(const Level& level, bool must_gain) {
    const bool gains = best_ && level.worst < kLevelGain * best_->worst;
    stalls_ = gains ? 0 : stalls_ + must_gain;
    if (best_ && best_->resolution.level == level.resolution.level - 1) {
      widen_errors(search_, *best_, level);
    }
    if (level.is_intact() && (!best_ || level.worst <= best_->worst)) best_ = level;
  }

 private:
  const Search& search_;
  std::optional<Level> best_;
  int stalls_ = 0;
};

// The level that an answer comes from.
struct Outcome {
  Level level;
  bool complete;
  MeasuredError measured{};
};

// Goes on from a level whose roots are known. Nothing where no level kept all its roots.
std::optional<Outcome> refine(const RefinedMethod& method, const Search& search,
                              const Resolution& base, Level previous) {
  const Task& task = search.task();
  const Convergence convergence = method.convergence();
  const int start = previous.resolution.level;
  const int patience = task.has_fallback ? 1 : convergence.patience;
  BestLevel best(search);
  for (int index = start + 1; best.stalls() < patience; ++index) {
    const auto resolution =
        method.resolution_at(task.guide, base, index, previous.resolution.nodes);
    std::optional<Level> level =
        resolution ? search.next_level(*resolution, previous) : std::nullopt;
    if (!level) break;

    // Follow the roots. One that is lost is sought again, unless round-off is the likely cause.
    const bool past_its_best =
        best.is_roughly_converged() || (task.has_fallback && index > kLeastFinalLevel);
    const bool loss_is_noise = convergence.ill_conditioned && best.level() && past_its_best;
    search.for_each_set(*level, [&](RootSet& set, const Determinant& determinant) {
      search.follow_from_below(set, determinant);
      if (!set.intact && !loss_is_noise) {
        search.find_missing(set, determinant, search.rough_goal(index));
      }
      search.classify(set, determinant);
    });
    if (!level->is_intact() && loss_is_noise) break;

    // Stop if they have settled and the count agrees.
    const bool resolved = previous.matrix->unresolved() <= std::max(task.tol, kSmallestRipple);
    const bool settled = estimate_errors(search, *level) && resolved && index >= kLeastFinalLevel;
    if (settled && confirm_count(search, previous, *level)) {
      const MeasuredError measured{index - 1, previous.resolution.order, level->worst};
      return Outcome{std::move(*level), true, measured};
    }

    // Otherwise keep the best level. The first levels, and those that meet a new ripple of the
    // outline, need not gain on it.
    const bool errors_hold = resolved && level->is_intact() && !settled;
    if (!errors_hold) level->worst = kInfinity;
    best.consider(*level, !level->is_intact() || (resolved && index > start + kLeastFinalLevel));
    previous = std::move(*level);
  }
  if (!best.level()) return {};
  Level& last = *best.level();
  const bool complete =
      !task.has_fallback && std::isfinite(last.worst) && count_level(search, last);
  return Outcome{std::move(last), complete};
}

std::optional<Outcome> find_and_refine(const RefinedMethod& method, const Search& search,
                                       const Resolution& base,
                                       const std::vector<Neighbour>& neighbours) {
  Level level = search.first_level();
  if (neighbours.empty()) {
    search.for_each_set(level, [&](RootSet& set, const Determinant& determinant) {
      search.find_many(set, determinant);
      search.find_missing(set, determinant, search.rough_goal(0));
      search.classify(set, determinant);
    });
  } else {
    MeasuredError measured = determinant_state(*neighbours[0].solution).measured;
    if (continue_roots(search, level, neighbours) && inherit_errors(search, level, measured)) {
      ++measured.age;
      return Outcome{std::move(level), true, measured};
    }
  }
  return refine(method, search, base, std::move(level));
}

}  // namespace

std::optional<Solution> RefinedMethod::solve_by_levels(
    const Task& task, const Resolution& base, const std::vector<Neighbour>& neighbours) const {
  const int start = task.order > 0       ? kLevelOfFixedOrder
                    : neighbours.empty() ? 0
                                         : starting_level(*neighbours[0].solution, task.tol);
  const std::optional<Resolution> first = resolution_at(task.guide, base, start, 0);
  if (!first) return {};
  if (task.order > 0) {
    Solution solution = search_once(*this, task, *first, kFixedOrderAccuracy);
    solution.fixed = true;
    return solution;
  }
  for (int attempt = 0;; ++attempt) {
    const Search search(*this, task, *first, attempt);
    const std::optional<Outcome> outcome = find_and_refine(*this, search, base, neighbours);
    // A root on the edge of a cell stops its count, and other cells have other edges.
    const bool retry = outcome ? search.has_root_on_seam(outcome->level) : !task.has_fallback;
    if (retry && attempt + 1 < kCoverAttempts) continue;
    if (!outcome) return {};
    Solution solution = search.solution(outcome->level, outcome->complete, outcome->measured);
    solution.fixed = task.nodes > 0;
    return solution;
  }
}

}  // namespace gw
