# That the fleet is simulated. sim_fleet publishes it every second.

std_msgs/Header header
float64 time_scale  # mission seconds per real second, as set; it may slow down for the planner
bool dry_run        # it only checks each plan, and moves no robot
