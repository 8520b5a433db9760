# Builds the C example, and the Fortran one where there is a compiler, against an installed gwcore.
cmake_minimum_required(VERSION 3.20)
project(gwcore_examples LANGUAGES C)

find_package(gwcore 0.1 REQUIRED)

add_executable(triangle triangle.c)
target_link_libraries(triangle PRIVATE gwcore::gwcore m)

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  add_executable(ferrite_rod ferrite_rod.f90)
  target_link_libraries(ferrite_rod PRIVATE gwcore::gwcore)
endif()
