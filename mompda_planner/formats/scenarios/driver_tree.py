"""A depot's `driver` to and from a scenario's tree: a name, or a mapping with a name."""

from typing import Any

from ...model.depot import Depot
from ...model.drivers import DepotDriver
from ...model.errors import InputError, quoted, suggestion
from ..text.fields import Fields, as_flag, as_text, normal_key

_TEXTS = ("manufacturer", "interface_name", "map_id", "work_action", "refill_action")
_KEYS = ("name", *_TEXTS, "serial_numbers", "work_ends_task")
_SITE_KEYS = ("broker", "username", "password", "password_file", "ca_file", "cert_file", "key_file")


def driver_from_fields(depot_fields: Fields, depot: Depot) -> DepotDriver:
    tree = depot_fields.raw("driver")
    if not isinstance(tree, dict):
        name = depot_fields.get("driver", as_text)
        with depot_fields.here():
            return DepotDriver(depot.id, name)
    for key in map(normal_key, tree):
        if key in _SITE_KEYS:
            with depot_fields.here():
                raise InputError(
                    f"driver: {key} has no place in a scenario, which is copied into results: "
                    "give fleet.launch.py the broker, the username and a password_file"
                )
    fields = Fields("driver", tree, _KEYS)
    name = fields.get("name", as_text)
    stated: dict[str, Any] = {key: fields.optional(key, as_text, None) for key in _TEXTS}
    stated["work_ends_task"] = fields.optional("work_ends_task", as_flag, None)
    if "serial_numbers" in fields:
        stated["serial_numbers"] = fields.get(
            "serial_numbers", lambda _, numbers: _serial_numbers(numbers, depot)
        )
    with fields.here():
        return DepotDriver(depot.id, name, **stated)


def driver_to_tree(driver: DepotDriver) -> Any:
    tree = {"name": driver.name, **driver.stated}
    if driver.serial_numbers:
        tree["serial_numbers"] = dict(driver.serial_numbers)
    return tree if driver.stated else driver.name


def _serial_numbers(tree: Any, depot: Depot) -> tuple[tuple[str, str], ...]:
    if not isinstance(tree, dict):
        raise InputError('serial_numbers must map robots to their numbers, as in {agv1: "0001"}')
    for robot in tree:
        if robot not in depot.names:
            advice = suggestion(robot, depot.names) if depot.names else "list the robots by name"
            raise InputError(f"serial_numbers: the depot has no robot {quoted(robot)}: {advice}")
    return tuple(
        ("".join(robot), as_text(f"the serial number of {quoted(robot)}", number))
        for robot, number in tree.items()
    )
