"""Why a floor cannot be driven, in words."""

from collections.abc import Mapping

from ...model.errors import Shortfall, counted, quoted
from ...model.scenario import Scenario
from ...model.task import Task, outpaces
from ...model.traffic.shared_floor import Fleet, SharedFloor
from ...model.traffic.words import place_in_words, robots_in_words
from ...model.travel.base import Point


def why_left(
    floor: SharedFloor, scenario: Scenario, task: Task, blockers: Mapping[str, Point]
) -> Shortfall:
    """Return why no tracks finish a task. `blockers` are robots that could not make way."""
    room = floor.room(task, Fleet.of(scenario))
    strongest = max(depot.ability for depot in scenario.depots)
    if room == 0:
        cause = (
            f"has no place within {floor.rules.work_radius:g} m, and in its sight, where a robot "
            f"of radius {floor.radius:g} m fits: move it, or raise work_radius"
        )
    elif not outpaces(room * strongest, task.growth_rate):
        cause = f"grows faster than the {counted(room, 'robot')} that fit around it can work"
    elif blockers:
        cause = (
            f"cannot be reached past {robots_in_words(blockers)}, as there is no room to make way: "
            "add a passing place, or park such robots elsewhere"
        )
    else:
        cause = (
            "gets no crew that can finish it in traffic: the robots cannot all get there, or their "
            "tanks and batteries do not allow for the waits"
        )
    return Shortfall(
        task.id, 0.0, f"task {quoted(task.id)} at {place_in_words(task.position)} {cause}"
    )
