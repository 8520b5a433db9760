#include "methods/fem/mode_search.hpp"

#include <algorithm>

#include "methods/fem/bend.hpp"
#include "methods/fem/convergence.hpp"
#include "spectrum/extent.hpp"

namespace gw::fem {
namespace {

// Arbitrary: a range with no upper end reaches at least this factor above its lower end.
constexpr double kOpenRangeReach = 1.5;
// Tuned: the height of a range of leaky modes is this share of its width, or this over the radius
// if that is less, as for the other methods.
constexpr double kLeakyShareOfWidth = 0.05, kLeakyHeightTimesRadius = 0.5;
// Tuned: higher in the plane, the false roots of a coarse stretch lie among the true ones.
constexpr double kTallestLeakyWindow = 0.5;
// Arbitrary: a bend may reorder modes, so this many more of the straight guide's are followed.
constexpr int kSpareStraightModes = 2;
// Tuned: the orders at which a predicted count is tried. A weak mode may show only at the second.
constexpr int kConfirmingOrders[] = {2, 4};
// Arbitrary: a guide whose modes are predicted has no profile to follow.
constexpr double kNoProfileTol = 1;

// The caller's window within what can hold a mode.
Window clipped_window(const Setting& setting, Window window) {
  const Materials& materials = setting.materials;
  const double given_low = window.low.real(), edge = setting.edge.index.real();
  window.low.real(std::max(given_low, edge));
  const bool is_proven = materials.has_sure_top() && materials.is_lossless;
  if (is_proven && window.is_range()) {
    window.high.real(std::min(window.high.real(), materials.top));
  } else if (std::isinf(window.high.real())) {
    window.high.real(
        std::max(materials.top, materials.is_definite ? 0 : kOpenRangeReach * window.low.real()));
  }
  return window;
}

bool is_wanted(const Window& window, const ConvergedMode& mode) {
  const Complex n = mode.n;
  const double slack = mode.error;
  if (n.real() < window.low.real() - slack || n.real() > window.high.real() + slack) return false;
  if (window.is_range()) return std::abs(n.imag()) <= n.real();
  return n.imag() >= window.low.imag() - slack && n.imag() <= window.high.imag() + slack;
}

std::string why_no_mode(const Setting& setting, const Window& given) {
  const double edge = setting.edge.index.real();
  if (given.low.real() > edge ||
      (given.high.real() < setting.materials.top && given.high.real() > edge) ||
      !given.is_range()) {
    return "no mode lies in this window: leave it out to search from " + to_text(edge) + " to " +
           to_text(setting.materials.top);
  }
  if (!setting.edge.exists()) {
    return "the guide is closed, and every mode is below its cutoff frequency: raise the "
           "frequency, "
           "or give a window with complex corners for the evanescent modes";
  }
  const std::string source = setting.edge.lossless > setting.half_spaces.lossless
                                 ? "a slab mode of the layers"
                                 : "the medium outside";
  const std::string continuum = "n_eff = " + to_text(edge) + ", the index of " + source;
  if (given.high.real() <= edge)
    return "the window lies below " + continuum +
           ", where modes leak: add leaky=True, or leave it out";
  return "no mode lies clear above " + continuum +
         ", and those below it leak: try leaky=True with num_modes, raise the frequency or the "
         "size, or check the materials";
}

std::string model_limit(const Materials& materials) {
  return materials.has_surfaces() ? "a surface impedance stands for the metal, and is inexact, "
                                    "most of all at sharp edges"
                                  : "the profile of a graded medium has a step or noise";
}

// No mode is bound where the densest medium is a dielectric that reaches to infinity.
bool can_bind(const Setting& setting) {
  constexpr double kSameIndex = 1e-12;  // Arbitrary: rounding.
  const Materials& materials = setting.materials;
  return setting.is_open_line || !materials.has_sure_top() || !materials.is_lossless ||
         materials.bulk > setting.edge.lossless * (1 + kSameIndex);
}

// The modes that a guide has however thin it is: those of denser regions in one endless medium, or
// above one wall in it.
std::size_t fundamental_count(const Guide& guide) {
  if (guide.is_plain()) return likely_fundamentals(guide).size();
  const std::vector<Filling>& fillings = guide.fillings();
  const std::vector<int>& bands = guide.stack().parts;
  const bool is_grounded = fillings[bands.front()].is_wall() || fillings[bands.back()].is_wall();
  const Filling& outside =
      fillings[fillings[bands.front()].is_wall() ? bands.back() : bands.front()];
  const auto others = std::count_if(bands.begin(), bands.end(),
                                    [&](int part) { return !(fillings[part] == outside); });
  if (!outside.is_isotropic() || outside.is_metal() || others != is_grounded) return 0;
  bool has_denser = false;
  for (int region = 0; region < guide.section().size(); ++region) {
    const Filling& inside = fillings[region];
    if (inside.is_wall() || inside.is_metal() || inside.profile) return 0;
    for (const auto tensor : {&Filling::eps, &Filling::mu}) {
      const double excess = principal_values(inside.*tensor)[0] - (outside.*tensor)[0][0].real();
      if (excess < 0) return 0;
      has_denser |= excess > 0;
    }
  }
  return has_denser ? 2 - is_grounded : 0;
}

bool has_count(const std::shared_ptr<const Setting>& setting, const Window& window,
               std::size_t count) {
  const Layout layout = bound_layout(setting, window.low.real(), window, kNoProfileTol, true);
  return std::any_of(std::begin(kConfirmingOrders), std::end(kConfirmingOrders), [&](int order) {
    return Level(layout, *setting, order).has_count(window, static_cast<int>(count));
  });
}

// One solve, whose indices all refer to the arc through the guide's centre until it ends.
class ModeSearch {
 public:
  ModeSearch(const Task& task, bool keeps_vectors)
      : task_(task),
        keeps_vectors_(keeps_vectors),
        setting_(std::make_shared<const Setting>(task.guide)),
        given_(scaled(task.domain.window, 1 / task.guide.index_scale())) {
    record_.edge = setting_->edge.index;
  }

