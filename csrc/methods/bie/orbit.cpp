// The harmonics and the target nodes of one outline at a level of refinement. Stored results name
// only the level, but their fields are refined anew, so these rules may change.
#include <numeric>
#include <utility>

#include "methods/bie/mesh.hpp"

namespace gw::GW_ISA {
namespace {

// Cuts straight sides where another outline comes near, so that the nodes gather there too.
std::vector<Piece> cut_pieces(const Section& section, int index, int sectors) {
  // Tuned: a side is cut where the gap is less than kNarrowGap of its length, but not within
  // kCutSpacing gaps of an end or of another cut. Each cut resolves a gap, and costs harmonics.
  // The values are not round, so that round dimensions do not fall on a threshold.
  constexpr double kNarrowGap = 0.047, kCutSpacing = 3.1;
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
      if (piece.bend == 0 && gap < kNarrowGap &&
          std::min(local.real(), 1 - local.real()) > kCutSpacing * gap) {
        cuts.push_back({local.real(), gap});
      }
    }
    std::sort(cuts.begin(), cuts.end(), [](Complex a, Complex b) { return a.real() < b.real(); });
    Complex start = piece.start;
    double last = 0;
    for (Complex cut : cuts) {
      if (cut.real() - last < kCutSpacing * cut.imag()) continue;
      last = cut.real();
      sector.push_back({start, piece.start + last * chord, 0});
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
  // Arbitrary: just above one half, so that round-off does not decide an exact tie.
  constexpr double kRounding = 0.501;
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.);
  std::vector<int> shares;
  double running = 0;
  int given = 0;
  for (double weight : weights) {
    running += weight;
    const int upto = static_cast<int>(running / sum * total + kRounding);
    shares.push_back(upto - std::exchange(given, upto));
  }
  return shares;
}

// The highest harmonic on a smooth outline. It is a sum of three parts, for the waves along the
// outline, for its shape and for its ripples.
double smooth_order(const Curve& curve, int period, double wavenumber, double level) {
  // Tuned: all of these trade the accuracy that a level gains against its size. The waves get a
  // growing share of the harmonics that they have at the outline's largest speed.
  constexpr double kWaveShare = 0.9, kWaveSharePerLevel = 0.1;
  // The shape gets a geometrically growing number. That is at least one more period of the symmetry
  // or the ripple on each level, so that every block gains harmonics.
  constexpr double kShapeHarmonics = 2.4, kShapeGrowth = 1.6, kFirstPeriods = 0.5;
  // Each level reaches ripples that shift the effective index by less.
  constexpr double kFirstRippleShift = 0.3, kRippleShiftPerLevel = 0.003;
  double speed = 0;
  for (const CurvePoint& p : curve.samples()) speed = std::max(speed, modulus(p.velocity));
  const double thinness = std::sqrt(curve.length() * curve.length() / (4 * kPi * curve.area()));
  const double spare = std::max(kShapeHarmonics * thinness * std::pow(kShapeGrowth, level),
                                period * (level + kFirstPeriods));
  return wavenumber * speed * (kWaveShare + kWaveSharePerLevel * level) + spare +
         curve.ripple(kFirstRippleShift * std::pow(kRippleShiftPerLevel, level));
}

// The harmonics that a piece needs: for its waves, and for the fields near its ends, which are
// the more singular the sharper the turn and the thinner the region or the gap.
double piece_harmonics(const std::vector<Piece>& pieces, int index, double thickness,
                       double wavenumber, double level) {
  // Tuned: all of these trade the accuracy that a level gains against its size. The waves get
  // kPerHalfWave harmonics for each half wavelength. The ends get a number that grows with the
  // logarithm of length over thickness, and by kEndGrowth on each level. An end that does not turn
  // gets kStraightShare of that number, and a right angle gets all of it.
  constexpr double kPerHalfWave = 1.5;
  constexpr double kEndHarmonics = 4, kPerLogThinness = 1.5, kEndGrowth = 1.45,
                   kStraightShare = 0.5;
  const int count = static_cast<int>(pieces.size());
  double turn = 0;
  for (int k : {index, index + 1}) {
    const Piece &before = pieces[modulo(k - 1, count)], &after = pieces[k % count];
    const double corner = std::arg(after.from_start(0).velocity / before.from_start(1).velocity);
    turn = std::max(turn, std::abs(corner) + std::abs(before.bend) + std::abs(after.bend));
  }
  const double length = pieces[index].length();
  const double ends = (kEndHarmonics + kPerLogThinness * std::log(1 + length / thickness)) *
                      std::min(1., kStraightShare + turn / kPi);
  return kPerHalfWave * wavenumber * length / kPi + ends * std::pow(kEndGrowth, level);
}

// Arbitrary: a cap on the highest harmonic, which leaves room for its nodes within their limit.
constexpr int kMostOrbitOrder = limit::kNodes / 4;

// Arbitrary: just below 1, so that an order is rounded up but round-off does not add one to it.
constexpr double kOrderRounding = 0.999;

// Tuned: the target nodes cost time, but too few of them let aliasing bring spurious roots. There
// are kNodesPerOrder for each order, and at least kLeastNodesPerPiece for each piece. They also
// resolve the outline's own harmonics down to a relative size that falls on each level.
constexpr int kNodesPerOrder = 3, kLeastNodesPerPiece = 6;
constexpr double kFirstOutlineTerm = 0.003, kOutlineTermPerLevel = 0.01;

// Tuned: the power of Kress's substitution, which rises by one on each level. A steeper grading
// resolves a corner better, but leaves fewer nodes for the middle of a piece.
constexpr double kFirstGrading = 3, kSteepestGrading = 10;

// Whether the outline at t + u is the mirror image of that at t - u, tried in this many steps of u.
bool is_mirrored_about(const Chart& chart, double t, int steps, double radius) {
  // Arbitrary: some hundreds of round-offs, and places that are no nodes.
  constexpr double kSameImage = 1e-13, kOffNode = 0.37;
  const auto at = [&](double u) {
    return chart.at(t + u < 0 ? t + u + 2 * kPi : t + u).position();
  };
  const Complex middle = (at(1) + at(-1)) / 2., across = at(1) - at(-1);
  for (int i = steps - 1; i >= 0; --i) {
    const double u = kPi * (i + kOffNode) / steps;
    const Complex image = middle - across * std::conj((at(u) - middle) / across);
    if (!(modulus(image - at(-u)) <= kSameImage * radius)) return false;
  }
  return true;
}

// Lets the targets start at a line of symmetry, if one passes through a target or between two.
void start_at_mirror(Orbit& orbit, double radius) {
  const int count = orbit.fft.length() * orbit.sectors;
  const double step = 2 * kPi / count;
  for (int sum = -1; sum + 1 < orbit.fft.length(); ++sum) {
    if (!is_mirrored_about(orbit.chart, orbit.start + sum * step / 2, count, radius)) continue;
    orbit.mirror = -modulo(sum, 2);
    orbit.start += (sum + 1) / 2 * step;
    return;
  }
}

}  // namespace

