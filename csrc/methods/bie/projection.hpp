// Galerkin matrices of the scalar layer potentials, between Fourier harmonics.
#pragma once

#include <array>

#include "methods/bie/mesh.hpp"
#include "numerics/green_table.hpp"

namespace gw::GW_ISA {

// With d from the target to the source, and z' and v' their velocities, the six kernels are
// Phi, q Im(v' / d), Phi Re(z' conj v'), Phi Im(z' conj v'), q Re(z' / d) and q Im(z' / d).
inline constexpr int kKernels = 6;

struct Projection {
  int target_count = 0;
  std::vector<std::array<Complex, kKernels>> entries;

  const std::array<Complex, kKernels>& operator()(int target, int source) const {
    return entries[static_cast<std::size_t>(source) * target_count + target];
  }
};

// The harmonics of a strand that belong to a block.
std::vector<int> harmonics(const Strand& strand, int block);

void project(const Mesh& mesh, const Interaction& interaction, int block, const GreenTable& green,
             Projection& projection);

}  // namespace gw::GW_ISA
