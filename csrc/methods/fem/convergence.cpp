#include "methods/fem/convergence.hpp"

#include <algorithm>

#include "methods/fem/tracks.hpp"

namespace gw::fem {
namespace {

// Tuned: the first level is the coarsest that shows every mode that is not near cutoff. A stretch
// needs one more.
constexpr int kFirstOrder = 2, kFirstRadiatingOrder = 3;
// Tuned: so many levels are always counted. Few modes show only later.
constexpr int kCountedLevels = 2;
// Tuned: one mode may stand still for three orders by chance. So its error is at least this share
// of the largest of any mode, up to the second share of its distance from the edge.
constexpr double kOfLargestError = 0.5, kMostBorrowed = 0.1;
// Tuned: the change from the first level overstates the error of the second, so the third is only
// one order higher unless that error seems to be this many times the tolerance.
constexpr double kFarFromTol = 300;
// Tuned: a narrowed frame serves down to this share of the lowest mode's distance from the edge.
constexpr double kNarrowedShare = 0.9;
// Tuned: the orders for each digit of the tolerance that a solve takes at least, so that a mode
// just above cutoff shows even where the others converge at once.
constexpr double kOrdersPerDigit = 0.75;
// Tuned: the round-off in n, relative to the window's top.
constexpr double kRoundOff = 2e-13;
// Tuned: the errors of the stretch and of the box may cancel from one order to the next, so the
// changes of a radiating mode's Im n count this many times.
constexpr double kRadiationSafety = 2;
// Tuned: the least round-off in Im n of a mode that radiates, in a section and in layers alone.
// They come from bent slabs and leaky films, against their closed forms.
constexpr double kRadiationRoundOff = 2.5e-15, kSlabRadiationRoundOff = 1e-24;
// Arbitrary: this many orders beyond the tolerance's may go to a small loss.
constexpr int kOrdersForLoss = 3;
// Arbitrary: the elements' error need not fall below this share of a surface impedance's or a rough
// profile's.
constexpr double kBelowModelError = 0.1;

// Moves the window's lower end into the widest of the first gaps below the wanted modes.
void keep_highest(int count, Window& window, Spectrum& spectrum) {
  constexpr int kGapsTried = 3;  // Arbitrary: a symmetric guide has pairs.
  if (count == 0 || spectrum.size() <= count + kGapsTried || !spectrum.has_only_forward_roots() ||
      !window.is_range())
    return;
  const auto gap = [&](int k) { return (spectrum.index(k - 1) - spectrum.index(k)).real(); };
  int kept = count;
  for (int k = count; k < count + kGapsTried; ++k) kept = gap(k) > gap(kept) ? k : kept;
  window.low.real(spectrum.index(kept).real() + gap(kept) / 2);
  spectrum.keep_highest(kept);
}

class Refiner {
 public:
  Refiner(std::shared_ptr<const Layout> layout, const Aim& aim)
      : whole_layout_(layout), radiation_(layout->reach().radiation), aim_(aim) {
    result_.window = aim.window;
    steps_.is_curved = layout->is_curved();
    layout_ = std::move(layout);
  }

  std::optional<Converged> run() {
    int orders_for_loss = kOrdersForLoss, failures = 0;
    const int first_order = radiation_ ? kFirstRadiatingOrder : kFirstOrder;
    check_entries(layout_->mesh(std::min(first_order + 2, last_order())));  // three levels must fit
    for (int order = std::min(first_order, last_order()); order <= last_order() && failures < 2;) {
      try {
        if (!(radiation_ ? follow(order) : solve(order))) {
          ++failures, ++order;
          continue;
        }
      } catch (const TooLarge&) {
        if (levels_ < 3) throw;
        if (lacks_count_) result_.is_counted &= confirms_count();
        break;
      }
      failures = 0;
      if (result_.is_counted && excess_ <= 1 && order >= least_order() &&
          (has_losses_ || orders_for_loss-- == 0))
        break;
      if (result_.is_counted && is_at_round_off_ && order >= least_order()) break;
      order += order + 2 <= last_order() ? next_step(order) : 1;
    }
    if (levels_ == 0) return {};
    result_.is_counted &= failures == 0;
    return std::move(result_);
  }

 private:
  int next_step(int order) const {
    // The argument principle takes a hundred factorisations, so its levels stay low.
    if (levels_ < kCountedLevels && spectrum_ && spectrum_->needed_contour()) return 1;
    if (least_order() > order + 2) return 2;
    if (levels_ == 1 || tracks_.empty()) return 1;
    double change = 0;
    for (const Track& track : tracks_) {
      if (is_finite(track.change)) change = std::max(change, modulus(track.change));
    }
    const double excess = steps_.least_remainder_after(change) / allowed_error_;
    return levels_ == 2 ? 1 + (excess > kFarFromTol) : steps_.next(excess);
  }