  bool run() {
    if (task_.guide.is_bent() && setting_->edge.exists()) return solve_bend();
    if (!solve_bound()) return false;
    const bool has_leaky_part = task_.domain.leaky && given_.low.real() < record_.edge.real();
    return !has_leaky_part || has_enough() || solve_leaky();
  }

  Solution solution() const {
    const double scale = task_.guide.index_scale();
    Solution solution{nullptr, task_.domain, {}, is_counted_, false, warnings_, nullptr};
    solution.domain.window = scaled(window_, scale);
    for (const auto& [root, converged] : wanted_) {
      Mode& mode = solution.modes.emplace_back(mode_of(task_.guide, record_, root));
      mode.error = scale * converged.error, mode.imag_error = scale * converged.imag_error;
    }
    solution.state = std::make_shared<ElementState>(record_, task_.guide, bound_, radiating_);
    solution.is_clear_of_cutoff = bound_.is_clear_of_cutoff;
    if (bound_.is_limited_by_model) solution.why_inaccurate = model_limit(setting_->materials);
    if (wanted_.empty()) solution.why_empty = why_empty_;
    return solution;
  }

 private:
  static Window scaled(const Window& window, double factor) {
    return {factor * window.low, factor * window.high};
  }

  bool has_enough() const {
    return task_.num_modes > 0 && static_cast<int>(wanted_.size()) >= task_.num_modes;
  }

  void check_count(const Window& window) const {
    const Materials& materials = setting_->materials;
    const double modes = materials.modes_above(task_.guide, window.low.real()) -
                         materials.modes_above(task_.guide, window.high.real());
    if (modes > limit::kElementModes) {
      throw InputError("the window holds about " + to_text(modes, 3) +
                       " modes, past the limit of " + to_text(limit::kElementModes) +
                       ": give num_modes or a narrower window");
    }
  }

  bool solve_bound() {
    const Window whole = clipped_window(*setting_, given_);
    window_ = whole;
    window_.high.real(std::max(whole.high.real(), whole.low.real()));
    if (given_.high.real() <= whole.low.real()) window_ = given_;
    why_empty_ = why_no_mode(*setting_, given_);
    const int count = task_.num_modes;
    const double high = whole.high.real();
    const auto estimate = [this](double n) {
      return setting_->materials.modes_above(task_.guide, n);
    };
    for (double aim = kAimFactor * count + kAimSpare; whole.width() > 0 && can_bind(*setting_);
         aim *= kAimGrowth) {
      Window window = whole;
      if (count > 0)
        window.low.real(index_of_count(estimate, aim + estimate(high), whole.low.real(), high));
      for (int kept : {count, 0}) {
        if (!solve_window(window, kept)) return false;
        if (has_enough()) return true;
        if (window_.low == window.low) break;
      }
      if (window.low == whole.low) break;
    }
    if (!given_.is_range() && !task_.domain.leaky && given_.low.real() < whole.low.real()) {
      warnings_.push_back("complex modes below Re n_eff = " + to_text(whole.low.real()) +
                          " were not sought, as the elements have their continuum there: start the "
                          "window at that value, or add leaky=True");
    }
    if (given_.low == 0. && std::isinf(given_.high.real()) &&
        wanted_.size() < fundamental_count(task_.guide)) {
      warnings_.push_back(
          "a fundamental mode may be bound too weakly to resolve: raise the frequency or the size, "
          "or lower tol");
    }
    return true;
  }

