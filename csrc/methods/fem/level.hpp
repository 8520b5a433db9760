// One discretisation of a guide, which has a pencil for each parity under its mirrors.
#pragma once

#include "methods/fem/parity_level.hpp"

namespace gw::fem {

// The roots of all parities.
class Spectrum {
 public:
  explicit Spectrum(std::vector<ParitySpectrum> by_parity);

  // The rest refers to a root by its rank, in the order of falling Re n.
  int size() const { return static_cast<int>(places_.size()); }
  int parity(int rank) const { return places_[rank].first; }
  int rank_in_parity(int rank) const { return places_[rank].second; }
  const PencilRoot& root(int rank) const { return of(parity(rank)).roots[rank_in_parity(rank)]; }
  Complex index(int rank) const { return of(parity(rank)).origin + root(rank).offset; }

  const ParitySpectrum& of(int parity) const { return by_parity_[parity]; }
  bool has_only_forward_roots() const;
  bool needed_contour() const;
  void keep_highest(int count);

 private:
  std::vector<ParitySpectrum> by_parity_;
  std::vector<std::pair<int, int>> places_;
};

// A root that is known from another level or a nearby guide.
struct RootGuess {
  Complex n;
  int parity = 0;
};

// The vectors of some roots, each on the space of its parity.
struct Eigenvectors {
  std::vector<std::shared_ptr<const Space>> spaces;
  std::vector<int> parities;
  std::vector<Vector> right, left;  // the latter may be missing
};

class Level {
 public:
  // The guide may be the layout's own at a nearby frequency.
  Level(const Layout& layout, const Setting& setting, int order);

  bool has_elements() const { return !mesh_.elements.empty(); }
  // Of each root, by rank. These and the following do for all parities what ParityLevel's do.
  std::vector<double> wall_losses(const Spectrum& spectrum) const;
  bool raise_top(double& top);
  std::optional<Spectrum> search(const Window& window, double goal, const Spectrum* coarser,
                                 const Spectrum* continued);
  std::optional<Spectrum> continued(const Window& window, double goal, const Spectrum& coarser,
                                    double guess_error);
  std::optional<Spectrum> follow(const Window& window, double goal,
                                 const std::vector<RootGuess>& guesses, double guess_error);

  // Whether inertia alone gives a range this many modes. It never does where the loss is strong.
  bool has_count(const Window& window, int count);
  // Whether a range has no other modes than these even in a denser guide, whose gain is far above
  // this level's error. No finer level can then have more. `change` is the most that a root moved.
  bool is_clear_of_cutoff(const Window& window, const Spectrum& spectrum, double change);

  // Nothing unless the spectrum, which must be this level's, has them all.
  std::optional<Eigenvectors> kept_vectors(const Spectrum& spectrum) const;
  // Finds the vectors of roots that this level has, and gives them in the order of the guesses.
  std::optional<Eigenvectors> vectors(const Window& window, double goal,
                                      const std::vector<RootGuess>& guesses, bool wants_left);

 private:
  using Losses = ParityLevel::Losses;

  std::vector<int> all_parities() const;
  // Makes the levels of these parities, with their pencils.
  void prepare(const std::vector<int>& parities, std::initializer_list<Losses> pencils);
  template <class Follow>
  std::optional<Spectrum> followed(const std::vector<RootGuess>& guesses, Follow follow);

  const Layout& layout_;
  const Setting& setting_;
  ElementMesh mesh_;
  ContinuumEdge edge_;
  std::vector<std::optional<ParityLevel>> levels_;
};

}  // namespace gw::fem
