# How the mission stands. It is published when it changes, and every second.

uint8 RUNNING=0
uint8 PAUSED=1
uint8 ABORTED=2
uint8 INACTIVE=3  # the planner waits for a lifecycle transition

std_msgs/Header header
uint8 mode
bool planning                # a search for a new plan is due or under way
string policy                # by which plans are chosen
string activity              # for people; its wording may change
string[] lost_robots         # silent for robot_timeout
string[] flat_robots         # with no energy left, and not at a charger
string[] nearly_flat_robots  # under 5% of the endurance, and not being charged
Task[] overruled_tasks       # ended by order and still measured: the latest figures, and the ending's status
Alert[] alerts               # apart from the shortfalls, which the plan has
float64 max_measurement_age  # seconds; the planner's parameter, so that a listener can date tasks alike
string objective             # makespan or damage
float64 horizon              # seconds from each replan; 0 for none
RobotOrder[] orders          # those that stand
