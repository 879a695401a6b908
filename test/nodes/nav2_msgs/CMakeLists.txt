cmake_minimum_required(VERSION 3.20)
project(nav2_msgs)
set(CMAKE_UNITY_BUILD ON)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(action_msgs REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(nav_msgs REQUIRED)
find_package(std_msgs REQUIRED)
rosidl_generate_interfaces(nav2_msgs action/FollowPath.action action/NavigateToPose.action
  DEPENDENCIES geometry_msgs nav_msgs std_msgs)
# The files of the other libraries compile as one, which is much quicker.
set_target_properties(nav2_msgs__rosidl_generator_c nav2_msgs__rosidl_typesupport_introspection_cpp
  PROPERTIES UNITY_BUILD OFF)
include(../../../cmake/ros_wheels.cmake)  # a ROS from apt has the real nav2_msgs
ament_package()
