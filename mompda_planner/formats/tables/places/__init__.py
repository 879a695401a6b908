"""Where a row is."""
