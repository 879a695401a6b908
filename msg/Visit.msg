# Go to a task, and work until it is done or it is time to leave. Only a fleet with limits or a map,
# or a robot under orders, is also sent to stations and home.
uint8 TASK=0
uint8 STATION=1
uint8 DEPOT=2

string task_id                     # or the id of the station or depot
geometry_msgs/Point position       # of the task, in metres
float64 arrival                    # seconds from the route's stamp
float64 completion                 # seconds from the route's stamp; infinite if it is only held back
geometry_msgs/Vector3 spot_offset  # metres from the task to where this robot should stand
geometry_msgs/Point[] path         # metres: the way there on a map; empty for a straight line
uint8 kind
float64 departure                  # seconds from the route's stamp; at a task, 0 means when it is done
uint64 first_revision              # of a task: the first plan to have it since it was last opened. An end
                                   # of the task that was heard before that revision is out of date
float64 along                      # metres along the route's track, if it has one
bool standby                       # it only fills the time: a station need only top the robot up, and a new
                                   # route may call the robot away in mid-service
