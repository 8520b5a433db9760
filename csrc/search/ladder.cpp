#include "search/ladder.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "core/parallel.hpp"
#include "search/locate.hpp"

namespace gw {
namespace {

using Verdict = Root::Verdict;

constexpr int kAttempts = 3, kLongestInheritance = 8;
constexpr double kTrueDefect = 3e-3, kFalseDefect = 0.02;

// The roots of one block in one cell.
struct Group {
  int cell, block;
  std::vector<Root> roots;
  std::vector<Root> lost{};                // at this resolution
  std::shared_ptr<const Survey> survey{};  // from the last count
  bool counted = false;                    // a count at this resolution agrees
  bool broken = true;                      // a root went missing, so the cell must be searched

  std::vector<Complex> offsets() const {
    std::vector<Complex> all;
    for (const Root& root : roots) all.push_back(root.offset);
    return all;
  }
};

// The roots at one resolution.
struct Rung {
  Resolution resolution;
  std::shared_ptr<const Operator> matrix;
  std::vector<Group> groups;
  double worst = kInfinity;  // error of any root that is wanted

  bool counted() const {
    return std::all_of(groups.begin(), groups.end(), [](const Group& g) { return g.counted; });
  }
};

[[noreturn]] void refuse_size() {
  throw InputError("the outlines need more than " + to_text(limit::kUnknowns) + " unknowns or " +
                   to_text(4 * limit::kNodes) +
                   " quadrature nodes: use fewer corners or regions, wider gaps, or a lower order");
}

class Ladder {
 public:
  Ladder(const Task& task, int attempt) : task_(task), guide_(task.guide), attempt_(attempt) {}

  std::optional<Solution> search_once(const Resolution& resolution) {
    std::optional<Rung> rung = first_rung(resolution);
    if (!rung) return {};
    const bool exact = resolution.method == Method::kSvm;
    for_groups(*rung, [&](Group& group, const Determinant& determinant) {
      search(group, determinant, {1e-16, exact ? 1e-13 : 1e-11});
      for (Root& root : group.roots) {
        root.error = 4 * root.noise + round_off(root);
        root.verdict = determinant.matrix.defect(group.block, determinant.trial(root.offset),
                                                 determinant.cell.gauge) < 3 * kFalseDefect
                           ? Verdict::kMode
                           : Verdict::kFalse;
      }
    });
    return finish(*rung, rung->counted());
  }

