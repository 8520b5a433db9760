#include "methods/fem/continuum.hpp"

#include <algorithm>

#include "methods/fem/assembly.hpp"
#include "methods/fem/slab_grid.hpp"
#include "sparse/perturbation.hpp"
#include "sparse/slicing.hpp"

namespace gw::fem {
namespace {

// Tuned: the order at which the slab's rows give round-off.
constexpr int kExactOrder = 11;
// Arbitrary: a wave along a metal may lie this far above the expected top.
constexpr double kFarAboveTop = 64;
// Arbitrary: the highest slab mode is sought among this many, since loss may change their order.
constexpr int kHighestFew = 3;
// Derived: this many bisections exhaust the digits of a double.
constexpr int kEdgeBisections = 60;
// Arbitrary: a search that fails this far from the edge does not fail by round-off.
constexpr double kWidestMargin = 1e-5;
// Tuned: the uncertainty of an edge, which must be well below the distance at which a search ends.
constexpr double kEdgeGoal = 1e-13;

std::optional<PencilRoots> highest_few(const Pencil& pencil, RootRange range, int high_count) {
  const double origin = range.origin.real();
  int low_count = negative_eigenvalues(pencil, origin + range.low);
  if (low_count == high_count) return PencilRoots();
  for (int step = 0; step < kEdgeBisections && std::abs(low_count - high_count) > kHighestFew;
       ++step) {
    const double middle = std::sqrt(range.low * range.high);
    const int count = negative_eigenvalues(pencil, origin + middle);
    count == high_count ? range.high = middle : (low_count = count, range.low = middle);
  }
  return slice_spectrum(pencil, range, low_count, high_count);
}

// The root that is nearest to a guess of its index, if the count has none above it.
std::optional<PencilRoots> highest_near(const Pencil& pencil, const RootRange& range, double guess,
                                        int high_count) {
  constexpr double kJustAbove = 1e-11;  // Arbitrary: clear of round-off, as a share of the index.
  const double offset = guess - range.origin.real();
  if (guess == 0 || offset < kWidestMargin) return {};
  auto roots = roots_near(pencil, range, {offset});
  const bool is_highest =
      roots &&
      negative_eigenvalues(
          pencil, (1 + kJustAbove) * (range.origin + roots->front().offset).real()) == high_count;
  return is_highest ? roots : std::nullopt;
}

// Which slab mode is sought: the way that it runs, and its index if that is roughly known.
struct Heading {
  double angle = 0;  // to z
  Complex shear = 0;
  double guess = 0;
};

ContinuumEdge highest_slab_mode(const Space& space, const Materials& materials,
                                const ContinuumEdge& below, double margin,
                                const Heading& heading = {}) {
  if (space.mesh.elements.empty()) return {};
  const auto pencil_of = [&](std::vector<Filling> fillings) {
    for (Filling& filling : fillings)
      filling = heading.angle == 0 ? filling : filling.turned_about_y(heading.angle);
    return assemble_in({heading.shear}, space, fillings);
  };
  const Pencil twin = pencil_of(materials.lossless);
  const double top = materials.top * (materials.is_definite ? 1 : kFarAboveTop);
  const double origin = below.exists() ? below.lossless : -materials.top;
  RootRange range{origin,       below.exists() ? margin / 2 : -origin,
                  top - origin, kEdgeGoal,
                  true,         !materials.is_lossless};
  if (range.high <= range.low) return {};
  const int high_count = negative_eigenvalues(twin, top);
  auto roots =
      materials.is_lossless ? highest_near(twin, range, heading.guess, high_count) : std::nullopt;
  if (!roots) roots = highest_few(twin, range, high_count);
  if (!roots && margin < kWidestMargin)
    return highest_slab_mode(space, materials, below, kMarginGrowth * margin, heading);
  if (!roots) throw ConvergenceError("the slab modes of the layers could not be found");
  if (roots->empty()) return {};
  const double highest = origin + roots->front().offset.real();
  if (materials.is_lossless) return {highest, highest};

  const Pencil lossy = pencil_of(materials.fillings);
  ContinuumEdge edge{0, highest};
  for (const PencilRoot& root : *roots) {
    const Complex guess = moved_root(lossy, origin + root.offset, root.vector);
    // The root is sought within its distance from the continuum, on either side of it.
    const double reach = modulus(guess - below.index);
    const auto found =
        roots_near(lossy, {guess - reach, reach / 2, 3 * reach / 2, kEdgeGoal, false}, {reach});
    edge.raise({found ? guess - reach + found->front().offset : guess, 0});
  }
  return edge;
}

// Arbitrary: the directions of a slab mode are tried in this many steps to a right angle, and at
// first in every few of them.
constexpr int kFineAngles = 36, kCoarseStep = 6;
constexpr double kFineAngle = kPi / 2 / kFineAngles;

// Closes in on the peak near an angle, by parabolas through three values.
template <class Height>
void climb(Height height, double angle) {
  // Derived: they converge in a few steps, and at the peak this turn changes n by round-off.
  constexpr int kParabolas = 6;
  constexpr double kFinestTurn = 1e-7;
  double step = kFineAngle;
  for (int round = 0; round < kParabolas; ++round, step /= 8) {
    const double before = height(angle - step), after = height(angle + step);
    const double move = step * (after - before) / (2 * (2 * height(angle) - before - after));
    if (!(std::abs(move) > kFinestTurn)) return;
    height(angle += std::clamp(move, -8 * step, 8 * step));
  }
}

}  // namespace

void ContinuumEdge::raise(const ContinuumEdge& other) {
  if (other.index.real() > index.real()) index = other.index;
  if (other.lossless > lossless) lossless = other.lossless, slope = other.slope;
}

ContinuumEdge half_space_edge(const Guide& guide, const Materials& materials) {
  const std::vector<int>& parts = guide.stack().parts;
  ContinuumEdge edge;
  for (std::size_t band = 0; band < parts.size(); ++band) {
    const int part = parts[band];
    if (materials.is_wall(part) || materials.fillings[part].is_metal()) continue;
    const bool is_half_space = band == 0 || band + 1 == parts.size();
    if (is_hyperbolic(materials.fillings[part]) && (is_half_space || guide.section().size() > 0)) {
      throw InputError(guide.part_name(part) +
                       " is hyperbolic, so it carries waves of every index and no mode is bound: "
                       "give it a finite width, as a region");
    }
    if (!is_half_space) continue;
    const bool has_regions = guide.section().size() > 0;
    const HighestWave lossless(materials.lossless[part], has_regions);
    if (!(lossless.index.real() > 0)) continue;
    edge.raise({HighestWave(materials.fillings[part], has_regions).index, lossless.index.real(),
                lossless.slope});
  }
  return edge;
}

ContinuumEdge discrete_edge(const Intervals& rows, const Stack& stack, const Materials& materials,
                            const ContinuumEdge& known, Complex shear) {
  return highest_slab_mode({slab_mesh(rows, stack, materials), materials.fillings}, materials,
                           known, rows.margin, {0, shear});
}

// The rows move the peak of n over the slope too, so a parabola finds it.
ContinuumEdge oblique_edge(const Intervals& rows, const Stack& stack, const Materials& materials,
                           const ContinuumEdge& half_spaces, const ContinuumEdge& known) {
  // Arbitrary: the step is small beside any curve, and the parabola is right to less than this.
  constexpr double kSlopeStep = 0.01, kRiseAllowance = 1.2;
  const Space space(slab_mesh(rows, stack, materials), materials.fillings);
  const auto at = [&](double step) {
    return highest_slab_mode(space, materials, half_spaces, rows.margin,
                             {0, known.slope + step, known.lossless});
  };
  ContinuumEdge edge = at(0);
  if (!edge.exists()) return edge;
  const double before = at(-kSlopeStep).lossless, after = at(kSlopeStep).lossless;
  const double bend = 2 * edge.lossless - before - after;
  const bool has_peak = before > 0 && after > 0 && bend > 0;
  const double rise = has_peak ? kRiseAllowance * std::pow(after - before, 2) / (8 * bend) : 0;
  return {edge.index + rise, edge.lossless + rise};
}

ContinuumEdge slab_edge(const Guide& guide, const Materials& materials,
                        const ContinuumEdge& half_spaces) {
  const Stack& stack = guide.stack();
  if (stack.heights.empty()) return half_spaces;
  const Intervals rows =
      SlabGrid(guide, materials, half_spaces.lossless, materials.top, kNearestToEdge)
          .rows(kExactOrder);
  const Space space(slab_mesh(rows, stack, materials), materials.fillings);
  ContinuumEdge edge = half_spaces;
  edge.raise(highest_slab_mode(space, materials, half_spaces, rows.margin));
  const auto has_direction = [&](int part) {
    const Filling& filling = materials.fillings[part];
    return !filling.is_wall() && !filling.is_isotropic();
  };
  if (std::none_of(stack.parts.begin(), stack.parts.end(), has_direction)) return edge;

  // A slab mode at an angle to z has the index n cos(angle) along z.
  double highest = 0, latest = edge.lossless;
  std::map<double, double> known;
  const bool is_mirrored = !materials.couples(stack.parts, 0);
  const auto at = [&](double angle) {
    if (is_mirrored) angle = std::abs(angle);
    const auto [entry, is_new] = known.try_emplace(angle);
    if (!is_new) return entry->second;
    const ContinuumEdge along =
        highest_slab_mode(space, materials, half_spaces, rows.margin, {angle, 0, latest});
    latest = along.lossless;
    edge.raise({along.index * std::cos(angle), along.lossless * std::cos(angle), -std::tan(angle)});
    highest = std::max(highest, along.lossless);
    return entry->second = along.lossless * std::cos(angle);
  };
  for (int k = -kFineAngles + kCoarseStep; k < kFineAngles; k += kCoarseStep) at(k * kFineAngle);
  // Each polarisation may have a peak of its own, so every one that could be the highest is tried.
  for (int k = 1 - kFineAngles; k < kFineAngles; ++k) {
    const double angle = k * kFineAngle;
    if (highest * std::cos(std::max(0., std::abs(angle) - kFineAngle)) < edge.lossless) continue;
    if (at(angle) > 0 && at(angle) >= std::max(at((k - 1) * kFineAngle), at((k + 1) * kFineAngle)))
      climb(at, angle);
  }
  return edge;
}

}  // namespace gw::fem
