#include "methods/fem/element_state.hpp"

#include <algorithm>

#include "methods/fem/first_order.hpp"

namespace gw::fem {
namespace {

// Arbitrary: a stored solve does not say how closely its profiles were followed.
constexpr double kRestoredTol = 1e-6;
// Tuned: roots that are closer than this share of their gap may change places on another mesh.
constexpr double kNeighbourShare = 0.02;
// Derived: beyond this many lengths of decay lies 1e-6 of a field's power.
constexpr double kFieldDecays = 7;
// Tuned: the highest order for the fields of a mode that radiates, whose frame is large.
constexpr int kHighestFieldOrder = 7;
// Derived: the stretch's error in Im n falls with the power that reaches it. After these many
// lengths of decay it is near 1e-12 and 1e-20 on a coarse level.
constexpr double kLossDecays[] = {9, 18};
// Arbitrary: Re n need not be known better than this for a loss.
constexpr double kLossTol = 1e-3;

}  // namespace

Layout bound_layout(std::shared_ptr<const Setting> setting, double low, const Window& window,
                    double tol, bool uses_mirrors) {
  const double high = std::max(std::min(setting->materials.top, window.high.real()), low);
  return {std::move(setting), {low, high, tol, {}, false, uses_mirrors}};
}

Layout radiating_layout(std::shared_ptr<const Setting> setting, const std::vector<Complex>& indices,
                        const Radiation& radiation, double tol) {
  double low = kInfinity, high = 0;
  for (Complex n : indices) low = std::min(low, n.real()), high = std::max(high, n.real());
  return {std::move(setting), {low, high, tol, radiation}};
}

bool has_leaky_index(const Setting& setting, const std::vector<Complex>& indices) {
  return std::any_of(indices.begin(), indices.end(),
                     [&](Complex n) { return n.real() < setting.edge.index.real(); });
}

Mode mode_of(const Guide& guide, const ElementRecord& record, int root) {
  const Complex n = record.indices.at(root), offset = n - record.edge;
  const Complex square = offset * (n + record.edge);
  // A leaky field runs outward as exp(i k r), and grows.
  const bool leaks = root >= record.bound_count() && offset.real() < 0;
  const Complex kappa = record.edge == 0. ? kInfinity
                        : leaks           ? -kI * std::sqrt(-square)
                                          : std::sqrt(square);
  return {{guide.index_scale() * n, kappa, !leaks}, guide.index_scale() * offset, 0, 0, 0, root};
}

ElementState::ElementState(ElementRecord kept, const Guide& guide, Converged bound,
                           std::shared_ptr<const Layout> radiating)
    : record(std::move(kept)),
      guide_(guide),
      layouts_{std::move(bound.layout), std::move(radiating)} {
  if (bound.vectors) solved_vectors_[{0, record.bound_count()}] = {std::move(*bound.vectors)};
}

ElementState::Run ElementState::solved_with(int root) const {
  const int count = static_cast<int>(record.indices.size());
  return radiates(root) ? Run{record.bound_count(), count} : Run{0, record.bound_count()};
}

ElementState::Run ElementState::near(int root, double distance) const {
  const Run all = solved_with(root);
  const auto is_close = [&](int k) {
    return modulus(record.indices[k] - record.indices[k - 1]) <= distance;
  };
  Run run{root, root + 1};
  while (run.first > all.first && is_close(run.first)) --run.first;
  while (run.last < all.last && is_close(run.last)) ++run.last;
  return run;
}

std::vector<Complex> ElementState::indices(Run run) const {
  return {record.indices.begin() + run.first, record.indices.begin() + run.last};
}

std::vector<RootGuess> ElementState::guesses(Run run) const {
  std::vector<RootGuess> all;
  for (int k = run.first; k < run.last; ++k) all.push_back({record.indices[k], parity(k)});
  return all;
}

std::shared_ptr<const Setting> ElementState::setting() const {
  const std::lock_guard lock(lock_);
  for (const auto& known : layouts_) {
    if (known) return known->shared_setting();
  }
  if (!setting_) setting_ = std::make_shared<Setting>(guide_);
  return setting_;
}

const Layout& ElementState::layout(int root) const {
  const std::lock_guard lock(lock_);
  std::shared_ptr<const Layout>& known = layouts_[radiates(root)];
  if (known) return *known;
  if (radiates(root)) {
    const std::vector<Complex> all = indices(solved_with(root));
    const Radiation radiation{record.gap, has_leaky_index(*setting(), all)};
    return *(known = std::make_shared<Layout>(
                 radiating_layout(setting(), all, radiation, kRestoredTol)));
  }
  const auto made = [&](bool uses_mirrors) {
    return std::make_shared<Layout>(
        bound_layout(setting(), record.meshed_from, record.searched, kRestoredTol, uses_mirrors));
  };
  known = made(record.mirror_axes != 0);
  // The parities mean nothing under other mirrors than those of the solve.
  if (known->mirror_axes() != record.mirror_axes) known = made(false);
  return *known;
}

// Two regions that are each other's images may have equal media at one frequency alone.
const Layout& ElementState::shifting_layout(int root, const Guide& changed) const {
  const std::lock_guard lock(lock_);
  const Layout& own = layout(root);
  const auto stays = [&](const Mirror& mirror) {
    const auto breaks = [&](const Filling& filling) { return couples(filling, mirror.axis); };
    return std::is_sorted(mirror.image.begin(), mirror.image.end()) &&
           std::none_of(changed.fillings().begin(), changed.fillings().end(), breaks);
  };
  if (std::all_of(own.mirrors().begin(), own.mirrors().end(), stays)) return own;
  if (!whole_layout_)
    whole_layout_ =
        bound_layout(setting(), record.meshed_from, record.searched, kRestoredTol, false);
  return *whole_layout_;
}

std::pair<ElementState::Run, Layout> ElementState::wide_layout(int root, double real_decays) const {
  const Run run = near(root, kNeighbourShare * record.gap);
  const std::vector<Complex> own = indices(run);
  const bool leaks = has_leaky_index(*setting(), own);
  const double gap = leaks ? record.gap : std::max(record.gap, (own.back() - record.edge).real());
  return {run,
          radiating_layout(setting(), own, {gap, leaks, real_decays}, layout(root).reach().tol)};
}

Eigenvectors ElementState::vectors_on(const Layout& mesh, int order, Run run,
                                      bool wants_left) const {
  auto found = Level(mesh, mesh.setting(), order)
                   .vectors(record.searched, root_goal(0), guesses(run), wants_left);
  if (!found) throw ConvergenceError("the fields of this mode could not be resolved");
  return std::move(*found);
}

ElementState::Kept& ElementState::solved_vectors(int root, bool wants_left) const {
  const Run run = solved_with(root);
  const auto known = solved_vectors_.find(run);
  if (known != solved_vectors_.end() && (!wants_left || !known->second.vectors.left.empty()))
    return known->second;
  return solved_vectors_[run] = {vectors_on(layout(root), order(root), run, wants_left)};
}

Fields ElementState::fields(int root, double error) const {
  const std::lock_guard lock(lock_);
  const Run run = radiates(root) ? near(root, kNeighbourShare * record.gap) : solved_with(root);
  if (radiates(root) && !wide_vectors_.count(run)) {
    wide_vectors_[run] = {vectors_on(wide_layout(root, kFieldDecays).second,
                                     std::min(order(root), kHighestFieldOrder), run, false)};
  }
  auto& [vectors, unfolding, space] =
      radiates(root) ? wide_vectors_[run] : solved_vectors(root, false);
  if (!space) {
    unfolding.emplace(vectors.spaces, layout(root).mirrors());
    space = std::make_shared<FieldSpace>(unfolding->whole(), setting()->materials,
                                         setting()->is_slab() ? guide_.k0() : 0);
  }
  const Run multiple = near(root, std::min(kMultipleRoot, 2 * error));
  std::vector<Vector> own;
  for (int k = std::max(multiple.first, run.first); k < std::min(multiple.last, run.last); ++k)
    own.push_back(unfolding->unfolded(parity(k), vectors.right[k - run.first]));
  const Complex n = record.indices[root];
  if (own.size() > 1) separate_polarisations(*space, n, guide_.radius(), own);
  own.resize(root + 1 - std::max(multiple.first, run.first));
  Fields fields;
  for (Vector& vector : own) fields.push_back(element_field(space, n, std::move(vector)));
  return fields;
}

std::optional<Shifted> ElementState::shifted(const Guide& changed, int root, Complex shift) const {
  const Setting changed_setting(changed);
  const Complex edge = changed_setting.edge.index;
  const double scale = changed.index_scale();
  const Layout& mesh = shifting_layout(root, changed);
  const auto parity_of = [&](int k) { return mesh.mirrors().empty() ? 0 : parity(k); };
  Level level(mesh, changed_setting, order(root));
  // Its near neighbours are followed too, so that it keeps its place among them.
  const Complex moved = edge - record.edge + shift / scale;
  const double reach = kMultipleRoot + 4 * modulus(shift);
  const Run run = near(root, reach);
  std::vector<RootGuess> own;
  int rank = 0;
  for (int k = run.first; k < run.last; ++k) {
    if (parity_of(k) != parity_of(root)) continue;
    own.push_back({record.indices[k] + moved, parity_of(k)});
    rank += k < root;
  }
  Window window = record.searched;
  window.low.real(std::max(0., window.low.real() + moved.real() - reach));
  const auto spectrum = level.follow(window, root_goal(0), own, reach);
  if (!spectrum) return {};
  return Shifted{scale * edge, scale * (spectrum->index(rank) - edge)};
}

std::vector<Complex> ElementState::changes(const Guide& before, const Guide& after,
                                           double error) const {
  const std::lock_guard lock(lock_);
  std::vector<Complex> all;
  for (int first = 0; first < static_cast<int>(record.indices.size());
       first = solved_with(first).last) {
    const bool is_real =
        setting()->materials.is_lossless && !radiates(first) && record.searched.is_range();
    std::vector<MultipleRoot> roots;
    for (int root = first; root < solved_with(first).last; root = first + roots.back().last) {
      const Run multiple = near(root, std::min(kMultipleRoot, 2 * error));
      roots.push_back({record.indices[root], multiple.first - first, multiple.last - first});
    }
    std::vector<Complex> moves = first_order_moves(
        layout(first), order(first), solved_vectors(first, !is_real).vectors, roots, before, after);
    for (std::size_t k = 0; k < roots.size(); ++k) {
      if (is_real && before.is_lossless() && after.is_lossless()) moves[k].imag(0);
      all.resize(first + roots[k].last,
                 guide_.index_scale() * moves[k] +
                     roots[k].n * (after.index_scale() - before.index_scale()));
    }
  }
  return all;
}

ImaginaryPart ElementState::refined_loss(int root, double error, double loss_tol) const {
  ImaginaryPart best{0, kInfinity};
  if (!radiates(root)) return best;
  for (double decays : kLossDecays) {
    const auto [run, mesh] = wide_layout(root, decays);
    // Neighbours must be told apart, or their losses may change places.
    double tol = kLossTol;
    for (int k = run.first + 1; k < run.last; ++k) {
      const double apart = modulus(record.indices[k] - record.indices[k - 1]);
      if (apart > 2 * error) tol = std::min(tol, apart / 4);
    }
    std::optional<Converged> found;
    try {
      found = converge_modes(std::make_shared<Layout>(mesh),
                             {record.searched, false, tol, loss_tol, 0, 0, indices(run)});
    } catch (const TooLarge&) {
      break;
    }
    if (!found) break;
    const ConvergedMode& own = found->modes[root - run.first];
    double own_error = own.imag_error;
    for (const ConvergedMode& other : found->modes) {
      if (std::abs((other.n - own.n).real()) < own.error + other.error)
        own_error = std::max(own_error, std::abs((other.n - own.n).imag()));
    }
    const double size = std::abs(own.n.imag());
    const double scale = guide_.index_scale();
    if (scale * own_error < best.error)
      best = {scale * (own.n - record.edge).imag(), scale * own_error};
    if (own_error <= loss_tol * size ||
        (own.is_loss_at_round_off && own_error < 2 * own.imag_error))
      break;
  }
  return best;
}

}  // namespace gw::fem
