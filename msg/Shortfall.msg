# A task that the robots at hand cannot finish, or not by its deadline.

string task_id
float64 missing_ability  # demand per second; its crew needs more than this on top
string reason
bool awaits_robots       # the plan's awaited_robots would be enough for it
uint64 first_revision    # as a Visit's
