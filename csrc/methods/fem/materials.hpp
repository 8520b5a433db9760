// What the elements make of a guide's fillings: which hold a field, and how fast it varies in them.
#pragma once

#include <algorithm>

#include "geometry/guide.hpp"
#include "media/plane_waves.hpp"
#include "mesh/coarse_mesh.hpp"

namespace gw::fem {

// Whether a medium couples the field along an axis to another component.
bool couples(const Filling& filling, int axis);

struct Materials {
  explicit Materials(const Guide& guide);

  bool has_sure_top() const { return is_definite && !is_graded; }
  // A perfect wall, or a metal that its surface impedance stands for.
  bool is_wall(int part) const { return fillings[part].is_wall() || is_surface[part]; }
  bool couples(const std::vector<int>& parts, int axis) const;
  bool has_surfaces() const { return std::count(is_surface.begin(), is_surface.end(), true) > 0; }
  // Whether one isotropic medium fills all that is not a wall.
  bool has_one_medium() const;
  // For modes with Re n between these, and a shear of this size.
  MeshSizes sizes(int part, double low, double high, double shear = 0) const;
  // The least rate at which a field of this index dies in a part, in units of k0.
  double decay(int part, double n) const;
  // Weyl's estimate of the modes of the regions, or of the layers alone, above an index.
  double modes_above(const Guide& guide, double n) const;

  std::vector<Filling> fillings, lossless;  // of each part
  std::vector<bool> is_surface;
  std::vector<IndexRange> indices;
  std::vector<int> used;  // the parts that are not wholly covered by a layer

  bool is_lossless = true, is_definite = true, is_graded = false;
  // The highest index that is expected. It is a proven bound for lossless definite media, unless
  // it comes from the samples of a profile.
  double top = 0;
  double bulk = 0;          // a bound on the index of a plane wave in any lossless definite medium
  double loss_tangent = 0;  // the largest of any medium with a mesh
  std::string why_unbounded;  // empty if the spectrum has an upper end
};

}  // namespace gw::fem
