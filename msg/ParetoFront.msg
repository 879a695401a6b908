# The trade-off between robots used and makespan.

std_msgs/Header header  # stamp: when the plans start
uint64 revision         # the planner's revision when this was published
PlanSummary[] plans     # ascending in robots_used; descending in makespan unless all are late
