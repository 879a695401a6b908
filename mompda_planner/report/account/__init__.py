"""What happened in a live mission, from its history."""
