# Finds what the build needs. Nothing is downloaded.

if(GWCORE_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 CONFIG REQUIRED)
  # The build requirement cmeel-eigen installs under this prefix.
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "import sys; print(';'.join(p + '/cmeel.prefix' for p in sys.path), end='')"
    OUTPUT_VARIABLE eigen_hints)
endif()

find_package(Eigen3 QUIET NO_MODULE HINTS ${eigen_hints})
if(NOT Eigen3_FOUND OR Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "gwcore needs the headers of Eigen 3.4 or later. Install them "
                      "(apt install libeigen3-dev, dnf install eigen3-devel, brew install eigen), "
                      "or name their prefix with -DCMAKE_PREFIX_PATH=...")
endif()
message(STATUS "Found Eigen ${Eigen3_VERSION}: ${Eigen3_DIR}")

find_package(Threads REQUIRED)
find_package(OpenMP COMPONENTS CXX)
if(NOT OpenMP_CXX_FOUND)
  message(STATUS "Without OpenMP, gwcore will run on one thread")
endif()
