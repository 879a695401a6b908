# How a mission went. It lasts from a task's announcement until no task is open.

float64 start          # seconds on the planner's clock
float64 duration       # seconds
uint32 done            # tasks
uint32 cancelled
float64 mean_wait      # seconds from a task's announcement until it was done
float64 longest_wait
uint32 late            # tasks that were done after their deadlines
uint32 plans
uint32 robot_failures  # how often a robot was lost or failed
