cmake_minimum_required(VERSION 3.20)
project(gwcore VERSION 0.1.0 LANGUAGES CXX)

option(GWCORE_PYTHON "Build the Python extension" ${SKBUILD})
option(GWCORE_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

if(GWCORE_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "import sys; print(';'.join(p + '/cmeel.prefix' for p in sys.path), end='')"
    OUTPUT_VARIABLE eigen_hints)
endif()
find_package(Eigen3 REQUIRED NO_MODULE HINTS ${eigen_hints})
find_package(Threads REQUIRED)
find_package(OpenMP COMPONENTS CXX)

include(CheckCXXCompilerFlag)
add_library(gwcore_options INTERFACE)
target_include_directories(gwcore_options INTERFACE csrc)
target_link_libraries(gwcore_options INTERFACE Threads::Threads)
# Packs never cross a library boundary, so the note about their calling convention is moot.
target_compile_options(gwcore_options INTERFACE -Wall -Wextra -Wno-psabi -fno-math-errno
                                                $<$<BOOL:${GWCORE_WERROR}>:-Werror>)
# Complex products need no recovery from infinities, which would stop their vectorisation.
check_cxx_compiler_flag("-Werror -fcx-fortran-rules" GWCORE_HAS_FORTRAN_RULES)
if(GWCORE_HAS_FORTRAN_RULES)
  target_compile_options(gwcore_options INTERFACE -fcx-fortran-rules)
endif()

add_library(gwcore_common OBJECT
  csrc/core/parallel.cpp
  csrc/fields/area_integral.cpp
  csrc/fields/mode_field.cpp
  csrc/fields/null_fields.cpp
  csrc/geometry/curve.cpp
  csrc/geometry/guide.cpp
  csrc/geometry/section.cpp
  csrc/geometry/symmetry.cpp
  csrc/methods/dispatch.cpp
  csrc/search/cells.cpp
  csrc/search/contour.cpp
  csrc/search/converge.cpp
  csrc/search/ladder.cpp
  csrc/search/locate.cpp
  csrc/search/paper_matrix.cpp
  csrc/search/physics.cpp
  csrc/search/resolution.cpp
  csrc/search/solve.cpp)
target_link_libraries(gwcore_common PUBLIC gwcore_options)
if(OpenMP_CXX_FOUND)
  target_link_libraries(gwcore_options INTERFACE OpenMP::OpenMP_CXX)
endif()

# The arithmetic, once for each instruction set and each in namespaces of its own.
function(add_arithmetic name)
  add_library(gwcore_${name} OBJECT
    csrc/numerics/lu.cpp
    csrc/numerics/bessel.cpp
    csrc/numerics/green_table.cpp
    csrc/methods/backend.cpp
    csrc/methods/cem.cpp
    csrc/methods/eie.cpp
    csrc/methods/maxwell.cpp
    csrc/methods/svm.cpp
    csrc/methods/wave_table.cpp
    csrc/methods/bie/bie.cpp
    csrc/methods/bie/boundary_field.cpp
    csrc/methods/bie/chart.cpp
    csrc/methods/bie/kernels.cpp
    csrc/methods/bie/mesh.cpp
    csrc/methods/bie/projection.cpp)
  target_link_libraries(gwcore_${name} PRIVATE gwcore_options Eigen3::Eigen)
  target_compile_definitions(gwcore_${name} PRIVATE GW_ISA=${name} Eigen=gwcore_eigen_${name}
                                                    EIGEN_DONT_PARALLELIZE)
  target_compile_options(gwcore_${name} PRIVATE ${ARGN})
endfunction()

# The baseline objects come first: of the standard templates that both builds instantiate, the
# linker keeps the first copy, and that one must run on any processor.
add_arithmetic(baseline)
set(kernel_objects $<TARGET_OBJECTS:gwcore_common> $<TARGET_OBJECTS:gwcore_baseline>)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  add_arithmetic(avx2 -mavx2 -mfma)
  target_compile_definitions(gwcore_common PRIVATE GW_HAS_AVX2)
  list(APPEND kernel_objects $<TARGET_OBJECTS:gwcore_avx2>)
endif()
add_library(gwcore_kernel STATIC ${kernel_objects})
target_link_libraries(gwcore_kernel PUBLIC gwcore_options)

if(GWCORE_PYTHON)
  find_package(pybind11 CONFIG REQUIRED)
  pybind11_add_module(_kernel NO_EXTRAS csrc/python/module.cpp csrc/python/geometry.cpp
                      csrc/python/solver.cpp)
  target_link_libraries(_kernel PRIVATE gwcore_kernel)
  install(TARGETS _kernel LIBRARY DESTINATION gwcore)
endif()
