#include "methods/fem/layout.hpp"

#include <algorithm>

#include "methods/fem/grading.hpp"
#include "methods/fem/morphing.hpp"
#include "methods/fem/singularity.hpp"
#include "methods/fem/unfolding.hpp"
#include "spectrum/interfaces.hpp"

namespace gw::fem {
namespace {

// Tuned: the box stands clear of the regions by this share of their radius. A wider box has more
// triangles, and a narrower one more strips. It is no round number, since round sizes could then
// give the first strip a resonance, and so a pivot of zero.
constexpr double kClearance = 0.6037;
// Tuned: below this exponent, media of opposite signs leave a field that no mesh resolves. Rings
// are laid for at least the second, which bounds their number.
constexpr double kCriticalExponent = 0.05, kLeastGradedExponent = 0.15;
// Tuned: an open line's frame ends this many radii out, where a millionth of its power is left. At
// the second distance the frame's own modes are still clear of the edge by more than round-off.
constexpr double kLineRadii = 1e3, kLineDepth = 3e3;

// Arbitrary: a smaller slope is what the search for it left.
constexpr double kLeastShear = 1e-5;

bool is_open_line(const Guide& guide, const Materials& materials) {
  const auto is_conductor = [&](int part) {
    return materials.fillings[part].kind == Filling::Kind::kElectricWall;
  };
  return guide.section().size() > 0 && materials.has_one_medium() && !materials.has_surfaces() &&
         std::any_of(materials.used.begin(), materials.used.end(), is_conductor);
}

// The field of a thin wire reaches as far as its ground plane.
double line_size(const Guide& guide) {
  double size = guide.radius();
  for (double height : guide.stack().heights) size = std::max(size, std::abs(height));
  return size;
}

double line_depth(const Guide& guide) {
  return std::min(kLineRadii * line_size(guide), kLineDepth);
}

// Whether a stretch of the exterior would amplify some of the waves that leave.
bool is_tilted(const Setting& setting) {
  constexpr double kHarmlessTilt = 0.05;  // Arbitrary: of a ray against its wave's normal.
  for (int part : setting.guide.stack().parts) {
    const Filling& filling = setting.materials.fillings[part];
    for (const Matrix3* tensor : {&filling.eps, &filling.mu}) {
      for (int i = 0; i < 3 && !filling.is_wall(); ++i) {
        const int j = (i + 1) % 3;
        const double coupling = modulus((*tensor)[i][j] + (*tensor)[j][i]);
        if (coupling > kHarmlessTilt * modulus((*tensor)[i][i] + (*tensor)[j][j])) return true;
      }
    }
  }
  return modulus(setting.edge.slope) > kHarmlessTilt;
}

}  // namespace

std::vector<Mirror> mirrors_of(const Guide& guide) {
  const std::vector<Filling>& fillings = guide.fillings();
  std::vector<Mirror> mirrors;
  for (int axis : {0, 1}) {
    const auto breaks = [axis](const Filling& own) { return own.profile || couples(own, axis); };
    if (guide.is_bent() || std::any_of(fillings.begin(), fillings.end(), breaks)) continue;
    if (auto mirror = find_mirror(guide, axis)) mirrors.push_back(std::move(*mirror));
  }
  return mirrors;
}

Setting::Setting(const Guide& solved)
    : guide(solved),
      materials(solved),
      half_spaces(half_space_edge(solved, materials)),
      edge(is_slab() ? half_spaces : slab_edge(solved, materials, half_spaces)),
      is_open_line(fem::is_open_line(solved, materials) && edge.exists() && !solved.is_bent()) {
  // The admittance of a surface knows no shear.
  if (modulus(edge.slope) > kLeastShear && !materials.has_surfaces()) shear = edge.slope;
}

Layout::Layout(std::shared_ptr<const Setting> setting, const Reach& reach)
    : setting_(std::move(setting)), reach_(reach) {
  if (reach.radiation && is_tilted(*setting_)) {
    throw InputError(
        "leaky modes and bends need surroundings whose waves carry their power the way that their "
        "phase runs, but an anisotropic layer or the cladding is tilted against the axes");
  }
  if (setting_->is_slab()) {
    slab_.emplace(setting_->guide, setting_->materials, reach.low, reach.high, reach.tol,
                  reach.radiation);
    frame_.margin = slab_->margin;
    roughness_ = slab_->roughness;
  } else {
    mesh_box();
  }
}

void Layout::mesh_box() {
  const Guide& guide = setting_->guide;
  const Materials& materials = setting_->materials;
  MeshRequest request{guide.section().curves(),   {}, guide.stack().heights, {}, {},
                      kClearance * guide.radius()};
  request.keeps_bands = reach_.has_background;
  // In a bend an index stands for a lower one on the outer side, and a higher one on the inner.
  double outer_arc = 1, inner_arc = 1;
  if (guide.is_bent()) {
    constexpr double kLeastArc = 0.3;  // Arbitrary: further in, the field has died.
    const auto [left, right] = guide.span();
    const auto [inner, outer] = std::minmax({guide.arc_scale(left), guide.arc_scale(right)});
    request.clearance = std::min(request.clearance, inner / std::abs(guide.curvature()) / 2);
    outer_arc = outer + request.clearance * std::abs(guide.curvature());
    inner_arc = std::max(inner, kLeastArc);
  }
  std::vector<int> part_of_medium;
  const auto medium_of = [&](int part) {
    const auto is_same = [&](int other) {
      return materials.fillings[other] == materials.fillings[part];
    };
    const auto index = std::find_if(part_of_medium.begin(), part_of_medium.end(), is_same) -
                       part_of_medium.begin();
    if (index == static_cast<int>(part_of_medium.size())) {
      part_of_medium.push_back(part);
      request.sizes.push_back(
          materials.sizes(part, reach_.low / outer_arc, reach_.high / inner_arc, modulus(shear())));
    }
    return static_cast<int>(index);
  };
  for (int region = 0; region < guide.section().size(); ++region)
    request.region_media.push_back(medium_of(region));
  for (int part : guide.stack().parts) request.band_media.push_back(medium_of(part));
  triangulate_box(request);
  examine_junctions(part_of_medium);
  shape_frame(request.clearance);
  if (reach_.radiation) shape_radiating_frame(request.clearance);
}

// The wave at the edge has no parity if it runs at an angle to z. An electric mirror would join the
// conductors of an open line to the frame's far wall.
void Layout::triangulate_box(MeshRequest& request) {
  const Guide& guide = setting_->guide;
  if (reach_.uses_mirrors && setting_->shear == 0. && !setting_->is_open_line)
    mirrors_ = mirrors_of(guide);
  for (const Mirror& mirror : mirrors_) request.is_mirrored[mirror.axis] = true;
  try {
    roughness_ = Roughness(request, guide, setting_->materials, reach_.low, reach_.tol, box_);
  } catch (const InputError&) {
    // Outlines that touch on a mirror may leave too thin a gap beside it.
    if (mirrors_.empty()) throw;
    reach_.uses_mirrors = false, mirrors_.clear(), request.is_mirrored = {};
    triangulate_box(request);
  }
}

ElectricMirrors Layout::walls_of(int parity) const {
  ElectricMirrors electric{};
  for (std::size_t k = 0; k < mirrors_.size(); ++k) electric[mirrors_[k].axis] = parity >> k & 1;
  return electric;
}

Layout Layout::narrowed(double low) const {
  Layout layout = *this;
  layout.reach_.low = std::max(low, reach_.low);
  layout.shape_frame(frame_.right.first);
  return layout;
}

void Layout::examine_junctions(const std::vector<int>& part_of_medium) {
  const Guide& guide = setting_->guide;
  const Materials& materials = setting_->materials;
  double thinnest = kInfinity, shortest = kInfinity;
  for (const Curve& curve : guide.section().curves()) {
    thinnest = std::min(thinnest, thickness(curve));
    shortest = std::min(shortest, curve.length());
  }
  double depth = 0;
  for (int part : materials.used) {
    if (!materials.is_surface[part]) continue;
    const Complex skin = materials.fillings[part].skin_wavenumber();
    depth = std::max(depth, 1 / skin.real());
    if (2 * std::abs(skin.imag()) < skin.real())
      depth_share_ = std::max(depth_share_, depth / thinnest);
  }
  impedance_share_ = std::pow(depth / thinnest, 2) + std::pow(depth * reach_.high, 2);
  double sharpest_share = 0;
  for (const Junction& junction : box_.junctions) {
    std::vector<Wedge> wedges;
    int open_wedges = 0;
    bool is_definite = true, has_surface = false;
    for (const auto& [angle, medium] : junction.sectors) {
      const int part = part_of_medium[medium];
      const bool is_surface = materials.is_surface[part];
      wedges.push_back(
          {angle, is_surface ? Filling(Filling::Kind::kElectricWall) : materials.fillings[part]});
      open_wedges += !materials.is_wall(part);
      is_definite &= wedges.back().filling.is_definite();
      has_surface |= is_surface;
    }
    if (open_wedges == 0) continue;
    const auto [electric, magnetic] = singular_exponents(wedges);
    const double exponent = std::min(electric, magnetic);
    if (exponent < kCriticalExponent && !is_definite) {
      std::string names;
      for (const auto& sector : junction.sectors)
        names += (names.empty() ? "" : ", ") + guide.part_name(part_of_medium[sector.medium]);
      throw InputError(
          "the junction at " + point_text(guide.to_user(box_.vertices[junction.vertex])) + " of " +
          names +
          " has a critical negative contrast, so no field of finite energy exists there: "
          "round it with a corner_radius");
    }
    // Where media meet, logarithms may spoil a field that the exponent calls smooth.
    exponents_[junction.vertex] =
        std::clamp(exponent, kLeastGradedExponent, open_wedges > 1 ? 1 : kSmoothExponent);
    if (!has_surface) continue;
    // An impedance is wrong within a skin depth of a corner, where this share of the loss lies.
    impedance_share_ += depth / shortest;
    // A good conductor's current follows the magnetic field alone, and an optical metal's does not.
    const double of_current = depth_share_ > 0 ? exponent : magnetic;
    if (of_current < 1)
      sharpest_share =
          std::max(sharpest_share,
                   std::pow(depth / thinnest, std::max(0., 2 * of_current - 1)) - depth / thinnest);
  }
  impedance_share_ += sharpest_share;
}

void Layout::shape_frame(double first_strip) {
  const Guide& guide = setting_->guide;
  const Materials& materials = setting_->materials;
  const std::vector<int>& bands = guide.stack().parts;
  const double edge = setting_->edge.lossless;
  double thinnest = first_strip;
  for (const std::vector<int>* side : {&box_.left, &box_.right, &box_.bottom, &box_.top}) {
    const bool is_mirror = (side == &box_.left && box_.is_mirrored[0]) ||
                           (side == &box_.bottom && box_.is_mirrored[1]);
    for (std::size_t k = 1; k < side->size() && !is_mirror; ++k)
      thinnest =
          std::min(thinnest, modulus(box_.vertices[(*side)[k]] - box_.vertices[(*side)[k - 1]]));
  }
  frame_.margin = edge_margin(thinnest, edge);
  const bool has_wall =
      std::any_of(bands.begin(), bands.end(), [&](int part) { return materials.is_wall(part); });
  // Without a wall to end on, a static field may fill a wavelength.
  const double reach =
      has_wall || setting_->is_open_line ? line_size(guide) : std::max(guide.radius(), 1.);
  const auto falloff = [&](double decay) {
    const double depth =
        setting_->is_open_line ? line_depth(guide) : frame_depth(decay, edge, frame_.margin);
    return Falloff{first_strip, reach, decay, depth};
  };
  const auto half_space = [&](int part) {
    if (materials.is_wall(part)) return Falloff{first_strip, reach, 0, first_strip};
    return falloff(materials.decay(part, reach_.low));
  };
  double beside = kInfinity;
  for (int part : bands) {
    if (!materials.is_wall(part)) beside = std::min(beside, materials.decay(part, reach_.low));
  }
  frame_.carries_slab_modes = edge > setting_->half_spaces.lossless;
  if (frame_.carries_slab_modes)
    beside = std::sqrt(std::max(0., reach_.low * reach_.low - edge * edge)) / 2;
  frame_.left = frame_.right =
      std::isinf(beside) ? Falloff{first_strip, reach, 0, first_strip} : falloff(beside);
  if (guide.is_bent()) {
    const bool is_left = guide.curvature() > 0;
    const double x = box_.vertices[(is_left ? box_.left : box_.right).front()].real();
    (is_left ? frame_.left : frame_.right).axis = guide.arc_scale(x) / std::abs(guide.curvature());
  }
  frame_.below = half_space(bands.front());
  frame_.above = half_space(bands.back());
  if (!reach_.radiation) {
    frame_.left.projects = frame_.right.projects = materials.couples(bands, 0);
    frame_.below.projects = frame_.above.projects =
        materials.couples({bands.front(), bands.back()}, 1);
  }
  if (box_.is_mirrored[0]) frame_.left.depth = 0;
  if (box_.is_mirrored[1]) frame_.below.depth = 0;
  // The conductors that reach to infinity are one ground, and the wave between them is no mode.
  frame_.ends_in_conductor =
      setting_->is_open_line && std::any_of(bands.begin(), bands.end(), [&](int part) {
        return materials.fillings[part].kind == Filling::Kind::kElectricWall;
      });
}

void Layout::shape_radiating_frame(double first_strip) {
  const Guide& guide = setting_->guide;
  const Materials& materials = setting_->materials;
  const Radiation& radiation = *reach_.radiation;
  const std::vector<int>& bands = guide.stack().parts;
  const auto falloff = [&](const Side& side) {
    return radiating_falloff(materials, side, radiation, reach_.low, first_strip, guide.radius());
  };
  double outer_arc = 1;
  for (bool is_right : {false, true}) {
    const double x = box_.vertices[(is_right ? box_.right : box_.left).front()].real();
    const Side side{bands, frame_.carries_slab_modes ? setting_->edge.lossless : 0,
                    guide.arc_scale(x), is_right ? guide.curvature() : -guide.curvature()};
    outer_arc = std::max(outer_arc, side.arc);
    if (radiation.leaks || side.arc_slope > 0)
      (is_right ? frame_.right : frame_.left) = falloff(side);
  }
  if (!materials.is_wall(bands.front())) frame_.below = falloff({{bands.front()}, 0, outer_arc});
  if (!materials.is_wall(bands.back())) frame_.above = falloff({{bands.back()}, 0, outer_arc});
  frame_.radiates = true;
  frame_.carries_slab_modes = !guide.stack().heights.empty();  // some may be leaky
  frame_.ends_in_conductor = false;
}

ElementMesh Layout::framed(const CoarseMesh& box, const std::map<int, double>& exponents,
                           int order) const {
  const Stack& stack = setting_->guide.stack();
  ElementMesh mesh = graded_mesh(box, exponents, stack, setting_->materials, order);
  add_frame(box, frame_, stack, setting_->materials, order, mesh);
  mesh.coordinates.shear = shear();
  mesh.coordinates.curvature = setting_->guide.curvature();
  return mesh;
}

ElementMesh Layout::mesh(int order) const {
  if (!slab_) return framed(box_, exponents_, order);
  ElementMesh mesh = slab_mesh(slab_->rows(order), setting_->guide.stack(), setting_->materials);
  mesh.coordinates.shear = shear();
  return mesh;
}

ElementMesh Layout::background(int order) const {
  CoarseMesh box = box_;
  for (CoarseMesh::Triangle& triangle : box.triangles) triangle.region = -1;
  return framed(box, {}, order);
}

ElementMesh Layout::moved_mesh(int order, const Guide& changed,
                               const std::vector<Mirror>& reflections) const {
  const Guide& guide = setting_->guide;
  Layout moved = *this;
  if (slab_) {
    moved.slab_->nodes = moved_heights(slab_->nodes, guide, changed);
  } else {
    moved.box_ = moved_box(box_, guide, changed, reflections);
  }
  ElementMesh mesh = moved.mesh(order);
  for (const Mirror& mirror : reflections) reflect(mesh, mirror);
  mesh.shift(changed.from_user(guide.to_user(0)));
  mesh.coordinates.curvature = changed.curvature();
  return mesh;
}

ContinuumEdge Layout::edge(int order, const Setting& changed) const {
  ContinuumEdge edge = changed.edge;
  if (reach_.radiation) return edge;
  if (changed.is_open_line) {
    // Tuned: the frame's first own mode lies 10 or more times this far below the edge.
    const double clear =
        0.002 / (edge.lossless * std::pow(line_depth(changed.guide) + changed.guide.radius(), 2));
    const double gap = std::clamp(clear, kNearestToEdge / 10, edge.lossless / 10);
    return {edge.index - gap, edge.lossless - gap};
  }
  if (changed.is_slab() || changed.guide.stack().heights.empty() || !edge.exists()) return edge;
  for (bool right : {false, true}) {
    if (!right && box_.is_mirrored[0]) continue;
    Intervals rows = frame_rows(box_, frame_, right, order);
    for (double& node : rows.nodes) node *= changed.guide.k0() / setting_->guide.k0();
    const Stack& stack = changed.guide.stack();
    const bool is_oblique = std::abs(changed.edge.slope.real()) > kLeastShear;
    edge.raise(is_oblique
                   ? oblique_edge(rows, stack, changed.materials, changed.half_spaces, changed.edge)
                   : discrete_edge(rows, stack, changed.materials, edge, changed.shear));
  }
  return edge;
}

double Layout::tail_error(double n, int order) const {
  // Tuned: the strips that count lie this many lengths of decay out. At order 1 they leave the
  // second share of the mode's distance from the edge, and each further order leaves the third of
  // that.
  constexpr double kTailDecays = 2, kFirstOrderShare = 0.02, kTailGain = 0.06;
  const double edge = setting_->edge.lossless;
  if (slab_ || reach_.radiation || setting_->is_open_line || !(edge > 0 && n > edge)) return 0;
  const Falloff tail{0, std::max(setting_->guide.radius(), 1.), 0, 0};
  const int own_order = strip_order(tail, kTailDecays / std::sqrt(n * n - edge * edge), order);
  return (n - edge) * kFirstOrderShare * std::pow(kTailGain, own_order - 1);
}

// Such a wall adds as much to Re n as to Im n, unless it has little loss.
double Layout::impedance_error(Complex n, double wall_loss) const {
  return impedance_share_ * (std::sqrt(2.) * wall_loss + depth_share_ * modulus(n));
}

double Layout::model_error(Complex n, double wall_loss, int order) const {
  return impedance_error(n, wall_loss) + roughness_.error(n.real(), order);
}

// A profile's error changes a loss in proportion, as it changes how well the mode is confined.
double Layout::model_imag_error(Complex n, double wall_loss, int order) const {
  constexpr double kLossSensitivity = 30;  // Arbitrary: radiation depends on it exponentially.
  const double contrast = std::max(setting_->materials.top - n.real(), kNearestToEdge);
  return impedance_error(n, wall_loss) +
         roughness_.error(n.real(), order) *
             std::min(1., kLossSensitivity * std::abs(n.imag()) / contrast);
}

}  // namespace gw::fem
