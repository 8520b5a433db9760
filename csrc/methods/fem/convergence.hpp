// Raises the order until every mode has converged, and estimates the errors from the changes.
#pragma once

#include "methods/fem/level.hpp"

namespace gw::fem {

struct ConvergedMode {
  Complex n;
  double error, imag_error;
  int parity = 0;
  bool is_loss_at_round_off = false;  // no finer level would know Im n better
};

struct Converged {
  int order = 0;
  Window window;                     // as it was searched
  std::vector<ConvergedMode> modes;  // by falling Re n
  bool is_counted = false;           // the last levels agree on the count
  bool has_more_above = false;
  bool is_limited_by_model = false;  // a surface impedance or a rough profile misses the tolerance
  bool is_clear_of_cutoff = false;   // no further mode is near to entering the window
  std::shared_ptr<const Layout> layout;  // of the last level
  std::optional<Eigenvectors> vectors;   // on it
};

struct Aim {
  Window window;
  bool has_open_top;  // the window's upper end is an estimate
  double tol, loss_tol;
  int num_modes;                   // 0 for all
  int order;                       // 0 leaves it to the tolerance
  std::vector<Complex> located{};  // the modes of a layout that radiates, which is not searched
};

// Nothing where no level could be counted.
std::optional<Converged> converge_modes(std::shared_ptr<const Layout> layout, Aim aim);

// The uncertainty that a level's roots may have.
double root_goal(double tol);

}  // namespace gw::fem
