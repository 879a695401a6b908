"""The flags that ask for QGroundControl missions."""

import argparse
from typing import TYPE_CHECKING

from ...model.errors import InputError

if TYPE_CHECKING:
    from ...formats.results.qgroundcontrol import Heights
    from ...model.scenario import Scenario


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flight = parser.add_argument_group("for drones")
    flight.add_argument(
        "--altitude",
        type=float,
        metavar="M",
        help="write a QGroundControl .plan a robot; the lowest flies this high over its depot",
    )
    flight.add_argument(
        "--altitude-step", type=float, default=5.0, metavar="M", help="between robots (default 5)"
    )


def read(options: argparse.Namespace, scenario: "Scenario") -> "Heights | None":
    from ...formats.results.qgroundcontrol import Heights

    if options.altitude is None:
        return None
    if scenario.origin is None:
        raise InputError("--altitude needs a scenario with an origin, or --depot lat=LAT,lon=LON")
    return Heights(options.altitude, options.altitude_step)
