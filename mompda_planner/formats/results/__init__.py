"""What is written of a front or a plan."""
