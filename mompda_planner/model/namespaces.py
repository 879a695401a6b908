"""A robot's ROS namespace. Its name may be any text, which a topic's name may not."""

import re
from collections.abc import Iterable

from .errors import InputError, quoted

_LONGEST = 100
_TOKEN = re.compile(rf"[A-Za-z_][A-Za-z0-9_]{{0,{_LONGEST - 1}}}")


def checked_namespace(value: object) -> str:
    if not isinstance(value, str) or not _TOKEN.fullmatch(value):
        raise InputError(
            f"namespace {quoted(value)} cannot be part of a topic: "
            f"use up to {_LONGEST} letters, digits and underscores, and no digit first"
        )
    return value


def usual_namespace(name: str) -> str:
    """Return a name as a topic can have it: AGV_01 for AGV-01, and robot_7 for 7."""
    if _TOKEN.fullmatch(name):
        return name
    # Names may differ only in letters that are not ASCII.
    coded = "".join(f"u{ord(c):04x}" if c.isalnum() and not c.isascii() else c for c in name)
    plain = re.sub("[^A-Za-z0-9]+", "_", coded).strip("_")
    if not plain[:1].isalpha():
        plain = f"robot_{plain}".rstrip("_")
    return plain[:_LONGEST]


def check_distinct(namespaces: Iterable[tuple[str, str]]) -> None:
    """Refuse robots, each given with its namespace, of which two would get one route."""
    owners: dict[str, str] = {}
    for robot, namespace in namespaces:
        if (owner := owners.setdefault(namespace, robot)) != robot:
            raise InputError(
                f"robots {quoted(owner)} and {quoted(robot)} would share the namespace "
                f"{quoted(namespace)}: give one of them another, as in "
                "{name: AGV-01, namespace: agv_1}"
            )
