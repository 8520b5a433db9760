#include "methods/determinant/error_estimate.hpp"

#include "methods/determinant/refinement.hpp"

namespace gw {
namespace {

// Tuned: the levels converge if the largest move fell by this factor.
constexpr double kContraction = 0.3;
// Tuned: the error is then the largest of these multiples of a root's own move, of the largest
// move of any root, and of its own move before. One root may stand still by chance, which is why
// the others and the step before also count. Corners converge slowly, and take the last multiple.
constexpr double kOfOwnMove = 1.5, kOfLargestMove = 1, kOfEarlierMove = 1e-3,
                 kOfEarlierCornerMove = 0.05;
// Tuned: at corners the first level is so coarse that the first two moves may only seem to fall.
constexpr double kOfSecondCornerMove = 2.5;
// Tuned: the multiple of the largest of those moves, where the levels do not converge yet.
constexpr double kOfUnsteadyMove = 3;
// Tuned: safety factors on a single move, on an iteration's uncertainty and on round-off.
constexpr double kMoveSafety = 2, kNoiseSafety = 2, kRoundOffSafety = 10;
// Tuned: an iteration does not tell two roots apart within this many times the larger uncertainty.
constexpr double kTwinsWithin = 3;

// The error of a root that was divided out misleads the search for its twin.
double shared_noise(const RootSet& set, const Root& root) {
  double noise = root.noise;
  for (const Root& twin : set.roots) {
    if (modulus(root.offset - twin.offset) < kTwinsWithin * twin.noise) {
      noise = std::max(noise, twin.noise);
    }
  }
  return noise;
}

}  // namespace

bool estimate_errors(const Search& search, Level& level) {
  double move = 0, earlier_move = 0;
  for (RootSet& set : level.sets) {
    for (Root& root : set.roots) {
      root.error = kMoveSafety * root.move;  // for now, to tell whether it may be in the window
      if (!search.is_wanted(root) || !std::isfinite(root.earlier_move)) continue;
      move = std::max(move, root.move);
      earlier_move = std::max(earlier_move, root.earlier_move);
    }
  }
  const bool contracts = move < kContraction * earlier_move;
  const bool has_corners = search.task().guide.section().has_corners();
  const bool is_second_move = level.resolution.level == kLeastFinalLevel;
  const double of_own_move = has_corners && is_second_move ? kOfSecondCornerMove : kOfOwnMove;
  const double of_earlier_move = has_corners ? kOfEarlierCornerMove : kOfEarlierMove;
  const double unresolved = level.matrix->unresolved();
  const double safety = search.method().truncation_safety(search.task().guide);
  bool settled = level.is_intact();
  level.worst = 0;
  for (RootSet& set : level.sets) {
    for (Root& root : set.roots) {
      const double truncation =
          contracts ? std::max({of_own_move * root.move, kOfLargestMove * move,
                                of_earlier_move * root.earlier_move})
                    : kOfUnsteadyMove * std::max({root.move, root.earlier_move, move});
      const double aliased = level.matrix->aliasing() * modulus(root.offset);
      root.error = safety * truncation + unresolved + aliased +
                   kNoiseSafety * shared_noise(set, root) +
                   kRoundOffSafety * search.round_off(root);
      if (!search.is_wanted(root)) continue;
      level.worst = std::max(level.worst, root.error);
      settled &= root.status == Root::Status::kMode &&
                 root.move <= search.relative_tol() * modulus(root.offset);
    }
  }
  return settled && level.worst <= search.task().tol;
}

void widen_errors(const Search& search, Level& level, const Level& next) {
  for (std::size_t i = 0; i < level.sets.size(); ++i) {
    for (Root& root : level.sets[i].roots) {
      double nearest = kInfinity;
      for (const Root& other : next.sets[i].roots) {
        nearest = std::min(nearest, modulus(other.offset - root.offset));
      }
      if (std::isfinite(nearest)) root.error = std::max(root.error, kMoveSafety * nearest);
      if (search.is_wanted(root)) level.worst = std::max(level.worst, root.error);
    }
  }
}

}  // namespace gw
