# The stretch of its track that a robot has to itself.

string robot_id
uint64 revision   # of the route whose track this is
float64 start     # metres along it: how far the robot was last heard to have come
float64 end       # metres along it: the robot must stop here, unless it is released further
string waits_for  # the robot that must pass before this one gets more; empty for none
