"""How a depot's robots are driven. It has no bearing on a plan."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, fields

from .depot import Depot
from .errors import InputError, quoted, suggestion

DRIVERS = ("nav2", "cmd_vel", "vda5050")


def checked_driver(name: str) -> str:
    if name not in DRIVERS:
        raise InputError(f"unknown driver {quoted(name)}: {suggestion(name, DRIVERS)}")
    return name


@dataclass(frozen=True)
class DepotDriver:
    """The keyword fields are for `vda5050`, and each is the agent's parameter of that name.

    The broker and its credentials are not among them: a scenario gets passed around.
    """

    depot: str
    name: str
    _: KW_ONLY
    manufacturer: str | None = None
    serial_numbers: Sequence[tuple[str, str]] = ()  # of the robots whose names are not theirs
    interface_name: str | None = None
    map_id: str | None = None
    work_action: str | None = None
    work_ends_task: bool | None = None
    refill_action: str | None = None

    def __post_init__(self) -> None:
        checked_driver(self.name)
        if self.name != "vda5050" and self.stated:
            key = next(iter(self.stated))
            raise InputError(f"{key} is for the driver vda5050, and this one is {self.name}")

    @property
    def stated(self) -> dict[str, object]:
        """The keyword fields that were given."""
        values = ((spec.name, getattr(self, spec.name)) for spec in fields(self) if spec.kw_only)
        return {key: value for key, value in values if value not in (None, ())}

    def parameters(self, robot: str) -> dict[str, object]:
        """Return what it says of the parameters of one robot's agent."""
        parameters = {"driver": self.name, **self.stated}
        parameters.pop("serial_numbers", None)
        if serial_number := dict(self.serial_numbers).get(robot):
            parameters["serial_number"] = serial_number
        return parameters


def check_vehicles(drivers: Iterable[DepotDriver], depots: Iterable[Depot]) -> None:
    """Refuse two robots that are one vehicle. Their agents would cancel each other's orders."""
    vehicles = {driver.depot: driver for driver in drivers if driver.name == "vda5050"}
    owners: dict[tuple[str | None, ...], str] = {}
    for depot in (depot for depot in depots if depot.id in vehicles):
        driver = vehicles[depot.id]
        serial_numbers = dict(driver.serial_numbers)
        for robot in depot.names:
            serial_number = serial_numbers.get(robot, robot)
            vehicle = driver.interface_name, driver.manufacturer, serial_number
            if (owner := owners.setdefault(vehicle, robot)) != robot:
                raise InputError(
                    f"robots {quoted(owner)} and {quoted(robot)} have the same manufacturer and "
                    f"serial number, {quoted(serial_number)}"
                )
