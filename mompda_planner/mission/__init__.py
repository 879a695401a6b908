"""The planner's rules, as a state machine with the clock passed in."""
