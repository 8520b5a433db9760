// What the elements keep of a solve, and what they work out from it when it is asked for.
#pragma once

#include <mutex>

#include "methods/fem/convergence.hpp"
#include "methods/fem/element_field.hpp"
#include "methods/fem/fem_method.hpp"
#include "methods/fem/unfolding.hpp"

namespace gw::fem {

Layout bound_layout(std::shared_ptr<const Setting> setting, double low, const Window& window,
                    double tol, bool uses_mirrors);
Layout radiating_layout(std::shared_ptr<const Setting> setting, const std::vector<Complex>& indices,
                        const Radiation& radiation, double tol);
// Whether any of these indices of a straight or a bent guide lies below the continuum's edge.
bool has_leaky_index(const Setting& setting, const std::vector<Complex>& indices);

// A root of the record as a mode, with no errors yet.
Mode mode_of(const Guide& guide, const ElementRecord& record, int root);

// Eigenvectors that the solve did not keep are found again when they are first wanted.
class ElementState : public MethodState {
 public:
  // A layout that is missing is made again from the record.
  ElementState(ElementRecord kept, const Guide& guide, Converged bound = {},
               std::shared_ptr<const Layout> radiating = {});

  // `error` is the worst of the solve. Roots that are closer than it are taken for one.
  Fields fields(int root, double error) const;
  std::optional<Shifted> shifted(const Guide& changed, int root, Complex shift) const;
  // Of every root, in the caller's terms.
  std::vector<Complex> changes(const Guide& before, const Guide& after, double error) const;
  // Of a root that radiates. The error is infinite for any other.
  ImaginaryPart refined_loss(int root, double error, double loss_tol) const;

  const ElementRecord record;

 private:
  // The roots from `first` to before `last`.
  struct Run {
    int first, last;
    bool operator<(const Run& other) const {
      return std::pair(first, last) < std::pair(other.first, other.last);
    }
  };
  // The vectors of a run, and what their fields share once they are asked for.
  struct Kept {
    Eigenvectors vectors;
    std::optional<Unfolding> unfolding{};
    std::shared_ptr<const FieldSpace> field_space{};
  };

  bool radiates(int root) const { return root >= record.bound_count(); }
  // All that were solved on one layout with this root, and those of them that are near it.
  Run solved_with(int root) const;
  Run near(int root, double distance) const;
  std::vector<Complex> indices(Run run) const;
  int parity(int root) const { return layout(root).mirrors().empty() ? 0 : record.parity(root); }
  std::vector<RootGuess> guesses(Run run) const;
  int order(int root) const { return radiates(root) ? record.radiating_order : record.order; }

  std::shared_ptr<const Setting> setting() const;
  const Layout& layout(int root) const;
  // One that serves at nearby frequencies too.
  const Layout& shifting_layout(int root, const Guide& changed) const;
  // A layout for the roots near this one, whose stretch begins only where their fields are weak.
  std::pair<Run, Layout> wide_layout(int root, double real_decays) const;
  Kept& solved_vectors(int root, bool wants_left) const;
  Eigenvectors vectors_on(const Layout& mesh, int order, Run run, bool wants_left) const;

  Guide guide_;
  mutable std::recursive_mutex lock_;
  mutable std::shared_ptr<const Setting> setting_;
  mutable std::shared_ptr<const Layout> layouts_[2];  // of the bound and the radiating roots
  mutable std::optional<Layout> whole_layout_;        // of the bound ones, with no mirrors
  mutable std::map<Run, Kept> solved_vectors_, wide_vectors_;
};

}  // namespace gw::fem
