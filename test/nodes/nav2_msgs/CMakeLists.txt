cmake_minimum_required(VERSION 3.20)
project(nav2_msgs)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(action_msgs REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(nav_msgs REQUIRED)
find_package(std_msgs REQUIRED)
rosidl_generate_interfaces(nav2_msgs action/FollowPath.action action/NavigateToPose.action
  msg/TFMessage.msg DEPENDENCIES geometry_msgs nav_msgs std_msgs)
include(../../../cmake/ros_wheels.cmake)  # a ROS from apt has the real nav2_msgs
install(DIRECTORY tf2_msgs DESTINATION "${PYTHON_INSTALL_DIR}")
ament_package()
