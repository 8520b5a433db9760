#include "solve/domain.hpp"

#include <utility>

#include "methods/table.hpp"
#include "solve/matching.hpp"

namespace gw {
namespace {

// Tuned: a reference is solved to this share of the tolerance, within these bounds. The lower one
// is what every method reaches.
constexpr double kReferenceShare = 0.1, kFinestReference = 1e-11, kCoarsestReference = 1e-9;
// Arbitrary: an error is a little more than the distance to the reference.
constexpr double kDistanceSafety = 1.05;

void check_size(const Task& task, const Limits& limits) {
  const double size = std::max(task.waves.oscillation, task.waves.decay) * task.guide.radius();
  if (!(size <= limits.size)) {
    throw InputError("the guide's radius times the transverse wavenumber is " + to_text(size, 3) +
                     ", past the limit of " + to_text(limits.size) +
                     ": check the frequency and the unit, or narrow the window");
  }
  if (const double skin = task.waves.skin * task.guide.radius(); !(skin <= limits.skin)) {
    throw InputError("the guide's radius is " + to_text(skin, 3) +
                     " times the skin depth of its metal, past this method's limit of " +
                     to_text(limits.skin) + ": leave the method to 'auto'");
  }
  if (!task.domain.orders.empty()) return;  // each order holds few of the modes
  const Window& window = task.domain.window;
  const double modes = std::abs(modes_above(task.guide, window.low.real()) -
                                modes_above(task.guide, window.high.real()));
  if (modes > limits.modes) {
    throw InputError("the window holds about " + to_text(modes, 3) + " modes, past the limit of " +
                     to_text(limits.modes) + ": give num_modes or a narrower window");
  }
}

std::optional<Solution> try_method(const Method& method, const Task& task,
                                   const std::vector<Neighbour>& neighbours) {
  check_method(method, task.guide, task.order, task.nodes);
  if (!method.is_general()) check_size(task, method.limits());
  const bool usable = !neighbours.empty() && neighbours[0].solution->method == &method &&
                      task.order == 0 && task.nodes == 0;
  return method.solve(task, usable ? neighbours : std::vector<Neighbour>());
}

// Replaces the errors by the distance to a second method's modes, which also checks the count.
void cross_check(const Guide& guide, Solution& solution, double tol) {
  const Reference reference(guide, solution, tol);
  std::vector<Mode> kept;
  for (std::size_t i = 0; i < solution.modes.size(); ++i) {
    if (reference.matches[i] < 0) continue;
    const Mode& other = reference.solution.modes[reference.matches[i]];
    Mode& mode = kept.emplace_back(solution.modes[i]);
    mode.error = kDistanceSafety * modulus(mode.offset - other.offset) + other.error;
  }
  solution.complete = reference.solution.complete && kept.size() == reference.solution.modes.size();
  solution.modes = std::move(kept);
}

}  // namespace

const Method& first_method(const Guide& guide, const Options& options) {
  return options.method ? options.method->variant(guide) : automatic_method(guide, options.tol);
}

// Leaky modes, and a resolution that the caller fixes, stay with the method that suits the guide.
Options with_faster_method(const Guide& guide, Options options) {
  if (options.method || options.leaky || options.order || options.nodes || !options.orders.empty())
    return options;
  const Limits limits = first_method(guide, options).limits();
  for (const Method* method : methods()) {
    if (guide.is_plain() && method->takes_over(guide, options.window, options.tol, limits))
      options.method = method;
  }
  return options;
}

Solution solve_domain(const Guide& guide, const Options& options, const Domain& domain,
                      const std::vector<Neighbour>& neighbours) {
  const Method* method = &first_method(guide, options);
  Task task{guide,
            domain,
            method->is_general() ? Wavenumbers() : wavenumbers(guide, domain.window),
            options.tol,
            options.order,
            options.nodes,
            false,
            options.num_modes,
            options.loss_tol};
  const bool may_fall_back = !options.method && options.order == 0 && options.nodes == 0;
  const Method* fallback = may_fall_back ? method->fallback() : nullptr;
  // Where a neighbour needed the fallback, this guide will too.
  if (fallback && !neighbours.empty() && neighbours[0].solution->method == fallback) {
    method = std::exchange(fallback, nullptr);
  }

  task.has_fallback = fallback != nullptr;
  std::optional<Solution> solution = try_method(*method, task, neighbours);
  if (fallback && !(solution && solution->complete)) {
    task.has_fallback = false;
    try {
      solution = try_method(*fallback, task, {});
      method = fallback;
    } catch (const InputError&) {
      // A guide that is past the fallback's limits keeps the first answer, with its warnings.
      if (!solution) throw;
    }
  }
  if (!solution) {
    throw ConvergenceError(
        std::string("method '") + method->name() +
        "' found no resolution within its limits at which the modes could be counted: " +
        method->advice().failed);
  }
  const bool has_other_orders = !domain.orders.empty() && !method->picks_orders();
  if (solution->fixed || has_other_orders || method->needs_cross_check(task, *solution)) {
    cross_check(guide, *solution, options.tol);
  }
  return std::move(*solution);
}

Reference::Reference(const Guide& guide, const Solution& other, double tol) {
  Options options;
  options.tol = std::clamp(kReferenceShare * tol, kFinestReference, kCoarsestReference);
  solution = solve_domain(guide, options, other.domain);
  matches = match_modes(guide, other, solution);
}

}  // namespace gw
