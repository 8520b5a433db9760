#include "methods/bie/mesh.hpp"

#include "core/parallel.hpp"

namespace gw::GW_ISA {
namespace {

std::vector<ChartPoint> sample(const Strand& strand, int refinement, int symmetry) {
  const int count = strand.fft.length() * strand.sectors * refinement;
  std::vector<ChartPoint> nodes;
  for (int j = 0; j < count; ++j)
    nodes.push_back(strand.chart.at(strand.start + 2 * kPi * j / count));
  for (int image = 1; image < static_cast<int>(strand.curves.size()); ++image) {
    const Complex rotation = std::polar(1., 2 * kPi * image / symmetry);
    for (int j = 0; j < count; ++j) nodes.push_back(nodes[j].turned(rotation));
  }
  return nodes;
}

// For each pack of targets, how much finer than its own targets a source must be for the
// trapezoidal rule to resolve a narrow gap to the target, and the decay of the Green's function.
std::vector<double> needed_refinement(const Strand& target, const Strand& source,
                                      const SourceGrid& coarse, bool itself, double decay,
                                      int level) {
  const int count = source.fft.length() * source.sectors;
  const int pieces = static_cast<int>(source.chart.breaks().size()) - 1;
  const double digits = std::min(7. + 4. * level, 32.) / (2 * kPi);
  std::vector<double> arc{0};
  std::vector<int> piece;
  for (int j = 0; j < count; ++j) {
    arc.push_back(arc.back() +
                  modulus(coarse.nodes[(j + 1) % count].position() - coarse.nodes[j].position()));
    piece.push_back(source.chart.piece_at(source.start + 2 * kPi * j / count));
  }
  std::vector<double> needed(target.fft.length() / kLanes, pieces > 1 && itself ? 3 : 1);
  const int first = &target == &source && !itself ? count : 0;
  for (int j = first; j < (itself ? count : static_cast<int>(coarse.nodes.size())); ++j) {
    const int own = j % count;
    const Complex from = coarse.nodes[j].position();
    const Complex chord = coarse.nodes[j - own + (own + 1) % count].position() - from;
    const double step = arc[own + 1] - arc[own];
    if (!(step > 1e-9 * arc.back())) continue;
    for (int i = 0; i < target.fft.length(); ++i) {
      double& most = needed[i / kLanes];
      most = std::max(most, decay * step * (0.5 + 0.1 * level));
      const Complex d = target.targets[i].position() - from;
      double distance = modulus(d - std::clamp(dot(d, chord) / dot(chord, chord), 0., 1.) * chord);
      if (itself) {
        // The singular quadrature and the grading serve what is near along the outline.
        const double along = std::abs(arc[j] - arc[i]);
        if (distance > 0.5 * (std::min(along, arc.back() - along) - 1.5 * step)) continue;
        if (pieces > 1 && modulo(piece[j] - piece[i] + 1, pieces) <= 2)
          distance = std::max(distance, step * 0.5);
      }
      most = std::max(most, digits * step / distance);
    }
  }
  return needed;
}

void measure_distances(const Mesh& mesh, Interaction& interaction) {
  const Strand& target = mesh.strands[interaction.target];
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

int grid_for(Mesh& mesh, int strand, int refinement) {
  for (std::size_t i = 0; i < mesh.grids.size(); ++i) {
    if (mesh.grids[i].strand == strand && mesh.grids[i].refinement == refinement)
      return static_cast<int>(i);
  }
  const Strand& own = mesh.strands[strand];
  mesh.grids.push_back({strand, refinement, Fft(own.fft.length() * refinement),
                        sample(own, refinement, mesh.symmetry)});
  return static_cast<int>(mesh.grids.size()) - 1;
}

// The source grid of each pack of targets; none where one would be past the limit.
std::vector<int> choose_grids(const Guide& guide, const Resolution& resolution, int a, int b,
                              bool itself, const std::optional<Mesh>& below, Mesh& mesh) {
  const Strand& source = mesh.strands[b];
  const int coarse = grid_for(mesh, b, 1);
  std::vector<double> needed =
      needed_refinement(mesh.strands[a], source, mesh.grids[coarse], itself,
                        resolution.decay / guide.radius(), resolution.level);
  const double most = *std::max_element(needed.begin(), needed.end());
  if (most * source.fft.length() * source.sectors > 4 * limit::kNodes) return {};
  int finest = static_cast<int>(most + 0.9);
  for (int grid :
       below ? below->interactions[mesh.interactions.size()].grids : std::vector<int>()) {
    finest = std::max(finest, below->grids[grid].fft.length() / source.fft.length() + 1);
  }
  std::vector<int> grids;
  for (double own : needed) {
    const double refinement = own > 0.8 * most ? finest : own / most * finest;
    grids.push_back(grid_for(mesh, b, fft_length(static_cast<int>(refinement + 0.9))));
  }
  return grids;
}

// Adds what strand b contributes to the media on both sides of strand a: through the targets'
// own outline, or through the others.
bool add_interactions(const Guide& guide, const Resolution& resolution, int a, int b, bool itself,
                      const std::optional<Mesh>& below, Mesh& mesh) {
  const Section& section = guide.section();
  const std::vector<int>& sources = mesh.strands[b].curves;
  std::vector<int> grids;
  for (int region : {mesh.strands[a].curves[0], section.parent(mesh.strands[a].curves[0])}) {
    Interaction interaction{a, b, region, itself, 0, {}, {}, 0, 0};
    for (int image = 0; image < mesh.symmetry; ++image) {
      const int curve = sources[image % sources.size()];
      if ((curve == mesh.strands[a].curves[0]) != itself) continue;
      if (const int sign = section.bounds(curve, region)) {
        interaction.sign = sign;
        interaction.images.push_back(image);
      }
    }
    if (interaction.images.empty()) continue;
    if (grids.empty() &&
        (grids = choose_grids(guide, resolution, a, b, itself, below, mesh)).empty())
      return false;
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
    if (!(below = make_mesh(guide, lower))) return {};
  }
  Mesh mesh{guide.symmetry().order,
            resolution.order > 0 ? 16 : 5 + 4 * resolution.level,
            resolution.level < 2,
            {},
            {},
            {}};
  std::vector<bool> taken(guide.section().size());
  int unknowns = 0;
  for (int first = 0; first < guide.section().size(); ++first) {
    std::vector<int> orbit;
    for (int i = first; !taken[i]; i = guide.symmetry().image[i])
      taken[i] = true, orbit.push_back(i);
    if (orbit.empty()) continue;
    std::optional<Strand> strand = make_strand(
        guide, resolution, orbit, below ? below->strands[mesh.strands.size()].fft.length() : 0);
    if (!strand || (unknowns += 4 * (2 * strand->order / strand->sectors + 1)) > limit::kUnknowns)
      return {};
    mesh.strands.push_back(std::move(*strand));
  }
  const int count = static_cast<int>(mesh.strands.size());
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
