// The Green's functions of one medium, and the matrices that tie them to the boundary fields.
#pragma once

#include <vector>

#include "methods/maxwell.hpp"
#include "numerics/green_table.hpp"

namespace gw::GW_ISA {

struct MediumKernels {
  // One node of the spectrum: its Green's function and its weights in A, B_+ and B_-.
  struct Wave {
    GreenTable green;
    Mat2 axial, plus, minus;
  };

  MediumKernels(const Guide& guide, int region, const Trial& trial, const Gauge& gauge,
                const TableRange& range);

  Maxwell maxwell;
  Mat2 alpha_sum, alpha_jump;
  // The normal fields times i and the speed are -i normal_u du/dt + normal_w W.
  Mat2 normal_u, normal_w;
  std::vector<Wave> waves;
};

// The gauge that keeps every kernel analytic and bounded inside the contour, if there is one.
std::optional<Gauge> choose_gauge(const Guide& guide, const std::vector<Trial>& contour);

}  // namespace gw::GW_ISA
