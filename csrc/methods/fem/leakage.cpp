#include "methods/fem/leakage.hpp"

#include <algorithm>

#include "methods/fem/assembly.hpp"
#include "sparse/resonances.hpp"

namespace gw::fem {
namespace {

// Tuned: the levels on which the modes are counted, until two in turn agree. Layers alone are
// cheap, and start at the third.
constexpr int kFirstCountedOrder = 2, kLastCountedOrder = 5, kSlabOrder = 6;
// Tuned: a notch's tip lies this share of its threshold below it, since the frame resolves no wave
// that is nearer. It also lies this many times as far below as the rows misplace a slab mode.
constexpr double kTipDepth = 1e-5, kMisplacements = 4;
// Arbitrary: the region stands this share of the window's size outside it.
constexpr double kRegionMargin = 0.0137;
// Tuned: a coarse level's roots may lie this far outside a window that holds the true ones, as a
// share of the range of indices in the guide.
constexpr double kCoarseError = 2e-3;
// Arbitrary: thresholds are sought this share of the window's upper end beyond both its ends.
constexpr double kThresholdReach = 0.1;
// Arbitrary: profiles need not be followed more closely than this to count modes.
constexpr double kCountingTol = 1e-4;

Complex tip_below(Complex threshold, double misplacement = 0) {
  return threshold - kI * (kTipDepth * modulus(threshold) + kMisplacements * misplacement);
}

std::vector<Complex> half_space_thresholds(const Setting& setting) {
  const std::vector<int>& bands = setting.guide.stack().parts;
  std::vector<Complex> thresholds;
  for (int part : {bands.front(), bands.back()}) {
    const Filling& filling = setting.materials.fillings[part];
    if (filling.is_wall() || filling.is_metal()) continue;
    for (Complex index : axial_indices(filling)) {
      const auto is_same = [&](Complex other) {
        return modulus(other - index) < kTipDepth * kTipDepth;
      };
      if (std::none_of(thresholds.begin(), thresholds.end(), is_same)) thresholds.push_back(index);
    }
  }
  return thresholds;
}

// The bottom lies below every tip, and as far from the axis as the top, where the phase is smooth.
NotchedBox region_about(Box box, std::vector<Complex> tips) {
  box.bottom = std::min(box.bottom, -box.top);
  for (Complex tip : tips) box.bottom = std::min(box.bottom, 2 * tip.imag());
  return {box, std::move(tips)};
}

double least_distance(const Box& box, const std::vector<Complex>& points, double most) {
  for (Complex point : points) {
    const Complex nearest(std::clamp(point.real(), box.left, box.right),
                          std::clamp(point.imag(), box.bottom, box.top));
    most = std::min(most, modulus(point - nearest) + kTipDepth * modulus(point));
  }
  return most;
}

// The rows of a slab that lie beyond two heights. Each side is alone behind a magnetic wall.
ElementMesh half_spaces_of(const ElementMesh& slab, double bottom, double top) {
  ElementMesh outside = slab;
  outside.elements.clear(), outside.walls.clear();
  outside.vertex_count *= 2;
  for (Element element : slab.elements) {
    const double y = slab.at(element, Complex(1, 1) / 2.).position.imag();
    for (int& vertex : element.vertices) vertex += y > top ? slab.vertex_count : 0;
    if (y < bottom || y > top) outside.elements.push_back(element);
  }
  return outside;
}

// The roots of the layers alone. Each is a threshold for a guide in them.
std::optional<std::vector<Resonance>> slab_roots(const Setting& setting, const Box& box) {
  const Stack& stack = setting.guide.stack();
  if (stack.heights.empty()) return std::vector<Resonance>();
  const Materials& materials = setting.materials;
  std::vector<Complex> tips = half_space_thresholds(setting);
  const Radiation radiation{least_distance(box, tips, box.right)};
  for (Complex& tip : tips) tip = tip_below(tip);
  const SlabGrid grid(setting.guide, materials, box.left, box.right, kCountingTol, radiation);
  const Space space(slab_mesh(grid.rows(kSlabOrder), stack, materials), materials.fillings);
  if (space.mesh.elements.empty()) return std::vector<Resonance>();
  ElementMesh outside = half_spaces_of(space.mesh, grid.nodes.front(), grid.nodes.back());
  std::optional<Pencil> background;
  if (!outside.elements.empty())
    background = assemble({std::move(outside), materials.fillings}, materials.fillings);
  const Pencil turned = turned_pencil(space, materials);
  return resonances(assemble(space, materials.fillings),
                    {turned, background ? &*background : nullptr}, region_about(box, tips), {});
}

Located locate_in_slab(const Setting& setting, const Box& box) {
  const auto roots = slab_roots(setting, box);
  Located located{{}, kInfinity, roots.has_value()};
  const NotchedBox thresholds{box, half_space_thresholds(setting)};
  for (const Resonance& root : roots.value_or(std::vector<Resonance>())) {
    if (!root.is_true) continue;
    located.indices.push_back(root.n);
    located.gap = std::min(located.gap, thresholds.distance_to_tips(root.n));
  }
  return located;
}

// How far the rows of the frame put a slab mode from its true index.
double misplacement(const Layout& layout, int order, Complex index, double gap) {
  const Setting& setting = layout.setting();
  double most = 0;
  for (bool right : {false, true}) {
    const Space space(
        slab_mesh(layout.rows(right, order), setting.guide.stack(), setting.materials),
        setting.materials.fillings);
    const auto roots = resonances_near(assemble(space, setting.materials.fillings), {index}, gap,
                                       kTipDepth * kTipDepth, false);
    if (roots) most = std::max(most, std::min(gap, modulus(roots->front().offset - index)));
  }
  return most;
}

Box box_about(const Setting& setting, const Window& window) {
  double least = setting.materials.top;
  for (int part : setting.materials.used) {
    if (!setting.materials.is_wall(part))
      least =
          std::min(least, std::sqrt(std::max(0., setting.materials.indices[part].least_square)));
  }
  const double margin = kRegionMargin * std::max(window.width(), window.height()) +
                        kCoarseError * (setting.materials.top - least);
  const double top = std::max(window.high.imag(), 0.) * (1 + kRegionMargin) + margin / 2;
  return {std::max(window.low.real() - margin, window.low.real() / 2),
          std::min(window.high.real() + margin, setting.edge.index.real()), window.low.imag(), top};
}

}  // namespace

Pencil turned_pencil(const Space& space, const Materials& materials) {
  Coordinates turned = space.mesh.coordinates;
  turned.turn *= std::polar(1., kTestingTurn);
  return assemble_in(turned, space, materials.fillings);
}

Located locate_leaky(std::shared_ptr<const Setting> setting, const Window& window) {
  const Box box = box_about(*setting, window);
  if (setting->is_slab()) return locate_in_slab(*setting, box);
  const double reach = std::max(kThresholdReach * box.right, box.top);
  const auto slab_modes = slab_roots(*setting, {std::max(box.left - reach, box.left / 2),
                                                box.right + reach, box.bottom, 2 * box.top});
  if (!slab_modes) throw ConvergenceError("the slab modes of the layers could not be counted");
  const NotchedBox half_spaces{box, half_space_thresholds(*setting)};
  std::vector<Complex> thresholds = half_spaces.tips;
  for (const Resonance& root : *slab_modes) thresholds.push_back(root.n);

  const Materials& materials = setting->materials;
  const Layout layout(setting, {box.left, box.right, kCountingTol,
                                Radiation{least_distance(box, thresholds, reach)}, true});
  Located located;
  bool was_counted = false;
  for (int order = kFirstCountedOrder; order <= kLastCountedOrder && !located.is_counted; ++order) {
    std::vector<Complex> tips;
    for (Complex threshold : half_spaces.tips) tips.push_back(tip_below(threshold));
    for (const Resonance& root : *slab_modes) {
      const double gap = half_spaces.distance_to_tips(root.n);
      tips.push_back(tip_below(root.n, misplacement(layout, order, root.n, gap)));
    }
    const Space space(layout.mesh(order), materials.fillings);
    const Pencil turned = turned_pencil(space, materials),
                 background =
                     assemble({layout.background(order), materials.fillings}, materials.fillings);
    const auto roots = resonances(assemble(space, materials.fillings), {turned, &background},
                                  region_about(box, tips), located.indices);
    located.is_counted = std::exchange(was_counted, roots.has_value()) && roots &&
                         roots->size() == located.indices.size();
    if (!roots) continue;
    located.indices.clear();
    for (const Resonance& root : *roots) located.indices.push_back(root.n);
  }
  located.gap = reach;
  for (Complex n : located.indices)
    located.gap = std::min(located.gap, NotchedBox{box, thresholds}.distance_to_tips(n));
  return located;
}

}  // namespace gw::fem
