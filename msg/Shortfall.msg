# A task that the robots at hand cannot finish, or not by its deadline, or that they give up.

string task_id
float64 missing_ability  # demand per second; its crew needs more than this on top
string reason
bool awaits_robots       # the plan's awaited_robots would be enough for it
uint64 first_revision    # as a Visit's
bool given_up            # it is among the plan's tasks, for its damage, but is not finished
