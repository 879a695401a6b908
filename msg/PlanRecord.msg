# What the log keeps of a plan. The fields are Plan's.

uint64 revision
float64 stamp  # seconds on the planner's clock
string reason
uint32 robots_used
float64 makespan
bool held
float64 damage
string[] changes
string[] moves
