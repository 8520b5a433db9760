#include "methods/determinant/backend.hpp"
#include "methods/fem/fem_method.hpp"
#include "python/bindings.hpp"

namespace py = pybind11;

// What a user is told of an exception that no input should cause.
static std::string internal_fault(const std::exception& error) {
  return std::string("gwcore could not handle this input, through a fault of its own (") +
         error.what() + "): please report it, and try another method or a simpler guide";
}

PYBIND11_MODULE(_kernel, module) {
  module.doc() = "The compiled kernel of gwcore. It is private.";
  py::register_local_exception_translator([](std::exception_ptr failure) {
    const auto raise = [](const char* name, const char* text) {
      py::set_error(py::module_::import("gwcore._base.errors").attr(name), text);
    };
    try {
      if (failure) std::rethrow_exception(failure);
    } catch (const gw::InputError& error) {
      raise("InputError", error.what());
    } catch (const gw::ConvergenceError& error) {
      raise("ConvergenceError", error.what());
    } catch (const py::builtin_exception&) {
      throw;
    } catch (const py::error_already_set&) {
      throw;
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      raise("ConvergenceError", internal_fault(error).c_str());
    }
  });
  module.def("info", [] {
    return py::dict(py::arg("instruction_set") = gw::backend().instruction_set,
                    py::arg("threads") = gw::default_threads(),
                    py::arg("openmp") = gw::has_openmp());
  });
  module.attr("MULTIPLE_ROOT") = gw::kMultipleRoot;
  module.def("bessel_logs", gw::backend().bessel_logs);
  gw::bind_geometry(module);
  gw::bind_solver(module);
  gw::bind_fields(module);
  gw::bind_paper_matrix(module);
}
