// Refines one method until its roots stop moving and a count confirms them.
#pragma once

#include "search/solve.hpp"

namespace gw {

struct Task {
  const Guide& guide;
  Domain domain;
  Resolution base;  // the method, the window's wavenumbers, and any order or nodes that are fixed
  double tol;
  double resonance;
  bool has_fallback;  // give up early, as another method will take over
};

// Nothing where no resolution gave a count. The solution may miss the tolerance.
std::optional<Solution> climb(const Task& task, const std::vector<Neighbour>& neighbours);

// One search at one resolution. The errors cover round-off alone.
std::optional<Solution> search_once(const Task& task, const Resolution& resolution);

// The neighbours' roots of one block and cell, each carried on by its rank. `noise` is how far
// each may be off, and `move` how fast it converged.
std::vector<Root> extrapolated_roots(const std::vector<Neighbour>& neighbours, int block, int cell,
                                     const Box& box);

// The resolution at a level of refinement; nothing past the limits. It has more nodes than the
// level below, or both would share an error that their difference cannot show.
std::optional<Resolution> resolution_at(const Guide& guide, const Resolution& base, int level,
                                        int nodes_below = 0);

}  // namespace gw
