# The planner's recent decisions. With a state_dir, they outlast its restart.

std_msgs/Header header
PlanRecord[] plans             # the last 100, the oldest first
MissionSummary[<=1] summaries  # of the last mission that has ended, if one has
