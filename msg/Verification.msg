# What came of following a plan.

std_msgs/Header header
uint64 revision            # of the plan
bool ok
float64 planned_makespan   # seconds
float64 replayed_makespan  # seconds; infinite if some task is never finished
string detail              # the reason, if it is not ok
float64 planned_damage     # 0 if unknown
float64 replayed_damage    # 0 if unknown
