"""How a depot's robots are driven. It has no bearing on a plan."""

from .errors import InputError, quoted, suggestion

DRIVERS = ("nav2", "cmd_vel", "vda5050")


def checked_driver(name: str) -> str:
    if name not in DRIVERS:
        raise InputError(f"unknown driver {quoted(name)}: {suggestion(name, DRIVERS)}")
    return name
