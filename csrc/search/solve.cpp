#include "search/solve.hpp"

#include <algorithm>

#include "search/checks.hpp"
#include "search/converge.hpp"
#include "search/ladder.hpp"

namespace gw {
namespace {

// Limits on the decay constant times the radius. The second serves guides so thin that their
// fundamental pair lies past the first.
constexpr double kWeakest = 1e-9, kWeakestFundamental = 1e-60;

// The EIE loses about elongation^order in accuracy, so a tight tolerance needs a round core.
bool suits_eie(const Guide& guide, double tol) {
  return fits_paper_methods(guide) &&
         guide.section().curve(0).elongation() < (tol >= 1e-9 ? 3.3 : 2.5);
}

Method first_method(const Guide& guide, const Options& options) {
  if (options.method != Method::kAuto) return options.method;
  if (guide.section().is_concentric()) return Method::kSvm;
  return suits_eie(guide, options.tol) ? Method::kEie : Method::kBie;
}

int circle_order(const Guide& guide, const Wavenumbers& waves) {
  const double order = highest_order(std::max(waves.oscillation, waves.surface) * guide.radius());
  if (order > limit::kCircleOrder) {
    throw InputError("the window reaches azimuthal order " + to_text(order, 3) +
                     ", past the limit of " + to_text(limit::kCircleOrder) +
                     ": give num_modes or a narrower window");
  }
  return static_cast<int>(order);
}

// The fastest surface wave in the window on the circle with the same perimeter and media.
double surface_wavenumber(const Guide& guide, const Domain& domain, double bound) {
  double fastest = 0;
  for (int region = 0; region < guide.section().size() && bound > 0; ++region) {
    const Medium &in = guide.medium(region), &out = guide.medium(guide.section().parent(region));
    if (in.is_definite() && out.is_definite()) continue;
    if (!out.is_isotropic() && !in.is_isotropic()) return 0.5 * bound;
    const double radius = guide.section().curve(region).length() / (2 * kPi);
    const Guide circle(Section({Curve::fourier({{1, radius}})}),
                       out.is_isotropic() ? std::vector{in, out} : std::vector{out, in}, 1);
    Resolution resolution{Method::kSvm, circle_order(circle, wavenumbers(circle, domain.window))};
    const auto found = search_once({circle, domain, resolution, 1, 1, false}, resolution);
    for (const Root& root : found->roots)
      fastest = std::max(fastest, (std::abs(root.block) + 1) / radius);
  }
  return fastest;
}

// Replaces the errors by the distance to a second method's modes, which also checks the count.
void compare(const Guide& guide, Solution& solution, double tol) {
  const Solution reference = reference_solution(guide, solution, tol);
  const std::vector<int> matches = match_modes(solution, reference);
  std::vector<int> kept;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (matches[i] < 0) continue;
    Root& root = solution.roots[solution.modes[i]];
    const Root& other = reference.mode(matches[i]);
    root.error = 1.05 * modulus(root.offset - other.offset) + other.error;
    kept.push_back(solution.modes[i]);
  }
  solution.complete = reference.complete && kept.size() == reference.modes.size();
  solution.modes = std::move(kept);
}

// Modes in the last two orders would mean that the bound on the order was too low.
Solution solve_circles(const Task& task, int needed, int fixed_order) {
  Resolution resolution = task.base;
  for (resolution.order = fixed_order > 0 ? fixed_order : needed;; resolution.order *= 2) {
    Solution solution = *search_once(task, resolution);
    const auto at_the_end = [&](int i) {
      return std::abs(solution.roots[i].block) + 1 >= resolution.order;
    };
    const bool clear = resolution.order >= needed &&
                       std::none_of(solution.modes.begin(), solution.modes.end(), at_the_end);
    if (!clear && fixed_order == 0 && 2 * resolution.order <= limit::kCircleOrder) continue;
    solution.complete &= clear;
    solution.fixed = !clear && fixed_order > 0;
    if (solution.fixed) compare(task.guide, solution, task.tol);
    return solution;
  }
}

[[noreturn]] void fail(const Resolution& base) {
  throw ConvergenceError(
      std::string("method '") + method_name(base.method) +
      "' found no resolution within its limits at which the modes could be counted: " +
      (base.method == Method::kBie ? "simplify the outline or narrow the window"
                                   : "use method='auto'"));
}

Solution solve_domain(const Guide& guide, const Options& options, const Domain& domain,
                      std::vector<Neighbour> neighbours) {
  const bool automatic = options.method == Method::kAuto,
             fixed = options.order > 0 || options.nodes > 0;
  const Method method = first_method(guide, options);
  check_method(guide, method, options.order, options.nodes);
  Wavenumbers waves = wavenumbers(guide, domain.window);
  check_size(guide, domain.window, waves, method == Method::kSvm);
  if (method != Method::kSvm) {
    waves.oscillation =
        std::max(waves.oscillation, surface_wavenumber(guide, domain, waves.surface));
  }
  Task task{guide,
            domain,
            {method, options.order, options.nodes, 0, waves.oscillation * guide.radius(),
             waves.decay * guide.radius()},
            options.tol,
            waves.resonance,
            automatic && method == Method::kEie};

  if (method == Method::kSvm) {
    return solve_circles(task, circle_order(guide, waves), options.order);
  }

  std::optional<Solution> solution;
  if (options.order > 0) {
    const std::optional<Resolution> resolution = resolution_at(guide, task.base, 3);
    if (resolution) solution = search_once(task, *resolution);
  } else {
    // Where a neighbour needed the BIE, this guide will too.
    const Method last = neighbours.empty() ? method : neighbours[0].solution->resolution.method;
    if (automatic && last == Method::kBie) task.base.method = last, task.has_fallback = false;
    if (last != task.base.method || fixed) neighbours.clear();
    task.has_fallback &= !fixed;
    solution = climb(task, neighbours);
    if (task.has_fallback && !(solution && solution->complete)) {
      task.base.method = Method::kBie;
      task.has_fallback = false;
      solution = climb(task, {});
    }
  }
  if (!solution) fail(task.base);
  solution->fixed = fixed;
  // A diverging Chebyshev series can stand still for several levels, so the CEM is always checked.
  const bool trusted = method == Method::kEie && solution->complete &&
                       solution->worst_error() <= options.tol && suits_eie(guide, options.tol);
  if (fixed || (!trusted && task.base.method != Method::kBie))
    compare(guide, *solution, options.tol);
  return std::move(*solution);
}

Window initial_window(const Guide& guide, const Options& options) {
  const double cutoff = guide.cladding_index().real(), highest = highest_index(guide);
  if (!options.window) return with_height(guide, cutoff, std::max(highest, cutoff));
  double low = options.window->low.real(), high = options.window->high.real();
  if (std::isinf(high)) high = std::max(highest, low);
  if (!options.real_window) return {options.window->low, {high, options.window->high.imag()}};
  if (guide.is_lossless() && guide.is_definite()) {
    if (!options.leaky) low = std::min(high, std::max(low, cutoff));
    high = std::max(low, std::min(high, highest));
  }
  return with_height(guide, low, high);
}

// Lowers the window's lower end from the top until it holds enough modes.
Solution solve_highest(const Guide& guide, const Options& options, const Domain& whole,
                       const std::vector<Neighbour>& neighbours) {
  const double lowest = whole.window.low.real(), high = whole.window.high.real();
  for (double aim = 1.3 * options.num_modes + 8;; aim *= 2.5) {
    double low = lowest, enough = high;
    const auto estimate = [&](double n) {
      return modes_above(guide, n) - modes_above(guide, high);
    };
    if (estimate(lowest) < 1.5 * aim) return solve_domain(guide, options, whole, neighbours);
    for (int step = 0; step < 60; ++step) {
      const double middle = (low + enough) / 2;
      (estimate(middle) > aim ? low : enough) = middle;
    }
    Domain part = whole;
    part.window.low.real(low);
    if (!options.window || options.real_window) part.window = with_height(guide, low, high);
    Solution solution = solve_domain(guide, options, part, neighbours);
    if (static_cast<int>(solution.modes.size()) >= options.num_modes) return solution;
  }
}

void keep_highest(const Guide& guide, Solution& solution, int count) {
  if (static_cast<int>(solution.modes.size()) <= count) return;
  const Complex between = (solution.mode(count - 1).offset + solution.mode(count).offset) / 2.;
  solution.domain.window.low.real((guide.cladding_index() + between).real());
  solution.modes.resize(count);
}

// Such a guide has two modes however thin it is.
bool always_guides(const Guide& guide) {
  const Medium& outside = guide.cladding();
  return guide.is_lossless() && guide.is_definite() &&
         std::all_of(guide.media().begin(), guide.media().end() - 1, [&](const Medium& m) {
           return m.eps.t.real() - std::abs(m.eps.a) >= outside.eps.t.real() &&
                  m.mu.t.real() - std::abs(m.mu.a) >= outside.mu.t.real() &&
                  (m.eps.t * m.mu.t).real() > (outside.eps.t * outside.mu.t).real();
         });
}

void add_warnings(const Guide& guide, const Options& options, Solution& solution) {
  std::vector<std::string>& warnings = solution.warnings;
  const Method method = solution.resolution.method;
  const std::string name = method_name(method);
  const std::string advice = solution.fixed ? "raise order and nodes, or leave them to the solver"
                             : method == Method::kEie || method == Method::kCem
                                 ? "use method='auto'"
                                 : "";
  if (solution.worst_error() > options.tol) {
    warnings.push_back(
        "method '" + name + "' reached an error of " + to_text(solution.worst_error(), 2) +
        ", not tol = " + to_text(options.tol, 2) + ": " + (advice.empty() ? "raise tol" : advice));
  }
  if (!solution.complete) {
    warnings.push_back("the count of the window does not confirm the " +
                       std::to_string(solution.modes.size()) +
                       " modes found, so some may be missing: " +
                       (advice.empty() ? "narrow or shift the window, or raise tol" : advice));
  }
  if (options.window && std::isfinite(options.window->high.real())) return;
  if (const std::string reason = why_unbounded(guide); !reason.empty()) {
    warnings.push_back("the spectrum is infinite, because " + reason +
                       ": more modes lie beyond Re n_eff = " +
                       to_text(solution.domain.window.high.real()) + "; give a window to choose");
  }
  if (!options.window && options.num_modes == 0 && solution.modes.size() < 2 &&
      always_guides(guide)) {
    warnings.push_back("a fundamental mode is bound too weakly to resolve (decay * radius below " +
                       to_text(solution.domain.weakest) + "): raise the frequency or the size");
  }
}

}  // namespace

