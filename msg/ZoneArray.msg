# Some no-fly zones. Those that it leaves out stay as they were.

std_msgs/Header header
Zone[] zones
