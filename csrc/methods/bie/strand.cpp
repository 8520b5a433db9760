// The harmonics and the target nodes of one outline at a level of refinement. Stored results name
// only the level, but their fields are refined anew, so these rules may change.
#include <numeric>
#include <utility>

#include "methods/bie/mesh.hpp"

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

// Each level gains harmonics in every block, and reaches ripples that matter less.
double smooth_order(const Curve& curve, int sectors, double wavenumber, double level) {
  double speed = 0;
  for (const CurvePoint& p : curve.samples()) speed = std::max(speed, modulus(p.velocity));
  const double thinness = std::sqrt(curve.length() * curve.length() / (4 * kPi * curve.area()));
  const int period = curve.is_circle() ? 0 : std::max(sectors, curve.ripple_period());
  const double spare = std::max(2.4 * thinness * std::pow(1.6, level), period * (level + 0.5));
  return wavenumber * speed * (0.9 + 0.1 * level) + spare +
         curve.ripple(0.3 * std::pow(0.003, level));
}

// The harmonics that a piece needs: for its waves, and for the fields near its ends, which are
// the more singular the sharper the turn and the thinner the region or the gap.
double piece_harmonics(const std::vector<Piece>& pieces, int index, double thickness,
                       double wavenumber, double level) {
  const int count = static_cast<int>(pieces.size());
  double turn = 0;
  for (int k : {index, index + 1}) {
    const Piece &before = pieces[modulo(k - 1, count)], &after = pieces[k % count];
    const double corner = std::arg(after.from_start(0).velocity / before.from_start(1).velocity);
    turn = std::max(turn, std::abs(corner) + std::abs(before.bend) + std::abs(after.bend));
  }
  const double length = pieces[index].length();
  const double ends = (4 + 1.5 * std::log(1 + length / thickness)) * std::min(1., 0.5 + turn / kPi);
  return 1.5 * wavenumber * length / kPi + ends * std::pow(1.45, level);
}

}  // namespace

std::optional<Strand> make_strand(const Guide& guide, const Resolution& resolution,
                                  std::vector<int> curves, int period_below) {
  const Curve& curve = guide.section().curve(curves[0]);
  const int sectors = curves.size() == 1 ? guide.symmetry().order : 1;
  const double wavenumber = resolution.oscillation / guide.radius(), level = resolution.level;
  std::vector<Piece> pieces;
  std::vector<double> weights;
  if (!curve.is_smooth()) {
    pieces = cut_pieces(guide.section(), curves[0], sectors);
    const double thickness =
        std::min(2 * curve.area() / curve.length(), guide.section().narrowest_gap());
    for (int i = 0; i < static_cast<int>(pieces.size()) / sectors; ++i) {
      weights.push_back(piece_harmonics(pieces, i, thickness, wavenumber, level));
    }
  }
  const double wanted = curve.is_smooth()
                            ? smooth_order(curve, sectors, wavenumber, level)
                            : sectors * std::accumulate(weights.begin(), weights.end(), 0.) / 2;
  if (wanted > limit::kNodes / 4) return {};
  const int order = resolution.order > 0 ? resolution.order : static_cast<int>(wanted + 0.999);
  // Without more nodes than harmonics, aliasing brings false roots.
  const int nodes =
      resolution.nodes > 0
          ? resolution.nodes
          : std::max(3 * order + 1, order + curve.bandwidth(0.003 * std::pow(0.01, level)));
  const int least = std::max({nodes, 2 * order + 2, 6 * static_cast<int>(pieces.size())});
  const int period =
      kLanes * fft_length(pack_count(std::max(period_below + 1, (least + sectors - 1) / sectors)));
  std::vector<int> shares;
  for (int turn = 0; turn < sectors; ++turn) {
    for (int share : apportion(weights, period)) shares.push_back(share);
  }
  const double step = 2 * kPi / (period * sectors), grading = std::min(10., 3 + level);
  Chart chart = curve.is_smooth() ? Chart(curve) : Chart(pieces, shares, grading);
  Strand strand{std::move(curves), std::move(chart), order, sectors, Fft(period), step / 2, {}};
  for (int i = 0; i < period; ++i) strand.targets.push_back(strand.chart.at((i + 0.5) * step));
  return strand;
}

}  // namespace gw::GW_ISA