  bool confirms_count() const {
    Level level(*layout_, layout_->setting(), result_.order);
    const auto found = level.search(result_.window, root_goal(aim_.tol), &*spectrum_, &*spectrum_);
    return found && found->size() == spectrum_->size();
  }

  void raise_top(Level& level) {
    const Materials& materials = layout_->setting().materials;
    if (!aim_.has_open_top || materials.has_sure_top() || !materials.why_unbounded.empty() ||
        !level.has_elements())
      return;
    double top = result_.window.high.real();
    result_.has_more_above = !level.raise_top(top);
    if (top > result_.window.high.real()) spectrum_.reset();
    result_.window.high.real(top);
  }

  bool solve(int order) {
    Level level(*layout_, layout_->setting(), order);
    const Converged kept = result_;
    const std::vector<Track> before = tracks_;
    const OrderSteps steps_before = steps_;
    Window& window = result_.window;
    if (levels_ < kCountedLevels) raise_top(level);
    // The first level only gives guesses, and its change to the next is large.
    const bool is_rough = levels_ == 0 && order < last_order();
    const double goal = !layout_->setting().materials.is_lossless ? root_goal(0)
                        : is_rough                                ? kInfinity
                                                                  : root_goal(aim_.tol);
    std::optional<Spectrum> found =
        spectrum_ ? level.continued(window, goal, *spectrum_, guess_error()) : std::nullopt;
    if (!found && result_.is_clear_of_cutoff) {
      result_.is_clear_of_cutoff = false, layout_ = whole_layout_;
      return solve(order);
    }
    steps_.earlier = std::exchange(steps_.last, order - result_.order);
    if (found) record(before, *found, level, order);
    if (found && levels_ == 1)
      result_.is_clear_of_cutoff = level.is_clear_of_cutoff(window, *found, guess_error());
    // A count costs as much as following the roots, so the levels on the way to the tolerance skip
    // it.
    const bool needs_count =
        !result_.is_clear_of_cutoff && (!found || levels_ < kCountedLevels || excess_ <= 1 ||
                                        is_at_round_off_ || order >= last_order());
    if (needs_count)
      found =
          level.search(window, goal, spectrum_ ? &*spectrum_ : nullptr, found ? &*found : nullptr);
    if (!found) {
      tracks_ = before, steps_ = steps_before, result_ = kept;
      return false;
    }
    if (levels_ == 0) keep_highest(aim_.num_modes, window, *found);
    if (needs_count) record(before, *found, level, order);
    lacks_count_ = !needs_count && !result_.is_clear_of_cutoff;
    result_.order = order, result_.layout = layout_;
    if (levels_ > 0) result_.vectors = level.kept_vectors(*found);
    if (levels_ == 1 && result_.is_clear_of_cutoff) narrow_frame();
    spectrum_ = std::move(found);
    ++levels_;
    return true;
  }

  // With no more counts to make, the frame need only reach as far as the known modes do.
  void narrow_frame() {
    if (tracks_.empty()) return;
    const Track& lowest = tracks_.back();
    layout_ = std::make_shared<const Layout>(layout_->narrowed(
        lowest.n.real() - (1 - kNarrowedShare) * lowest.offset - modulus(lowest.change)));
  }

  bool follow(int order) {
    Level level(*layout_, layout_->setting(), order);
    std::vector<RootGuess> guesses;
    for (Complex n : aim_.located) guesses.push_back({n});
    const auto found = level.follow(aim_.window, root_goal(0), guesses, guess_error());
    if (!found) return false;
    steps_.earlier = std::exchange(steps_.last, order - result_.order);
    record(std::vector(tracks_), *found, level, order);
    for (std::size_t k = 0; k < tracks_.size(); ++k) aim_.located[k] = tracks_[k].n;
    result_.order = order;
    ++levels_;
    return true;
  }

  double guess_error() const {
    // Tuned: the first level's error, over the highest offset.
    constexpr double kFirstShare = 0.02;
    double error = 0;
    for (const Track& track : tracks_)
      error = std::max(
          error, is_finite(track.change) ? modulus(track.change) : kFirstShare * track.offset);
    return error;
  }

  double truncation(const Track& track) const {
    return steps_.remainder(modulus(track.change), modulus(track.earlier_change));
  }

  // A TEM mode has its index exactly on any mesh, so its fields take more orders than digits.
  // Between real metals it has it nearly so.
  double least_order() const {
    constexpr double kMostForFields = 8;  // Arbitrary: the digits of the default tolerance.
    const double digits = -std::log10(aim_.tol);
    if (aim_.order > 0) return aim_.order;
    const Materials& materials = layout_->setting().materials;
    const bool may_be_tem =
        is_at_round_off_ || (materials.has_surfaces() && materials.has_one_medium());
    return std::max(kOrdersPerDigit * digits,
                    may_be_tem ? std::min(digits + 1, kMostForFields) : 0);
  }

