"""What stands in for robots."""
