// Im n of a weakly leaky or lossy mode converges long before its last digits in Re n do, and keeps
// digits far below the rounding of n. So it is followed on, and given an error of its own.
#include "core/parallel.hpp"
#include "methods/determinant/determinant_method.hpp"

namespace gw {
namespace {

// Derived: the iteration goes on to round-off.
constexpr Goal kLastDigitGoal{0, 0};
// Tuned: the further levels that are tried. Each gains at least a digit where they converge.
constexpr int kMostLossLevels = 5;
// Tuned: the error is this multiple of the last change of Im n, or of the change before if that is
// more, since a single change may be small by chance.
constexpr double kOfLastChange = 2, kOfEarlierChange = 0.05;
// Tuned: the roundings of the largest transverse wavenumber's square that Im n^2 gathers.
constexpr double kImaginaryRoundings = 8;

// One mode on its way through the levels.
struct LossTrack {
  Siblings siblings;
  const Mode& mode;
  double round_off;
  double earlier_change;
  ImaginaryPart best{0, kInfinity};
  // One iteration may stop in noise by chance, so the largest uncertainty of any level counts.
  double uncertainty = 0;
  bool done = false;

  // The mode's new offset and its uncertainty. Its siblings move with it.
  std::optional<Estimate> follow_onto(const Guide& guide, const Operator& matrix) {
    const auto roots = follow(Determinant(guide, matrix, siblings.cell, mode.block), siblings.seeds,
                              kLastDigitGoal);
    for (std::size_t i = 0; i < roots.size(); ++i) {
      if (roots[i]) siblings.seeds[i].z = roots[i]->z;
    }
    const std::optional<Estimate>& own = roots[siblings.own];
    // A zero that was not confirmed on this level may be on the next.
    done = own && modulus(own->z - mode.offset) > 2 * mode.error;
    if (done || !own) return {};
    best.error += std::max(0., own->uncertainty - uncertainty);
    uncertainty = std::max(uncertainty, own->uncertainty);
    return own;
  }

  void refine(const Guide& guide, const Operator& matrix, double loss_tol) {
    const double before = siblings.seeds[siblings.own].z.imag();
    const std::optional<Estimate> root = follow_onto(guide, matrix);
    if (!root) return;
    const double change = std::abs(root->z.imag() - before), noise = round_off + uncertainty;
    const double truncation = std::max(kOfLastChange * change, kOfEarlierChange * earlier_change);
    earlier_change = change;
    if (truncation + noise < best.error) best = {root->z.imag(), truncation + noise};
    const double size = std::abs(mode.trial.n.imag() - mode.offset.imag() + best.offset);
    done = best.error <= loss_tol * size || truncation < noise;
  }
};

// Whether the search made `copy` from `mode`, as it does for a block that reflects another.
bool is_reflection(const Operator& matrix, const Mode& mode, const Mode& copy) {
  return copy.root == mode.root + 1 && copy.offset == mode.offset && copy.block != mode.block &&
         copy.block == matrix.reflected(mode.block);
}

}  // namespace

std::vector<ImaginaryPart> DeterminantMethod::refined_losses(const Guide& guide,
                                                             const Solution& solution,
                                                             const std::vector<int>& modes,
                                                             double loss_tol) const {
  const Wavenumbers waves = wavenumbers(guide, solution.domain.window);
  std::optional<Resolution> resolution = determinant_state(solution).resolution;
  std::unique_ptr<Operator> matrix = make_operator(guide, *resolution);
  std::vector<LossTrack> tracks;
  std::vector<std::size_t> track_of_mode;
  for (int index : modes) {
    const Mode& mode = solution.modes[index];
    const auto twin = std::find_if(tracks.begin(), tracks.end(), [&](const LossTrack& track) {
      return !guide.is_gyrotropic() && is_reflection(*matrix, track.mode, mode);
    });
    track_of_mode.push_back(twin - tracks.begin());
    if (twin != tracks.end()) continue;
    const double n = modulus(mode.trial.n);
    const double wave = std::max(waves.oscillation, std::min(modulus(mode.trial.kappa), n));
    const double round_off = kImaginaryRoundings * kEpsilon * waves.resonance * wave * wave / n;
    tracks.push_back({Siblings(solution, index), mode, round_off, mode.error});
  }
  const auto for_open_tracks = [&](auto work) {
    parallel_for(static_cast<int>(tracks.size()), [&](int i) {
      if (!tracks[i].done) work(tracks[i]);
    });
  };

  // The solve took its roots only as far as `tol` called for.
  for_open_tracks([&](LossTrack& track) {
    const std::optional<Estimate> root = track.follow_onto(guide, *matrix);
    if (!root || !is_exact()) return;
    track.best = {root->z.imag(), track.round_off + root->uncertainty};
    track.done = true;
  });
  for (int step = 0; step < kMostLossLevels; ++step) {
    if (std::all_of(tracks.begin(), tracks.end(), [](auto& track) { return track.done; })) break;
    resolution = finer(guide, *resolution);
    matrix = resolution ? make_operator(guide, *resolution) : nullptr;
    if (!matrix) break;
    for_open_tracks([&](LossTrack& track) { track.refine(guide, *matrix, loss_tol); });
  }

  std::vector<ImaginaryPart> results;
  for (std::size_t track : track_of_mode) results.push_back(tracks[track].best);
  return results;
}

}  // namespace gw
