"""No-fly zones, from a scenario's own keys, from GIS files and from fences."""
