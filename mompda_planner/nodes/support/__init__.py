"""The ROS plumbing of the executables."""
