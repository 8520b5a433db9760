#include "methods/fem/parity_level.hpp"

#include "roots/locate.hpp"
#include "sparse/determinant.hpp"
#include "sparse/perturbation.hpp"
#include "sparse/resonances.hpp"

namespace gw::fem {
namespace {

// Tuned: up to this loss tangent over the guide's relative contrast, the modes are those of the
// lossless guide, moved a little. With more, the argument principle counts them.
constexpr double kWeakLoss = 0.05;
// Tuned: it counts on this many levels, and again whenever the lossless count changes.
constexpr int kContourLevels = 2;
// Arbitrary: a contour stands this share of the window's size outside it, clear of the modes that
// lie on the axes.
constexpr double kContourMargin = 0.0137;
// Tuned: and it stays this share of the window's width from the edge, and this many margins, since
// round-off hides the phase there.
constexpr double kContourFromEdge = 1e-5, kContourMargins = 100;
// Tuned: a contour gives its roots to this share of their offsets, and Arnoldi's method goes on.
constexpr double kContourGoal = 1e-5;
// Arbitrary: a root that is uncertain by this share of its distance from the edge may be the
// frame's.
constexpr double kDoubtfulShare = 0.1;
// Arbitrary: a true count is the same at these multiples of the margin, and one of noise seldom is.
constexpr double kSameCountFactors[] = {1.003, 1.02, 1.1, 1.3};
// Arbitrary: the top rises by this factor at a time, up to this many times.
constexpr double kTopGrowth = 4;
constexpr int kTopRises = 3;
// Arbitrary: new roots are sought below this share of the lowest known one's offset.
constexpr double kBelowKnownRoots = 0.87;

std::vector<Complex> offsets_of(const PencilRoots& roots) {
  std::vector<Complex> offsets;
  for (const PencilRoot& root : roots) offsets.push_back(root.offset);
  return offsets;
}

}  // namespace

bool trusts_inertia(const Materials& materials, const ContinuumEdge& edge, const Window& window) {
  const double contrast = 1 - std::pow(edge.lossless / materials.top, 2);
  return window.is_range() && materials.loss_tangent <= kWeakLoss * contrast;
}

ParityLevel::ParityLevel(const Layout& layout, const Setting& setting, const ContinuumEdge& edge,
                         std::shared_ptr<const Space> space)
    : setting_(setting),
      radiation_(layout.reach().radiation),
      margin_(layout.margin()),
      has_mixed_losses_(setting.materials.loss_tangent > 0 && setting.materials.has_surfaces()),
      space_(std::move(space)),
      edge_(edge) {}

void ParityLevel::prepare(Losses losses, const ParityLevel* other) {
  const Materials& materials = setting_.materials;
  const bool is_lossy = losses == Losses::kWith && !materials.is_lossless;
  const auto wanted = is_lossy ? &ParityLevel::pencil_ : &ParityLevel::lossless_pencil_;
  if (this->*wanted) return;
  SharedElements shared;
  if (other && other->*wanted) shared = {other->space_.get(), (other->*wanted)->elements};
  this->*wanted = assemble(*space_, is_lossy ? materials.fillings : materials.lossless,
                           shared.known_to(*space_));
}

const Pencil& ParityLevel::pencil() {
  prepare(Losses::kWith, nullptr);
  return pencil_ ? *pencil_ : *lossless_pencil_;
}

const Pencil& ParityLevel::lossless_pencil() {
  prepare(Losses::kWithout, nullptr);
  return *lossless_pencil_;
}

std::vector<double> ParityLevel::wall_losses(const ParitySpectrum& spectrum) const {
  const Materials& materials = setting_.materials;
  std::optional<Pencil> with_walls;
  if (has_mixed_losses_) {
    std::vector<Filling> fillings = materials.lossless;
    for (std::size_t part = 0; part < fillings.size(); ++part) {
      if (materials.is_surface[part]) fillings[part] = materials.fillings[part];
    }
    with_walls = assemble(*space_, fillings);
  }
  std::vector<double> losses;
  for (std::size_t k = 0; k < spectrum.roots.size(); ++k) {
    const Complex n = spectrum.origin + spectrum.roots[k].offset;
    const Vector& vector = spectrum.roots[k].vector;
    double loss = n.imag();
    if (with_walls && !vector.empty()) {
      const auto forms = sparse_arithmetic().element_forms(*with_walls, vector, vector);
      loss = damping(*with_walls, n, vector, forms, 0).imaginary;
    }
    losses.push_back(std::abs(loss));
  }
  return losses;
}

bool ParityLevel::raise_top(double& top) {
  const int far_count =
      negative_eigenvalues(lossless_pencil(), top * std::pow(kTopGrowth, kTopRises));
  for (int rise = 0; rise < kTopRises; ++rise) {
    const double tried = top * std::pow(kTopGrowth, rise);
    if (negative_eigenvalues(lossless_pencil(), tried) == far_count) return top = tried, true;
  }
  return false;
}

// The origin is the continuum's edge, unless that is farther below the window than the window is
// wide.
RootRange ParityLevel::range_of(const Window& window, Complex edge, double goal) const {
  const double size = std::max(window.width(), window.height());
  const double margin = window.is_range() ? 0 : kContourMargin * size;
  double low = window.low.real() - margin;
  const double high = window.high.real() + margin;
  const bool is_real = setting_.materials.is_lossless && window.is_range();
  if (const double gap = setting_.edge.lossless - edge_.lossless; setting_.is_open_line) {
    const bool holds_edge = low <= setting_.edge.index.real();
    return {edge,
            holds_edge ? gap / 2 : low - edge.real(),
            high - edge.real(),
            goal,
            is_real,
            has_mixed_losses_};
  }
  if (!edge_.exists() || edge.real() < low - size)
    return {low - size, size, high - low + size, goal, is_real, has_mixed_losses_};
  return {edge,
          std::max(margin_, low - edge.real()),
          high - edge.real(),
          goal,
          is_real,
          has_mixed_losses_};
}

std::optional<PencilRoots> ParityLevel::with_loss(RootRange range, Complex lossless_origin,
                                                  const PencilRoots& lossless) {
  if (range.is_real) return lossless;
  std::vector<Complex> guesses;
  range.guess_error = 0;
  for (const PencilRoot& root : lossless) {
    const Complex n = lossless_origin + root.offset, moved = moved_root(pencil(), n, root.vector);
    guesses.push_back(moved - range.origin);
    range.guess_error = std::max(range.guess_error, modulus(moved - n));
  }
  return roots_near(pencil(), range, guesses);
}

std::optional<PencilRoots> ParityLevel::by_contour(const Window& window, const RootRange& range,
                                                   const std::optional<PencilRoots>& known) {
  // A range is as tall as a mode can be that travels further than it decays.
  const double margin = kContourMargin * std::max(window.width(), window.height());
  const double bottom = window.is_range() ? -window.high.real() : window.low.imag() - margin;
  const double top = window.is_range() ? window.high.real() : window.high.imag() + margin;
  RootRange wider = range;
  wider.is_real = false;
  // The evanescent modes of a closed guide lie along Re n = 0.
  if (window.is_range() && range.origin.real() + range.low <= 0) wider.low -= margin;
  wider.low = std::max({wider.low, kContourFromEdge * range.high,
                        std::min(kContourMargins * margin_, range.high / kContourMargins)});
  const Box box{wider.low, wider.high, bottom - range.origin.imag(), top - range.origin.imag()};
  std::vector<Complex> guesses, beside_edge;
  for (Complex offset : known ? offsets_of(*known) : guesses) {
    if (box.holds(offset)) guesses.push_back(offset);
    if (offset.real() < box.left) beside_edge.push_back(offset);
  }
  const auto located =
      locate(PencilDeterminant(pencil(), range.origin, box), guesses, {kInfinity, kContourGoal});
  if (!located) return {};
  for (const Estimate& root : located->roots) guesses.push_back(root.z);
  guesses.insert(guesses.end(), beside_edge.begin(), beside_edge.end());
  const auto is_evanescent = [&](Complex z) {
    return std::abs((range.origin + z).imag()) > (range.origin + z).real();
  };
  if (window.is_range())
    guesses.erase(std::remove_if(guesses.begin(), guesses.end(), is_evanescent), guesses.end());
  return roots_near(pencil(), range, guesses);
}

std::pair<int, int> ParityLevel::end_counts(const RootRange& lossless_range) {
  const Materials& materials = setting_.materials;
  const double origin = lossless_range.origin.real(), top = origin + lossless_range.high;
  return {negative_eigenvalues(lossless_pencil(), origin + lossless_range.low),
          materials.has_sure_top() && top >= materials.top * (1 - kEpsilon)
              ? space_->axial_count
              : negative_eigenvalues(lossless_pencil(), top)};
}

bool ParityLevel::widens_margin(const RootRange& lossless_range) {
  if (lossless_range.low != margin_ || std::exchange(has_widened_margin_, true)) return false;
  margin_ *= kMarginGrowth;
  return true;
}

bool ParityLevel::is_noise(const RootRange& lossless_range, int low_count) {
  const auto differs = [&](double factor) {
    const double n = lossless_range.origin.real() + factor * lossless_range.low;
    return negative_eigenvalues(lossless_pencil(), n) != low_count;
  };
  return lossless_range.low == margin_ && !has_widened_margin_ && differs(kMarginGrowth) &&
         std::any_of(std::begin(kSameCountFactors), std::end(kSameCountFactors), differs);
}

int ParityLevel::net_count(const Window& window, bool doubts) {
  const RootRange range = range_of(window, edge_.lossless, 0);
  if (range.high <= range.low) return 0;
  const auto [low_count, high_count] = end_counts(range);
  if (doubts && is_noise(range, low_count) && widens_margin(range)) return net_count(window, false);
  return low_count - high_count;
}

int ParityLevel::count_with_box(const Window& window, const std::vector<Filling>& fillings,
                                SharedElements& shared) const {
  const ElementMesh& mesh = space_->mesh;
  std::vector<Filling> all = setting_.materials.lossless;
  const int first_in_box = static_cast<int>(all.size());
  all.insert(all.end(), fillings.begin(), fillings.end());
  Space changed = *space_;
  ElementMatrices known = shared.known_to(*space_);
  for (std::size_t k = 0; k < mesh.elements.size(); ++k) {
    if (!mesh.is_in_frame(mesh.elements[k])) {
      changed.mesh.elements[k].part += first_in_box;
    } else if (lossless_pencil_) {
      known[k] = lossless_pencil_->elements[k];
    }
  }
  const Pencil pencil = assemble(changed, all, std::move(known));
  shared = {space_.get(), pencil.elements};
  const RootRange range = range_of(window, edge_.lossless, 0);
  return negative_eigenvalues(pencil, range.origin.real() + range.low) - space_->axial_count;
}

// A root that shows late lies near the edge, so the known ones stand if they are all that lie
// above.
std::optional<PencilRoots> ParityLevel::lossless_roots(const RootRange& range, int low_count,
                                                       int high_count, const PencilRoots& known) {
  if (is_noise(range, low_count)) return {};
  RootRange lower = range;
  lower.high = known.empty() ? 0 : kBelowKnownRoots * known.back().offset.real();
  const int middle_count = high_count + static_cast<int>(known.size());
  if (lower.high <= lower.low ||
      negative_eigenvalues(lossless_pencil(), range.origin.real() + lower.high) != middle_count)
    return slice_spectrum(lossless_pencil(), range, low_count, high_count);
  std::optional<PencilRoots> roots =
      slice_spectrum(lossless_pencil(), lower, low_count, middle_count);
  if (roots) roots->insert(roots->begin(), known.begin(), known.end());
  return roots;
}

std::optional<ParitySpectrum> ParityLevel::search(const Window& window, double goal,
                                                  const ParitySpectrum* coarser,
                                                  const ParitySpectrum* continued) {
  const Materials& materials = setting_.materials;
  const RootRange range = range_of(window, edge_.index, goal);
  RootRange lossless_range = range_of(window, edge_.lossless, goal);
  lossless_range.is_real = true;
  lossless_range.wants_vectors = !range.is_real;
  if (!range.is_real) lossless_range.goal = kInfinity;  // its roots are only guesses
  ParitySpectrum spectrum{range.origin, {}, 0, coarser ? coarser->contour_counts : 0};
  if (range.high <= range.low || lossless_range.high <= lossless_range.low ||
      space_->mesh.elements.empty())
    return spectrum;

  const auto [low_count, high_count] = end_counts(lossless_range);
  spectrum.net_count = low_count - high_count;
  std::optional<PencilRoots> roots;
  if (continued && continued->net_count == spectrum.net_count) roots = continued->roots;
  const bool is_counted =
      trusts_inertia(materials, edge_, window) || spectrum.contour_counts >= kContourLevels;
  if (!roots || !is_counted) {
    if (!roots && window.is_range()) {
      const auto lossless =
          lossless_roots(lossless_range, low_count, high_count,
                         continued && range.is_real ? continued->roots : PencilRoots());
      const auto is_round_off = [](const PencilRoot& root) {
        return root.uncertainty > kDoubtfulShare * root.offset.real();
      };
      const bool is_spoilt =
          !lossless || std::any_of(lossless->begin(), lossless->end(), is_round_off);
      if (is_spoilt && widens_margin(lossless_range))
        return search(window, goal, coarser, continued);
      if (lossless) roots = with_loss(range, lossless_range.origin, *lossless);
    }
    if (!trusts_inertia(materials, edge_, window) || (!roots && !materials.is_lossless)) {
      roots = by_contour(window, range, roots);
      ++spectrum.contour_counts;
    }
  }
  if (!roots) return {};
  spectrum.roots = std::move(*roots);
  return spectrum;
}

std::optional<ParitySpectrum> ParityLevel::continued(const Window& window, double goal,
                                                     const ParitySpectrum& coarser,
                                                     double guess_error, bool wants_vectors) {
  RootRange range = range_of(window, edge_.index, goal);
  range.guess_error = guess_error;
  // A mode keeps its distance from the edge, which moves with the order. Any other origin is
  // arbitrary.
  std::vector<Complex> guesses = offsets_of(coarser.roots);
  range.wants_vectors |= wants_vectors;
  for (Complex& guess : guesses)
    guess += range.origin == edge_.index ? 0 : coarser.origin - range.origin;
  auto roots = roots_near(pencil(), range, guesses);
  if (!roots) return {};
  return ParitySpectrum{range.origin, std::move(*roots), coarser.net_count, coarser.contour_counts};
}

std::optional<ParitySpectrum> ParityLevel::roots_of(const Pencil& followed, RootRange range,
                                                    const std::vector<Complex>& indices) const {
  if (radiation_) range.origin = 0;
  range.low /= 2, range.high *= 2;  // a root may have moved past an end
  std::vector<Complex> guesses;
  for (Complex n : indices) guesses.push_back(n - range.origin);
  auto roots = radiation_ ? resonances_near(followed, guesses, radiation_->gap, range.goal,
                                            range.wants_vectors)
                          : roots_near(followed, range, guesses);
  if (!roots) return {};
  return ParitySpectrum{range.origin, std::move(*roots)};
}

std::optional<ParitySpectrum> ParityLevel::follow(const Window& window, double goal,
                                                  const std::vector<Complex>& indices,
                                                  double guess_error, bool wants_vectors) {
  RootRange range = range_of(window, edge_.index, goal);
  range.guess_error = guess_error;
  range.wants_vectors |= wants_vectors;
  return roots_of(pencil(), range, indices);
}

std::optional<ParitySpectrum> ParityLevel::follow_adjoint(const Window& window, double goal,
                                                          std::vector<Complex> indices) {
  RootRange range = range_of(window, edge_.index, goal);
  range.origin = std::conj(range.origin), range.wants_vectors = true, range.guess_error = 0;
  for (Complex& n : indices) n = std::conj(n);
  return roots_of(adjoint(pencil()), range, indices);
}

}  // namespace gw::fem
