#include "methods/paper/paper_methods.hpp"

#include "methods/bie/bie_method.hpp"
#include "methods/determinant/backend.hpp"
#include "methods/determinant/refinement.hpp"
#include "methods/paper/trapezoid.hpp"
#include "methods/svm/svm_method.hpp"

namespace gw {
namespace {

// Tuned: these converge geometrically or not at all, so two levels without a gain end it.
constexpr int kPaperPatience = 2;
// Tuned: each level adds this share of the order, and at least this many orders.
constexpr double kOrderGrowth = 0.25;
constexpr int kLeastOrderStep = 4;
// Tuned: the accuracy of the quadrature at the first level, and its factor for each further one.
// Derived: the last is round-off.
constexpr double kFirstRuleAccuracy = 1e-4, kRuleAccuracyGain = 0.01, kBestRuleAccuracy = 1e-14;

// Tuned: the EIE loses about elongation^order in accuracy. So "auto" gives it cores up to the
// first elongation, and up to the second for a tolerance below the last. A loss may be so small
// that it needs such a tolerance too.
constexpr double kLongestCore = 3.3, kLongestCoreIfTight = 2.3, kTightTol = 1e-9;
// Tuned: the errors of the longer cores take this factor, as their last level may be in round-off.
constexpr double kLongCoreSafety = 4;
// Tuned: beyond this order the CEM's round-off outweighs any gain.
constexpr int kLastChebyshevOrder = 48;
// Tuned: the CEM's further nodes beyond twice its order, and the least that a level adds.
constexpr int kSpareChebyshevNodes = 16, kChebyshevNodeStep = 8;

// The first level's order is per_radian times the window's oscillation, plus spare.
struct FirstOrder {
  double per_radian, spare;
};
// Tuned: the least at which the count is mostly right. The Chebyshev series converges more slowly.
constexpr FirstOrder kEieFirstOrder{1, 3.5}, kCemFirstOrder{1.2, 6.5};

class PaperMethod : public RefinedMethod {
 public:
  std::string unmet_need(const Guide& guide) const override {
    const Curve& curve = guide.section().curve(0);
    const bool fits = guide.section().size() == 1 && curve.is_smooth() && curve.is_star_shaped();
    return fits ? "" : "a single, smooth, star-shaped region";
  }
  Limits limits() const override {
    return {limit::kOrder, limit::kGeneralSize, limit::kGeneralModes, true};
  }
  Advice advice() const override {
    constexpr const char* kUseAuto = "use method='auto'";
    return {kUseAuto, kUseAuto, kUseAuto};
  }
  Convergence convergence() const override { return {kPaperPatience, true}; }

  std::optional<Solution> solve(const Task& task,
                                const std::vector<Neighbour>& neighbours) const override {
    return solve_by_levels(task, base_resolution(task), neighbours);
  }

  std::optional<Resolution> resolution_at(const Guide& guide, const Resolution& base, int level,
                                          int nodes_below) const override {
    Resolution resolution = base;
    resolution.level = level;
    if (base.order == 0) {
      resolution.order = order_at(guide, base.oscillation, level);
      if (resolution.order > last_order(level)) return {};
    }
    if (base.nodes == 0) {
      // The matrix of an elongated core magnifies the error of the rule.
      const double magnification =
          std::pow(guide.section().curve(0).elongation(), resolution.order / 2.);
      const double wanted = kFirstRuleAccuracy * std::pow(kRuleAccuracyGain, level) / magnification;
      const double accuracy = std::max(kBestRuleAccuracy, base.order > 0 ? 0 : wanted);
      resolution.nodes = node_count(guide, resolution.order, accuracy, nodes_below);
    }
    if (resolution.nodes <= 2 * resolution.order || resolution.nodes > limit::kNodes) return {};
    return resolution;
  }

  bool has_paper_matrix() const override { return true; }
  std::unique_ptr<PaperMatrix> paper_matrix(const Guide& guide, int order,
                                            int nodes) const override {
    const std::optional<Resolution> resolution = resolution_at(guide, {order, nodes}, 0, 0);
    if (!resolution) {
      throw InputError("the outline's finest ripples need more than " + to_text(limit::kNodes) +
                       " nodes: smooth it, or give nodes");
    }
    return make_matrix(guide, *resolution);
  }

