# One point of a front.

uint32 robots_used
float64 makespan  # seconds from the front's stamp
float64 floor     # seconds; no plan with this many robots is faster
float64 damage    # from the front's stamp on; 0 if unknown
uint32 tasks_left # given up, as the horizon allows
uint32 tasks_late # finished after their deadlines
