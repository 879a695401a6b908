cmake_minimum_required(VERSION 3.20)
project(mompda_planner LANGUAGES C CXX)

option(MOMPDA_ROS "Build the ROS package; off builds the kernel alone" ON)
option(MOMPDA_WERROR "Treat the kernel's compiler warnings as errors" OFF)
set(MOMPDA_SANITIZE "" CACHE STRING "The sanitizers to build the kernel with, as in address,undefined")


if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)  # colcon sets none, and the search needs its speed
endif()

find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
include(cmake/kernel.cmake)
if(MOMPDA_ROS)
  include(cmake/ros.cmake)
endif()
