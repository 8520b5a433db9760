#include "solve/warnings.hpp"

#include "solve/losses.hpp"
#include "spectrum/interfaces.hpp"

namespace gw {
namespace {

// Tuned: an error in Im n below this share of n is set by double precision,
// which no setting can change, so the result only marks such a loss as unknown.
constexpr double kRoundOffLoss = 1e-11;

// The largest error of an Im n that a finer solve could have resolved; 0 if there is none.
double worst_unresolved_loss(const Solution& solution, double loss_tol) {
  double worst = 0;
  for (const Mode& mode : solution.modes) {
    if (has_unresolved_loss(mode, loss_tol) &&
        mode.imag_error > kRoundOffLoss * modulus(mode.trial.n)) {
      worst = std::max(worst, mode.imag_error);
    }
  }
  return worst;
}

}  // namespace

std::vector<std::string> warnings_for(const Guide& guide, const Options& options,
                                      const Solution& solution, const Doubts& doubts) {
  constexpr const char* kRaiseOrder = "raise order and nodes, or leave them to the solver";
  const Advice advice =
      solution.fixed ? Advice{kRaiseOrder, kRaiseOrder, kRaiseOrder} : solution.method->advice();
  std::vector<std::string> warnings;
  if (solution.worst_error() > options.tol) {
    const std::string cause =
        solution.why_inaccurate.empty() ? "" : ", because " + solution.why_inaccurate;
    warnings.push_back(std::string("method '") + solution.method->name() +
                       "' reached an error of " + to_text(solution.worst_error(), 2) +
                       ", not tol = " + to_text(options.tol, 2) + cause + ": " + advice.inaccurate);
  }
  if (!solution.complete) {
    warnings.push_back("the count of the window does not confirm the " +
                       std::to_string(solution.modes.size()) +
                       " modes found, so some may be missing: " + advice.incomplete);
  }
  const Window& window = solution.domain.window;
  const bool open_top = !solution.method->is_general() &&
                        (!options.window || std::isinf(options.window->high.real()));
  if (const std::string reason = open_top ? why_unbounded(guide) : ""; !reason.empty()) {
    warnings.push_back("the spectrum is infinite, because " + reason +
                       ": more modes lie beyond Re n_eff = " + to_text(window.high.real()) +
                       "; give a window to choose");
  } else if (doubts.beyond_window) {
    warnings.push_back(
        "modes lie close to an end of the window, which could not be widened, so "
        "more may lie beyond its corners " +
        point_text(window.low) + " and " + point_text(window.high) +
        ": give a window with complex corners to look there");
  }
  if (doubts.too_weak) {
    warnings.push_back(
        "a fundamental mode may be bound too weakly to resolve (decay * radius below " +
        to_text(solution.domain.weakest) + "): raise the frequency or the size");
  }
  if (const double worst = worst_unresolved_loss(solution, options.loss_tol);
      worst > 0 && warnings.empty()) {
    warnings.push_back("Im n_eff is known only to " + to_text(worst, 2) +
                       ", which for some modes is more than loss_tol = " +
                       to_text(options.loss_tol, 2) + " of it: lower tol, or raise loss_tol");
  }
  return warnings;
}

}  // namespace gw
