# The field of tf's message, for tests on a machine without tf2.
geometry_msgs/TransformStamped[] transforms
