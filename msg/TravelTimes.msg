# Travel times that replace straight lines and the map.

std_msgs/Header header
string[] ids                     # of depots and tasks
geometry_msgs/Point[] positions  # metres, one for each id
float64[] seconds                # row by row: from ids[i] to ids[j] is seconds[i * n + j]; inf if no route
float64 speed                    # metres per second between any other place and the nearest of these