  bool solve_window(const Window& window, int num_modes) {
    const Materials& materials = setting_->materials;
    check_count(window);
    const bool has_open_top = std::isinf(given_.high.real());
    auto found =
        converge_modes(std::make_shared<Layout>(
                           bound_layout(setting_, window.low.real(), window, task_.tol, true)),
                       {window, has_open_top, task_.tol, task_.loss_tol, num_modes, task_.order});
    if (!found) return false;
    if (!keeps_vectors_) found->vectors.reset();
    window_ = found->window, is_counted_ = found->is_counted;
    record_ = {found->order, window.low.real(), window_, record_.edge, {}};
    record_.mirror_axes = found->layout->mirror_axes();
    wanted_.clear(), warnings_.clear();
    for (ConvergedMode mode : found->modes) {
      record_.parities.push_back(mode.parity);
      if (materials.is_lossless && window.is_range()) mode.imag_error = 0;
      add(mode, window_);
    }
    if (has_open_top && (found->has_more_above || !materials.why_unbounded.empty())) {
      const std::string reason = found->has_more_above
                                     ? "waves of ever higher index run along an interface"
                                     : materials.why_unbounded;
      warnings_.push_back("the spectrum may be infinite, because " + reason +
                          ": more modes lie beyond Re n_eff = " + to_text(window_.high.real()) +
                          "; give a window to choose");
    }
    bound_ = std::move(*found);
    return true;
  }

  void add(const ConvergedMode& mode, const Window& window) {
    if (is_wanted(window, mode)) wanted_.emplace_back(record_.indices.size(), mode);
    record_.indices.push_back(mode.n);
  }

  bool solve_leaky() {
    Window window = given_;
    window.high.real(std::min(window.high.real(), record_.edge.real()));
    if (window.is_range()) {
      const double height = std::min(kLeakyShareOfWidth * window.width(),
                                     kLeakyHeightTimesRadius / task_.guide.radius()) +
                            std::min(1., setting_->materials.loss_tangent) * window.high.real();
      window.low.imag(-height), window.high.imag(height);
    }
    if (!(window.low.real() > 0) || window.high.imag() > kTallestLeakyWindow * window.low.real()) {
      throw InputError("a window for the leaky modes of this guide must keep Im n_eff below " +
                       to_text(kTallestLeakyWindow) + " times its lowest Re n_eff");
    }
    check_count(window);
    const double high =
        std::min(given_.high.real(), std::max(window_.high.real(), window.high.real()));
    window_ = {window.low, {high, window.high.imag()}};
    why_empty_ =
        "no mode lies in this window: widen it, most of all in Im n_eff by complex corners";
    return converge_radiating(locate_leaky(setting_, window), true, window);
  }

  bool solve_bend() {
    const Guide straight_guide = task_.guide.straightened();
    Task straight_task{straight_guide, task_.domain, {}, task_.tol, task_.order};
    // Any number of the straight guide's highest modes may come to lie above an upper end.
    if (task_.num_modes > 0 && std::isinf(given_.high.real()))
      straight_task.num_modes = task_.num_modes + kSpareStraightModes;
    // A bend scales an index by that of an arc within the regions.
    const auto [left, right] = task_.guide.span();
    const auto [inner, outer] =
        std::minmax({task_.guide.arc_scale(left), task_.guide.arc_scale(right)});
    Window& wider = straight_task.domain.window = given_;
    wider.low.real(wider.low.real() / outer), wider.high.real(wider.high.real() / inner);
    if (!task_.domain.leaky) wider = {wider.low.real(), wider.high.real()};
    ModeSearch straight(straight_task, false);
    if (!straight.run()) return false;
    is_counted_ = straight.is_counted_, warnings_ = straight.warnings_;
    why_empty_ = straight.wanted_.empty()
                     ? straight.why_empty_
                     : "the bend leaves no mode in the window: raise bend_radius";
    window_ = {{std::max(given_.low.real(), straight.window_.low.real()), given_.low.imag()},
               {std::min(given_.high.real(), setting_->materials.top), given_.high.imag()}};
    window_.high.real(std::max(window_.high.real(), window_.low.real()));

    Located modes{{}, straight.record_.gap > 0 ? straight.record_.gap : kInfinity, true};
    for (const auto& [root, mode] : straight.wanted_) {
      if (straight_task.num_modes > 0 &&
          static_cast<int>(modes.indices.size()) >= straight_task.num_modes)
        break;
      modes.indices.push_back(mode.n);
      if (const double gap = (mode.n - record_.edge).real(); gap > mode.error)
        modes.gap = std::min(modes.gap, gap);
    }
    const bool leaks = has_leaky_index(*setting_, modes.indices);
    Bent bent = follow_into_bend(setting_, modes, leaks);
    keep_highest(bent.located.indices);
    if (!converge_radiating(bent.located, leaks, given_)) return false;
    warn_of_lost(bent.lost);
    return true;
  }

