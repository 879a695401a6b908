"""A depot's `driver` to and from a scenario's tree: a name, or a mapping with a name."""

from typing import Any

from ...model.depot import Depot
from ...model.drivers import DepotDriver
from ...model.errors import InputError, quoted, suggestion
from ..text.fields import Fields, as_flag, as_text, normal_key

_TEXTS = ("manufacturer", "interface_name", "map_id", "work_action", "refill_action")
_KEYS = ("name", *_TEXTS, "serial_numbers", "work_ends_task")
_SITE_KEYS = ("broker", "username", "password", "password_file", "ca_file", "cert_file", "key_file")


def driver_from_tree(tree: Any, depot: Depot) -> DepotDriver:
    if not isinstance(tree, dict):
        return DepotDriver(depot.id, as_text("driver", tree))
    for key in tree:
        if normal_key(key) in _SITE_KEYS:
            raise InputError(
                f"driver: {key} has no place in a scenario, which is copied into results: give "
                "fleet.launch.py the broker, the username and a password_file"
            )
    fields = Fields("driver", tree, _KEYS)
    texts: dict[str, Any] = {key: fields.optional(key, as_text, None) for key in _TEXTS}
    return DepotDriver(
        depot.id,
        fields.get("name", as_text),
        serial_numbers=_serial_numbers(fields.raw("serial_numbers"), depot)
        if "serial_numbers" in fields
        else (),
        work_ends_task=fields.optional("work_ends_task", as_flag, None),
        **texts,
    )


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
