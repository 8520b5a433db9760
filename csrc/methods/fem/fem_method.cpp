#include "methods/fem/fem_method.hpp"

#include "methods/fem/mode_search.hpp"
#include "spectrum/extent.hpp"

namespace gw {
namespace fem {
namespace {

// Tuned: a boundary equation is the slower with this many sides in one sector of the symmetry. It
// keeps the guides with a smaller V number or more loss than these, as it follows their modes
// nearer to cutoff and past it.
constexpr std::size_t kSlowPieces = 4;
// Tuned: it takes this many sides where the boundary equation has more to give: below this
// tolerance, and for the circular polarisations of a symmetry above twofold.
constexpr std::size_t kVerySlowPieces = 6;
constexpr double kTightElementTol = 1e-9;
// Tuned: otherwise any corner is enough from this V number on, as in a wide strip.
constexpr double kSlowStrength = 12;
// Tuned: more sides than this in all are past the limits of the elements, which use no rotation.
constexpr std::size_t kMostPieces = 200;
constexpr double kLeastStrength = 2, kMostRelativeLoss = 0.01;

const ElementState& state_of(const Solution& solution) {
  return dynamic_cast<const ElementState&>(*solution.state);
}

class ElementMethod : public Method {
 public:
  const char* name() const override { return "fem"; }
  bool is_general() const override { return true; }
  std::string unmet_need(const Guide&) const override { return ""; }
  bool suits(const Guide&, double) const override { return true; }
  bool takes_over(const Guide& guide, const std::optional<Window>& window, double tol,
                  const Limits& other) const override {
    const auto is_past_limit = [&](const Filling& filling) {
      return filling.is_metal() && filling.skin_wavenumber().real() * guide.radius() > other.skin;
    };
    if (std::any_of(guide.fillings().begin(), guide.fillings().end(), is_past_limit)) return true;
    std::size_t pieces = 0;
    for (const Curve& curve : guide.section().curves()) pieces += curve.pieces().size();
    const Extent extent(guide);
    const double strength = guide.radius() * std::sqrt(std::pow(extent.bulk_index, 2) -
                                                       std::norm(guide.cladding_index()));
    const bool gives_more = tol < kTightElementTol || guide.symmetry().order > 2;
    const std::size_t slow_pieces = gives_more ? kVerySlowPieces : kSlowPieces;
    const bool is_slow = pieces >= slow_pieces * guide.symmetry().order ||
                         (!gives_more && guide.section().has_corners() && strength > kSlowStrength);
    return is_slow && pieces <= kMostPieces && guide.is_dielectric() && strength > kLeastStrength &&
           extent.relative_loss < kMostRelativeLoss && (!window || window->is_range());
  }
  Limits limits() const override {
    return {kHighestOrder, limit::kGeneralSize, limit::kElementModes, false};
  }
  Advice advice() const override {
    return {"raise tol", "narrow or shift the window, or raise tol",
            "narrow the window, or round sharp metal corners"};
  }

  std::optional<Solution> solve(const Task& task,
                                const std::vector<Neighbour>& neighbours) const override {
    if (!task.domain.orders.empty())
      throw InputError("method 'fem' cannot pick azimuthal orders: leave m out");
    // A sweep has too many points to keep the vectors of each.
    std::optional<Solution> solution = search_modes(task, neighbours.empty());
    if (solution) solution->method = this;
    return solution;
  }

  bool checks_predictions() const override { return true; }
  std::optional<Solution> checked_prediction(const Guide& guide, const std::optional<Window>& given,
                                             Solution predicted) const override {
    const ElementRecord nearby = state_of(predicted).record;
    return confirm_modes(guide, given, std::move(predicted), nearby);
  }

  int block_modulus(const Guide&, const Solution&) const override { return 1; }

  Fields fields(const Guide&, const Solution& solution, int mode) const override {
    return state_of(solution).fields(solution.modes.at(mode).root, solution.worst_error());
  }

  std::optional<Shifted> shifted_mode(const Guide& changed, const Solution& solution, int mode,
                                      Complex shift, double) const override {
    return state_of(solution).shifted(changed, solution.modes.at(mode).root, shift);
  }

  std::optional<std::vector<Complex>> index_changes(const Guide&, const Guide& before,
                                                    const Guide& after,
                                                    const Solution& solution) const override {
    const std::vector<Complex> of_roots =
        state_of(solution).changes(before, after, solution.worst_error());
    std::vector<Complex> changes;
    for (const Mode& mode : solution.modes) changes.push_back(of_roots[mode.root]);
    return changes;
  }

  bool perturbs() const override { return true; }

  std::vector<ImaginaryPart> refined_losses(const Guide&, const Solution& solution,
                                            const std::vector<int>& modes,
                                            double loss_tol) const override {
    std::vector<ImaginaryPart> parts;
    for (int mode : modes)
      parts.push_back(state_of(solution).refined_loss(solution.modes[mode].root,
                                                      solution.worst_error(), loss_tol));
    return parts;
  }
};

}  // namespace
}  // namespace fem

const Method& fem_method() {
  static const fem::ElementMethod method;
  return method;
}

ElementRecord element_record(const Solution& solution) {
  return solution.state ? fem::state_of(solution).record : ElementRecord();
}

Solution restored_elements(const Guide& guide, const ElementRecord& record,
                           const std::vector<int>& mode_roots) {
  const int count = static_cast<int>(record.indices.size());
  const auto is_order = [](int order) { return order >= 1 && order <= fem::kHighestOrder; };
  const auto is_parity = [&](int parity) {
    return parity >= 0 && parity < 1 << (record.mirror_axes % 2 + record.mirror_axes / 2);
  };
  const bool is_sound =
      record.mirror_axes >= 0 &&
      std::all_of(record.parities.begin(), record.parities.end(), is_parity) &&
      record.radiating_count >= 0 && record.radiating_count <= count &&
      (record.bound_count() == 0 || (is_order(record.order) && record.searched.width() > 0 &&
                                     std::isfinite(record.meshed_from))) &&
      (record.radiating_count == 0 ||
       (is_order(record.radiating_order) && record.gap > 0 && std::isfinite(record.gap))) &&
      std::all_of(record.indices.begin(), record.indices.end(), is_finite);
  if (!is_sound) throw InputError("the stored resolution of method 'fem' is not valid");
  Solution solution;
  solution.method = &fem_method();
  for (int root : mode_roots) {
    if (root < 0 || root >= count) throw InputError("a stored mode names a root that is not there");
    solution.modes.push_back(fem::mode_of(guide, record, root));
  }
  solution.state = std::make_shared<fem::ElementState>(record, guide);
  return solution;
}

}  // namespace gw
