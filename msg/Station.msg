# Where robots refill or recharge.
std_msgs/Header header
string id                     # a later announcement with the same id replaces this one
geometry_msgs/Point position  # metres
float64 service_time          # seconds
uint32 bays                   # robots that it serves at once; 0 for any number
string[] gives                # "payload", "energy" or both; empty for both
bool withdrawn                # true takes it out of the mission
