"""Dates, clock times and lengths of time, as people and servers write them."""
