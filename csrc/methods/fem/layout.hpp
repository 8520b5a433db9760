// All that a guide's discretisations share, from the coarsest to the finest.
#pragma once

#include "geometry/mirror.hpp"
#include "methods/fem/continuum.hpp"
#include "methods/fem/slab_grid.hpp"
#include "methods/fem/space.hpp"

namespace gw::fem {

// Those that part the modes into an even and an odd kind.
std::vector<Mirror> mirrors_of(const Guide& guide);

// What does not depend on the window.
struct Setting {
  explicit Setting(const Guide& solved);

  bool is_slab() const { return guide.section().size() == 0; }

  Guide guide;
  Materials materials;
  ContinuumEdge half_spaces, edge;  // the second includes the slab modes, unless they are sought
  // Perfect conductors in one endless medium, whose TEM modes lie exactly on the edge.
  bool is_open_line;
  Complex shear = 0;  // see Coordinates; only bound modes use it
};

// The modes for which a layout is made.
struct Reach {
  double low, high;  // of Re n
  double tol;        // to which profiles are followed
  std::optional<Radiation> radiation{};
  bool has_background = false;
  bool uses_mirrors = false;  // so that each mode must come with its parity
};

class Layout {
 public:
  Layout(std::shared_ptr<const Setting> setting, const Reach& reach);

  const Setting& setting() const { return *setting_; }
  const std::shared_ptr<const Setting>& shared_setting() const { return setting_; }
  const Reach& reach() const { return reach_; }
  bool is_curved() const { return !box_.bulges.empty(); }
  // The mesh covers what lies in front of these. Bit k of a parity says that the mirror k is an
  // electric wall.
  const std::vector<Mirror>& mirrors() const { return mirrors_; }
  int mirror_axes() const { return box_.is_mirrored[0] + 2 * box_.is_mirrored[1]; }
  int parity_count() const { return 1 << mirrors_.size(); }
  ElectricMirrors walls_of(int parity) const;
  // The same box in a frame that serves only the modes above this index.
  Layout narrowed(double low) const;
  // The search ends this far above the continuum's edge.
  double margin() const { return frame_.margin; }
  ElementMesh mesh(int order) const;
  // The same with no regions, if the reach asked for it.
  ElementMesh background(int order) const;
  // The patches and the coordinates of the mesh, moved onto a guide that differs by a little.
  // They are those of its image in some of the mirrors.
  ElementMesh moved_mesh(int order, const Guide& changed,
                         const std::vector<Mirror>& reflections) const;
  // The rows of the frame on one side.
  Intervals rows(bool right, int order) const { return frame_rows(box_, frame_, right, order); }
  // The edge of the continuum as the elements of this order have it, which no false mode passes.
  // The guide may be the same at a nearby frequency.
  ContinuumEdge edge(int order, const Setting& changed) const;
  // What the far strips may add to a bound mode. Their order rises only once that of the box is
  // high, so the changes from level to level do not show it.
  double tail_error(double n, int order) const;
  // What surface impedances and rough profiles leave out of a mode of this index, to whose
  // imaginary part the former add `wall_loss`.
  double model_error(Complex n, double wall_loss, int order) const;
  double model_imag_error(Complex n, double wall_loss, int order) const;

 private:
  double impedance_error(Complex n, double wall_loss) const;
  void mesh_box();
  void triangulate_box(MeshRequest& request);
  void examine_junctions(const std::vector<int>& part_of_medium);
  void shape_frame(double first_strip);
  void shape_radiating_frame(double first_strip);
  ElementMesh framed(const CoarseMesh& box, const std::map<int, double>& exponents,
                     int order) const;
  Complex shear() const { return reach_.radiation ? 0 : setting_->shear; }

  std::shared_ptr<const Setting> setting_;
  Reach reach_;
  std::vector<Mirror> mirrors_;
  std::optional<SlabGrid> slab_;
  Roughness roughness_;
  CoarseMesh box_;
  std::map<int, double> exponents_;  // by vertex
  FrameShape frame_{};
  double impedance_share_ = 0;  // the relative error of what such walls add to n
  double depth_share_ = 0;      // the skin depth of a wall with little loss, over the guide's size
};

}  // namespace gw::fem