 private:
  virtual FirstOrder first_order() const = 0;
  virtual int last_order(int /*level*/) const { return limit::kOrder; }
  virtual int node_count(const Guide& guide, int order, double accuracy, int below) const = 0;
  virtual std::unique_ptr<PaperMatrix> make_matrix(const Guide&, const Resolution&) const = 0;

  // Each level must add orders to every block, and reach the next multiple of any ripple.
  int order_at(const Guide& guide, double oscillation, int level) const {
    const Curve& curve = guide.section().curve(0);
    const int step = curve.is_circle() ? 1 : guide.symmetry().order, ripple = curve.ripple_period();
    const auto [per_radian, spare] = first_order();
    int order =
        std::max({static_cast<int>(oscillation * per_radian + spare), step + 1, ripple + 2});
    for (int i = 0; i < level; ++i) {
      const int growth = static_cast<int>(order * kOrderGrowth);
      order += round_up(std::max({kLeastOrderStep, ripple, growth}), step);
    }
    return order;
  }

  bool could_have_left(const Guide& guide, const DeterminantState& state) const override {
    return (state.resolution.nodes > 0 || state.roots.empty()) &&
           has_symmetry_blocks(guide, state, 0);
  }
};

class EieMethod final : public PaperMethod {
 public:
  const char* name() const override { return "eie"; }
  bool suits(const Guide& guide, double tol) const override {
    const bool is_tight = tol < kTightTol || !guide.is_lossless();
    return guide.section().curve(0).elongation() < (is_tight ? kLongestCoreIfTight : kLongestCore);
  }
  double truncation_safety(const Guide& guide) const override {
    return guide.section().curve(0).elongation() < kLongestCoreIfTight ? 1 : kLongCoreSafety;
  }
  const Method* fallback() const override { return &bie_method(); }
  // In round-off noise two levels can agree on a wrong value.
  bool needs_cross_check(const Task& task, const Solution& solution) const override {
    return !(solution.complete && solution.worst_error() <= task.tol &&
             suits(task.guide, task.tol));
  }
  int block_modulus(const Guide& guide, const Solution& solution) const override {
    const int order = guide.symmetry().order;
    return determinant_state(solution).resolution.nodes % order == 0 ? order : 1;
  }
  std::unique_ptr<Operator> make_operator(const Guide& guide,
                                          const Resolution& resolution) const override {
    return backend().eie(guide, resolution);
  }
  // Its own series converge on the outline far more slowly than n does, if at all.
  Fields fields(const Guide& guide, const Solution& solution, int mode) const override {
    return solution.fixed ? Fields() : boundary_fields(guide, solution, mode);
  }

 private:
  FirstOrder first_order() const override { return kEieFirstOrder; }
  int node_count(const Guide& guide, int order, double accuracy, int below) const override {
    return trapezoid_node_count(guide, order, accuracy, below + 1);
  }
  std::unique_ptr<PaperMatrix> make_matrix(const Guide& guide,
                                           const Resolution& resolution) const override {
    return backend().eie_matrix(guide, resolution);
  }
};

class CemMethod final : public PaperMethod {
 public:
  const char* name() const override { return "cem"; }
  bool suits(const Guide&, double) const override { return false; }  // the EIE is always faster
  // A diverging Chebyshev series can stand still for several levels.
  bool needs_cross_check(const Task&, const Solution&) const override { return true; }
  int block_modulus(const Guide&, const Solution&) const override { return 1; }
  std::unique_ptr<Operator> make_operator(const Guide& guide,
                                          const Resolution& resolution) const override {
    return backend().cem(guide, resolution);
  }
  // It knows neither a mode's block nor, perhaps, its last digits.
  Fields fields(const Guide&, const Solution&, int) const override { return {}; }

 private:
  FirstOrder first_order() const override { return kCemFirstOrder; }
  int last_order(int level) const override {
    return level > kLeastFinalLevel ? kLastChebyshevOrder : limit::kOrder;
  }
  int node_count(const Guide& guide, int order, double accuracy, int below) const override {
    const int needed = trapezoid_node_count(guide, order, accuracy, 0);
    return std::max(below + kChebyshevNodeStep, needed + 2 * order + kSpareChebyshevNodes);
  }
  std::unique_ptr<PaperMatrix> make_matrix(const Guide& guide,
                                           const Resolution& resolution) const override {
    return backend().cem_matrix(guide, resolution);
  }
};

const EieMethod kEie;
const CemMethod kCem;

}  // namespace

const Method& eie_method() { return kEie; }
const Method& cem_method() { return kCem; }

}  // namespace gw
