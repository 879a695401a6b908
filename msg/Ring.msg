# A closed line.

geometry_msgs/Point[] corners  # metres; three or more, and the first need not be repeated
