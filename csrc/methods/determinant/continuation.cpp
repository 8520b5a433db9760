#include "methods/determinant/continuation.hpp"

#include <atomic>

#include "roots/pairing.hpp"

namespace gw {
namespace {

// Tuned: a neighbour whose error is this far below `tol` went one level further than it had to.
constexpr double kAmpleAccuracy = 1e-3;
// Tuned: the relative miss that is assumed of a guess from a single neighbour.
constexpr double kLoneGuessMiss = 0.01;
// Tuned: the roots move smoothly if a parabola at least predicts them to this relative miss.
constexpr std::size_t kNeighboursOfParabola = 3;
constexpr double kSmoothMiss = 1e-4;
// Tuned: the points that may reuse one measured error, and the safety factors on it and on the
// iteration's uncertainty.
constexpr int kLongestInheritance = 8;
constexpr double kInheritedSafety = 30, kInheritedNoiseSafety = 2;

// The set's roots at each neighbour by falling Re n, as far back as their number stays the same.
std::vector<std::vector<Root>> root_history(const std::vector<Neighbour>& neighbours,
                                            const RootSet& set) {
  std::vector<std::vector<Root>> history;
  for (const Neighbour& neighbour : neighbours) {
    std::vector<Root> roots;
    for (const Root& root : determinant_state(*neighbour.solution).roots) {
      if (root.block == set.block && root.cell == set.cell) roots.push_back(root);
    }
    if (!history.empty() && roots.size() != history[0].size()) break;
    std::sort(roots.begin(), roots.end(),
              [](auto& a, auto& b) { return ranks_below(b.offset, a.offset); });
    history.push_back(std::move(roots));
  }
  return history;
}

// Each root is carried on by its rank. `noise` is how far it may be off, and `move` how fast it
// converged.
std::vector<Root> extrapolated_roots(const std::vector<Neighbour>& neighbours, const RootSet& set,
                                     const Box& box) {
  const std::vector<std::vector<Root>> history = root_history(neighbours, set);
  std::vector<Root> guesses;
  for (std::size_t rank = 0; rank < history[0].size(); ++rank) {
    std::vector<Complex> table;  // Neville's scheme, at distance 0
    Complex rougher = history[0][rank].offset * (1 + kLoneGuessMiss);
    for (const auto& roots : history) table.push_back(roots[rank].offset);
    for (std::size_t width = 1; width < table.size(); ++width) {
      rougher = table[0];
      for (std::size_t i = 0; i + width < table.size(); ++i) {
        const double a = neighbours[i].distance, b = neighbours[i + width].distance;
        table[i] = (b * table[i] - a * table[i + 1]) / (b - a);
      }
    }
    if (!box.holds(table[0])) continue;
    Root root{table[0], set.block, set.cell};
    root.move = history[0][rank].earlier_move;
    root.noise = modulus(table[0] - rougher);
    guesses.push_back(root);
  }
  return guesses;
}

}  // namespace

int starting_level(const Solution& neighbour, double tol) {
  const DeterminantState& state = determinant_state(neighbour);
  if (state.measured.age > 0) return state.measured.level;
  const int back = neighbour.worst_error() < kAmpleAccuracy * tol ? 2 : 1;
  return std::max(1, state.resolution.level - back);
}

bool continue_roots(const Search& search, Level& level, const std::vector<Neighbour>& neighbours) {
  const auto& samples = determinant_state(*neighbours[0].solution).samples;
  for (std::size_t i = 0; i < level.sets.size() && samples.size() == level.sets.size(); ++i) {
    level.sets[i].samples = samples[i];
  }
  const auto is_near = [](const Root& root, Complex guess) {
    return modulus(root.offset - guess) < kSmoothMiss * modulus(guess);
  };
  std::atomic<bool> as_predicted{neighbours.size() >= kNeighboursOfParabola};
  search.for_each_set(level, [&](RootSet& set, const Determinant& determinant) {
    set.roots = extrapolated_roots(neighbours, set, determinant.box());
    const std::vector<Complex> guesses = set.offsets();
    search.follow_predictions(set, determinant);
    set.counted = set.intact = set.samples && resembles(*set.samples, determinant, set.offsets());
    if (!set.counted) {
      search.find_missing(set, determinant, search.rough_goal(level.resolution.level));
    }
    search.classify(set, determinant);
    if (!set.counted ||
        !std::equal(set.roots.begin(), set.roots.end(), guesses.begin(), guesses.end(), is_near)) {
      as_predicted = false;
    }
  });
  return as_predicted;
}

bool inherit_errors(const Search& search, Level& level, const MeasuredError& measured) {
  if (measured.age >= kLongestInheritance || measured.level != level.resolution.level ||
      measured.order > level.resolution.order) {
    return false;
  }
  const double error = kInheritedSafety * measured.error + level.matrix->unresolved();
  bool has_mode = false;
  for (RootSet& set : level.sets) {
    for (Root& root : set.roots) {
      root.error = error + kInheritedNoiseSafety * root.noise;
      root.earlier_move = root.move;
      if (!search.is_wanted(root)) continue;
      const double tol = std::min(search.task().tol, search.relative_tol() * modulus(root.offset));
      if (root.status != Root::Status::kMode || root.error > tol) return false;
      has_mode = true;
    }
  }
  return has_mode;
}

}  // namespace gw
