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
                                  std::vector<int> curves) {
  const Curve& curve = guide.section().curve(curves[0]);
  const int sectors = curves.size() == 1 ? guide.symmetry().order : 1;
  const double wavenumber = resolution.oscillation / guide.radius(), level = resolution.level;
  std::vector<Piece> pieces;
  std::vector<double> weights;
  double wanted;
  if (curve.is_smooth()) {
    double speed = 0;
    for (const CurvePoint& p : curve.samples()) speed = std::max(speed, modulus(p.velocity));
    // Every level gains harmonics in each block, and harmonics of the outline that matter less.
    const double thinness = std::sqrt(curve.length() * curve.length() / (4 * kPi * curve.area()));
    wanted = wavenumber * speed * (1 + 0.05 * level) +
             std::max(TUNE("BASE", 3.6) * thinness * std::pow(1.45, level),
                      curve.is_circle() ? 0 : sectors * (level + 1)) +
             curve.bandwidth(std::max(1e-8, 0.03 * std::pow(0.1, level))) - 1;
  } else {
    pieces = cut_pieces(guide.section(), curves[0], sectors);
    const double thickness =
        std::min(2 * curve.area() / curve.length(), guide.section().narrowest_gap());
    for (std::size_t i = 0; i < pieces.size() / sectors; ++i) {
      const double length = pieces[i].length();
      const double slenderness = std::log(1 + length / thickness);
      weights.push_back(wavenumber * length / kPi * TUNE("WAVE", 1.5) +
                        (TUNE("P0", 4.) + TUNE("P1", 1.5) * slenderness) *
                            std::pow(TUNE("GROW", 1.45), level));
    }
    wanted = sectors * std::accumulate(weights.begin(), weights.end(), 0.) / 2;
  }
  if (wanted > limit::kNodes / 4) return {};
  const int order = resolution.order > 0 ? resolution.order : static_cast<int>(wanted + 0.999);
  const int least =
      std::max({resolution.nodes > 0 ? resolution.nodes
                                     : static_cast<int>(TUNE("OVER", 2.) * (2 * order + 1)),
                2 * order + 2, 6 * static_cast<int>(pieces.size())});
  const int period = kLanes * fft_length(pack_count((least + sectors - 1) / sectors));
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

// How much finer than its targets a source must be for the trapezoidal rule to resolve a
// narrow gap to the target, and the decay of the Green's function.
double needed_refinement(const Strand& target, const Strand& source, const SourceGrid& coarse,
                         double decay, int level) {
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
  double needed = 1;
  for (int j = 0; j < static_cast<int>(coarse.nodes.size()); ++j) {
    const int own = j % count;
    const Complex from = coarse.nodes[j].position();
    const Complex chord = coarse.nodes[j - own + (own + 1) % count].position() - from;
    const double step = arc[own + 1] - arc[own];
    if (!(step > 1e-9 * arc.back())) continue;
    double gap = kInfinity;
    for (int i = 0; i < target.fft.length(); ++i) {
      const Complex d = target.targets[i].position() - from;
      const double distance =
          modulus(d - std::clamp(dot(d, chord) / dot(chord, chord), 0., 1.) * chord);
      if (&target == &source && j < count) {
        // The singular quadrature and the grading serve what is near along the outline.
        const double along = std::abs(arc[j] - arc[i]);
        if (distance > 0.5 * (std::min(along, arc.back() - along) - 1.5 * step)) continue;
        if (pieces > 1 && modulo(piece[j] - piece[i] + 1, pieces) <= 2) {
          gap = std::min(gap, std::max(distance, step * 0.5));
          continue;
        }
      }
      gap = std::min(gap, distance);
    }
    needed = std::max({needed, digits * step / gap, decay * step * (0.5 + 0.1 * level)});
  }
  return needed;
}

void measure_distances(const Strand& target, const SourceGrid& grid, Interaction& interaction) {
  double least = kInfinity, most = 0;
  for (int image : interaction.images) {
    for (int j = 0; j < grid.fft.length(); ++j) {
      const ChartPoint& source = grid.nodes[image * grid.fft.length() + j];
      for (const ChartPoint& point : target.targets) {
        const Complex d = (source.anchor - point.anchor) + (source.offset - point.offset);
        if (dot(d, d) > 0) least = std::min(least, dot(d, d));
        most = std::max(most, dot(d, d));
      }
    }
  }
  interaction.nearest = std::sqrt(least);
  interaction.farthest = std::sqrt(most);
}

}  // namespace

std::optional<Mesh> make_mesh(const Guide& guide, const Resolution& resolution) {
  const Section& section = guide.section();
  Mesh mesh{guide.symmetry().order, {}, {}, {}};
  std::vector<bool> taken(section.size());
  int unknowns = 0;
  for (int first = 0; first < section.size(); ++first) {
    std::vector<int> orbit;
    for (int i = first; !taken[i]; i = guide.symmetry().image[i])
      taken[i] = true, orbit.push_back(i);
    if (orbit.empty()) continue;
    std::optional<Strand> strand = make_strand(guide, resolution, orbit);
    if (!strand || (unknowns += 4 * (2 * strand->order / strand->sectors + 1)) > limit::kUnknowns)
      return {};
    mesh.strands.push_back(std::move(*strand));
  }
  const int count = static_cast<int>(mesh.strands.size());
  const auto grid_for = [&mesh](int strand, int refinement) {
    for (std::size_t i = 0; i < mesh.grids.size(); ++i) {
      if (mesh.grids[i].strand == strand && mesh.grids[i].refinement == refinement)
        return static_cast<int>(i);
    }
    const Strand& own = mesh.strands[strand];
    mesh.grids.push_back({strand, refinement, Fft(own.fft.length() * refinement),
                          sample(own, refinement, mesh.symmetry)});
    return static_cast<int>(mesh.grids.size()) - 1;
  };
  for (int a = 0; a < count; ++a) {
    for (int b = 0; b < count; ++b) {
      checkpoint();
      const Strand &target = mesh.strands[a], &source = mesh.strands[b];
      int grid = -1;
      for (int region : {target.curves[0], section.parent(target.curves[0])}) {
        Interaction interaction{a, 0, region, 0, {}, 0, 0};
        for (int image = 0; image < mesh.symmetry; ++image) {
          if (const int sign =
                  section.bounds(source.curves[image % source.curves.size()], region)) {
            interaction.sign = sign;
            interaction.images.push_back(image);
          }
        }
        if (interaction.images.empty()) continue;
        if (grid < 0) {
          const int coarse = grid_for(b, 1);
          const double needed =
              needed_refinement(target, source, mesh.grids[coarse],
                                resolution.decay / guide.radius(), resolution.level);
          if (needed * source.fft.length() * source.sectors > 4 * limit::kNodes) return {};
          grid = grid_for(b, fft_length(static_cast<int>(needed + 0.9)));
        }
        interaction.grid = grid;
        measure_distances(target, mesh.grids[grid], interaction);
        mesh.interactions.push_back(std::move(interaction));
      }
    }
  }
  return mesh;
}

}  // namespace gw::GW_ISA
