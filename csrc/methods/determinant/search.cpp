#include "methods/determinant/search.hpp"

#include <utility>

#include "methods/determinant/cells.hpp"
#include "roots/locate.hpp"
#include "roots/pairing.hpp"

namespace gw {
namespace {

using Status = Root::Status;

// Tuned: a mode's one-sided residual falls below the first. A root that is still undecided at the
// end counts as a mode below the second.
constexpr double kModeResidual = 3e-3, kLikelyModeResidual = 0.06;
// Tuned: a spurious root's residual changes by less than this share from level to level. So may a
// mode's by chance, but that stays within this multiple of the square root of its relative move.
constexpr double kSteadyResidual = 0.1, kResidualPerMove = 30;
// Tuned: several spurious roots in one place have no steady residual, but one above this, long
// after they have stopped moving by more than this share.
constexpr double kGrossResidual = 0.3, kSettledMove = 1e-8;

// Tuned: the relative tolerance is this multiple of `tol`, within these bounds.
constexpr double kRelativePerAbsolute = 1e3, kTightestRelative = 1e-7, kLoosestRelative = 0.05;
// Tuned: the shares of the tolerances, and of a root's move, to which an iteration is taken, so
// that its own error does not count beside that of the truncation.
constexpr double kIterationShare = 0.003, kRelativeIterationShare = 0.01, kMoveShare = 0.01;
constexpr double kPredictionShare = 0.1;
// Tuned: a root that comes at once has a far safer uncertainty, and may have this many times more.
constexpr double kSlackAtOnce = 10;
// Tuned: about the truncation error of the first level, and the relative goal of later searches.
constexpr Goal kFirstLevelGoal{1e-7, 1e-5};
constexpr double kRoughRelativeGoal = 1e-7;
// Derived: below the rounding of n, so that the relative goal decides.
constexpr double kFullAccuracy = 1e-16;

// Tuned: as shares of the mean spacing of the roots, the move that is expected of a new root, and
// the move after which a root may be another one. Moves below this share of `tol` are noise.
constexpr double kFirstMove = 2e-3, kSuspectMove = 1e-3, kNegligibleMove = 0.1;
// Tuned: two roots are the same within this many times their uncertainties.
constexpr double kSameRoot = 10;
// Tuned: the rounding errors, in units of kEpsilon, that the wavenumbers in a matrix gather, and
// the safety factor on an iteration's uncertainty where no second level checks it.
constexpr double kRoundings = 12, kLoneNoiseSafety = 4;
// Tuned: a lossless guide's root is real if Im n is within its error and this share of its offset.
constexpr double kNearlyReal = 0.01;
// Tuned: a root is on a seam within this many errors, up to this share of its cell.
constexpr double kSeamErrors = 2, kWidestSeam = 1e-3;

// A root that is found again keeps its history, whether it was `known` or `lost`.
Root with_history(const Estimate& estimate, RootSet& set, std::vector<Root>& known) {
  const auto distance = [&](const Root& root) { return modulus(root.offset - estimate.z); };
  const auto same = std::find_if(known.begin(), known.end(), [&](const Root& root) {
    return distance(root) <= kSameRoot * (root.noise + estimate.uncertainty);
  });
  Root root{estimate.z, set.block, set.cell};
  if (same != known.end()) {
    root = *same;
    known.erase(same);
  } else if (!set.lost.empty()) {
    const auto lost = std::min_element(set.lost.begin(), set.lost.end(),
                                       [&](auto& a, auto& b) { return distance(a) < distance(b); });
    root.move = distance(*lost);
    root.earlier_move = lost->move;
    root.residual = lost->residual;
    set.lost.erase(lost);
  }
  root.noise = std::max(root.noise, estimate.uncertainty);
  return root;
}

// As `follow`. Only the seeds whose roots do not come at once are followed one by one.
std::vector<std::optional<Estimate>> follow_many(const Determinant& determinant,
                                                 std::vector<Seed> seeds, const Goal& goal) {
  std::vector<Complex> places;
  for (const Seed& seed : seeds) places.push_back(seed.z);
  const std::vector<Estimate> found = determinant.roots_at_once(
      1. * seeds.size(), places, {kSlackAtOnce * goal.absolute, goal.relative});
  std::vector<Complex> found_places;
  for (const Estimate& root : found) found_places.push_back(root.z);
  const std::vector<int> owners = nearest_pairs(found_places, places);
  for (std::size_t k = 0; k < found.size(); ++k) {
    if (owners[k] >= 0) seeds[owners[k]] = {found[k].z, 0, false};
  }
  std::vector<std::optional<Estimate>> estimates = follow(determinant, seeds, goal);
  // A cluster with a seed that is still wanted has been followed as a whole.
  for (std::size_t k = 0; k < found.size(); ++k) {
    if (owners[k] < 0 || !estimates[owners[k]]) continue;
    double& uncertainty = estimates[owners[k]]->uncertainty;
    uncertainty = std::max(uncertainty, found[k].uncertainty);
  }
  return estimates;
}

}  // namespace

std::vector<Complex> RootSet::offsets() const {
  std::vector<Complex> all;
  for (const Root& root : roots) all.push_back(root.offset);
  return all;
}

bool Level::is_counted() const {
  return std::all_of(sets.begin(), sets.end(), [](const RootSet& set) { return set.counted; });
}

bool Level::is_intact() const {
  return std::all_of(sets.begin(), sets.end(), [](const RootSet& set) { return set.intact; });
}

Search::Search(const DeterminantMethod& method, const Task& task, const Resolution& first,
               int attempt)
    : method_(method), task_(task), first_{first, method.make_operator(task.guide, first)} {
  if (!first_.matrix) throw InputError(method.size_refusal());
  const Operator& matrix = *first_.matrix;
  cells_ = cover(task.guide, task.domain, matrix, attempt);
  for (int block : matrix.blocks()) {
    // A high symmetry has blocks whose lowest order no mode of definite media can reach.
    const int lowest = std::min(std::abs(block), std::abs(matrix.reflected(block)));
    const bool out_of_reach =
        task.guide.is_dielectric() && lowest > highest_order(first.oscillation);
    const bool stands_for_reflected = is_reflection(matrix, matrix.reflected(block));
    const bool asked_for = !method.picks_orders() || task.domain.has_order(block) ||
                           (stands_for_reflected && task.domain.has_order(matrix.reflected(block)));
    if (out_of_reach || is_reflection(matrix, block) || !asked_for) continue;
    for (int cell = 0; cell < static_cast<int>(cells_.size()); ++cell) {
      first_.sets.push_back({cell, block});
    }
  }
}

// Whether the block is not searched, because another one has the same roots.
bool Search::is_reflection(const Operator& matrix, int block) const {
  const int other = matrix.reflected(block);
  return !task_.guide.is_gyrotropic() && (block < 0 || (other >= 0 && other < block));
}

std::optional<Level> Search::next_level(const Resolution& resolution, const Level& previous) const {
  Level level{resolution, method_.make_operator(task_.guide, resolution), previous.sets};
  if (!level.matrix) return {};
  for (RootSet& set : level.sets) set.counted = false;
  return level;
}

void Search::find_many(RootSet& set, const Determinant& determinant) const {
  const Box& box = determinant.box();
  const double origin = origin_of(task_.guide, cell(set).sheet).real();
  const double expected =
      (modes_above(task_.guide, origin + box.left) - modes_above(task_.guide, origin + box.right)) /
      task_.guide.symmetry().order;
  std::vector<Root> none;
  for (const Estimate& root : determinant.roots_at_once(expected, {}, kFirstLevelGoal))
    set.roots.push_back(with_history(root, set, none));
}

void Search::find_missing(RootSet& set, const Determinant& determinant, const Goal& goal) const {
  std::optional<Located> found = locate(determinant, set.offsets(), goal);
  std::vector<Root> known;
  if (!found && !set.roots.empty()) {
    found = locate(determinant, {}, goal);
    if (found) std::swap(known, set.roots);
  }
  set.counted = set.intact = found.has_value();
  if (!found) return;
  set.samples = std::make_shared<BoundarySamples>(std::move(found->samples));
  for (const Estimate& root : found->roots) set.roots.push_back(with_history(root, set, known));
}

Goal Search::rough_goal(int level) const {
  return level == 0 ? kFirstLevelGoal : Goal{kIterationShare * task_.tol, kRoughRelativeGoal};
}

void Search::follow_from_below(RootSet& set, const Determinant& determinant) const {
  const double spacing = determinant.box().width() / static_cast<double>(set.roots.size() + 1);
  std::vector<Seed> seeds;
  for (const Root& root : set.roots) {
    const double first_move = kFirstMove * std::min(modulus(root.offset), spacing);
    seeds.push_back({root.offset, std::isfinite(root.move) ? root.move : first_move,
                     root.status != Status::kSpurious});
  }
  const auto estimates = follow_many(
      determinant, seeds,
      {kIterationShare * task_.tol, kRelativeIterationShare * relative_tol(), kMoveShare});
  std::vector<Root> before = std::exchange(set.roots, {});
  set.lost.clear();
  for (std::size_t i = 0; i < before.size(); ++i) {
    Root& root = before[i];
    if (!estimates[i]) {
      set.lost.push_back(root);
      set.intact = false;
      continue;
    }
    root.earlier_move = std::exchange(root.move, modulus(estimates[i]->z - root.offset));
    root.offset = estimates[i]->z;
    root.noise = estimates[i]->uncertainty;
    // After a long way, or a longer one than before, it may be another root.
    const bool speeds_up = root.move > root.earlier_move && root.move > kNegligibleMove * task_.tol;
    if (root.move > kSuspectMove * spacing || speeds_up) root.status = Status::kUndecided;
    set.roots.push_back(root);
  }
}

void Search::follow_predictions(RootSet& set, const Determinant& determinant) const {
  std::vector<Seed> seeds;
  for (const Root& root : set.roots) seeds.push_back({root.offset, root.noise});
  const auto estimates =
      follow(determinant, seeds, {kPredictionShare * task_.tol, kPredictionShare * relative_tol()});
  std::vector<Root> predicted = std::exchange(set.roots, {});
  for (std::size_t i = 0; i < predicted.size(); ++i) {
    if (!estimates[i]) continue;
    predicted[i].offset = estimates[i]->z;
    predicted[i].noise = estimates[i]->uncertainty;
    set.roots.push_back(predicted[i]);
  }
}

void Search::classify(RootSet& set, const Determinant& determinant) const {
  parallel_for(static_cast<int>(set.roots.size()), [&](int i) {
    Root& root = set.roots[i];
    if (root.status != Status::kUndecided) return;
    const double residual = determinant.one_sided_residual(root.offset);
    const double move = root.move / modulus(root.offset);
    const bool steady = std::abs(residual / root.residual - 1) < kSteadyResidual;
    const bool gross = std::min(residual, root.residual) > kGrossResidual && move < kSettledMove;
    if (residual < kModeResidual) {
      root.status = Status::kMode;
    } else if (gross || (steady && residual > kResidualPerMove * std::sqrt(move))) {
      root.status = Status::kSpurious;
    }
    root.residual = residual;
  });
}

bool Search::is_wanted(const Root& root) const {
  return root.status != Status::kSpurious &&
         is_in_domain(task_.guide, task_.domain, cells_[root.cell], root.offset, root.error);
}

double Search::relative_tol() const {
  return std::clamp(kRelativePerAbsolute * task_.tol, kTightestRelative, kLoosestRelative);
}

double Search::round_off(const Root& root) const {
  const double n = modulus(origin_of(task_.guide, cells_[root.cell].sheet) + root.offset);
  const double wave = std::max(first_.resolution.oscillation / task_.guide.radius(), n);
  return kRoundings * kEpsilon * task_.waves.resonance * wave * wave / n;
}

Root Search::snapped_to_axis(Root root) const {
  const bool real =
      task_.guide.is_lossless() && has_real_axis(task_.guide, cells_[root.cell].sheet);
  const double off_axis = std::abs(root.offset.imag());
  if (real && off_axis <= std::min(root.error, kNearlyReal * root.offset.real())) {
    root.offset.imag(0);
  }
  return root;
}

bool Search::has_root_on_seam(const Level& level) const {
  for (const RootSet& set : level.sets) {
    for (const Root& found : set.roots) {
      const Root root = snapped_to_axis(found);
      const double reach = std::min(kSeamErrors * root.error, kWidestSeam * cell(set).box.width());
      if (is_wanted(root) && is_on_seam(cells_, cell(set), root.offset, reach)) return true;
    }
  }
  return false;
}

Solution Search::solution(const Level& level, bool complete, const MeasuredError& measured) const {
  const auto state = std::make_shared<DeterminantState>();
  state->resolution = level.resolution;
  state->cells = cells_;
  state->measured = measured;
  Solution result{&method_, task_.domain, {},   complete && !has_root_on_seam(level),
                  false,    {},           state};
  for (const RootSet& set : level.sets) {
    state->samples.push_back(set.samples);
    std::vector<int> blocks{set.block};
    if (const int other = level.matrix->reflected(set.block); is_reflection(*level.matrix, other)) {
      blocks.push_back(other);
    }
    for (const Root& found : set.roots) {
      Root root = snapped_to_axis(found);
      result.complete &= root.status != Status::kUndecided || !is_wanted(root);
      const bool is_mode = is_wanted(root) && cell(set).box.holds(root.offset) &&
                           (root.status == Status::kMode || root.residual < kLikelyModeResidual);
      for (int block : blocks) {
        root.block = block;
        state->roots.push_back(root);
        const int index = static_cast<int>(state->roots.size()) - 1;
        const bool asked_for = !method_.picks_orders() || task_.domain.has_order(block);
        if (is_mode && asked_for) result.modes.push_back(state->mode(task_.guide, index));
      }
    }
  }
  std::stable_sort(result.modes.begin(), result.modes.end(),
                   [](const Mode& a, const Mode& b) { return a.offset.real() > b.offset.real(); });
  return result;
}

Solution search_once(const DeterminantMethod& method, const Task& task,
                     const Resolution& resolution, double relative_accuracy) {
  for (int attempt = 0;; ++attempt) {
    const Search search(method, task, resolution, attempt);
    Level level = search.first_level();
    search.for_each_set(level, [&](RootSet& set, const Determinant& determinant) {
      search.find_missing(set, determinant, {kFullAccuracy, relative_accuracy});
      for (Root& root : set.roots) {
        root.error = kLoneNoiseSafety * root.noise + search.round_off(root);
        const bool likely = determinant.one_sided_residual(root.offset) < kLikelyModeResidual;
        root.status = likely ? Status::kMode : Status::kSpurious;
      }
    });
    Solution solution = search.solution(level, level.is_counted());
    if (solution.complete || attempt + 1 == kCoverAttempts) return solution;
  }
}

}  // namespace gw