  std::optional<Solution> climb(const std::vector<Neighbour>& neighbours) {
    const int start = neighbours.empty() ? 0 : starting_level(*neighbours[0].solution);
    // Convergence cannot be shown on fewer than three levels, so do not start without them.
    if (task_.base.method == Method::kBie && start == 0 &&
        !make_rung(resolution_at(guide_, task_.base, 2)))
      refuse_size();
    std::optional<Rung> previous = first_rung(resolution_at(guide_, task_.base, start));
    if (!previous) return {};
    for (std::size_t i = 0; i < previous->groups.size() && !neighbours.empty(); ++i) {
      Group& group = previous->groups[i];
      const auto& surveys = neighbours[0].solution->surveys;
      if (surveys.size() == previous->groups.size()) group.survey = surveys[i];
      group.roots = extrapolated_roots(neighbours, group.block, group.cell, cells_[group.cell].box);
    }
    std::atomic<bool> as_predicted{neighbours.size() > 2};
    for_groups(*previous, [&](Group& group, const Determinant& determinant) {
      const std::vector<Complex> guesses = group.offsets();
      if (!guesses.empty()) refine(group, determinant, true);
      group.counted = group.survey && resembles(*group.survey, determinant, group.offsets());
      group.broken = false;
      if (!group.counted) search(group, determinant, rough_goal(start));
      judge(group, determinant);
      const auto is_near = [](const Root& root, Complex guess) {
        return modulus(root.offset - guess) < 1e-4 * modulus(guess);
      };
      if (!group.counted || !std::equal(group.roots.begin(), group.roots.end(), guesses.begin(),
                                        guesses.end(), is_near))
        as_predicted = false;
    });
    if (as_predicted && inherits_errors(*previous, *neighbours[0].solution)) {
      Solution solution = finish(*previous, true);
      solution.margin = neighbours[0].solution->margin;
      ++solution.margin.age;
      return solution;
    }
    const bool paper_method = task_.base.method != Method::kBie;
    const int patience = task_.has_fallback ? 1 : paper_method ? 2 : 3;
    std::optional<Rung> best;
    for (int level = start + 1, stalls = 0; stalls < patience; ++level) {
      std::optional<Rung> rung =
          make_rung(resolution_at(guide_, task_.base, level, previous->resolution.nodes));
      if (!rung) break;
      rung->groups = previous->groups;
      // Once the paper's methods have converged a little, a lost root means round-off noise.
      const bool persists =
          !(paper_method && best && (best->worst < 1e-3 || (task_.has_fallback && level > 2)));
      for_groups(*rung, [&](Group& group, const Determinant& determinant) {
        group.counted = false;
        refine(group, determinant, false);
        if (group.broken && persists) search(group, determinant, rough_goal(level));
        judge(group, determinant);
      });
      const bool resolved = previous->matrix->unresolved() <= std::max(task_.tol, 1e-14);
      const bool settled = assess(*rung) && resolved && level >= 2;
      if (settled && confirm(*previous, *rung)) {
        Solution solution = finish(*rung, true);
        solution.margin = {level - 1, previous->resolution.order, rung->worst};
        return solution;
      }
      if (!resolved) rung->worst = kInfinity;
      // The first levels, and those that meet a new ripple, need not improve on the last.
      const bool whole =
          std::none_of(rung->groups.begin(), rung->groups.end(), [](auto& g) { return g.broken; });
      if (!whole) rung->worst = kInfinity;
      stalls = best && rung->worst < 0.5 * best->worst
                   ? 0
                   : stalls + (!whole || (resolved && level > start + 2));
      if (!whole && !persists) break;
      if (best && best->resolution.level == level - 1) widen(*best, *rung);
      if (whole && (!best || rung->worst <= best->worst)) best = rung;
      previous = std::move(rung);
    }
    if (!best) return {};
    return finish(*best, !task_.has_fallback && std::isfinite(best->worst) && count(*best));
  }

  bool met_seam() const { return met_seam_; }

 private:
  std::optional<Rung> make_rung(const std::optional<Resolution>& resolution) const {
    if (!resolution) return {};
    Rung rung{*resolution, backend().make_operator(guide_, *resolution), {}};
    return rung.matrix ? std::optional(std::move(rung)) : std::nullopt;
  }

  std::optional<Rung> first_rung(const std::optional<Resolution>& resolution) {
    std::optional<Rung> rung = make_rung(resolution);
    if (!rung && task_.base.method == Method::kBie) refuse_size();
    if (!rung) return {};
    cells_ = cover(guide_, task_.domain, *rung->matrix, attempt_);
    for (int block : rung->matrix->blocks()) {
      if (is_copy(*rung->matrix, block) || turns_too_fast(*rung->matrix, block)) continue;
      for (int cell = 0; cell < static_cast<int>(cells_.size()); ++cell)
        rung->groups.push_back({cell, block, {}});
    }
    return rung;
  }

  bool is_copy(const Operator& matrix, int block) const {
    const int twin = matrix.twin(block);
    return !guide_.is_gyrotropic() && (block < 0 || (twin >= 0 && twin < block));
  }

  // A high symmetry has blocks whose lowest order no mode of definite media can reach.
  bool turns_too_fast(const Operator& matrix, int block) const {
    const int lowest = std::min(std::abs(block), std::abs(matrix.twin(block)));
    return guide_.is_definite() && lowest > highest_order(task_.base.oscillation);
  }

  template <class Work>
  void for_groups(Rung& rung, Work work) const {
    parallel_for(static_cast<int>(rung.groups.size()), [&](int i) {
      Group& group = rung.groups[i];
      work(group, Determinant{guide_, *rung.matrix, cells_[group.cell], group.block});
    });
  }

