# Work at a place, whose demand grows until it is done.

uint8 OPEN=0
uint8 DONE=1
uint8 CANCELLED=2

string id                     # a later announcement with the same id replaces this one
geometry_msgs/Point position  # metres
float64 demand                # in any unit of work, the same throughout
float64 growth_rate           # demand per second
uint8 status                  # unless it is OPEN, only the id is read
float64 deadline              # seconds from the stamp by which it must be done; 0 for none
string[] needs                # skills that each of its robots must have
uint32 max_crew               # the most robots that may work on it at one time; 0 for no limit
float64 weight                # the damage that a unit of its demand does in a second; 0 keeps
                              # the weight that it has, which is 1 at first
