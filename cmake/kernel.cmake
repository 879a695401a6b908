# The search kernel: the Python module mompda_planner._kernel.

execute_process(
  COMMAND "${Python3_EXECUTABLE}" -m pybind11 --cmakedir
  OUTPUT_VARIABLE pip_pybind11 OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 2.10 CONFIG REQUIRED HINTS "${pip_pybind11}")

file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS cpp/*.cpp)
find_package(Threads REQUIRED)
Python3_add_library(_kernel MODULE WITH_SOABI ${kernel_sources})
target_include_directories(_kernel PRIVATE cpp)
target_link_libraries(_kernel PRIVATE pybind11::headers Threads::Threads)
# Its files reuse private names, so they cannot be compiled as one. Most of their time is the headers'.
set_target_properties(_kernel PROPERTIES CXX_STANDARD 17 CXX_VISIBILITY_PRESET hidden UNITY_BUILD OFF)
target_precompile_headers(_kernel PRIVATE
  <algorithm> <atomic> <chrono> <cmath> <functional> <memory> <mutex> <numeric> <optional> <vector>)
# No fused multiply-add, so that ARM64 and x86-64 round alike.
target_compile_options(_kernel PRIVATE -Wall -Wextra -Wpedantic -fno-math-errno -ffp-contract=off)

if(MOMPDA_WERROR)
  target_compile_options(_kernel PRIVATE -Werror)
endif()
# MOMPDA_SANITIZE lists sanitizers as -fsanitize does. The searches then also check every move.
if(MOMPDA_SANITIZE)
  set(sanitizers -fsanitize=${MOMPDA_SANITIZE} -fno-sanitize-recover=all)
  target_compile_definitions(_kernel PRIVATE MOMPDA_SELF_CHECKS _GLIBCXX_ASSERTIONS)
  target_compile_options(_kernel PRIVATE ${sanitizers} -O1 -g1)
  target_link_options(_kernel PRIVATE ${sanitizers})
else()
  include(CheckIPOSupported)
  check_ipo_supported(RESULT link_time_optimisation LANGUAGES CXX)
  set_target_properties(_kernel PROPERTIES INTERPROCEDURAL_OPTIMIZATION ${link_time_optimisation})
endif()
