// hp finite elements, for every guide. docs/methods.md describes the method.
#pragma once

#include "methods/method.hpp"

namespace gw {

const Method& fem_method();

// Arbitrary: roots this near, and within their errors, are taken for one multiple root.
inline constexpr double kMultipleRoot = 1e-6;

// What a result file keeps of the method's state. The mesh follows from it and the guide.
struct ElementRecord {
  int order = 0;
  double meshed_from = 0;  // the lowest index for which the mesh was made
  Window searched{};
  Complex edge;
  std::vector<Complex> indices;  // of all the roots, by falling Re n
  // The last of them radiate, and have a mesh of their own.
  int radiating_count = 0, radiating_order = 0;
  double gap = 0;  // their least distance from a threshold of the continuum
  // The bound roots were found in front of these mirrors, 1 for x and 2 for y, with these parities.
  int mirror_axes = 0;
  std::vector<int> parities{};

  int parity(int root) const {
    return root < static_cast<int>(parities.size()) ? parities[root] : 0;
  }
  int bound_count() const { return static_cast<int>(indices.size()) - radiating_count; }
};

ElementRecord element_record(const Solution& solution);
// The modes have these roots, and no errors yet.
Solution restored_elements(const Guide& guide, const ElementRecord& record,
                           const std::vector<int>& mode_roots);

}  // namespace gw