  double radiation_round_off() const {
    if (!radiation_) return 0;
    return layout_->setting().is_slab() ? kSlabRadiationRoundOff : kRadiationRoundOff;
  }

  int last_order() const { return aim_.order > 0 ? aim_.order : kHighestOrder; }

  void record(const std::vector<Track>& before, const Spectrum& spectrum, const Level& level,
              int order) {
    tracks_ = continued(before, spectrum);
    const std::vector<double> wall_losses = level.wall_losses(spectrum);
    for (std::size_t k = 0; k < tracks_.size(); ++k) {
      tracks_[k].wall_loss = wall_losses[k];
      tracks_[k].own_loss = std::abs(spectrum.root(static_cast<int>(k)).offset.imag());
      if (radiation_) tracks_[k].offset = radiation_->gap;
    }
    result_.is_counted = levels_ >= 2 && before.size() == tracks_.size();
    const double round_off = kRoundOff * result_.window.high.real();
    result_.modes.clear();
    excess_ = 0, allowed_error_ = aim_.tol, result_.is_limited_by_model = false;
    has_losses_ = true, is_at_round_off_ = !tracks_.empty();
    double largest = 0;
    for (const Track& track : tracks_) {
      if (is_finite(track.earlier_change)) largest = std::max(largest, truncation(track));
    }
    for (const Track& track : tracks_) {
      if (!is_finite(track.earlier_change)) {
        const double error = is_finite(track.change) ? modulus(track.change) : track.offset;
        result_.modes.push_back({track.n, error, error, track.parity});
        result_.is_counted = is_at_round_off_ = false;
        excess_ = kInfinity;
        continue;
      }
      const double floor = round_off + track.uncertainty,
                   imag_floor = std::min(floor, track.imag_uncertainty) + radiation_round_off();
      const double own = std::max(truncation(track), layout_->tail_error(track.n.real(), order));
      const double error =
          floor + std::max(own, std::min(kOfLargestError * largest, kMostBorrowed * track.offset));
      const double of_changes =
          (radiation_ ? kRadiationSafety : 1) *
          steps_.remainder(std::abs(track.change.imag()), std::abs(track.earlier_change.imag()));
      // Near cutoff, a mode's own loss is in proportion to its distance from the edge.
      const double imag_error =
          imag_floor + std::max(of_changes, track.own_loss * std::min(1., own / track.offset));
      const double model = layout_->model_error(track.n, track.wall_loss, order);
      const bool is_loss_at_round_off = imag_error < 2 * imag_floor;
      result_.modes.push_back(
          {track.n, error + model,
           imag_error + layout_->model_imag_error(track.n, track.wall_loss, order), track.parity,
           is_loss_at_round_off});
      // A root that is no further from the edge than its error may be none.
      result_.is_counted &= error < track.offset;
      const bool is_within_reach = layout_->model_error(track.n, track.wall_loss, kHighestOrder) <
                                   (1 - kBelowModelError) * aim_.tol;
      excess_ = std::max(excess_, is_within_reach ? (error + model) / aim_.tol
                                                  : error / (kBelowModelError * model));
      result_.is_limited_by_model |= !is_within_reach;
      if (!is_within_reach) allowed_error_ = std::max(allowed_error_, kBelowModelError * model);
      has_losses_ &= (layout_->setting().materials.is_lossless && !radiation_) ||
                     aim_.loss_tol >= 1 || is_loss_at_round_off ||
                     imag_error <= aim_.loss_tol * std::abs(track.n.imag());
      is_at_round_off_ &= error < 2 * floor;
    }
  }

  std::shared_ptr<const Layout> whole_layout_, layout_;  // the second may have a narrowed frame
  const std::optional<Radiation>& radiation_;
  Aim aim_;
  Converged result_;
  std::optional<Spectrum> spectrum_;
  std::vector<Track> tracks_;
  int levels_ = 0;
  OrderSteps steps_;
  double allowed_error_ = 0;
  double excess_ = kInfinity;  // the worst error over what is allowed
  bool has_losses_ = false;    // each Im n is known well enough
  bool is_at_round_off_ = false, lacks_count_ = false;
};

}  // namespace

double root_goal(double tol) {
  // Tuned: far enough below the tolerance that a root's condition does not matter, and above
  // round-off.
  constexpr double kShareOfTol = 1e-4, kFinestGoal = 1e-14, kCoarsestGoal = 1e-9;
  return std::clamp(kShareOfTol * tol, kFinestGoal, kCoarsestGoal);
}

std::optional<Converged> converge_modes(std::shared_ptr<const Layout> layout, Aim aim) {
  return Refiner(std::move(layout), aim).run();
}

}  // namespace gw::fem
