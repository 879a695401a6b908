# Something that needs the operator's attention.

uint8 WARN=1
uint8 ERROR=2

uint8 level
string text  # for people; its wording may change
string[] task_ids   # those that it is about, if any
string[] robot_ids