std::optional<Orbit> make_orbit(const Guide& guide, const Resolution& resolution,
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
  // A circle has no period of its own, but takes on that of the regions round it or in it.
  const int own_period = curve.is_circle() ? 1 : curve.ripple_period();
  const int shape_period = guide.section().is_concentric() ? 0 : std::max(sectors, own_period);
  const double wanted = curve.is_smooth()
                            ? smooth_order(curve, shape_period, wavenumber, level)
                            : sectors * std::accumulate(weights.begin(), weights.end(), 0.) / 2;
  if (wanted > kMostOrbitOrder) return {};
  const int order =
      resolution.order > 0 ? resolution.order : static_cast<int>(wanted + kOrderRounding);
  const int nodes = resolution.nodes > 0
                        ? resolution.nodes
                        : std::max(kNodesPerOrder * order + 1,
                                   order + curve.bandwidth(kFirstOutlineTerm *
                                                           std::pow(kOutlineTermPerLevel, level)));
  const int least =
      std::max({nodes, 2 * order + 2, kLeastNodesPerPiece * static_cast<int>(pieces.size())});
  // The targets on one sector: a whole number of packs, and a length that the FFT takes.
  const int period =
      kLanes * fft_length(pack_count(std::max(period_below + 1, (least + sectors - 1) / sectors)));
  std::vector<int> shares;
  for (int turn = 0; turn < sectors; ++turn) {
    for (int share : apportion(weights, period)) shares.push_back(share);
  }
  const double step = 2 * kPi / (period * sectors),
               grading = std::min(kSteepestGrading, kFirstGrading + level);
  Chart chart = curve.is_smooth() ? Chart(curve) : Chart(pieces, shares, grading);
  Orbit orbit{std::move(curves), std::move(chart), order, sectors, Fft(period), step / 2, {}};
  start_at_mirror(orbit, curve.radius());
  for (int i = 0; i < period; ++i) orbit.targets.push_back(orbit.chart.at(orbit.start + i * step));
  return orbit;
}

}  // namespace gw::GW_ISA
