// Follows each mode from order to order, and tells from its changes what is left of its error.
#pragma once

#include "methods/fem/level.hpp"

namespace gw::fem {

// A mode's changes over the last two steps of the order, in n and in Im n.
struct Track {
  Complex n;
  int parity, rank_in_parity;
  double offset, uncertainty, imag_uncertainty;
  Complex change{kInfinity, kInfinity}, earlier_change{kInfinity, kInfinity};
  double wall_loss = 0, own_loss = 0;  // the latter is Im n less the edge's
};

// A track for each root of a finer level, by rank.
std::vector<Track> continued(const std::vector<Track>& tracks, const Spectrum& spectrum);

// By how many orders the last two levels rose.
struct OrderSteps {
  int last = 1, earlier = 1;
  bool is_curved = false;  // the mesh

  // What is left after the last of two changes.
  double remainder(double change, double earlier_change) const;
  // The least that can be left after one more order, however small its change.
  double least_remainder_after(double change) const;
  // The step that is likely to end soonest, where that least remainder is this many tolerances.
  int next(double excess) const;
};

}  // namespace gw::fem
