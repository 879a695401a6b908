"""A row's numbers, and their units."""
