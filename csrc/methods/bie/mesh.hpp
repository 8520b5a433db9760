// Nodes and Fourier harmonics on every outline, reduced by the rotational symmetry.
#pragma once

#include <optional>
#include <vector>

#include "methods/bie/chart.hpp"
#include "methods/determinant/operator.hpp"
#include "numerics/fft.hpp"

namespace gw::GW_ISA {

// The widest correction of the singular quadrature, in nodes on each side of the target.
// Tuned: each node adds two orders of accuracy. It also costs time, and reaches farther toward
// where the coefficient of the logarithm is large.
inline constexpr int kWidestStencil = 16;

// The orbit of an outline under the guide's rotations: the outline and its images. The unknowns
// of a block are the amplitudes of exp(ik(t - start)) on the first of them. Those on the others
// differ only by a phase.
struct Orbit {
  std::vector<int> curves;  // one for each rotation; a single one if it is its own image
  Chart chart;
  int order;    // the highest harmonic
  int sectors;  // the symmetry's order for an outline that is its own image, and otherwise 1
  Fft fft;      // over the targets
  double start;
  std::vector<ChartPoint> targets;  // on one sector
  // If the outline is its own mirror image, the target i is that of the target `mirror` - i. It is
  // 0 or -1.
  std::optional<int> mirror{};
};

// An orbit sampled `refinement` times as finely as its targets, over all its images.
struct SourceGrid {
  int orbit, refinement;
  Fft fft;  // over one sector or image
  std::vector<ChartPoint> nodes;
};

// The part of an orbit that bounds one medium, acting on the targets of an orbit.
struct Interaction {
  int target, source, region;
  bool itself;               // the source is the targets' own outline
  double sign;               // -1 where the source is a hole in the medium
  std::vector<int> images;   // the source's images, or its sectors, that take part
  std::vector<int> grids;    // of the source, for each pack of targets
  double nearest, farthest;  // the range of the distances from a target to a source node
};

struct Mesh {
  int symmetry;
  int stencil;  // nodes on each side that the singular quadrature may use
  bool rough;   // too coarse to need the last digits of the kernels
  std::vector<Orbit> orbits;
  std::vector<SourceGrid> grids;
  std::vector<Interaction> interactions;
  double aliasing = 0;  // the largest relative error of the quadrature across a gap
};

// The orbit of `curves`, or nothing where it would be past the limits. It has more targets on a
// sector than `period_below`, which is their number on the level below.
std::optional<Orbit> make_orbit(const Guide& guide, const Resolution& resolution,
                                std::vector<int> curves, int period_below);

// Nothing where the mesh would be past the limits.
std::optional<Mesh> make_mesh(const Guide& guide, const Resolution& resolution);

}  // namespace gw::GW_ISA
