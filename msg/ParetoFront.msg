# The trade-off between robots used and the objective.

std_msgs/Header header  # stamp: when the plans start
uint64 revision         # the planner's revision when this was published
PlanSummary[] plans     # ascending in robots_used; descending in the objective unless all are late
string objective        # makespan or damage
float64 horizon         # seconds from the stamp up to which damage is counted; 0 for none
