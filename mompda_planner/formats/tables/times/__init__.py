"""When a row is due, and when it was seen."""
