cmake_minimum_required(VERSION 3.20)
project(gwcore VERSION 0.2.0 LANGUAGES CXX
        DESCRIPTION "Mode solver for waveguides with gyrotropic media")

option(GWCORE_PYTHON "Build the Python extension" OFF)
option(GWCORE_TESTS "Build the C++ tests" OFF)
option(GWCORE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(GWCORE_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

include(cmake/dependencies.cmake)
include(cmake/compiler_options.cmake)

# Only this file sees OpenMP, and it runs serially without.
add_library(gwcore_parallel OBJECT csrc/core/parallel.cpp)
target_link_libraries(gwcore_parallel PRIVATE gwcore_options $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)

add_library(gwcore_common OBJECT
  csrc/fields/absorption.cpp
  csrc/fields/area_integral.cpp
  csrc/fields/circuit.cpp
  csrc/fields/mode_field.cpp
  csrc/fields/parts.cpp
  csrc/geometry/curve.cpp
  csrc/geometry/graded_parts.cpp
  csrc/geometry/guide.cpp
  csrc/geometry/interpolation.cpp
  csrc/geometry/section.cpp
  csrc/geometry/stack.cpp
  csrc/geometry/symmetry.cpp
  csrc/media/filling.cpp
  csrc/media/medium.cpp
  csrc/methods/bie/bie_method.cpp
  csrc/methods/determinant/backend.cpp
  csrc/methods/determinant/cells.cpp
  csrc/methods/determinant/continuation.cpp
  csrc/methods/determinant/count.cpp
  csrc/methods/determinant/determinant_method.cpp
  csrc/methods/determinant/error_estimate.cpp
  csrc/methods/determinant/refinement.cpp
  csrc/methods/determinant/response_poles.cpp
  csrc/methods/determinant/search.cpp
  csrc/methods/determinant/small_losses.cpp
  csrc/methods/method.cpp
  csrc/methods/paper/paper_methods.cpp
  csrc/methods/paper/trapezoid.cpp
  csrc/methods/svm/arrangement.cpp
  csrc/methods/svm/circles_method.cpp
  csrc/methods/svm/orders.cpp
  csrc/methods/svm/svm_method.cpp
  csrc/methods/table.cpp
  csrc/roots/contour.cpp
  csrc/roots/converge.cpp
  csrc/roots/follow.cpp
  csrc/roots/locate.cpp
  csrc/roots/moments.cpp
  csrc/roots/muller.cpp
  csrc/roots/rouche.cpp
  csrc/solve/confined.cpp
  csrc/solve/domain.cpp
  csrc/solve/empty.cpp
  csrc/solve/interpolation.cpp
  csrc/solve/losses.cpp
  csrc/solve/matching.cpp
  csrc/solve/nearest_mode.cpp
  csrc/solve/paper_system.cpp
  csrc/solve/raw_fields.cpp
  csrc/solve/solve.cpp
  csrc/solve/sweep.cpp
  csrc/solve/warnings.cpp
  csrc/spectrum/extent.cpp
  csrc/spectrum/interfaces.cpp
  csrc/spectrum/tips.cpp
  csrc/spectrum/wavenumbers.cpp
  csrc/spectrum/window.cpp
  csrc/spectrum/window_choice.cpp)
target_link_libraries(gwcore_common PRIVATE gwcore_options Eigen3::Eigen)

add_library(gwcore_elements OBJECT
  csrc/media/plane_waves.cpp
  csrc/mesh/borders.cpp
  csrc/mesh/bulge.cpp
  csrc/mesh/coarse_mesh.cpp
  csrc/mesh/contacts.cpp
  csrc/mesh/drawing.cpp
  csrc/mesh/junctions.cpp
  csrc/mesh/overlay.cpp
  csrc/mesh/predicates.cpp
  csrc/mesh/quality.cpp
  csrc/mesh/refinement.cpp
  csrc/mesh/skeleton.cpp
  csrc/mesh/stroke.cpp
  csrc/mesh/triangulation.cpp
  csrc/methods/fem/assembly.cpp
  csrc/methods/fem/basis.cpp
  csrc/methods/fem/bend.cpp
  csrc/methods/fem/continuum.cpp
  csrc/methods/fem/convergence.cpp
  csrc/methods/fem/coordinates.cpp
  csrc/methods/fem/element_field.cpp
  csrc/methods/fem/element_mesh.cpp
  csrc/methods/fem/element_state.cpp
  csrc/methods/fem/element_survey.cpp
  csrc/methods/fem/fem_method.cpp
  csrc/methods/fem/first_order.cpp
  csrc/methods/fem/frame.cpp
  csrc/methods/fem/grading.cpp
  csrc/methods/fem/integrals.cpp
  csrc/methods/fem/layout.cpp
  csrc/methods/fem/leakage.cpp
  csrc/methods/fem/level.cpp
  csrc/methods/fem/materials.cpp
  csrc/methods/fem/mode_search.cpp
  csrc/methods/fem/morphing.cpp
  csrc/methods/fem/parity_level.cpp
  csrc/methods/fem/radiation.cpp
  csrc/methods/fem/roughness.cpp
  csrc/methods/fem/singularity.cpp
  csrc/methods/fem/slab_grid.cpp
  csrc/methods/fem/space.cpp
  csrc/methods/fem/tracks.cpp
  csrc/methods/fem/unfolding.cpp
  csrc/methods/fem/walls.cpp
  csrc/sparse/arnoldi.cpp
  csrc/sparse/determinant.cpp
  csrc/sparse/eigensystem.cpp
  csrc/sparse/elimination.cpp
  csrc/sparse/pencil.cpp
  csrc/sparse/perturbation.cpp
  csrc/sparse/resonances.cpp
  csrc/sparse/slicing.cpp)
target_link_libraries(gwcore_elements PRIVATE gwcore_options Eigen3::Eigen)

# The arithmetic, once for each instruction set and each in namespaces of its own.
function(add_arithmetic name kind)
  add_library(gwcore_${name} ${kind}
    csrc/methods/bie/bie.cpp
    csrc/methods/bie/boundary_field.cpp
    csrc/methods/bie/chart.cpp
    csrc/methods/bie/kernels.cpp
    csrc/methods/bie/mesh.cpp
    csrc/methods/bie/orbit.cpp
    csrc/methods/bie/projection.cpp
    csrc/methods/bie/trace.cpp
    csrc/methods/determinant/backend_build.cpp
    csrc/methods/paper/cem.cpp
    csrc/methods/paper/eie.cpp
    csrc/methods/paper/wave_table.cpp
    csrc/methods/svm/circles.cpp
    csrc/methods/svm/circles_field.cpp
    csrc/methods/svm/concentric.cpp
    csrc/methods/svm/coupled_rods.cpp
    csrc/methods/svm/region_waves.cpp
    csrc/methods/svm/rod_equations.cpp
    csrc/methods/svm/rod_response.cpp
    csrc/methods/waves/maxwell.cpp
    csrc/numerics/bessel.cpp
    csrc/numerics/bessel_orders.cpp
    csrc/numerics/block_product.cpp
    csrc/numerics/green_table.cpp
    csrc/numerics/lu.cpp
    csrc/sparse/front_elimination.cpp
    csrc/sparse/front_sums.cpp
    csrc/sparse/multifrontal.cpp
    csrc/sparse/sparse_build.cpp)
  target_link_libraries(gwcore_${name} PRIVATE gwcore_options Eigen3::Eigen)
  target_compile_definitions(gwcore_${name} PRIVATE GW_ISA=${name} Eigen=gwcore_eigen_${name}
                                                    EIGEN_DONT_PARALLELIZE)
  # A sanitized build optimises only the arithmetic, as the rest takes longer to compile than to run.
  target_compile_options(gwcore_${name} PRIVATE ${ARGN} $<$<BOOL:${GWCORE_SANITIZE}>:-O1>)
endfunction()

add_arithmetic(baseline OBJECT)
add_library(gwcore_kernel INTERFACE)
target_sources(gwcore_kernel INTERFACE $<TARGET_OBJECTS:gwcore_parallel>
               $<TARGET_OBJECTS:gwcore_common> $<TARGET_OBJECTS:gwcore_elements>
               $<TARGET_OBJECTS:gwcore_baseline>)
target_link_libraries(gwcore_kernel INTERFACE gwcore_options)

# Of the standard templates that both builds instantiate, the linker keeps the first copy, and that
# one must run on any processor. As an archive, the AVX2 build comes after every object file.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  add_arithmetic(avx2 STATIC -mavx2 -mfma)
  target_compile_definitions(gwcore_common PRIVATE GW_HAS_AVX2)
  target_compile_definitions(gwcore_elements PRIVATE GW_HAS_AVX2)
  target_compile_definitions(gwcore_avx2 PRIVATE GW_HAS_AVX2)
  add_library(gwcore_avx512 STATIC csrc/numerics/block_product.cpp)
  target_link_libraries(gwcore_avx512 PRIVATE gwcore_options)
  target_compile_definitions(gwcore_avx512 PRIVATE GW_ISA=avx512)
  target_compile_options(gwcore_avx512 PRIVATE -mavx512f -mfma $<$<BOOL:${GWCORE_SANITIZE}>:-O1>)
  target_link_libraries(gwcore_avx2 PRIVATE gwcore_avx512)
  target_link_libraries(gwcore_kernel INTERFACE gwcore_avx2)
endif()
if(OpenMP_CXX_FOUND)
  target_link_libraries(gwcore_kernel INTERFACE $<LINK_ONLY:OpenMP::OpenMP_CXX>)
endif()

include(cmake/c_library.cmake)

if(GWCORE_PYTHON)
  pybind11_add_module(_kernel NO_EXTRAS
    csrc/python/fields.cpp
    csrc/python/geometry.cpp
    csrc/python/module.cpp
    csrc/python/paper_matrix.cpp
    csrc/python/solver.cpp
    csrc/python/stored_state.cpp)
  target_link_libraries(_kernel PRIVATE gwcore_kernel)
  # The bindings do no arithmetic, and nearly all their compile time is pybind11's own.
  set_target_properties(_kernel PROPERTIES UNITY_BUILD ON)
  target_compile_options(_kernel PRIVATE -O1)
  install(TARGETS _kernel LIBRARY DESTINATION .)  # in a wheel, the prefix is the package
endif()

if(GWCORE_TESTS)
  enable_testing()
  add_subdirectory(tests/cpp)
endif()
