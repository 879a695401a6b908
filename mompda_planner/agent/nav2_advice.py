"""Warnings of settings of Nav2 that break what the planner counts on. Each is given once."""

from collections.abc import Callable

from ..model.traffic.rules import GAP
from .body import Body


class Advice:
    def __init__(self, body: Body, warn: Callable[[str], object]) -> None:
        self._body, self._warn = body, warn
        self._given: set[str] = set()
        self._was_on_free_floor = False

    def hear_stopping_error(self, metres: float) -> None:
        self._compare_with_gap(
            metres,
            f"stopped {metres:.2f} m from its goal",
            "set the goal checker's xy_goal_tolerance below that",
        )

    def hear_distance_from_track(self, metres: float) -> None:
        self._compare_with_gap(
            metres,
            f"is {metres:.2f} m off its track",
            "shorten the controller's lookahead, or add what it cuts off corners to robot_radius",
        )

    def hear_own_way(self, *, on_free_floor: bool) -> None:
        """Take in where Nav2's own way has taken the robot."""
        if self._was_on_free_floor and not on_free_floor:
            self._give(
                "Nav2 has taken the robot where the planner would not",
                "if that is a keep-out, give mission_keepout to its keep-out filter, and if it is "
                "unknown, set allow_unknown to false",
            )
        self._was_on_free_floor = on_free_floor

    def _compare_with_gap(self, metres: float, deed: str, remedy: str) -> None:
        gap = GAP * self._body.track_radius
        if metres > gap:
            self._give(f"Nav2 {deed}, and tracks leave only {gap:.2f} m between robots", remedy)

    def _give(self, finding: str, remedy: str) -> None:
        if remedy not in self._given:
            self._given.add(remedy)
            self._warn(f"{finding}: {remedy}")
