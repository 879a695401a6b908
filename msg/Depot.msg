# Robots that are alike and start together.

std_msgs/Header header
string id                     # a later announcement with the same id replaces this one
geometry_msgs/Point position  # metres
uint32 robot_count            # 0, with no robot_ids: as many as are useful
string[] robot_ids            # each robot's name; empty: the planner names them r1, r2, ...
float64 ability               # demand removed per second, per robot
float64 speed                 # metres per second
float64 ready_time            # seconds from the stamp until they can set out
float64 robot_radius          # metres that paths on a map keep from walls
string[] barred_tasks         # ids of tasks that these robots cannot serve
bool withdrawn                # true takes the depot and its robots out of the mission
float64 capacity              # demand that a robot removes between refills; 0 for no limit
float64 endurance             # seconds between charges; 0 for no limit
bool returns                  # whether its robots must end here
string[] skills
float64 payload_used          # of the capacity, until a robot reports its own level
float64 energy_used           # seconds of the endurance, likewise
bool no_traffic               # true: on a map, robots pass through each other, as drones at their own heights
float64 work_radius           # with traffic: metres from a task within which they work; 0 for the planner's
float64 turn_rate             # with traffic: radians per second; 0 for 2
float64 acceleration          # with traffic: metres per second squared; 0 for 1.5
string[] robot_namespaces     # one for each of robot_ids; empty: the name, with _ for what a topic cannot have