  Goal fine_goal() const { return {0.003 * task_.tol, 0.01 * relative_tol(), 0.01}; }
  Goal rough_goal(int level) const {
    return level == 0 ? Goal{1e-7, 1e-5} : Goal{0.003 * task_.tol, 1e-7};
  }
  // Keeps the decay constant accurate where the mode is within `tol` of cutoff.
  double relative_tol() const { return std::clamp(1e3 * task_.tol, 1e-7, 0.05); }
  double round_off(const Root& root) const {
    const double n = modulus(guide_.cladding_index() + root.offset);
    const double wave = std::max(task_.base.oscillation / guide_.radius(), n);
    return 8 * kEpsilon * task_.resonance * wave * wave / n;
  }
  bool wanted(const Root& root) const {
    return root.verdict != Verdict::kFalse &&
           is_wanted(guide_, task_.domain, cells_[root.cell], root.offset, root.error);
  }

  // A sweep starts one level below its neighbour's last, or two where that was more than enough.
  int starting_level(const Solution& neighbour) const {
    if (neighbour.margin.age > 0) return neighbour.margin.level;
    return std::max(
        1, neighbour.resolution.level - (neighbour.worst_error() < 1e-3 * task_.tol ? 2 : 1));
  }

  // Where the roots move smoothly along a sweep, so does the error of a level. If a recent point
  // found it far below the tolerance, a wide multiple of that serves here.
  bool inherits_errors(Rung& rung, const Solution& neighbour) const {
    const Margin& margin = neighbour.margin;
    if (margin.age >= kLongestInheritance || margin.level != rung.resolution.level ||
        margin.order > rung.resolution.order)
      return false;
    const double error = 30 * margin.error + rung.matrix->unresolved();
    std::size_t modes = 0;
    for (Group& group : rung.groups) {
      for (Root& root : group.roots) {
        root.error = error + 2 * root.noise;
        root.earlier_move = root.move;
        if (!wanted(root)) continue;
        if (root.verdict != Verdict::kMode ||
            root.error > std::min(task_.tol, relative_tol() * modulus(root.offset)))
          return false;
        ++modes;
      }
    }
    return modes > 0;
  }

  // Follows the roots onto this determinant: from a neighbouring guide, or from the level below.
  void refine(Group& group, const Determinant& determinant, bool planted) const {
    const double spacing =
        determinant.cell.box.width() / static_cast<double>(group.roots.size() + 1);
    std::vector<Seed> seeds;
    for (const Root& root : group.roots) {
      const double drift = planted ? root.noise
                           : std::isfinite(root.move)
                               ? root.move
                               : 2e-3 * std::min(modulus(root.offset), spacing);
      seeds.push_back({root.offset, drift, root.verdict != Verdict::kFalse});
    }
    Goal goal = fine_goal();
    if (planted) goal = {0.1 * task_.tol, 0.1 * relative_tol()};
    const auto estimates = follow(determinant, seeds, goal);
    std::vector<Root> kept;
    group.lost.clear();
    for (std::size_t i = 0; i < seeds.size(); ++i) {
      Root root = group.roots[i];
      group.broken |= !estimates[i];
      if (!estimates[i] && !planted) group.lost.push_back(root);
      if (!estimates[i]) continue;
      if (!planted)
        root.earlier_move = std::exchange(root.move, modulus(estimates[i]->offset - root.offset));
      // After a long way, or a longer one than before, it may be another root.
      const bool strayed = root.move > 1e-3 * spacing ||
                           (root.move > root.earlier_move && root.move > 0.1 * task_.tol);
      if (!planted && strayed) root.verdict = Verdict::kOpen;
      root.offset = estimates[i]->offset;
      root.noise = estimates[i]->uncertainty;
      kept.push_back(root);
    }
    group.roots = std::move(kept);
  }

  // Adds the roots that the count calls for. If the known ones mislead it, starts afresh.
  void search(Group& group, const Determinant& determinant, const Goal& goal) const {
    auto found = locate(determinant, group.offsets(), goal);
    std::vector<Root> old;
    if (!found && !group.roots.empty() && (found = locate(determinant, {}, goal)))
      std::swap(old, group.roots);
    group.counted = found.has_value();
    group.broken = !found;
    if (!found) return;
    group.survey = std::make_shared<Survey>(std::move(found->survey));
    for (const Estimate& estimate : found->roots) {
      Root root{estimate.offset, group.block, group.cell};
      // A root that is found again keeps its history.
      const auto same = std::find_if(old.begin(), old.end(), [&](const Root& r) {
        return modulus(r.offset - estimate.offset) <= 10 * (r.noise + estimate.uncertainty);
      });
      const auto distance = [&](const Root& r) { return modulus(r.offset - estimate.offset); };
      const auto lost =
          std::min_element(group.lost.begin(), group.lost.end(),
                           [&](auto& a, auto& b) { return distance(a) < distance(b); });
      if (same != old.end()) {
        root = *same;
        old.erase(same);
      } else if (lost != group.lost.end()) {
        root.move = distance(*lost), root.earlier_move = lost->move, root.defect = lost->defect;
        group.lost.erase(lost);
      }
      root.noise = std::max(root.noise, estimate.uncertainty);
      group.roots.push_back(root);
    }
  }

