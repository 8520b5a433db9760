#include "methods/bie/mesh.hpp"

#include "core/parallel.hpp"

namespace gw::GW_ISA {
namespace {

// The tuned numbers below all trade the error of the quadrature on a level against its time.

// Tuned: for a target at a distance from the source, the trapezoidal rule errs by about
// exp(-2 pi distance / step). Each level asks for a larger exponent, up to one near round-off.
constexpr double kFirstGapExponent = 7, kGapExponentPerLevel = 4, kLastGapExponent = 32;

// Tuned: the source nodes in the length over which the Green's function decays by a factor e.
constexpr double kNodesPerDecay = 0.5, kNodesPerDecayPerLevel = 0.1;

// Tuned: an outline with corners is at least this much finer as its own source than as a target.
constexpr double kCornerRefinement = 3;

// Tuned: an outline forms a gap with itself where the distance across is less than kFoldRatio
// times the distance along it, less kFoldSteps steps. Between neighbouring pieces the distance
// counts as at least kCornerGapSteps steps, since no refinement resolves the tip of a corner.
constexpr double kFoldRatio = 0.5, kFoldSteps = 1.5, kCornerGapSteps = 0.5;

// Arbitrary: steps below this fraction of the outline lie in the tip of a corner, and are skipped.
constexpr double kNegligibleStep = 1e-9;

// Tuned: a refinement is rounded up unless it is within a tenth of the whole number below. Targets
// that need more than kNearlyFinest of the finest grid share it, which makes fewer grids.
constexpr double kRefinementRounding = 0.9, kNearlyFinest = 0.8;

// Arbitrary: a cap on the source nodes of one outline, which bounds the time and the memory.
constexpr int kMostSourceNodes = 4 * limit::kNodes;

// Tuned: the width of the singular quadrature's stencil on each level, and the number of levels
// whose own error is large enough to hide that of a rough GreenTable.
constexpr int kFirstStencil = 5, kStencilPerLevel = 4, kRoughLevels = 2;

std::vector<ChartPoint> sample(const Orbit& orbit, int refinement, int symmetry) {
  const int count = orbit.fft.length() * orbit.sectors * refinement;
  std::vector<ChartPoint> nodes;
  for (int j = 0; j < count; ++j)
    nodes.push_back(orbit.chart.at(orbit.start + 2 * kPi * j / count));
  for (int image = 1; image < static_cast<int>(orbit.curves.size()); ++image) {
    const Complex rotation = std::polar(1., 2 * kPi * image / symmetry);
    for (int j = 0; j < count; ++j) nodes.push_back(nodes[j].turned(rotation));
  }
  return nodes;
}

// What a pack of targets asks of a source.
struct Need {
  // How much finer than its own targets the source must be for the trapezoidal rule to resolve a
  // narrow gap to the pack, and the decay of the Green's function.
  double refinement;
  double gap_steps = kInfinity;  // the narrowest gap to another outline, in unrefined steps
};

// The trapezoidal rule's relative error across a gap, as it is outside a circle of `count` nodes.
double gap_aliasing(double gap_steps, int count, int refinement) {
  return std::pow(1 + 2 * kPi * gap_steps / count, -count * refinement);
}

std::vector<Need> needs_of_packs(const Orbit& target, const Orbit& source, const SourceGrid& coarse,
                                 bool itself, double decay, int level) {
  const int count = source.fft.length() * source.sectors;
  const int pieces = static_cast<int>(source.chart.breaks().size()) - 1;
  const double steps_per_gap =
      std::min(kFirstGapExponent + kGapExponentPerLevel * level, kLastGapExponent) / (2 * kPi);
  std::vector<double> arc{0};
  std::vector<int> piece;
  for (int j = 0; j < count; ++j) {
    arc.push_back(arc.back() +
                  modulus(coarse.nodes[(j + 1) % count].position() - coarse.nodes[j].position()));
    piece.push_back(source.chart.piece_at(source.start + 2 * kPi * j / count));
  }
  std::vector<Need> needs(target.fft.length() / kLanes,
                          {pieces > 1 && itself ? kCornerRefinement : 1});
  const int first = &target == &source && !itself ? count : 0;
  for (int j = first; j < (itself ? count : static_cast<int>(coarse.nodes.size())); ++j) {
    const int own = j % count;
    const Complex from = coarse.nodes[j].position();
    const Complex chord = coarse.nodes[j - own + (own + 1) % count].position() - from;
    const double step = arc[own + 1] - arc[own];
    if (!(step > kNegligibleStep * arc.back())) continue;
    for (int i = 0; i < target.fft.length(); ++i) {
      auto& [most, gap_steps] = needs[i / kLanes];
      most = std::max(most, decay * step * (kNodesPerDecay + kNodesPerDecayPerLevel * level));
      const Complex d = target.targets[i].position() - from;
      double distance = modulus(d - std::clamp(dot(d, chord) / dot(chord, chord), 0., 1.) * chord);
      if (itself) {
        // The singular quadrature and the grading serve what is near along the outline.
        const double along = std::abs(arc[j] - arc[i]);
        if (distance > kFoldRatio * (std::min(along, arc.back() - along) - kFoldSteps * step))
          continue;
        if (pieces > 1 && modulo(piece[j] - piece[i] + 1, pieces) <= 2)
          distance = std::max(distance, step * kCornerGapSteps);
      } else {
        gap_steps = std::min(gap_steps, distance / step);
      }
      most = std::max(most, steps_per_gap * step / distance);
    }
  }
  return needs;
}

void measure_distances(const Mesh& mesh, Interaction& interaction) {
  const Orbit& target = mesh.orbits[interaction.target];
  double least = kInfinity, most = 0;
  for (int i = 0; i < target.fft.length(); ++i) {
    const SourceGrid& grid = mesh.grids[interaction.grids[i / kLanes]];
    const ChartPoint& point = target.targets[i];
    for (int image : interaction.images) {
      for (int j = 0; j < grid.fft.length(); ++j) {
        const ChartPoint& source = grid.nodes[image * grid.fft.length() + j];
        const Complex d = (source.anchor - point.anchor) + (source.offset - point.offset);
        if (dot(d, d) > 0) least = std::min(least, dot(d, d));
        most = std::max(most, dot(d, d));
      }
    }
  }
  interaction.nearest = std::sqrt(least);
  interaction.farthest = std::sqrt(most);
}

int grid_for(Mesh& mesh, int orbit, int refinement) {
  for (std::size_t i = 0; i < mesh.grids.size(); ++i) {
    if (mesh.grids[i].orbit == orbit && mesh.grids[i].refinement == refinement)
      return static_cast<int>(i);
  }
  const Orbit& own = mesh.orbits[orbit];
  mesh.grids.push_back({orbit, refinement, Fft(own.fft.length() * refinement),
                        sample(own, refinement, mesh.symmetry)});
  return static_cast<int>(mesh.grids.size()) - 1;
}

// The source grid of each pack of targets; none where one would be past the limit.
std::vector<int> choose_grids(const Guide& guide, const Resolution& resolution, int a, int b,
                              bool itself, const std::optional<Mesh>& below, Mesh& mesh) {
  const Orbit& source = mesh.orbits[b];
  const int coarse = grid_for(mesh, b, 1);
  const std::vector<Need> needs =
      needs_of_packs(mesh.orbits[a], source, mesh.grids[coarse], itself,
                     resolution.decay / guide.radius(), resolution.level);
  const int count = source.fft.length() * source.sectors;
  double most = 0;
  for (const Need& need : needs) most = std::max(most, need.refinement);
  if (most * count > kMostSourceNodes) return {};
  int finest = static_cast<int>(most + kRefinementRounding);
  // The finest grid must also be finer than those of the same interaction on the level below.
  for (int grid :
       below ? below->interactions[mesh.interactions.size()].grids : std::vector<int>()) {
    finest = std::max(finest, below->grids[grid].fft.length() / source.fft.length() + 1);
  }
  std::vector<int> grids;
  for (const auto& [own, gap_steps] : needs) {
    const double wanted = own > kNearlyFinest * most ? finest : own / most * finest;
    const int refinement = fft_length(static_cast<int>(wanted + kRefinementRounding));
    grids.push_back(grid_for(mesh, b, refinement));
    mesh.aliasing = std::max(mesh.aliasing, gap_aliasing(gap_steps, count, refinement));
  }
  return grids;
}

// Adds what orbit b contributes to the media on both sides of orbit a: through the targets'
// own outline, or through the others. False where the mesh would be past the limits.
bool add_interactions(const Guide& guide, const Resolution& resolution, int a, int b, bool itself,
                      const std::optional<Mesh>& below, Mesh& mesh) {
  const Section& section = guide.section();
  const std::vector<int>& sources = mesh.orbits[b].curves;
  std::vector<int> grids;
  for (int region : {mesh.orbits[a].curves[0], section.parent(mesh.orbits[a].curves[0])}) {
    Interaction interaction{a, b, region, itself, 0, {}, {}, 0, 0};
    for (int image = 0; image < mesh.symmetry; ++image) {
      const int curve = sources[image % sources.size()];
      if ((curve == mesh.orbits[a].curves[0]) != itself) continue;
      if (const int sign = section.bounds(curve, region)) {
        interaction.sign = sign;
        interaction.images.push_back(image);
      }
    }
    if (interaction.images.empty()) continue;
    if (grids.empty()) grids = choose_grids(guide, resolution, a, b, itself, below, mesh);
    if (grids.empty()) return false;
    interaction.grids = grids;
    measure_distances(mesh, interaction);
    mesh.interactions.push_back(std::move(interaction));
  }
  return true;
}

}  // namespace

std::optional<Mesh> make_mesh(const Guide& guide, const Resolution& resolution) {
  // Every rule is finer than the level below, or both would share an error that their difference
  // cannot show.
  std::optional<Mesh> below;
  if (resolution.level > 0 && resolution.order == 0 && resolution.nodes == 0) {
    Resolution lower = resolution;
    --lower.level;
    below = make_mesh(guide, lower);
    if (!below) return {};
  }
  Mesh mesh{
      guide.symmetry().order,
      resolution.order > 0 ? kWidestStencil : kFirstStencil + kStencilPerLevel * resolution.level,
      resolution.level < kRoughLevels,
      {},
      {},
      {}};
  std::vector<bool> taken(guide.section().size());
  int unknowns = 0;
  for (int first = 0; first < guide.section().size(); ++first) {
    std::vector<int> images;
    for (int i = first; !taken[i]; i = guide.symmetry().image[i]) {
      taken[i] = true;
      images.push_back(i);
    }
    if (images.empty()) continue;
    std::optional<Orbit> orbit = make_orbit(
        guide, resolution, images, below ? below->orbits[mesh.orbits.size()].fft.length() : 0);
    if (!orbit) return {};
    unknowns += 4 * (2 * orbit->order / orbit->sectors + 1);
    if (unknowns > limit::kUnknowns) return {};
    mesh.orbits.push_back(std::move(*orbit));
  }
  const int count = static_cast<int>(mesh.orbits.size());
  for (int pair = 0; pair < count * count; ++pair) {
    checkpoint();
    for (bool itself : {true, false}) {
      if (!add_interactions(guide, resolution, pair / count, pair % count, itself, below, mesh))
        return {};
    }
  }
  return mesh;
}

}  // namespace gw::GW_ISA
