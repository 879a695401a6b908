"""The bodies of requests, checked."""

from collections.abc import Callable
from typing import Any

from ..formats.scenarios.scenario_tree import TASK_KEYS, task_from_fields
from ..formats.text.fields import Fields, as_flag, as_number, as_text
from ..formats.text.files import decode_text
from ..formats.text.tree import parse_json
from ..model import checks
from ..model.errors import InputError, quoted
from ..model.objective import Aim
from ..model.origin import LatLon
from ..model.policy import Policy
from ..model.task import Task
from ..tracking.messages import TaskReport, TaskStatus
from ..tracking.robot_orders import RobotOrder

_STATUSES = {
    word: status for status in TaskStatus for word in (status.name.lower(), str(status.value))
}


def task_reports(
    body: bytes, origin: LatLon | None, restore: Callable[[str], Task] | None = None
) -> list[TaskReport]:
    """Return all the tasks of a JSON list, or refuse all of them.

    `restore` gives the task that is meant by no more than an id and the status open.
    """
    tree = parse_json(decode_text(body))
    if not isinstance(tree, list):
        raise InputError(f"the body must be a JSON list of tasks, not {quoted(tree)}")
    checks.within_limit("tasks", len(tree), checks.MAX_TASKS)
    reports = []
    for fields in Fields("body", {"tasks": tree}, None).each(
        "tasks", "task", (*TASK_KEYS, "status")
    ):
        status = fields.optional("status", _status, TaskStatus.OPEN)
        is_open = status == TaskStatus.OPEN
        is_bare = not any(key in fields for key in TASK_KEYS if key != "id")
        if restore and is_open and is_bare and "status" in fields:
            reports.append(TaskReport(restore(fields.get("id", as_text)), by_operator=True))
            continue
        task = (
            task_from_fields(fields, origin)
            if is_open
            else Task(fields.get("id", as_text), (0, 0), 0, 0)
        )
        reports.append(TaskReport(task, status, by_operator=True, has_weight="weight" in fields))
    checks.distinct("task id", (report.task.id for report in reports))
    return reports


def request(service: str, body: bytes) -> dict[str, Any]:
    """Return the fields of the request to one of the planner's services."""
    if service == "select_plan":
        fields = Fields("the body", parse_json(decode_text(body)), ("policy",))
        return {"policy": str(Policy.parse(fields.get("policy", as_text)))}
    if service == "set_objective":
        fields = Fields("the body", parse_json(decode_text(body)), ("objective", "horizon"))
        horizon = fields.optional("horizon", as_number, None)
        aim = Aim(fields.get("objective", as_text), horizon or None)
        return {"objective": aim.objective, "horizon": aim.horizon or 0.0}
    if service == "order_robot":
        keys = ("robot", "order", "task", "preview")
        fields = Fields("the body", parse_json(decode_text(body)), keys)
        order = RobotOrder.parse(
            fields.get("robot", as_text),
            fields.get("order", as_text),
            fields.optional("task", as_text, ""),
        )
        preview = fields.optional("preview", as_flag, False)
        return {
            "robot_id": order.robot,
            "order": order.kind.value,
            "task_id": order.task,
            "preview": preview,
        }
    return {}


def _status(field: str, value: Any) -> TaskStatus:
    if (status := _STATUSES.get(as_text(field, value).lower())) is None:
        raise InputError(f"{field} must be open, done or cancelled, not {quoted(value)}")
    return status