  // A true root's defect falls with every level, and a false one's stays.
  void judge(Group& group, const Determinant& determinant) const {
    parallel_for(static_cast<int>(group.roots.size()), [&](int i) {
      Root& root = group.roots[i];
      if (root.verdict != Verdict::kOpen) return;
      const double defect = determinant.matrix.defect(group.block, determinant.trial(root.offset),
                                                      determinant.cell.gauge);
      if (defect < kTrueDefect) {
        root.verdict = Verdict::kMode;
      } else if (defect > kFalseDefect && std::abs(defect / root.defect - 1) < 0.1) {
        root.verdict = Verdict::kFalse;
      }
      root.defect = defect;
    });
  }

  // Sets the errors, and says whether they are small enough.
  bool assess(Rung& rung) const {
    double move = 0, earlier = 0;
    for (Group& group : rung.groups) {
      for (Root& root : group.roots) {
        root.error = 2 * root.move;
        if (!wanted(root) || !std::isfinite(root.earlier_move)) continue;
        move = std::max(move, root.move);
        earlier = std::max(earlier, root.earlier_move);
      }
    }
    const bool contracts = move < 0.3 * earlier;
    const double unresolved = rung.matrix->unresolved();
    bool settled = true;
    rung.worst = 0;
    for (Group& group : rung.groups) {
      settled &= !group.broken;
      for (Root& root : group.roots) {
        // One root may stand still by chance, so the others and the step before also count.
        const double steady =
            contracts ? std::max({1.5 * root.move, 0.3 * move, 1e-3 * root.earlier_move})
                      : 3 * std::max({root.move, root.earlier_move, move});
        root.error = steady + unresolved + 2 * root.noise + 10 * round_off(root);
        if (!wanted(root)) continue;
        rung.worst = std::max(rung.worst, root.error);
        settled &=
            root.verdict == Verdict::kMode && root.move <= relative_tol() * modulus(root.offset);
      }
    }
    return settled && rung.worst <= task_.tol;
  }

  // Where refinement fails, the step to the next level is part of the error.
  void widen(Rung& rung, const Rung& next) const {
    for (std::size_t g = 0; g < rung.groups.size(); ++g) {
      for (Root& root : rung.groups[g].roots) {
        double nearest = kInfinity;
        for (const Root& other : next.groups[g].roots)
          nearest = std::min(nearest, modulus(other.offset - root.offset));
        if (std::isfinite(nearest)) root.error = std::max(root.error, 2 * nearest);
        if (wanted(root)) rung.worst = std::max(rung.worst, root.error);
      }
    }
  }

  // Whether the roots are all there are, by comparison with the last count or else by a new one.
  bool recount(Group& group, const Determinant& determinant, bool& compared) const {
    compared =
        !group.counted && group.survey && resembles(*group.survey, determinant, group.offsets());
    if (group.counted || compared) return group.counted = true;
    std::optional<Rim> rim = Contour(determinant).trace(determinant.cell.box, group.offsets());
    if (!rim || rim->count != 0) return false;
    rim->survey.divide_out({});
    group.survey = std::make_shared<Survey>(std::move(rim->survey));
    return group.counted = true;
  }

  bool count(Rung& rung) const {
    for_groups(rung, [this](Group& group, const Determinant& determinant) {
      bool compared;
      recount(group, determinant, compared);
    });
    return rung.counted();
  }

