"""The planner and the simulated fleet in one loop, with no ROS and a clock that only steps."""
