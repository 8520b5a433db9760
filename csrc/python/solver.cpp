#include "fields/mode_field.hpp"
#include "python/bindings.hpp"
#include "search/checks.hpp"
#include "search/paper_matrix.hpp"

namespace gw {
namespace {

using Corners = std::optional<std::pair<Complex, Complex>>;

using Settings = std::tuple<std::string, double, Corners, bool, bool, int, int, int, int>;
using Known = std::vector<std::pair<const Solution*, double>>;

std::vector<Solution> solve_guides(const std::vector<const Guide*>& guides,
                                   const std::vector<double>& values, const Settings& settings,
                                   const Known& known) {
  if (guides.size() != values.size()) throw InputError("values: give one for each guide");
  const auto& [method, tol, window, real_window, leaky, num_modes, order, nodes, threads] =
      settings;
  Options options{method_named(method), tol, {}, real_window, leaky, num_modes, order, nodes};
  if (window) options.window = Window{window->first, window->second};
  std::vector<Neighbour> neighbours;
  for (const auto& [solution, distance] : known) neighbours.push_back({solution, distance});
  return unlocked(threads, [&] { return solve_in_turn(guides, values, options, neighbours); });
}

py::tuple columns(const Solution& solution, const Guide& guide) {
  const int count = static_cast<int>(solution.modes.size());
  Array<Complex> n(count), kappa(count);
  Array<double> error(count);
  Array<int> block(count);
  for (int i = 0; i < count; ++i) {
    const Root& root = solution.mode(i);
    const Trial trial = solution.trial(guide, root);
    n.mutable_at(i) = trial.n, kappa.mutable_at(i) = trial.kappa;
    error.mutable_at(i) = root.error, block.mutable_at(i) = root.block;
  }
  return py::make_tuple(n, kappa, error, block);
}

// What the fields and the derivatives need, as plain numbers. Stored files hold this layout.
using CellState = std::tuple<double, double, double, double, int, Gauge>;
using RootState = std::tuple<double, double, int, int, double, int>;
using State =
    std::tuple<std::tuple<double, double, double, double, bool, double>,
               std::tuple<std::string, int, int, int, double, double>, std::vector<CellState>,
               std::vector<RootState>, std::vector<int>, bool, bool, std::vector<std::string>>;

State to_state(const Solution& s) {
  std::vector<CellState> cells;
  std::vector<RootState> roots;
  for (const auto& [box, sheet, gauge] : s.cells) {
    cells.emplace_back(box.left, box.right, box.bottom, box.top, static_cast<int>(sheet), gauge);
  }
  for (const Root& r : s.roots) {
    roots.emplace_back(r.offset.real(), r.offset.imag(), r.block, r.cell, std::min(r.error, 1e300),
                       static_cast<int>(r.verdict));
  }
  const auto& [low, high] = s.domain.window;
  const Resolution& r = s.resolution;
  return {{low.real(), low.imag(), high.real(), high.imag(), s.domain.leaky, s.domain.weakest},
          {method_name(r.method), r.order, r.nodes, r.level, r.oscillation, r.decay},
          cells,
          roots,
          s.modes,
          s.complete,
          s.fixed,
          s.warnings};
}

Solution from_state(const State& state) {
  const auto& [domain, resolution, cells, roots, modes, complete, fixed, warnings] = state;
  const auto& [left, bottom, right, top, leaky, weakest] = domain;
  const auto& [method, order, nodes, level, oscillation, decay] = resolution;
  Solution s{{{{left, bottom}, {right, top}}, leaky, weakest},
             {method_named(method), order, nodes, level, oscillation, decay},
             {},
             {},
             modes,
             {},
             {},
             complete,
             fixed,
             warnings};
  for (const auto& [x0, x1, y0, y1, sheet, gauge] : cells) {
    s.cells.push_back({{x0, x1, y0, y1}, static_cast<Sheet>(sheet), gauge});
  }
  for (const auto& [re, im, block, cell, error, verdict] : roots) {
    s.roots.push_back({{re, im}, block, cell, error, static_cast<Root::Verdict>(verdict)});
  }
  return s;
}

void bind_fields(py::module_& module) {
  py::class_<ModeField>(module, "ModeField")
      .def(py::init([](std::shared_ptr<Guide> guide, const Solution& solution, int mode,
                       double metres, int threads) {
        return unlocked(threads,
                        [&] { return std::make_unique<ModeField>(guide, solution, mode, metres); });
      }))
      .def("evaluate",
           [](const ModeField& field, const Array<double>& x, const Array<double>& y, int threads) {
             if (x.size() != y.size()) throw InputError("x and y must have one shape");
             Array<Complex> values({py::ssize_t{6}, x.size()});
             Complex* out = values.mutable_data();
             unlocked(threads, [&] { field.evaluate(x.data(), y.data(), x.size(), out); });
             return values;
           })
      .def("effective_area",
           [](const ModeField& field, int threads) {
             return unlocked(threads, [&] { return field.effective_area(); });
           })
      .def("overlap",
           [](const ModeField& field, const ModeField& other, int threads) {
             return unlocked(threads, [&] { return field.overlap(other); });
           })
      .def_property_readonly("powers", &ModeField::powers)
      .def_property_readonly("te_fraction", &ModeField::te_fraction)
      .def_property_readonly("circular_polarisation", &ModeField::circular_polarisation)
      .def_property_readonly("truncation", &ModeField::truncation);
}

void bind_paper_matrix(py::module_& module) {
  module.def("assemble", [](const Guide& guide, const Array<Complex>& n, const std::string& method,
                            int order, int nodes, int threads) {
    const PaperSystem system(guide, method_named(method), order, nodes);
    const py::ssize_t size = system.size();
    if (static_cast<double>(n.size()) * size * size * sizeof(Complex) > 8e9) {
      throw InputError("n_eff: the stack of matrices would take more than 8 GB; pass it in parts");
    }
    Array<Complex> stack({n.size(), size, size});
    Complex* out = stack.mutable_data();
    unlocked(threads, [&] { system.assemble(n.data(), n.size(), out); });
    return stack;
  });
  module.def("logdet", [](const Guide& guide, const Array<Complex>& n, const std::string& method,
                          int order, int nodes, int threads) {
    Array<Complex> values(n.size());
    Complex* out = values.mutable_data();
    unlocked(threads, [&] {
      PaperSystem(guide, method_named(method), order, nodes)
          .log_determinants(n.data(), n.size(), out);
    });
    return values;
  });
}

}  // namespace

void bind_solver(py::module_& module) {
  py::class_<Solution>(module, "Solution")
      .def("columns", columns,
           "n_eff, the decay constant over k0, the error and the block of each mode.")
      .def("state", to_state)
      .def_static("from_state",
                  [](const State& state, const Guide& guide) {
                    Solution solution = from_state(state);
                    check_solution(guide, solution);
                    return solution;
                  })
      .def("offset", [](const Solution& solution, int mode) { return solution.mode(mode).offset; })
      .def("shifted_offset",
           [](const Solution& solution, const Guide& changed, int mode, Complex shift, double drift,
              int threads) {
             return unlocked(threads,
                             [&] { return shifted_offset(changed, solution, mode, shift, drift); });
           })
      .def(
          "axial_fields",
          [](const Solution& solution, const Guide& guide, int mode) {
            const FieldValue value = null_fields(guide, solution, mode).back()->at(guide.radius());
            return std::pair(value[2], value[5]);
          },
          "E_z and Z0 H_z on the outermost circle, on any scale.")
      .def_property_readonly(
          "window",
          [](const Solution& s) { return std::pair(s.domain.window.low, s.domain.window.high); })
      .def_property_readonly("method",
                             [](const Solution& s) { return method_name(s.resolution.method); })
      .def_property_readonly("order", [](const Solution& s) { return s.resolution.order; })
      .def_property_readonly("nodes", [](const Solution& s) { return s.resolution.nodes; })
      .def_readonly("complete", &Solution::complete)
      .def_readonly("warnings", &Solution::warnings);
  module.def("solve", solve_guides);
  bind_fields(module);
  bind_paper_matrix(module);
}

}  // namespace gw
