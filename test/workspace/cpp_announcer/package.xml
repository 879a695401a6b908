<?xml version="1.0"?>
<package format="3">
  <name>cpp_announcer</name>
  <version>0.0.0</version>
  <description>A user's C++ package that depends on mompda_planner's messages.</description>
  <maintainer email="maintainers@example.org">The mompda_planner maintainers</maintainer>
  <license>Apache-2.0</license>
  <buildtool_depend>ament_cmake</buildtool_depend>
  <depend>mompda_planner</depend>
  <depend>rcl</depend>
  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
