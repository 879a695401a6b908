"""Starting or reaching the nodes, for launch files and commands."""
