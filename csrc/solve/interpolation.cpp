#include "solve/interpolation.hpp"

#include "solve/domain.hpp"
#include "solve/losses.hpp"

namespace gw {
namespace {

// Tuned: the error is within the first multiple of the last two terms. Where two modes cross, their
// ranks have a kink, and the second is the most that 6,000 random kinks needed.
constexpr double kSmoothAllowance = 3, kKinkAllowance = 600;
// Derived: a gap that closes between two anchors changes by more than this factor over five.
constexpr double kSteadyGap = 1.5;
// Arbitrary: an index changes by less than this many times a relative change of the guide.
constexpr double kMostSensitivity = 100;
// Derived: between anchors that are this near, a mode's path bends by far less than the margin by
// which they are clear of a cutoff.
constexpr double kNearAnchor = 0.03;

// One of the numbers that make up a guide, with the size against which a change of it counts.
struct Trait {
  Complex value;
  double scale;
  bool is_loss = false;
};

std::vector<Trait> traits_of(const Guide& guide) {
  const std::vector<double>& heights = guide.stack().heights;
  const double size =
      std::min(1., guide.section().size() > 0 ? guide.radius() : heights.back() - heights.front());
  std::vector<Trait> traits;
  for (const Curve& curve : guide.section().curves()) {
    for (const Term& term : curve.terms())
      traits.insert(traits.end(), {{term.coefficient, size}, {1. * term.harmonic, 1}});
    for (const Piece& piece : curve.pieces())
      traits.insert(traits.end(), {{piece.start, size}, {piece.bend, 1}});
  }
  for (double height : heights) traits.push_back({height, size});
  for (int part : guide.stack().parts) traits.push_back({1. * part, 1});
  for (const Filling& filling : guide.fillings()) {
    traits.push_back({static_cast<double>(filling.kind), 1});
    if (filling.is_wall()) continue;
    traits.push_back({filling.loss_tangent(), filling.loss_tangent(), true});
    for (const Matrix3* tensor : {&filling.eps, &filling.mu}) {
      for (int k = 0; k < 9; ++k)
        traits.push_back({(*tensor)[k / 3][k % 3], std::max(1., modulus((*tensor)[0][0]))});
    }
  }
  return traits;
}

// How far a guide is from the interpolation of the anchors' guides, in relative terms. A table of
// material data or a factory with a step may change between them, where no anchor would show it.
struct Deviation {
  Deviation(const Guide& guide, const std::vector<Anchor>& anchors) {
    const std::vector<Trait> own = traits_of(guide);
    std::vector<Complex> misses(own.size());
    for (const Anchor& anchor : anchors) {
      const std::vector<Trait> given = traits_of(*anchor.guide);
      if (given.size() != own.size()) return;
      for (std::size_t k = 0; k < own.size(); ++k)
        misses[k] += anchor.weight * (given[k].value - own[k].value);
    }
    of_loss = of_rest = 0;
    for (std::size_t k = 0; k < own.size(); ++k) {
      double& worst = own[k].is_loss ? of_loss : of_rest;
      if (misses[k] != 0.) worst = std::max(worst, modulus(misses[k]) / own[k].scale);
    }
  }

  double of_loss = kInfinity, of_rest = kInfinity;
};

// Whether a mode may meet the next lower one between the anchors, or else the window's lower end.
bool may_meet_lower(const std::vector<Anchor>& anchors, std::size_t rank) {
  double least = kInfinity, most = 0;
  bool is_degenerate = true;
  for (const Anchor& anchor : anchors) {
    const std::vector<Mode>& modes = anchor.solution->modes;
    const Complex lower =
        rank + 1 < modes.size() ? modes[rank + 1].trial.n : anchor.solution->domain.window.low;
    const double gap = (modes[rank].trial.n - lower).real();
    least = std::min(least, gap), most = std::max(most, gap);
    is_degenerate &= gap <= modes[rank].error;
  }
  return !is_degenerate && most > kSteadyGap * least;
}

// Only its index and its errors are filled in.
Mode interpolated_mode(const std::vector<Anchor>& anchors, std::size_t rank) {
  const Complex base = anchors[0].solution->modes[rank].trial.n;
  Mode mode{{base, 0, true}, 0, 0, 0, 0, 0};
  Complex terms[2];
  for (const auto& [guide, solution, weight, last_terms] : anchors) {
    const Mode& given = solution->modes[rank];
    mode.trial.n += weight * (given.trial.n - base);
    mode.error += std::abs(weight) * given.error;
    mode.imag_error += std::abs(weight) * given.imag_error;
    for (int k : {0, 1}) terms[k] += last_terms[k] * (given.trial.n - base);
  }
  const bool may_have_kink =
      may_meet_lower(anchors, rank) || (rank > 0 && may_meet_lower(anchors, rank - 1));
  const double allowance = may_have_kink ? kKinkAllowance : kSmoothAllowance;
  for (Complex term : terms) {
    mode.error += allowance * modulus(term);
    mode.imag_error += allowance * std::abs(term.imag());
  }
  return mode;
}

}  // namespace

bool may_interpolate(const Guide& guide, const Options& options) {
  const auto is_graded = [](const Filling& filling) { return filling.profile != nullptr; };
  return !options.leaky && options.order == 0 && !guide.is_bent() &&
         (!options.window || options.window->is_range()) &&
         std::none_of(guide.fillings().begin(), guide.fillings().end(), is_graded) &&
         first_method(guide, with_faster_method(guide, options)).checks_predictions();
}

std::optional<Solution> interpolate(const Guide& guide, const Options& options,
                                    const std::vector<Anchor>& anchors) {
  const Solution& first = *anchors.at(0).solution;
  const auto is_alike = [&first](const Anchor& anchor) {
    const Solution& given = *anchor.solution;
    return given.method == first.method && given.modes.size() == first.modes.size() &&
           given.complete && given.warnings.empty();
  };
  if (first.modes.empty() || !may_interpolate(guide, options) ||
      !std::all_of(anchors.begin(), anchors.end(), is_alike)) {
    return {};
  }
  const Deviation deviation(guide, anchors);
  if (!(deviation.of_loss < options.loss_tol)) return {};
  Solution predicted{first.method, first.domain, {}, true, false, {}, first.state};
  const auto is_clear = [](const Anchor& anchor) { return anchor.solution->is_clear_of_cutoff; };
  predicted.is_clear_of_cutoff = std::all_of(anchors.begin(), anchors.end(), is_clear) &&
                                 std::any_of(anchors.begin(), anchors.end(), [&](Anchor anchor) {
                                   anchor.weight = 1;
                                   return Deviation(guide, {anchor}).of_rest < kNearAnchor;
                                 });
  predicted.domain.window = {0, 0};
  for (const Anchor& anchor : anchors) {
    predicted.domain.window.low += anchor.weight * anchor.solution->domain.window.low;
    predicted.domain.window.high += anchor.weight * anchor.solution->domain.window.high;
  }
  for (std::size_t rank = 0; rank < first.modes.size(); ++rank) {
    Mode& mode = predicted.modes.emplace_back(interpolated_mode(anchors, rank));
    const double loss_share = deviation.of_loss + kMostSensitivity * deviation.of_rest;
    mode.imag_error += loss_share * std::abs(mode.trial.n.imag());
    mode.error += kMostSensitivity * deviation.of_rest * modulus(mode.trial.n);
    if (!(mode.error <= options.tol) || has_unresolved_loss(mode, options.loss_tol)) return {};
  }
  return first.method->checked_prediction(guide, options.window, std::move(predicted));
}

}  // namespace gw
