"""The ROS executables: thin adapters, and the only importers of ROS."""
