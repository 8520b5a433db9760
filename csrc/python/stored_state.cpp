#include "python/stored_state.hpp"

#include "methods/determinant/determinant_method.hpp"
#include "methods/fem/fem_method.hpp"
#include "methods/table.hpp"

namespace gw {
namespace {

constexpr double kStoredInfinity = 1e300;  // Arbitrary: JSON has no infinity.
constexpr int kAxisSets = 4;  // Derived: a mirror in x or none, times one in y or none.

double to_finite(double value) { return std::min(value, kStoredInfinity); }
double from_finite(double value) { return value < kStoredInfinity ? value : kInfinity; }

// The elements' record takes the places of a determinant's: the window is a cell, the edge is
// another with no size, and the roots are measured from 0. A block holds the mirrors and the
// parity, and the resolution holds the other numbers.
DeterminantState as_cells(const ElementRecord& record) {
  DeterminantState state;
  state.resolution = {record.order, record.radiating_order, record.radiating_count,
                      record.meshed_from, record.gap};
  for (const auto& [low, high] : {record.searched, Window{record.edge, record.edge}}) {
    state.cells.push_back({{low.real(), high.real(), low.imag(), high.imag()}, Sheet{}, {}});
  }
  for (int root = 0; root < static_cast<int>(record.indices.size()); ++root) {
    const int block = record.mirror_axes + kAxisSets * record.parity(root);
    state.roots.push_back({record.indices[root], block, 0, 0, Root::Status{}});
  }
  return state;
}

ElementRecord as_record(const DeterminantState& state) {
  if (state.cells.size() != 2) throw InputError("cells: method 'fem' stores two");
  const Box &window = state.cells[0].box, &edge = state.cells[1].box;
  ElementRecord record{state.resolution.order,
                       state.resolution.oscillation,
                       {{window.left, window.bottom}, {window.right, window.top}},
                       {edge.left, edge.bottom},
                       {},
                       state.resolution.level,
                       state.resolution.nodes,
                       state.resolution.decay};
  for (const Root& root : state.roots) {
    record.indices.push_back(root.offset);
    record.mirror_axes = root.block % kAxisSets;
    record.parities.push_back(root.block / kAxisSets);
  }
  return record;
}

}  // namespace

StoredState to_stored(const Solution& solution) {
  const DeterminantState state = solution.method->is_general() ? as_cells(element_record(solution))
                                                               : determinant_state(solution);
  std::vector<CellState> cells;
  for (const auto& [box, sheet, kernels] : state.cells) {
    cells.emplace_back(box.left, box.right, box.bottom, box.top, static_cast<int>(sheet), kernels);
  }
  std::vector<ModeState> modes;
  for (const Mode& mode : solution.modes) {
    modes.emplace_back(mode.root, Refined{mode.trial.n.imag(), to_finite(mode.trial.kappa.real()),
                                          mode.trial.kappa.imag(), to_finite(mode.error),
                                          to_finite(mode.imag_error)});
  }
  std::vector<RootState> stored_roots;
  for (const Root& root : state.roots) {
    stored_roots.emplace_back(root.offset.real(), root.offset.imag(), root.block, root.cell,
                              to_finite(root.error), static_cast<int>(root.status));
  }
  const auto& [window, leaky, weakest, propagating, orders] = solution.domain;
  const auto& [order, nodes, level, oscillation, decay] = state.resolution;
  return {{window.low.real(), window.low.imag(), to_finite(window.high.real()), window.high.imag(),
           leaky, weakest, propagating, orders},
          {solution.method->name(), order, nodes, level, oscillation, decay},
          cells,
          stored_roots,
          modes,
          solution.complete,
          solution.fixed,
          solution.warnings};
}

Solution from_stored(const StoredState& stored, const Guide& guide) {
  const auto& [domain, resolution, cells, roots, modes, complete, fixed, warnings] = stored;
  const auto& [name, order, nodes, level, oscillation, decay] = resolution;
  const Method* named = method_named(name);
  if (!named) throw InputError("method must be the one that found the modes, not '" + name + "'");
  const auto* method = dynamic_cast<const DeterminantMethod*>(&named->variant(guide));
  if (method) check_method(*method, guide, 0, 0);

  DeterminantState state;
  state.resolution = {order, nodes, level, oscillation, decay};
  for (const auto& [left, right, bottom, top, sheet, kernels] : cells) {
    state.cells.push_back({{left, right, bottom, top}, static_cast<Sheet>(sheet), kernels});
  }
  for (const auto& [re, im, block, cell, error, status] : roots) {
    state.roots.push_back({{re, im}, block, cell, error, static_cast<Root::Status>(status)});
  }
  std::vector<int> mode_roots;
  for (const ModeState& mode : modes) mode_roots.push_back(mode.first);
  Solution solution = method ? method->restored(guide, std::move(state), mode_roots)
                             : restored_elements(guide, as_record(state), mode_roots);
  for (std::size_t i = 0; i < modes.size(); ++i) {
    Mode& mode = solution.modes[i];
    if (!modes[i].second) {
      if (guide.is_lossless() && mode.trial.n.imag() == 0) mode.imag_error = 0;
      continue;
    }
    const auto& [imaginary, decay_re, decay_im, error, imag_error] = *modes[i].second;
    mode.trial.n.imag(imaginary);
    mode.trial.kappa = {from_finite(decay_re), decay_im};
    mode.error = from_finite(error);
    mode.imag_error = from_finite(imag_error);
  }
  const auto& [left, bottom, right, top, leaky, weakest, propagating, orders] = domain;
  solution.domain = {
      {{left, bottom}, {from_finite(right), top}}, leaky, weakest, propagating, orders};
  solution.complete = complete;
  solution.fixed = fixed;
  solution.warnings = warnings;
  return solution;
}

}  // namespace gw