  // Those that are clearly lower than the wanted ones need not converge.
  void keep_highest(std::vector<Complex>& indices) const {
    constexpr double kClearShare = 0.05;  // Tuned: a coarse level's error, over a mode's gap.
    if (task_.num_modes == 0 || static_cast<int>(indices.size()) <= task_.num_modes ||
        std::isfinite(given_.high.real()) || !given_.is_range()) {
      return;
    }
    std::sort(indices.begin(), indices.end(),
              [](Complex a, Complex b) { return a.real() > b.real(); });
    const double last = indices[task_.num_modes - 1].real();
    const double least = last - kClearShare * std::abs(last - record_.edge.real());
    while (indices.back().real() < least) indices.pop_back();
  }

  void warn_of_lost(std::vector<Complex> lost) {
    if (has_enough()) {
      const double last = wanted_[task_.num_modes - 1].second.n.real();
      lost.erase(
          std::remove_if(lost.begin(), lost.end(), [&](Complex n) { return n.real() < last; }),
          lost.end());
    }
    if (lost.empty()) return;
    std::string indices;
    for (Complex n : lost) indices += (indices.empty() ? "" : ", ") + to_text(n.real());
    warnings_.push_back("the straight guide's modes at n_eff = " + indices +
                        " radiate too strongly to stay modes in this bend, and are missing: raise "
                        "bend_radius, or ask for fewer with num_modes");
  }

  bool converge_radiating(const Located& located, bool leaks, const Window& window) {
    is_counted_ &= located.is_counted;
    if (located.indices.empty()) return true;
    radiating_ = std::make_shared<Layout>(
        radiating_layout(setting_, located.indices, {located.gap, leaks}, task_.tol));
    if (record_.indices.empty()) record_.searched = window_;
    // A small loss is resolved afterwards, in a wider frame.
    const auto found = converge_modes(
        radiating_, {record_.searched, false, task_.tol, 1, 0, task_.order, located.indices});
    if (!found) return false;
    is_counted_ &= found->is_counted;
    record_.radiating_order = found->order, record_.gap = located.gap;
    record_.radiating_count = static_cast<int>(found->modes.size());
    for (const ConvergedMode& mode : found->modes) add(mode, window);
    return true;
  }

  const Task& task_;
  bool keeps_vectors_;
  std::shared_ptr<const Setting> setting_;
  Window given_, window_{};  // as it was asked for, and as it was searched
  ElementRecord record_;
  Converged bound_;
  std::shared_ptr<const Layout> radiating_;
  std::vector<std::pair<int, ConvergedMode>> wanted_;  // with their roots
  bool is_counted_ = true;
  std::vector<std::string> warnings_;
  std::string why_empty_;
};

}  // namespace

std::optional<Solution> search_modes(const Task& task, bool keeps_vectors) {
  ModeSearch search(task, keeps_vectors);
  return search.run() ? std::optional(search.solution()) : std::nullopt;
}

std::optional<Solution> confirm_modes(const Guide& guide, const std::optional<Window>& given,
                                      Solution predicted, const ElementRecord& nearby) {
  const auto setting = std::make_shared<const Setting>(guide);
  Window& window = predicted.domain.window;
  const Window whole = clipped_window(*setting, given.value_or(Window{0, kInfinity}));
  // Only `num_modes` ends a window above its natural lower end.
  const bool is_whole = window.low.real() < whole.low.real() + predicted.worst_error();
  window.low.real(is_whole ? whole.low.real() : window.low.real());
  window.high.real(std::max(window.high.real(), whole.high.real()));
  ElementRecord record{nearby.order, window.low.real(), window, setting->edge.index, {}};
  for (const Mode& mode : predicted.modes) record.indices.push_back(mode.trial.n);
  const Mode& lowest = predicted.modes.back();
  if (!setting->is_open_line && lowest.trial.n.real() - lowest.error <= window.low.real())
    return {};

  if (!predicted.is_clear_of_cutoff && !has_count(setting, window, record.indices.size()))
    return {};
  for (int root = 0; root < static_cast<int>(record.indices.size()); ++root) {
    const Mode estimate = std::exchange(predicted.modes[root], mode_of(guide, record, root));
    predicted.modes[root].error = estimate.error;
    predicted.modes[root].imag_error = estimate.imag_error;
  }
  predicted.state = std::make_shared<ElementState>(std::move(record), guide);
  return predicted;
}

}  // namespace gw::fem
