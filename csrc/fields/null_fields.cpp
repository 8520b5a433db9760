#include "fields/null_fields.hpp"

#include <algorithm>

#include "search/converge.hpp"
#include "search/ladder.hpp"

namespace gw {
namespace {

using Fields = std::vector<std::unique_ptr<Field>>;

// The roots of one block, of which `own` is the mode.
struct Siblings {
  std::vector<Seed> seeds;
  std::size_t own = 0;

  Siblings(const Solution& solution, const Root& mode) {
    for (const Root& root : solution.roots) {
      if (root.block != mode.block || root.cell != mode.cell) continue;
      if (&root == &mode) own = seeds.size();
      seeds.push_back({root.offset, std::isfinite(root.error) ? root.error : 0, &root == &mode});
    }
  }

  Fields fields(const Determinant& determinant, double indistinct) const {
    int count = 0, rank = 0;
    Complex sum = 0;
    for (std::size_t i = 0; i < seeds.size(); ++i) {
      if (modulus(seeds[i].offset - seeds[own].offset) > indistinct) continue;
      ++count, rank += i < own, sum += seeds[i].offset;
    }
    const Trial trial = determinant.trial(sum / static_cast<double>(count));
    Fields all = determinant.matrix.fields(determinant.block, trial, determinant.cell.gauge, count);
    all.resize(rank + 1);
    return all;
  }
};

Fields refined_fields(const Guide& guide, const Solution& solution, const Root& root) {
  const auto& curves = guide.section().curves();
  const bool smooth =
      std::all_of(curves.begin(), curves.end(), [](auto& c) { return c.is_smooth(); });
  const bool same_method = solution.resolution.method == Method::kBie;
  const Resolution base{
      Method::kBie, 0, 0, 0, solution.resolution.oscillation, solution.resolution.decay};
  Siblings siblings(solution, root);
  Cell cell = solution.cells[root.cell];
  Fields best;
  for (int level = std::max(same_method ? solution.resolution.level : 0, 4);; ++level) {
    const std::optional<Resolution> resolution = resolution_at(guide, base, level);
    const auto matrix = resolution ? backend().make_operator(guide, *resolution) : nullptr;
    if (!matrix && best.empty() && same_method && level > solution.resolution.level) {
      level = solution.resolution.level - 1;  // the finest that fits
      continue;
    }
    if (!matrix) break;
    if (!same_method) cell.gauge = matrix->gauge_within({solution.trial(guide, root)}).value();
    const Determinant determinant{guide, *matrix, cell, root.block};
    const auto estimates = follow(determinant, siblings.seeds, {1e-14, 1e-10});
    if (!estimates[siblings.own]) continue;
    const double moved = modulus(estimates[siblings.own]->offset - root.offset);
    Siblings refined = siblings;
    for (std::size_t i = 0; i < estimates.size(); ++i) {
      if (estimates[i]) refined.seeds[i].offset = estimates[i]->offset;
    }
    // Roots that round-off or the truncation cannot tell apart share one null space.
    const double indistinct =
        std::min(1e-4 * modulus(root.offset), smooth ? 1e-10 : 1e-10 + std::min(root.error, 1e-7));
    Fields fields = refined.fields(determinant, indistinct);
    const double truncation = fields[0]->truncation();
    if (moved > 2 * root.error + 1e-6 && level < 8) continue;
    const bool stalled = !best.empty() && truncation > 0.7 * best[0]->truncation();
    best = std::move(fields);
    if (!smooth || truncation < 1e-7 || stalled) break;
  }
  if (best.empty()) throw ConvergenceError("the fields of this mode could not be resolved");
  return best;
}

}  // namespace

Fields null_fields(const Guide& guide, const Solution& solution, int mode) {
  const Root& root = solution.mode(mode);
  const Method method = solution.resolution.method;
  if (method == Method::kSvm) {
    const auto matrix = backend().make_operator(guide, solution.resolution);
    return Siblings(solution, root)
        .fields({guide, *matrix, solution.cells[root.cell], root.block},
                std::min(1e-13, 1e-6 * modulus(root.offset)));
  }
  if (method != Method::kCem && !solution.fixed) return refined_fields(guide, solution, root);
  // These solutions know neither the mode's block nor, perhaps, its last digits.
  const Solution reference = reference_solution(guide, solution, 1e-8);
  const int match = match_modes(solution, reference)[mode];
  if (match < 0) throw ConvergenceError("the fields of this mode could not be resolved");
  return null_fields(guide, reference, match);
}

}  // namespace gw