  // A mode just above cutoff exists only if the determinant there has converged too.
  bool cutoff_is_settled(const Rung& lower, const Rung& upper, std::size_t index) const {
    const Group& group = upper.groups[index];
    const Cell& cell = cells_[group.cell];
    const double reach = 10 * std::min(task_.tol, upper.worst > 0 ? upper.worst : task_.tol);
    if (cell.sheet != Sheet::kRight || cell.box.left > 0.1 * reach || !cell.box.holds({reach, 0}))
      return true;
    const auto drop = [&](const Rung& rung) {
      const Determinant determinant{guide_, *rung.matrix, cell, group.block};
      return wrap(determinant(cell.box.left) - determinant(reach));
    };
    const Complex own = drop(lower);
    return modulus(own) < 0.1 || modulus(wrap(drop(upper) - own)) < 0.3;
  }

  // Counts one level below, which is as accurate as asked for and much cheaper.
  bool confirm(Rung& lower, Rung& upper) const {
    std::atomic<bool> confirmed{true};
    parallel_for(static_cast<int>(upper.groups.size()), [&](int i) {
      Group &group = upper.groups[i], &below = lower.groups[i];
      const Cell& cell = cells_[group.cell];
      bool compared = false;
      if (!group.counted && below.roots.size() == group.roots.size() &&
          recount(below, {guide_, *lower.matrix, cell, group.block}, compared)) {
        group.survey = below.survey;
      } else if (!group.counted) {
        const std::size_t before = group.roots.size();
        search(group, {guide_, *upper.matrix, cell, group.block},
               rough_goal(upper.resolution.level));
        const auto is_new = [&](const Root& root) {
          return !std::isfinite(root.move) && wanted(root);
        };
        if (group.broken || group.roots.size() < before ||
            std::any_of(group.roots.begin(), group.roots.end(), is_new))
          confirmed = false;
      }
      if (!compared && !cutoff_is_settled(lower, upper, i)) confirmed = false;
    });
    if (!confirmed) upper.worst = kInfinity;
    return confirmed;
  }

  Solution finish(const Rung& rung, bool complete) {
    Solution solution;
    solution.domain = task_.domain;
    solution.resolution = rung.resolution;
    solution.cells = cells_;
    solution.complete = complete;
    for (const Group& group : rung.groups) {
      const Cell& cell = cells_[group.cell];
      const int twin = rung.matrix->twin(group.block);
      solution.surveys.push_back(group.survey);
      for (Root root : group.roots) {
        const bool real = guide_.is_lossless() && cell.sheet == Sheet::kRight &&
                          guide_.cladding_index().imag() == 0;
        if (real && std::abs(root.offset.imag()) <= std::min(root.error, 0.01 * root.offset.real()))
          root.offset.imag(0);
        met_seam_ |= wanted(root) && is_on_seam(cells_, cell, root.offset,
                                                std::min(2 * root.error, 1e-3 * cell.box.width()));
        solution.complete &= root.verdict != Verdict::kOpen || !wanted(root);
        const bool is_mode = wanted(root) && cell.box.holds(root.offset) &&
                             (root.verdict == Verdict::kMode || root.defect < 3 * kFalseDefect);
        for (int copy = 0; copy <= is_copy(*rung.matrix, twin); ++copy, root.block = twin) {
          if (is_mode) solution.modes.push_back(static_cast<int>(solution.roots.size()));
          solution.roots.push_back(root);
        }
      }
    }
    std::stable_sort(solution.modes.begin(), solution.modes.end(), [&](int a, int b) {
      return solution.roots[a].offset.real() > solution.roots[b].offset.real();
    });
    solution.complete &= !met_seam_;
    return solution;
  }

  const Task& task_;
  const Guide& guide_;
  int attempt_;
  std::vector<Cell> cells_;
  bool met_seam_ = false;
};

}  // namespace

std::optional<Solution> climb(const Task& task, const std::vector<Neighbour>& neighbours) {
  for (int attempt = 0;; ++attempt) {
    Ladder ladder(task, attempt);
    std::optional<Solution> solution = ladder.climb(neighbours);
    if (!ladder.met_seam() || attempt + 1 == kAttempts) return solution;
  }
}

std::optional<Solution> search_once(const Task& task, const Resolution& resolution) {
  for (int attempt = 0;; ++attempt) {
    std::optional<Solution> solution = Ladder(task, attempt).search_once(resolution);
    if (!solution || solution->complete || attempt + 1 == kAttempts) return solution;
  }
}

}  // namespace gw
