# A no-fly zone: a polygon, or a circle, that robots keep out of at every height.

string id                      # a later announcement with the same id replaces this one
geometry_msgs/Point[] polygon  # its corners, in metres; empty for a circle
Ring[] holes                   # parts of the polygon that are not kept out of
geometry_msgs/Point centre     # of a circle, in metres
float64 radius                 # metres; 0 for a polygon
bool lifted                    # true takes it out of the mission, and needs no shape
bool by_operator               # a person's word: a shape that it lifts stays lifted when others repeat it
int64 first_sent               # leave it 0. A node that passes a zone on gives the nanoseconds, by the
                               # system clock, at which it was announced, so that it replaces no later news
