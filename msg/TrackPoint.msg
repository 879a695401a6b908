# A point of a track. Between two, a robot moves in a straight line at an even speed.

float64 time  # seconds from the route's stamp
float64 x     # metres
float64 y
