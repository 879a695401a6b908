"""Robots with bodies on a shared floor: the rules that they keep, and their tracks."""
