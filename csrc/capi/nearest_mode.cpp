#include "capi/nearest_mode.hpp"

#include <algorithm>
#include <utility>

namespace gw::capi {
namespace {

// Half-widths, as shares of the guess: of the first square, and of the one that is added to the
// default window for a mode that may lie outside it.
constexpr double kFirstReach = 1e-3, kOutsideReach = 0.02;

Complex lower_left(Complex a, Complex b) {
  return {std::min(a.real(), b.real()), std::min(a.imag(), b.imag())};
}
Complex upper_right(Complex a, Complex b) { return -lower_left(-a, -b); }

Window square_about(Complex centre, double reach) {
  return {{std::max(0., centre.real() - reach), centre.imag() - reach},
          centre + Complex(reach, reach)};
}

// Where the growth ends.
Window widest_window(const Guide& guide, const Options& options, Complex guess) {
  const double cutoff = guide.cladding_index().real();
  const double highest = std::max(highest_index(guide), cutoff);
  const bool above_cutoff = guide.is_lossless() && guide.is_definite() && !options.leaky;
  if (options.window) {
    Window window = *options.window;
    if (std::isinf(window.high.real())) window.high.real(std::max(highest, guess.real()));
    if (!options.real_window) return window;
    const double low = std::max(window.low.real(), above_cutoff ? cutoff : 0);
    return with_height(guide, low, std::max(low, window.high.real()));
  }
  const Window usual = with_height(guide, cutoff, highest);
  if (above_cutoff && (guess.imag() == 0 || guess.real() >= cutoff)) return usual;
  const Window near = square_about(guess, kOutsideReach * modulus(guess));
  return {lower_left(usual.low, near.low), upper_right(usual.high, near.high)};
}

}  // namespace

NearestMode nearest_mode(const Guide& guide, Options options, Complex guess) {
  if (!(guess.real() > 1e-100 && modulus(guess) < 1e100)) {
    throw InputError("guess must be finite, with a positive real part, not " + point_text(guess));
  }
  const Window widest = widest_window(guide, options, guess);
  if (!is_finite(widest.low) || !is_finite(widest.high)) throw InputError("window must be finite");
  options.real_window = false;
  options.num_modes = 0;
  // In a large guide the modes crowd, and a square costs as much as the modes in it.
  const double spacing = 1 / (modulus(guess) * std::pow(guide.radius(), 2));
  double reach =
      std::clamp(spacing, 1e-6 * kFirstReach * modulus(guess), kFirstReach * modulus(guess));
  for (bool whole = false; !whole;) {
    const Window square = square_about(guess, reach);
    const Window part{upper_right(square.low, widest.low), lower_left(square.high, widest.high)};
    whole = part.low == widest.low && part.high == widest.high;
    double distance = kInfinity;
    if (part.width() > 0 && part.height() >= 0) {
      options.window = part;
      NearestMode nearest{solve(guide, options), 0};
      for (int i = 0; i < static_cast<int>(nearest.solution.modes.size()); ++i) {
        const double own =
            modulus(guide.cladding_index() + nearest.solution.mode(i).offset - guess);
        if (own < distance) distance = own, nearest.index = i;
      }
      if (distance <= reach || (whole && distance < kInfinity)) return nearest;
      if (!nearest.solution.complete) {
        throw ConvergenceError("the modes near the guess could not be counted: " +
                               nearest.solution.warnings.at(0));
      }
    }
    reach = std::min(4 * reach, 1.01 * distance);
  }
  throw ConvergenceError("no mode lies between n_eff = " + point_text(widest.low) + " and " +
                         point_text(widest.high));
}

}  // namespace gw::capi
