cmake_minimum_required(VERSION 3.20)
project(tf2_msgs)
set(CMAKE_UNITY_BUILD ON)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(geometry_msgs REQUIRED)
rosidl_generate_interfaces(tf2_msgs msg/TFMessage.msg DEPENDENCIES geometry_msgs)
# The files of the other libraries compile as one, which is much quicker.
set_target_properties(tf2_msgs__rosidl_generator_c tf2_msgs__rosidl_typesupport_introspection_cpp
  PROPERTIES UNITY_BUILD OFF)
include(../../../cmake/ros_wheels.cmake)  # a ROS from apt has the real tf2_msgs
ament_package()
