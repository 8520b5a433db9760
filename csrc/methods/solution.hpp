// What a method is asked, and what it answers.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "spectrum/trial.hpp"
#include "spectrum/wavenumbers.hpp"

namespace gw {

class Method;

struct Task {
  const Guide& guide;
  Domain domain;
  Wavenumbers waves;  // over the domain's window
  double tol;
  int order = 0, nodes = 0;   // 0 leaves each to the method
  bool has_fallback = false;  // give up early, as another method will take over
  // For a general method, which needs no `waves`.
  int num_modes = 0;
  double loss_tol = 1;
};

struct Mode {
  Trial trial;
  // n less an origin that the domain decides. Where that is the cladding's index, it keeps the
  // digits that n loses near cutoff.
  Complex offset;
  double error, imag_error;  // of n, and of Im n alone
  int block;                 // the fields turn as exp(i block phi) does: see Method::block_modulus
  int root;                  // which one it is in the method's own state
};

// A block or an order, modulo a Method::block_modulus.
inline int symmetry_class(int block, int period) {
  return period > 0 ? modulo(block, period) : block;
}

// What a method keeps of a solve, for fields, derivatives and the next point of a sweep.
struct MethodState {
  virtual ~MethodState() = default;
};

struct Solution {
  const Method* method = nullptr;
  Domain domain{};
  std::vector<Mode> modes;  // by falling Re n
  bool complete = false;    // an independent count of the domain agrees
  bool fixed = false;       // the caller chose the resolution, so the method measured no error
  std::vector<std::string> warnings;
  std::shared_ptr<const MethodState> state;  // null where there was nothing to search
  std::string why_empty{};                   // from a general method
  std::string why_inaccurate{};              // where no finer resolution would help
  // No other mode is near to entering the window, so a slightly different guide has as many.
  bool is_clear_of_cutoff = false;

  bool is_bound(const Mode& mode) const {
    return mode.trial.kappa.real() > 0 && (mode.trial.decays || !domain.leaky);
  }
  // Whether it loses power to the outside, as every mode of a bend does unless the guide is closed.
  bool radiates(const Guide& guide, const Mode& mode) const {
    return (domain.leaky && !is_bound(mode)) || (guide.is_bent() && is_finite(mode.trial.kappa));
  }

  double worst_error() const {
    double worst = 0;
    for (const Mode& mode : modes) worst = std::max(worst, mode.error);
    return worst;
  }

  // Ends the window below so many modes.
  void keep_highest(int count) {
    if (static_cast<int>(modes.size()) <= count) return;
    domain.window.low.real((modes[count - 1].trial.n + modes[count].trial.n).real() / 2);
    modes.resize(count);
  }
};

// The solution of a similar guide, at a signed distance in the parameter of a sweep.
struct Neighbour {
  const Solution* solution;
  double distance;
};

}  // namespace gw
