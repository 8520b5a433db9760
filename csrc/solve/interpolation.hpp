// The modes at a point of a sweep, from those of solved points on both sides of it.
#pragma once

#include <array>

#include "solve/options.hpp"

namespace gw {

// A solved point, with its weight in the interpolating polynomial.
struct Anchor {
  const Guide* guide;
  const Solution* solution;
  double weight;
  std::array<double, 2> last_terms;  // its weights in the last two terms of Newton's form
};

// Whether this guide's method is slow enough to gain by it, and can check the result.
bool may_interpolate(const Guide& guide, const Options& options);

// Nothing unless the guide lies on the anchors' path, the errors are within the tolerances, and the
// method counts as many modes. Near to anchors that are all clear of a cutoff, it need not count.
std::optional<Solution> interpolate(const Guide& guide, const Options& options,
                                    const std::vector<Anchor>& anchors);

}  // namespace gw
