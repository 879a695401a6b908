"""Which known word a mistyped one stands for."""

import re
from collections.abc import Iterable

_LONGEST = 200  # characters; nothing longer was typed
_LEAST_FOR_ONE_TYPO = 4  # letters, in the longer of the two words
_LEAST_FOR_TWO_TYPOS = 8  # in the shorter
_LEAST_ABBREVIATION = 3
_PART = re.compile(r"[^\W\d_]+|\d+")


def likely_meant(word: str, known: Iterable[str]) -> str | None:
    """Return the one known word of which this is a believable slip, or None.

    A slip is another case, separator or plural, a typo, or the first part alone (`growth` for
    `growth_rate`). If two known words are equally likely, neither is returned.
    """
    typed = _parts(word)
    ranks = {option: rank for option in known if (rank := _rank(typed, _parts(option))) is not None}
    best = min(ranks.values(), default=None)
    likeliest = [option for option, rank in ranks.items() if rank == best]
    return likeliest[0] if len(likeliest) == 1 else None


def _parts(word: str) -> list[str]:
    """Return the runs of letters, in lower case, and of digits, without leading zeros."""
    parts = _PART.findall(word.casefold()) if len(word) <= _LONGEST else []
    return [part.lstrip("0") or "0" for part in parts]


def _rank(typed_parts: list[str], known_parts: list[str]) -> int | None:
    """Return how far a slip is, from 0 for the nearest, or None if it is no slip."""
    typed, known = "".join(typed_parts), "".join(known_parts)
    if not typed or not known:
        return None
    if typed == known:
        return 0
    if typed in _plurals(known) or known in _plurals(typed):
        return 1
    if _may_be_typo(typed, known):
        if sorted(typed) == sorted(known) and _within_typos(typed, known, 1):
            return 2  # a swap is believable in the shortest word
        shorter, longer = sorted((len(typed), len(known)))
        if longer >= _LEAST_FOR_ONE_TYPO and _within_typos(typed, known, 1):
            return 2
        if shorter >= _LEAST_FOR_TWO_TYPOS and _within_typos(typed, known, 2):
            return 3
    if len(typed) >= _LEAST_ABBREVIATION and known_parts[: len(typed_parts)] == typed_parts:
        return 4
    return None


def _plurals(word: str) -> tuple[str, ...]:
    if len(word) < 2:
        return ()
    return f"{word}s", f"{word}es", f"{word.removesuffix('y')}ies"


def _may_be_typo(typed: str, known: str) -> bool:
    """Another number is another thing, and another first letter another word: height, weight."""
    same_start = typed[0] == known[0] or (typed == known[1:] and len(typed) >= _LEAST_FOR_ONE_TYPO)
    return same_start and re.findall(r"\d+", typed) == re.findall(r"\d+", known)


def _within_typos(first: str, second: str, typos: int) -> bool:
    """Return whether so many letters added, dropped, changed or swapped make one the other."""
    if first == second or typos == 0 or abs(len(first) - len(second)) > typos:
        return first == second
    same = 0
    while first[same : same + 1] == second[same : same + 1]:
        same += 1
    first, second = first[same:], second[same:]
    rests = [(first[1:], second), (first, second[1:]), (first[1:], second[1:])]
    if first[:2] == second[:2][::-1]:
        rests.append((first[2:], second[2:]))
    return any(_within_typos(*rest, typos - 1) for rest in rests)