double Solution::worst_error() const {
  double worst = 0;
  for (int index : modes) worst = std::max(worst, roots[index].error);
  return worst;
}

Solution solve(const Guide& guide, const Options& options,
               const std::vector<Neighbour>& neighbours) {
  check_options(guide, options);
  Domain domain{initial_window(guide, options), options.leaky, kWeakest};
  Solution solution;
  if (domain.window.width() <= 0) {
    solution.domain = domain;
    solution.resolution.method = first_method(guide, options);
    solution.complete = true;
    return solution;
  }
  solution = options.num_modes > 0 ? solve_highest(guide, options, domain, neighbours)
                                   : solve_domain(guide, options, domain, neighbours);
  if (solution.modes.size() < 2 && solution.domain.starts_at_cutoff(guide) &&
      always_guides(guide) && domain.window.high.real() >= highest_index(guide)) {
    domain.weakest = kWeakestFundamental;
    solution = solve_domain(guide, options, domain, {});
  }
  if (options.num_modes > 0) keep_highest(guide, solution, options.num_modes);
  add_warnings(guide, options, solution);
  return solution;
}

Solution reference_solution(const Guide& guide, const Solution& solution, double tol) {
  Options options;
  options.tol = std::clamp(0.1 * tol, 1e-11, 1e-9);
  return solve_domain(guide, options, solution.domain, {});
}

