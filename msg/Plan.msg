# What the whole fleet is to do.

std_msgs/Header header  # stamp: when the plan starts
uint64 revision         # grows with every plan, also across restarts
uint32 robots_used      # those with a task; routes may also send others home
float64 makespan        # seconds from the stamp
Route[] routes          # of the robots that have work
float64 floor           # seconds; no plan with this many robots is faster; 0 if unknown
float64 margin          # the times are for growth rates that are higher by this share
Task[] tasks            # the tasks planned, with the demands assumed at the stamp
Shortfall[] shortfalls  # the tasks left out, and those that will be late
string reason           # why there is a new revision
string warning          # why the policy could not be met, if so
bool provisional        # news came during the search, so another revision will follow
bool held               # the operator has paused, aborted or reset the mission
bool tasks_cleared      # with held: an abort or a reset has ended every task, where a pause keeps them
string[] awaited_robots # left out because they have yet to report, with require_heartbeat
Route[] idle_routes     # on a floor with traffic: of the other robots, which stand or make way
string objective        # makespan or damage
float64 horizon         # seconds from the stamp up to which damage is counted; 0 for none
float64 damage          # of the plan's tasks, from the stamp on; 0 if unknown
string[] changes        # each task that this revision gives up or takes up again, and why
string[] moves          # for people: the robots whose next task it changes, in a few sentences
