"""The drivers of robot_agent. Each is the module of its name, with a `connect` function."""
