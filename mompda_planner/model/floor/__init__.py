"""A makespan that no plan can beat. docs/algorithm.md has the argument."""

from .floor import Floor

__all__ = ["Floor"]
