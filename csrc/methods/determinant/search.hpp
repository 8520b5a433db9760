// Finds, follows and counts the roots of one task, at whatever resolutions it is given.
#pragma once

#include "core/parallel.hpp"
#include "methods/determinant/determinant_method.hpp"

namespace gw {

// The roots of one block in one cell.
struct RootSet {
  int cell, block;
  std::vector<Root> roots{};
  std::vector<Root> lost{};                          // at this resolution
  std::shared_ptr<const BoundarySamples> samples{};  // from the last count
  bool counted = false;                              // a count at this resolution agrees
  bool intact = false;                               // no root went missing since the last search

  std::vector<Complex> offsets() const;
};

// All roots at one resolution.
struct Level {
  Resolution resolution;
  std::shared_ptr<const Operator> matrix;
  std::vector<RootSet> sets{};
  double worst = kInfinity;  // error of any root that is wanted

  bool is_counted() const;
  bool is_intact() const;
};

class Search {
 public:
  // Each `attempt` covers the window with other cells. `first` is the coarsest resolution that
  // will be used, which gives the window's wavenumbers too.
  Search(const DeterminantMethod& method, const Task& task, const Resolution& first, int attempt);

  const DeterminantMethod& method() const { return method_; }
  const Task& task() const { return task_; }
  const Cell& cell(const RootSet& set) const { return cells_[set.cell]; }

  // The first resolution's, with an empty set for each block in each cell.
  Level first_level() const { return first_; }
  // Another resolution's, with the roots of `previous` yet to be followed. None past the limits.
  std::optional<Level> next_level(const Resolution& resolution, const Level& previous) const;

  Determinant determinant(const Level& level, const RootSet& set) const {
    return {task_.guide, *level.matrix, cell(set), set.block};
  }
  template <class Work>
  void for_each_set(Level& level, Work work) const {
    parallel_for(static_cast<int>(level.sets.size()),
                 [&](int i) { work(level.sets[i], determinant(level, level.sets[i])); });
  }

  // Starts an empty set with the roots that come at once, where many are expected.
  void find_many(RootSet& set, const Determinant& determinant) const;
  // Adds the roots that the count calls for. If the known ones mislead it, starts afresh.
  void find_missing(RootSet& set, const Determinant& determinant, const Goal& goal) const;
  // The goal for that at a level: later levels improve each root anyway.
  Goal rough_goal(int level) const;
  // Follows the roots from the level below, and records how far each moved.
  void follow_from_below(RootSet& set, const Determinant& determinant) const;
  // Follows roots that were predicted from a sweep's earlier points, each within its `noise`.
  void follow_predictions(RootSet& set, const Determinant& determinant) const;
  // Tells modes from spurious roots, where the residuals so far allow it.
  void classify(RootSet& set, const Determinant& determinant) const;

  // Whether the root is in the domain, and not known to be spurious.
  bool is_wanted(const Root& root) const;
  // The tolerance on the offset over its size. It keeps the decay constant accurate where a mode
  // is within `tol` of cutoff.
  double relative_tol() const;
  // The error in a root that the rounding of the matrix causes.
  double round_off(const Root& root) const;
  // Whether a root is so near the border between two cells that both or neither may have it.
  bool has_root_on_seam(const Level& level) const;

  // `complete` stands unless a root is undecided or on a seam.
  Solution solution(const Level& level, bool complete, const MeasuredError& measured = {}) const;

 private:
  bool is_reflection(const Operator& matrix, int block) const;
  Root snapped_to_axis(Root root) const;

  const DeterminantMethod& method_;
  const Task& task_;
  Level first_;
  std::vector<Cell> cells_;
};

// Arbitrary: how many ways of cutting the window into cells are tried.
inline constexpr int kCoverAttempts = 3;

// One search at one resolution. The errors cover round-off alone.
Solution search_once(const DeterminantMethod& method, const Task& task,
                     const Resolution& resolution, double relative_accuracy);

}  // namespace gw
