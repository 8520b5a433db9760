#include "search/checks.hpp"

namespace gw {

bool fits_paper_methods(const Guide& guide) {
  const Curve& curve = guide.section().curve(0);
  return guide.section().size() == 1 && curve.is_smooth() && curve.is_star_shaped();
}

void check_options(const Guide& guide, const Options& options) {
  if (!(options.tol > 0 && options.tol < 1)) throw InputError("tol must lie between 0 and 1");
  if (options.num_modes < 0) throw InputError("num_modes must be positive");
  if (options.leaky && !options.window) {
    throw InputError("leaky=True needs a window, since leaky modes never end");
  }
  if (const auto& window = options.window) {
    if (!is_finite(window->low) || std::isnan(window->width()) ||
        !std::isfinite(window->height())) {
      throw InputError("window must be finite");
    }
    if (!(window->width() > 0) || window->height() < 0) {
      throw InputError("window must run from low to high");
    }
    if (window->low.real() < 0) {
      throw InputError("window must have Re n_eff >= 0; each mode has a mirror image at -n_eff");
    }
  }
  check_method(guide, options.method, options.order, options.nodes);
  check_corners(guide);
}

void check_size(const Guide& guide, const Window& window, const Wavenumbers& waves, bool exact) {
  const double size = std::max(waves.oscillation, waves.decay) * guide.radius();
  const double largest = exact ? limit::kCircleSize : limit::kGeneralSize;
  if (!(size <= largest)) {
    throw InputError("the guide's radius times the transverse wavenumber is " + to_text(size, 3) +
                     ", past the limit of " + to_text(largest) +
                     ": check the frequency and the unit, or narrow the window");
  }
  const double modes =
      std::abs(modes_above(guide, window.low.real()) - modes_above(guide, window.high.real()));
  const int most = exact ? limit::kModes : limit::kGeneralModes;
  if (modes > most) {
    throw InputError("the window holds about " + to_text(modes, 3) + " modes, past the limit of " +
                     to_text(most) + ": give num_modes or a narrower window");
  }
}

void check_method(const Guide& guide, Method method, int order, int nodes) {
  const std::string name = std::string("method '") + method_name(method) + "'";
  const bool paper = method == Method::kEie || method == Method::kCem;
  if (method == Method::kSvm && !guide.section().is_concentric()) {
    throw InputError(name + " needs a circle or concentric circles; use method='auto'");
  }
  if (paper && !fits_paper_methods(guide)) {
    throw InputError(name + " needs a single, smooth, star-shaped region; use method='auto'");
  }
  const int highest = paper                    ? limit::kOrder
                      : method == Method::kBie ? limit::kNodes / 4
                                               : limit::kCircleOrder;
  if (order < 0 || order > highest) {
    throw InputError("order must lie between 1 and " + to_text(highest) + " for " + name);
  }
  if (nodes < 0 || nodes > limit::kNodes) {
    throw InputError("nodes must lie between 1 and " + to_text(limit::kNodes));
  }
  if (nodes > 0 && nodes <= 2 * std::max(order, 1) && method != Method::kSvm) {
    throw InputError("nodes must be more than twice the order");
  }
}

void check_solution(const Guide& guide, const Solution& solution) {
  const Resolution& resolution = solution.resolution;
  check_method(guide, resolution.method, resolution.order, resolution.nodes);
  const auto within = [](int index, std::size_t size) {
    return index >= 0 && index < static_cast<int>(size);
  };
  const bool exact = resolution.method == Method::kSvm,
             integral = resolution.method == Method::kBie;
  bool sound = within(resolution.level, 100) && resolution.oscillation >= 0 &&
               resolution.decay >= 0 &&
               resolution.oscillation + resolution.decay < 4 * limit::kCircleSize &&
               (exact || integral || resolution.nodes > 0 || solution.roots.empty());
  for (const Cell& cell : solution.cells) {
    sound &= static_cast<int>(cell.gauge.size()) == (integral ? guide.section().size() : 0);
  }
  for (const Root& root : solution.roots) {
    sound &= within(root.cell, solution.cells.size()) && root.offset != 0. &&
             modulus(root.offset) * guide.radius() < 4 * limit::kCircleSize &&
             (exact ? within(root.block + resolution.order, 2 * resolution.order + 1)
                    : within(root.block, guide.symmetry().order));
  }
  for (int mode : solution.modes) sound &= within(mode, solution.roots.size());
  if (!sound) throw InputError("the stored modes are damaged, or belong to another guide");
}

}  // namespace gw
