// Iteration onto roots whose place is roughly known.
#pragma once

#include <optional>
#include <vector>

#include "search/plane.hpp"

namespace gw {

inline constexpr double kSecantSpread = 1e-3;  // of the distance over which a determinant bends

struct Estimate {
  Complex offset;
  double uncertainty;  // from the iteration and from round-off, not from the truncation
};

// When to stop: at the tighter of the first two, or at `share` of the distance travelled.
struct Goal {
  double absolute, relative, share = 0;
  bool multiple = false;  // steps toward a multiple root do not predict the next one
};

// Distances are in log(offset).
struct Start {
  Complex offset;
  double spread;          // of the first points
  double stride;          // the longest step
  double nearby;          // within it the determinant changes by its roots alone
  bool isolated = false;  // no other root lies within the spread, so that a secant will do
  Complex trend = 0;      // the slope of the log-determinant that is not due to roots
};

// Muller's method on the determinant divided by the `known` roots.
std::optional<Estimate> converge(const Determinant& determinant, const Start& start,
                                 const Goal& goal, const std::vector<Complex>& known);

struct Seed {
  Complex offset;
  double drift;        // how far the root may have moved
  bool wanted = true;  // otherwise it is only divided out
};

// Follows the roots of a nearby determinant. Roots that are close together are found in turn,
// which keeps their multiplicity.
std::vector<std::optional<Estimate>> follow(const Determinant& determinant,
                                            const std::vector<Seed>& seeds, const Goal& goal);

}  // namespace gw