std::vector<int> match_modes(const Solution& solution, const Solution& reference) {
  struct Pair {
    double distance;
    int own, other;
  };
  std::vector<Pair> pairs;
  const bool same_blocks = solution.resolution.method == Method::kSvm;
  for (int i = 0; i < static_cast<int>(solution.modes.size()); ++i) {
    for (int j = 0; j < static_cast<int>(reference.modes.size()); ++j) {
      if (same_blocks && solution.mode(i).block != reference.mode(j).block) continue;
      pairs.push_back({modulus(solution.mode(i).offset - reference.mode(j).offset), i, j});
    }
  }
  std::stable_sort(pairs.begin(), pairs.end(),
                   [](auto& a, auto& b) { return a.distance < b.distance; });
  std::vector<int> matches(solution.modes.size(), -1);
  std::vector<bool> taken(reference.modes.size());
  for (const Pair& pair : pairs) {
    if (matches[pair.own] >= 0 || taken[pair.other]) continue;
    matches[pair.own] = pair.other;
    taken[pair.other] = true;
  }
  return matches;
}

std::optional<Complex> shifted_offset(const Guide& changed, const Solution& solution, int mode,
                                      Complex shift, double drift) {
  const Root& own = solution.mode(mode);
  const std::unique_ptr<Operator> matrix = backend().make_operator(changed, solution.resolution);
  if (!matrix) return {};
  std::vector<Seed> seeds;
  std::size_t index = 0;
  for (const Root& root : solution.roots) {
    if (root.block != own.block || root.cell != own.cell) continue;
    if (&root == &own) index = seeds.size();
    const double share = std::min(1., modulus(root.offset / own.offset));  // none crosses cutoff
    seeds.push_back({root.offset + share * shift, drift, &root == &own});
  }
  const auto found =
      follow({changed, *matrix, solution.cells[own.cell], own.block}, seeds, {1e-15, 1e-12})[index];
  return found ? std::optional(found->offset) : std::nullopt;
}

}  // namespace gw
