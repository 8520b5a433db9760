#include "methods/fem/level.hpp"

#include <numeric>

#include "core/parallel.hpp"

namespace gw::fem {
namespace {

// Tuned: a denser guide has this share more of the contrast. A larger share more often meets a mode
// that is merely near cutoff, and the slower counts of the fine levels then decide.
constexpr double kDenserShare = 0.03;
// Tuned: a level has gained at least a digit on the one before, whose error may be this many times
// the denser guide's gain.
constexpr double kClearOfError = 3;
// Arbitrary: vectors that may serve for the fields are kept up to this many entries, or 16 MB.
constexpr double kMostKeptEntries = 1e6;

ElementMesh scaled_mesh(const Layout& layout, const Setting& setting, int order) {
  ElementMesh mesh = layout.mesh(order);
  mesh.scale(setting.guide.k0() / layout.setting().guide.k0());
  return mesh;
}

// Replaces the spectra of these parities with what `find` gives for each, unless one fails.
template <class Find>
std::optional<Spectrum> gathered(const std::vector<int>& parities,
                                 std::vector<ParitySpectrum> by_parity, Find find) {
  std::vector<std::optional<ParitySpectrum>> found(parities.size());
  parallel_for(static_cast<int>(parities.size()), [&](int k) { found[k] = find(parities[k]); });
  for (std::size_t k = 0; k < parities.size(); ++k) {
    if (!found[k]) return {};
    by_parity[parities[k]] = std::move(*found[k]);
  }
  return Spectrum(std::move(by_parity));
}

}  // namespace

Spectrum::Spectrum(std::vector<ParitySpectrum> by_parity) : by_parity_(std::move(by_parity)) {
  for (int parity = 0; parity < static_cast<int>(by_parity_.size()); ++parity) {
    for (int k = 0; k < static_cast<int>(of(parity).roots.size()); ++k)
      places_.emplace_back(parity, k);
  }
  const auto real_index = [this](const std::pair<int, int>& place) {
    return (of(place.first).origin + of(place.first).roots[place.second].offset).real();
  };
  std::stable_sort(places_.begin(), places_.end(),
                   [&](auto& a, auto& b) { return real_index(a) > real_index(b); });
}

bool Spectrum::has_only_forward_roots() const {
  return std::all_of(by_parity_.begin(), by_parity_.end(), [](const ParitySpectrum& own) {
    return own.net_count == static_cast<int>(own.roots.size());
  });
}

bool Spectrum::needed_contour() const {
  return std::any_of(by_parity_.begin(), by_parity_.end(),
                     [](const ParitySpectrum& own) { return own.contour_counts > 0; });
}

void Spectrum::keep_highest(int count) {
  for (; size() > count; places_.pop_back()) {
    ParitySpectrum& own = by_parity_[places_.back().first];
    own.roots.pop_back(), --own.net_count;
  }
}

Level::Level(const Layout& layout, const Setting& setting, int order)
    : layout_(layout),
      setting_(setting),
      mesh_(scaled_mesh(layout, setting, order)),
      edge_(layout.edge(order, setting)),
      levels_(layout.parity_count()) {
  check_entries(mesh_);
}

std::vector<int> Level::all_parities() const {
  std::vector<int> parities(levels_.size());
  std::iota(parities.begin(), parities.end(), 0);
  return parities;
}

void Level::prepare(const std::vector<int>& parities, std::initializer_list<Losses> pencils) {
  parallel_for(static_cast<int>(parities.size()), [&](int k) {
    if (levels_[parities[k]]) return;
    levels_[parities[k]].emplace(
        layout_, setting_, edge_,
        std::make_shared<Space>(mesh_, setting_.materials.fillings, layout_.walls_of(parities[k])));
  });
  for (Losses losses : pencils) {
    const ParityLevel* last = nullptr;
    for (int parity : parities) {
      levels_[parity]->prepare(losses, last);
      last = &*levels_[parity];
    }
  }
}

template <class Follow>
std::optional<Spectrum> Level::followed(const std::vector<RootGuess>& guesses, Follow follow) {
  std::map<int, std::vector<Complex>> indices;
  for (const RootGuess& guess : guesses) indices[guess.parity].push_back(guess.n);
  std::vector<int> parities;
  for (const auto& entry : indices) parities.push_back(entry.first);
  prepare(parities, {Losses::kWith});
  return gathered(parities, std::vector<ParitySpectrum>(levels_.size()),
                  [&](int parity) { return follow(*levels_[parity], indices.at(parity)); });
}

std::vector<double> Level::wall_losses(const Spectrum& spectrum) const {
  std::vector<std::vector<double>> by_parity(levels_.size());
  std::vector<double> losses;
  for (int rank = 0; rank < spectrum.size(); ++rank) {
    const int parity = spectrum.parity(rank);
    if (by_parity[parity].empty())
      by_parity[parity] = levels_[parity]->wall_losses(spectrum.of(parity));
    losses.push_back(by_parity[parity][spectrum.rank_in_parity(rank)]);
  }
  return losses;
}

bool Level::raise_top(double& top) {
  prepare(all_parities(), {Losses::kWithout});
  double highest = top;
  for (std::optional<ParityLevel>& level : levels_) {
    double own = top;
    if (!level->raise_top(own)) return false;
    highest = std::max(highest, own);
  }
  top = highest;
  return true;
}

std::optional<Spectrum> Level::search(const Window& window, double goal, const Spectrum* coarser,
                                      const Spectrum* continued) {
  prepare(all_parities(), {Losses::kWithout, Losses::kWith});
  return gathered(all_parities(), std::vector<ParitySpectrum>(levels_.size()), [&](int parity) {
    return levels_[parity]->search(window, goal, coarser ? &coarser->of(parity) : nullptr,
                                   continued ? &continued->of(parity) : nullptr);
  });
}

std::optional<Spectrum> Level::continued(const Window& window, double goal, const Spectrum& coarser,
                                         double guess_error) {
  std::vector<int> parities;
  for (int parity : all_parities()) {
    if (!coarser.of(parity).roots.empty()) parities.push_back(parity);
  }
  prepare(parities, {Losses::kWith});
  std::vector<ParitySpectrum> unchanged;
  for (int parity : all_parities())
    unchanged.push_back(coarser.of(parity).roots.empty() ? coarser.of(parity) : ParitySpectrum());
  return gathered(parities, std::move(unchanged), [&](int parity) {
    ParityLevel& level = *levels_[parity];
    const double entries = 1. * coarser.size() * level.space()->elimination->unknown_count;
    return level.continued(window, goal, coarser.of(parity), guess_error,
                           entries <= kMostKeptEntries);
  });
}

std::optional<Spectrum> Level::follow(const Window& window, double goal,
                                      const std::vector<RootGuess>& guesses, double guess_error) {
  return followed(guesses, [&](ParityLevel& level, const std::vector<Complex>& indices) {
    return level.follow(window, goal, indices, guess_error, false);
  });
}

bool Level::has_count(const Window& window, int count) {
  if (!trusts_inertia(setting_.materials, edge_, window)) return false;
  prepare(all_parities(), {Losses::kWithout});
  const auto agrees = [&](bool doubts) {
    int total = 0;
    for (std::optional<ParityLevel>& level : levels_) total += level->net_count(window, doubts);
    return total == count;
  };
  return agrees(false) || agrees(true);
}

// A higher permittivity lowers every eigenvalue of the pencil, so it can only add to the count.
bool Level::is_clear_of_cutoff(const Window& window, const Spectrum& spectrum, double change) {
  const Materials& materials = setting_.materials;
  const double gain = kDenserShare * (std::pow(materials.top, 2) - std::pow(edge_.lossless, 2));
  const bool may_tell = materials.has_sure_top() && !setting_.is_slab() && !setting_.is_open_line &&
                        trusts_inertia(materials, edge_, window) &&
                        window.high.real() >= materials.top * (1 - kEpsilon) &&
                        2 * materials.top * change < kClearOfError * gain &&
                        spectrum.has_only_forward_roots();
  if (!may_tell) return false;
  std::vector<Filling> denser = materials.lossless;
  for (Filling& filling : denser) {
    for (int k = 0; k < 9; ++k) filling.eps[k / 3][k % 3] *= 1 + gain / std::pow(materials.top, 2);
  }
  prepare(all_parities(), {});
  SharedElements shared;
  for (int parity : all_parities()) {
    if (levels_[parity]->count_with_box(window, denser, shared) != spectrum.of(parity).net_count)
      return false;
  }
  return true;
}

std::optional<Eigenvectors> Level::kept_vectors(const Spectrum& spectrum) const {
  Eigenvectors kept{{levels_.size(), nullptr}, {}, {}, {}};
  for (int rank = 0; rank < spectrum.size(); ++rank) {
    if (spectrum.root(rank).vector.empty()) return {};
    kept.parities.push_back(spectrum.parity(rank));
    kept.right.push_back(spectrum.root(rank).vector);
    kept.spaces[spectrum.parity(rank)] = levels_[spectrum.parity(rank)]->space();
  }
  return kept;
}

std::optional<Eigenvectors> Level::vectors(const Window& window, double goal,
                                           const std::vector<RootGuess>& guesses, bool wants_left) {
  const auto right = followed(guesses, [&](ParityLevel& level, const auto& indices) {
    return level.follow(window, goal, indices, 0, true);
  });
  const auto left = followed(wants_left ? guesses : std::vector<RootGuess>(),
                             [&](ParityLevel& level, const auto& indices) {
                               return level.follow_adjoint(window, goal, indices);
                             });
  if (!right || !left) return {};
  // Roots of two parities may be equal, so each keeps its rank within its own.
  Eigenvectors found{{levels_.size(), nullptr}, {}, {}, {}};
  std::vector<int> taken(levels_.size());
  for (const auto& [n, parity] : guesses) {
    const int rank = taken[parity]++;
    found.spaces[parity] = levels_[parity]->space();
    found.parities.push_back(parity);
    found.right.push_back(right->of(parity).roots[rank].vector);
    if (wants_left) found.left.push_back(left->of(parity).roots[rank].vector);
  }
  return found;
}

}  // namespace gw::fem
