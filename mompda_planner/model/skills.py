"""The one rule for whether skills meet needs: they match in any letter case."""

from collections.abc import Sequence
from functools import lru_cache


@lru_cache(maxsize=4096)  # it is asked for every task and depot, and few of those differ
def lacking_skills(needs: Sequence[str], skills: Sequence[str]) -> tuple[str, ...]:
    """Return the needs that none of the skills meets, spelt as given. Both are tuples."""
    had = {skill.casefold() for skill in skills}
    return tuple(need for need in needs if need.casefold() not in had)
