# Every test runs once for each instruction set that this processor has.

include(CheckCXXSourceRuns)
set(instruction_sets baseline)
if(TARGET gwcore_avx2)
  check_cxx_source_runs(
    [[int main() { return !(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")); }]]
    GWCORE_RUNS_AVX2)
  if(GWCORE_RUNS_AVX2)
    list(APPEND instruction_sets avx2)
  endif()
endif()

add_library(test_harness OBJECT harness.cpp)
target_link_libraries(test_harness PUBLIC gwcore_options)
target_compile_options(test_harness PUBLIC -O0)

# These see nothing but gwcore.h and the shared library.
set(interface_tests built foolish_input fields interface methods threads)
list(TRANSFORM interface_tests REPLACE "(.+)" "test_\\1.cpp" OUTPUT_VARIABLE interface_sources)
add_executable(test_library ${interface_sources})
target_link_libraries(test_library PRIVATE test_harness gwcore::gwcore)
set_target_properties(test_library PROPERTIES UNITY_BUILD ON)
math(EXPR version
     "10000 * ${PROJECT_VERSION_MAJOR} + 100 * ${PROJECT_VERSION_MINOR} + ${PROJECT_VERSION_PATCH}")
target_compile_definitions(test_library PRIVATE PACKAGE_VERSION=${version})

add_executable(test_elements test_mesh.cpp test_roots.cpp test_sparse.cpp)
target_link_libraries(test_elements PRIVATE test_harness gwcore_kernel)
set_target_properties(test_elements PROPERTIES UNITY_BUILD OFF)
add_test(NAME mesh COMMAND test_elements test_mesh.cpp)
add_test(NAME roots COMMAND test_elements test_roots.cpp)

foreach(set IN LISTS instruction_sets)
  add_executable(test_numerics_${set} test_numerics.cpp)
  target_link_libraries(test_numerics_${set} PRIVATE test_harness gwcore_kernel)
  target_compile_definitions(test_numerics_${set} PRIVATE GW_ISA=${set} GW_ISA_NAME="${set}")
  if(set STREQUAL avx2)
    target_compile_options(test_numerics_${set} PRIVATE -mavx2 -mfma)
  endif()
  add_test(NAME numerics.${set} COMMAND test_numerics_${set} test_numerics.cpp)
  add_test(NAME sparse.${set} COMMAND test_elements test_sparse.cpp)
  foreach(name IN LISTS interface_tests)
    add_test(NAME ${name}.${set} COMMAND test_library test_${name}.cpp)
  endforeach()
  foreach(name numerics sparse ${interface_tests})
    set_tests_properties(${name}.${set} PROPERTIES ENVIRONMENT GWCORE_INSTRUCTION_SET=${set})
  endforeach()
endforeach()

# With no limit set, large factorisations use AVX-512 where the processor has it.
if(avx2 IN_LIST instruction_sets)
  add_test(NAME numerics.widest COMMAND test_numerics_avx2 test_numerics.cpp)
endif()
