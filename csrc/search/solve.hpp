// All modes of a guide in a window.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "search/cells.hpp"
#include "search/contour.hpp"

namespace gw {

struct Options {
  Method method = Method::kAuto;
  double tol = 1e-8;
  std::optional<Window> window;
  bool real_window = false;  // only the real parts of the window are given
  bool leaky = false;
  int num_modes = 0, order = 0, nodes = 0;  // 0 leaves each to the solver
};

struct Root {
  Complex offset;
  int block, cell;
  double error = kInfinity;
  enum class Verdict { kOpen, kMode, kFalse } verdict = Verdict::kOpen;
  // How far it moved at the last refinement and at the one before.
  double move = kInfinity, earlier_move = kInfinity;
  double noise = 0, defect = kInfinity;
};

// What a sweep has measured of the level below its last: enough, for a few close points, to
// stop at that level.
struct Margin {
  int level = 0, order = 0;
  double error = kInfinity;
  int age = 0;  // in points since it was measured
};

struct Solution {
  Domain domain{};
  Resolution resolution;
  std::vector<Cell> cells;
  std::vector<Root> roots;  // also those that are false or past the window
  std::vector<int> modes;   // indices of roots, by falling Re n
  std::vector<std::shared_ptr<const Survey>> surveys;  // of each block and cell, for neighbours
  Margin margin;
  bool complete = false;
  bool fixed = false;  // the caller chose the order or the nodes
  std::vector<std::string> warnings;

  const Root& mode(int index) const { return roots.at(modes.at(index)); }
  Trial trial(const Guide& guide, const Root& root) const {
    return trial_at(guide, root.offset, cells.at(root.cell).sheet);
  }
  double worst_error() const;
};

// The solution of a similar guide, at a signed distance in the parameter of a sweep.
struct Neighbour {
  const Solution* solution;
  double distance;
};

// Neighbours, nearest first, only save time: the count is checked as it is without them.
Solution solve(const Guide& guide, const Options& options,
               const std::vector<Neighbour>& neighbours = {});

// The points of a sweep in turn, each from those before it. The neighbours' distances are from
// the first point, the latest last. It ends early at a point that fails, unless that is the first.
std::vector<Solution> solve_in_turn(const std::vector<const Guide*>& guides,
                                    const std::vector<double>& values, const Options& options,
                                    std::vector<Neighbour> known);

// The offset of a mode in a slightly changed guide, at the same resolution and to round-off,
// for derivatives. It is expected to change by `shift`, give or take `drift`.
std::optional<Complex> shifted_offset(const Guide& changed, const Solution& solution, int mode,
                                      Complex shift, double drift);

// For each mode, the mode of `reference` that it approximates, or -1.
std::vector<int> match_modes(const Solution& solution, const Solution& reference);

// The automatic method on the same window.
Solution reference_solution(const Guide& guide, const Solution& solution, double tol);

}  // namespace gw
