#include "methods/bie/mesh.hpp"

#include <numeric>

#include "core/parallel.hpp"
#include "core/tune.hpp"

namespace gw::GW_ISA {
namespace {

// Cuts straight sides where another outline comes near, so that the nodes gather there too.
std::vector<Piece> cut_pieces(const Section& section, int index, int sectors) {
  const Curve& curve = section.curve(index);
  std::vector<Complex> features;
  for (int other = 0; other < section.size(); ++other) {
    const Curve& near = section.curve(other);
    if (other == index) continue;
    for (const Piece& piece : near.pieces()) features.push_back(piece.start);
    if (near.is_smooth()) {
      const auto closest =
          std::min_element(near.samples().begin(), near.samples().end(), [&](auto& a, auto& b) {
            return std::abs(curve.foot(a.position).distance) <
                   std::abs(curve.foot(b.position).distance);
          });
      features.push_back(closest->position);
    }
  }
  std::vector<Piece> sector, pieces;
  for (std::size_t i = 0; i < curve.pieces().size() / sectors; ++i) {
    const Piece& piece = curve.pieces()[i];
    const Complex chord = piece.end - piece.start;
    std::vector<Complex> cuts;  // place along the side and distance from it, in its lengths
    for (Complex feature : features) {
      const Complex local = (feature - piece.start) / chord;
      const double gap = std::abs(local.imag());
      if (piece.bend == 0 && gap < 0.047 && std::min(local.real(), 1 - local.real()) > 3.1 * gap) {
        cuts.push_back({local.real(), gap});
      }
    }
    std::sort(cuts.begin(), cuts.end(), [](Complex a, Complex b) { return a.real() < b.real(); });
    Complex start = piece.start;
    double last = 0;
    for (Complex cut : cuts) {
      if (cut.real() - last < 3.1 * cut.imag()) continue;
      sector.push_back({start, piece.start + (last = cut.real()) * chord, 0});
      start = sector.back().end;
    }
    sector.push_back({start, piece.end, piece.bend});
  }
  for (int turn = 0; turn < sectors; ++turn) {
    const Complex rotation = std::polar(1., 2 * kPi * turn / sectors);
    for (const Piece& piece : sector) pieces.push_back({rotation * piece.start, 0, piece.bend});
  }
  for (std::size_t i = 0; i < pieces.size(); ++i)
    pieces[i].end = pieces[(i + 1) % pieces.size()].start;
  return pieces;
}

// Whole numbers in proportion to the weights that add up to `total`.
std::vector<int> apportion(const std::vector<double>& weights, int total) {
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.);
  std::vector<int> shares;
  double running = 0;
  int given = 0;
  for (double weight : weights) {
    const int upto = static_cast<int>((running += weight) / sum * total + 0.501);
    shares.push_back(upto - std::exchange(given, upto));
  }
  return shares;
}

std::optional<Strand> make_strand(const Guide& guide, const Resolution& resolution,
                                  std::vector<int> curves, int period_below) {
  const Curve& curve = guide.section().curve(curves[0]);
  const int sectors = curves.size() == 1 ? guide.symmetry().order : 1;
  const double wavenumber = resolution.oscillation / guide.radius(), level = resolution.level;
  std::vector<Piece> pieces;
  std::vector<double> weights;
  double wanted;
  int outline_nodes;
  if (curve.is_smooth()) {
    double speed = 0;
    for (const CurvePoint& p : curve.samples()) speed = std::max(speed, modulus(p.velocity));
    // Every level gains harmonics in each block, and harmonics of the outline that matter less.
    const double thinness = std::sqrt(curve.length() * curve.length() / (4 * kPi * curve.area()));
    const double spare = std::max(TUNE("BASE", 2.4) * thinness * std::pow(TUNE("SG", 1.6), level),
                                  curve.is_circle() ? 0 : sectors * (level + 0.5));
    wanted = wavenumber * speed * (TUNE("W0", 0.9) + 0.1 * level) + spare +
             curve.ripple(0.3 * std::pow(0.003, level));
    outline_nodes = static_cast<int>(wanted) + curve.bandwidth(0.003 * std::pow(0.01, level));
  } else {
    pieces = cut_pieces(guide.section(), curves[0], sectors);
    const double thickness =
        std::min(2 * curve.area() / curve.length(), guide.section().narrowest_gap());
    for (std::size_t i = 0; i < pieces.size() / sectors; ++i) {
      const double length = pieces[i].length();
      const double slenderness = std::log(1 + length / thickness);
      const auto turn_before = [&](std::size_t k) {
        const Piece &before = pieces[(k + pieces.size() - 1) % pieces.size()],
                    &after = pieces[k % pieces.size()];
        return std::abs(std::arg(after.from_start(0).velocity / before.from_start(1).velocity)) +
               std::abs(before.bend) + std::abs(after.bend);
      };
      const double turn = std::max(turn_before(i), turn_before(i + 1));
      weights.push_back(
          wavenumber * length / kPi * TUNE("WAVE", 1.5) +
          (TUNE("P0", 4.) + TUNE("P1", 1.5) * slenderness) *
              (TUNE("SH", 0.5) + (1 - TUNE("SH", 0.5)) * std::min(1., 2 * turn / kPi)) *
              std::pow(TUNE("GROW", 1.45), level));
    }
    outline_nodes = 6 * static_cast<int>(pieces.size());
    wanted = sectors * std::accumulate(weights.begin(), weights.end(), 0.) / 2;
  }
  if (wanted > limit::kNodes / 4) return {};
  const int order = resolution.order > 0 ? resolution.order : static_cast<int>(wanted + 0.999);
  const int least =
      std::max({resolution.nodes > 0 ? resolution.nodes
                                     : static_cast<int>(TUNE("OVER", 1.5) * (2 * order + 1)),
                2 * order + 2, resolution.nodes > 0 && pieces.empty() ? 0 : outline_nodes});
  const int period =
      kLanes * fft_length(pack_count(std::max(period_below + 1, (least + sectors - 1) / sectors)));
  std::vector<int> shares;
  for (int turn = 0; turn < sectors; ++turn) {
    for (int share : apportion(weights, period)) shares.push_back(share);
  }
  const double step = 2 * kPi / (period * sectors);
  Strand strand{std::move(curves),
                curve.is_smooth()
                    ? Chart(curve)
                    : Chart(pieces, shares,
                            std::min(TUNE("PMAX", 10), TUNE("G0", 3) + TUNE("G1", 1) * level)),
                order,
                sectors,
                Fft(period),
                step / 2,
                {}};
  for (int i = 0; i < period; ++i) strand.targets.push_back(strand.chart.at((i + 0.5) * step));
  return strand;
}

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
                                      const SourceGrid& coarse, double decay, int level) {
  const int count = source.fft.length() * source.sectors;
  const int pieces = static_cast<int>(source.chart.breaks().size()) - 1;
  const double digits = std::min(TUNE("D0", 7.) + TUNE("D1", 4.) * level, 32.) / (2 * kPi);
  std::vector<double> arc{0};
  std::vector<int> piece;
  for (int j = 0; j < count; ++j) {
    arc.push_back(arc.back() +
                  modulus(coarse.nodes[(j + 1) % count].position() - coarse.nodes[j].position()));
    piece.push_back(source.chart.piece_at(source.start + 2 * kPi * j / count));
  }
  std::vector<double> needed(target.fft.length() / kLanes,
                             pieces > 1 && &target == &source ? TUNE("FMIN", 3) : 1);
  for (int j = 0; j < static_cast<int>(coarse.nodes.size()); ++j) {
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
      if (&target == &source && j < count) {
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
                              const std::optional<Mesh>& below, Mesh& mesh) {
  const Strand& source = mesh.strands[b];
  const int coarse = grid_for(mesh, b, 1);
  std::vector<double> needed =
      needed_refinement(mesh.strands[a], source, mesh.grids[coarse],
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
    // The singular quadrature of an outline on itself is kept uniform.
    const double refinement = a == b || own > 0.6 * most ? finest : own / most * finest;
    grids.push_back(grid_for(mesh, b, fft_length(static_cast<int>(refinement + 0.9))));
  }
  return grids;
}

// Adds what strand b contributes to the media on both sides of strand a.
bool add_interactions(const Guide& guide, const Resolution& resolution, int a, int b,
                      const std::optional<Mesh>& below, Mesh& mesh) {
  const Section& section = guide.section();
  const std::vector<int>& sources = mesh.strands[b].curves;
  std::vector<int> grids;
  for (int region : {mesh.strands[a].curves[0], section.parent(mesh.strands[a].curves[0])}) {
    Interaction interaction{a, b, region, 0, {}, {}, 0, 0};
    for (int image = 0; image < mesh.symmetry; ++image) {
      if (const int sign = section.bounds(sources[image % sources.size()], region)) {
        interaction.sign = sign;
        interaction.images.push_back(image);
      }
    }
    if (interaction.images.empty()) continue;
    if (grids.empty() && (grids = choose_grids(guide, resolution, a, b, below, mesh)).empty())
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
  Mesh mesh{
      guide.symmetry().order, resolution.order > 0 ? 16 : 5 + 4 * resolution.level, {}, {}, {}};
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
    if (!add_interactions(guide, resolution, pair / count, pair % count, below, mesh)) return {};
  }
  return mesh;
}

}  // namespace gw::GW_ISA
