#include "methods/fem/tracks.hpp"

#include "roots/pairing.hpp"

namespace gw::fem {
namespace {

// Tuned: an order gains a digit, and no less than this factor. A change that is smaller than the
// one before by more than the second factor for each order may be a coincidence. Curved sides add
// an error of the other sign that falls unevenly, so with them it is the third factor.
constexpr double kSlowestGain = 0.5, kFastestGain = 0.1, kFastestCurvedGain = 0.3;
// Arbitrary: changes that do not fall at all count as falling by this factor.
constexpr double kWorstRatio = 0.8;

// The sum of all later changes, over the last one.
double tail_share(double ratio) { return ratio / (1 - ratio); }

}  // namespace

// Nearest pairs first, unless the roots are real and as many as before, and so keep their order.
std::vector<Track> continued(const std::vector<Track>& tracks, const Spectrum& spectrum) {
  std::vector<Track> next;
  std::vector<Complex> indices, earlier;
  for (int rank = 0; rank < spectrum.size(); ++rank) {
    const PencilRoot& root = spectrum.root(rank);
    indices.push_back(spectrum.index(rank));
    next.push_back({indices.back(), spectrum.parity(rank), spectrum.rank_in_parity(rank),
                    root.offset.real(), root.uncertainty, root.imag_uncertainty});
  }
  for (const Track& track : tracks) earlier.push_back(track.n);
  const bool keep_order =
      earlier.size() == indices.size() &&
      std::all_of(earlier.begin(), earlier.end(), [](Complex n) { return n.imag() == 0; });
  const std::vector<int> partners = nearest_pairs(indices, earlier, [&](int i, int j) {
    return next[i].parity == tracks[j].parity &&
           (!keep_order || next[i].rank_in_parity == tracks[j].rank_in_parity);
  });
  for (std::size_t k = 0; k < next.size(); ++k) {
    if (partners[k] < 0) continue;
    next[k].change = indices[k] - earlier[partners[k]];
    next[k].earlier_change = tracks[partners[k]].change;
  }
  return next;
}

double OrderSteps::remainder(double change, double earlier_change) const {
  const double gain = std::pow(kSlowestGain, last);
  const double expected = OrderSteps{earlier, 1, is_curved}.least_remainder_after(earlier_change);
  // Changes that hardly fall promise a long tail.
  const double ratio = change / earlier_change * std::pow(kSlowestGain, last - earlier);
  const double tail = ratio > gain ? tail_share(std::min(ratio, kWorstRatio)) : 0;
  return std::max(std::max(change, expected) * tail_share(gain), change * tail);
}

double OrderSteps::least_remainder_after(double change) const {
  return change * (is_curved ? kFastestCurvedGain : kFastestGain) *
         std::pow(kFastestGain, last - 1);
}

// A step of two orders takes less time than two single ones, but more than one.
int OrderSteps::next(double excess) const {
  const double reach_of_two = 1 / tail_share(kSlowestGain * kSlowestGain);
  const double after_one = least_remainder_after(1) / std::pow(kFastestGain, last - 1) * excess;
  return excess <= 1 || (excess > reach_of_two && after_one <= reach_of_two) ? 1 : 2;
}

}  // namespace gw::fem
