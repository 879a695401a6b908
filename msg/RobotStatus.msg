# A robot's heartbeat.

uint8 IDLE=0
uint8 MOVING=1
uint8 WORKING=2
uint8 FAILED=3  # it can take no work for now
uint8 REFILLING=4  # being served at the station task_id

uint8 NO_TRACKING=0  # it drives as it sees fit, and no robot waits for it
uint8 ON_TRACK=1
uint8 OFF_TRACK=2    # it stands, until a new revision gives it a track from where it is

std_msgs/Header header
string robot_id
geometry_msgs/Point position  # metres
uint8 state
string task_id                # that it is moving to or working on
uint64 revision               # of the route in use; 0 before the first
bool position_unknown         # true: keep the last position, or the depot's
string[] unreachable_tasks    # ids of tasks that it has given up on; the planner sends others
string detail                 # why it has failed or given up on a task, or else what its vehicle warns of
bool rehearsal                # from a dry run by sim_fleet; the planner ignores it
bool payload_known
float64 payload               # demand that it can still remove
bool energy_known
float64 energy                # seconds of endurance that it has left
uint32 visits_done            # how many of its route's visits are behind it
bool queueing                 # it waits for a bay at the station task_id; its state is still MOVING
uint32 ticket                 # its number in that queue, until it has been served; the lowest goes first
float64 energy_margin         # times the energy for its way to a charger that it keeps; plans allow for it
uint8 tracking                # what it does about tracks
float64 driven                # metres along the track of the route in use; off track, along the last one
bool standby                  # that of the visit in hand. Leave it false to be served to the end
