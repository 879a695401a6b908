# How far each robot may drive. A later message never takes back what an earlier one gave.

std_msgs/Header header
Release[] releases
