# Some tasks. Those that it leaves out stay as they were.

std_msgs/Header header  # stamp: when the demands were measured; zero means now
Task[] tasks
string source           # optional: who measured, so that a node can tell its own reports
bool by_operator        # a person's word: it is never taken for a repeat, and an ending holds against sensors
