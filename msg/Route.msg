# One robot's tasks, in order. No visits means stop.

std_msgs/Header header  # stamp: when the plan starts
uint64 revision         # follow the highest that you have heard
string robot_id
Visit[] visits
string depot_id
float64 work_radius     # metres from a task within which a robot can work on it
float64 reserve         # the share of the battery that the plan does not count on
float64 robot_radius    # metres that the planner's paths keep from walls
TrackPoint[] track      # on a floor with traffic: the whole way. Drive it only as far as `releases` allows
bool held               # the operator has stopped this robot, so it stays even in a no-fly zone
