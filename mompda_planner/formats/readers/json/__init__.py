"""Tables out of each kind of JSON."""
