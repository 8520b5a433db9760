// The pencil of one parity at one order, and the search of its roots.
#pragma once

#include "methods/fem/assembly.hpp"
#include "methods/fem/layout.hpp"
#include "sparse/slicing.hpp"
#include "spectrum/window.hpp"

namespace gw::fem {

// The roots of one level, which are the guesses of the next.
struct ParitySpectrum {
  Complex origin;
  PencilRoots roots;
  int net_count = 0;       // of the guide without loss, by inertia
  int contour_counts = 0;  // how many levels the argument principle has counted
};

// Whether the modes in a range are those of the guide without loss, moved a little.
bool trusts_inertia(const Materials& materials, const ContinuumEdge& edge, const Window& window);

class ParityLevel {
 public:
  enum class Losses { kWith, kWithout };

  ParityLevel(const Layout& layout, const Setting& setting, const ContinuumEdge& edge,
              std::shared_ptr<const Space> space);

  const std::shared_ptr<const Space>& space() const { return space_; }
  // Assembles a pencil ahead of its use, with the element matrices that another parity has too.
  void prepare(Losses losses, const ParityLevel* other);

  // What surface impedances add to Im n of each root, or a bound on that.
  std::vector<double> wall_losses(const ParitySpectrum& spectrum) const;
  // Raises a top that is only an estimate until no mode lies above it, and says whether none does.
  bool raise_top(double& top);
  // The forward less the backward modes of a range, without loss. If it `doubts` the count, it
  // looks for round-off at the edge, and then counts from further out.
  int net_count(const Window& window, bool doubts);
  // The modes above a range's lower end, with these lossless fillings in the box.
  int count_with_box(const Window& window, const std::vector<Filling>& fillings,
                     SharedElements& shared) const;
  // Every root in the window, checked by a count; nothing where the count fails. A window of no
  // height stands for a range of Re n. The continued roots serve if the count has not changed.
  std::optional<ParitySpectrum> search(const Window& window, double goal,
                                       const ParitySpectrum* coarser,
                                       const ParitySpectrum* continued);
  // The coarser level's roots on this one, with no count.
  std::optional<ParitySpectrum> continued(const Window& window, double goal,
                                          const ParitySpectrum& coarser, double guess_error,
                                          bool wants_vectors);
  // The roots nearest to these indices.
  std::optional<ParitySpectrum> follow(const Window& window, double goal,
                                       const std::vector<Complex>& indices, double guess_error,
                                       bool wants_vectors);
  // The same for the adjoint pencil, whose vectors are this one's left vectors. The indices must be
  // this level's own.
  std::optional<ParitySpectrum> follow_adjoint(const Window& window, double goal,
                                               std::vector<Complex> indices);

 private:
  const Pencil& pencil();
  const Pencil& lossless_pencil();
  std::optional<ParitySpectrum> roots_of(const Pencil& followed, RootRange range,
                                         const std::vector<Complex>& indices) const;
  // The negative eigenvalues of the lossless pencil at the lower and the upper end.
  std::pair<int, int> end_counts(const RootRange& lossless_range);
  // Moves the search away from the edge, if it ends there and has not moved before.
  bool widens_margin(const RootRange& lossless_range);
  // Whether the roots that a count puts just above a range's lower end are the work of round-off.
  bool is_noise(const RootRange& lossless_range, int low_count);
  RootRange range_of(const Window& window, Complex edge, double goal) const;
  std::optional<PencilRoots> lossless_roots(const RootRange& range, int low_count, int high_count,
                                            const PencilRoots& known);
  std::optional<PencilRoots> with_loss(RootRange range, Complex lossless_origin,
                                       const PencilRoots& lossless);
  std::optional<PencilRoots> by_contour(const Window& window, const RootRange& range,
                                        const std::optional<PencilRoots>& known);

  const Setting& setting_;
  std::optional<Radiation> radiation_;
  double margin_;
  bool has_mixed_losses_;  // both surface impedances and lossy media
  bool has_widened_margin_ = false;
  std::shared_ptr<const Space> space_;
  ContinuumEdge edge_;
  std::optional<Pencil> pencil_, lossless_pencil_;
};

}  // namespace gw::fem
