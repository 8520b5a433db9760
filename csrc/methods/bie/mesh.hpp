// Nodes and Fourier harmonics on every outline, reduced by the rotational symmetry.
#pragma once

#include <optional>
#include <vector>

#include "methods/bie/chart.hpp"
#include "methods/method.hpp"
#include "numerics/fft.hpp"

namespace gw::GW_ISA {

// An outline with its images under the symmetry. The unknowns of a block are the amplitudes of
// exp(ik(t - start)) on the first.
struct Strand {
  std::vector<int> curves;  // one for each rotation; a single one if it is its own image
  Chart chart;
  int order;    // the highest harmonic
  int sectors;  // the symmetry's order for an outline that is its own image, and otherwise 1
  Fft fft;      // over the targets
  double start;
  std::vector<ChartPoint> targets;  // on one sector
};

// A strand sampled `refinement` times as finely as its targets, over all its images.
struct SourceGrid {
  int strand, refinement;
  Fft fft;  // over one sector or image
  std::vector<ChartPoint> nodes;
};

// The part of a strand that bounds one medium, acting on the targets of a strand.
struct Interaction {
  int target, source, region;
  bool itself;              // the source is the targets' own outline
  double sign;              // -1 where the source is a hole in the medium
  std::vector<int> images;  // or sectors
  std::vector<int> grids;   // of the source, for each pack of targets
  double nearest, farthest;
};

struct Mesh {
  int symmetry;
  int stencil;  // nodes on each side that the singular quadrature may use
  bool rough;   // too coarse to need the last digits of the kernels
  std::vector<Strand> strands;
  std::vector<SourceGrid> grids;
  std::vector<Interaction> interactions;
};

// It has more targets than `period_below`. Nothing where it would be past the limits.
std::optional<Strand> make_strand(const Guide& guide, const Resolution& resolution,
                                  std::vector<int> curves, int period_below);

// Nothing where the mesh would be past the limits.
std::optional<Mesh> make_mesh(const Guide& guide, const Resolution& resolution);

}  // namespace gw::GW_ISA
