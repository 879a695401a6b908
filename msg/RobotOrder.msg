# The operator's word on a robot. It stands until it is lifted.

string robot_id
string order    # pin, recall, hold or out_of_service
string task_id  # of a pin
float64 since   # seconds on the planner's clock
bool bent       # a robot that was held has had to leave for a charger, and then waits at its depot
