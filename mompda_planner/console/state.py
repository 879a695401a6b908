"""The state that the page and `GET /api/state` show, as sections of JSON."""

import json
import math
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from typing import Any

from ..model.depot import Depot, RobotState
from ..model.objective import Aim
from ..model.origin import LatLon
from ..model.traffic.rules import TrafficRules
from ..model.traffic.track import Track
from ..replay.waits import find_waits
from ..report.durations import UNITS
from ..report.page_data import front_axis, map_picture, station_data
from ..report.tables import summary_in_words
from ..report.traffic import wait_data
from ..tracking.dispatch import Dispatch
from ..tracking.log import Replan
from ..tracking.messages import RobotReport, Visit, ZoneReport
from ..tracking.name_order import name_order
from ..tracking.robot_orders import RobotOrder
from ..tracking.status import Alert
from .alerts import alerts_of
from .ended_tasks import Ending
from .fleet_traffic import Progress
from .mission_view import HeardFront, MissionView
from .simulation_watch import Simulation
from .zones import zone_row


class State:
    """A section that has not changed keeps its text, so it is encoded once and sent once."""

    def __init__(self, view: MissionView, name: str = "", origin: LatLon | None = None) -> None:
        self._view, self._name, self._origin = view, name, origin
        self._kept: dict[str, tuple[object, str]] = {}

    def capture(self) -> Callable[[], dict[str, str]]:
        """Copy what is needed from the view, and return the slow part, which does not touch it."""
        view = self._view
        tasks, now, mission = view.tasks(), view.now(), view.status
        homes, reports, overruled = (
            view.robots(now),
            {
                robot: report
                for robot, report in view.reports.items()
                if not view.depot_tracker.is_former_name(robot, view.reports)
            },
            list(view.overruled.values()),
        )
        depots = [entry.report.depot for entry in view.depot_tracker.entries]
        stations, zones = view.station_tracker.stations, view.zone_tracker.standing
        lost = set(mission.lost if mission else ())
        batteries = dict.fromkeys(mission.nearly_flat if mission else (), "nearly flat")
        batteries |= dict.fromkeys(mission.flat if mission else (), "flat")
        mode = mission.mode.value if mission else "unknown"
        status = {
            "name": self._name,
            "now": now,
            "mode": "silent" if view.planner_silence else mode,
            "activity": mission.activity if mission else "waiting for the planner",
            "policy": mission.policy if mission else "",
            **vars(mission.aim if mission else Aim()),
            "robot_radius": view.traffic.robot_radius,
            "origin": self._origin and vars(self._origin),
            "simulation": _simulation(view.simulation),
        }
        alerts = list(map(_alert, alerts_of(view, tasks)))
        ended = view.ended.newest_first({task.id for task in tasks})
        dispatch, front, grid, replans = (
            view.dispatch,
            view.front,
            view.travel_tracker.grid,
            view.replans,
        )
        orders, summary = mission.orders if mission else (), view.summary
        tracks, progress = dispatch.tracks if dispatch else {}, _progress(view, lost)
        stated_rules = (entry.report.traffic for entry in view.depot_tracker.entries)
        rules = next(filter(None, stated_rules), TrafficRules())

        def encode() -> dict[str, str]:
            names = dict.fromkeys([*homes, *reports, *tracks])
            robots = [
                _robot(
                    n,
                    homes.get(n),
                    reports[n][0] if n in reports else None,
                    n in lost,
                    tracks.get(n),
                )
                | {"battery": batteries.get(n)}
                | _on_track(progress.get(n))
                for n in names
            ]
            return {
                "status": _json(status),
                "alerts": _json(alerts),
                "tasks": _listed(vars(task) | {"demand": _short(task.demand)} for task in tasks),
                "ended": self._once("ended", ended, lambda: list(map(_ending, ended))),
                "overruled": _listed(
                    vars(r.task) | {"status": r.status.name.lower()} for r in overruled
                ),
                "robots": _listed(robots),
                "orders": _json(
                    [_order(o) for o in sorted(orders, key=lambda o: name_order(o.robot))]
                ),
                "summary": _json(summary and vars(summary) | {"text": summary_in_words(summary)}),
                "depots": _listed({"id": d.id, "position": d.position} for d in depots),
                "stations": _listed(station_data(s) | {"position": s.position} for s in stations),
                "zones": self._once("zones", zones, lambda: _zones(zones, lifted=False)),
                "lifted_zones": self._once("lifted", zones, lambda: _zones(zones, lifted=True)),
                "units": _json(UNITS),
                "plan": self._once("plan", dispatch, lambda: dispatch and _plan(dispatch, rules)),
                "replans": self._once("replans", replans, lambda: list(map(_summary, replans))),
                "front": self._once("front", front, lambda: _front(front)),
                "map": self._once("map", grid, lambda: grid and map_picture(grid)),
            }

        return encode

    def _once(self, section: str, source: object, make: Callable[[], object]) -> str:
        if section not in self._kept or self._kept[section][0] is not source:
            self._kept[section] = source, _json(make())
        return self._kept[section][1]


def as_document(sections: Mapping[str, str]) -> str:
    return "{" + ",".join(f'"{name}":{text}' for name, text in sections.items()) + "}"


def _json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)


def _listed(rows: Iterable[dict[str, Any]]) -> str:
    """Return rows in order of id. The order in which they were heard differs between consoles."""
    return _json(sorted(rows, key=lambda row: name_order(row["id"])))


def _short(value: float) -> float | None:
    return float(f"{value:.7g}") if math.isfinite(value) else None


def _point(position: Sequence[float]) -> list[float]:
    return [round(position[0], 3), round(position[1], 3)]


def _simulation(simulation: Simulation | None) -> dict[str, Any] | None:
    if simulation is None:
        return None
    pace = float(f"{simulation.pace:.3g}")  # the demo works its own out, to every digit
    return {"pace": pace} | ({} if simulation.moving else {"moving": False})


def _alert(alert: Alert) -> dict[str, Any]:
    return alert._asdict() | {"level": alert.level.name.lower()}


def _ending(ending: Ending) -> dict[str, Any]:
    return vars(ending.task) | {
        "demand": _short(ending.task.demand),
        "status": ending.status.name.lower(),
        "at": ending.at,
        "by_operator": ending.by_operator,
        "late": ending.late,
        "served_by": sorted(ending.served_by, key=name_order),
    }


def _robot(
    name: str, depot: Depot | None, report: RobotReport | None, lost: bool, track: Track | None
) -> dict[str, Any]:
    start = track.path.corners[0] if track else depot and depot.position
    position = (report and report.position) or start
    known = report or RobotReport(name, None, RobotState.IDLE)
    return {
        "id": name,
        "position": _point(position) if position else None,
        "state": "lost" if lost else report.state.name.lower() if report else "unheard",
        "queueing": known.queueing and not lost,
        "task": known.task,
        "standby": known.standby,
        "revision": known.revision,
        "visits_done": known.visits_done,
        "payload": known.payload and _short(known.payload),
        "capacity": depot and depot.capacity,
        "energy": known.energy and _short(known.energy),
        "endurance": depot and depot.endurance,
    }


def _zones(words: Iterable[ZoneReport], *, lifted: bool) -> list[dict[str, Any]]:
    zones = (word.zone for word in words if word.zone and word.lifted == lifted)
    return [zone_row(zone) for zone in sorted(zones, key=lambda zone: name_order(zone.id))]


def _progress(view: MissionView, lost: Container[str]) -> dict[str, Progress]:
    """Return that of each robot with a track. Only what is still heard of can be said to wait."""
    if view.dispatch is None:
        return {}
    found = {}
    for robot in view.dispatch.tracks:
        report = view.reports[robot][0] if robot in view.reports else None
        found[robot] = view.traffic.progress(robot, view.dispatch.revision, report)
        if robot in lost or view.planner_silence:
            found[robot] = found[robot]._replace(waits_for="")
    return found


def _on_track(progress: Progress | None) -> dict[str, Any]:
    return {
        "driven": progress and round(progress.driven, 3),
        "released": progress and round(progress.released, 3),
        "waits_for": (progress and progress.waits_for) or None,
    }


def _summary(plan: Replan) -> dict[str, Any]:
    figures = {"makespan": _short(plan.makespan), "damage": plan.damage and _short(plan.damage)}
    return plan._asdict() | figures


def _order(order: RobotOrder) -> dict[str, Any]:
    fields = {"order": order.kind.value, "task": order.task, "since": order.since}
    return {"robot": order.robot, **fields, "bent": order.bent, "text": order.state}


def _plan(dispatch: Dispatch, rules: TrafficRules) -> dict[str, Any]:
    routes = [
        {"robot": robot, "visits": list(map(_visit, visits))}
        for robot, visits in dispatch.stops.items()
    ]
    tracks = [
        {"robot": robot, "path": list(map(_point, track.path.corners))}
        for robot, track in dispatch.tracks.items()
    ]
    waits = find_waits(dispatch.plan, dispatch.robot_radius, rules, {}) if tracks else []
    return _summary(Replan.of(dispatch)) | {
        "routes": routes,
        "left_out": dispatch.left_out,
        "given_up": dispatch.given_up,
        "late": dispatch.late,
        **vars(dispatch.aim),
        "tracks": tracks,
        # With nobody in its way, a robot may only be standing until it is ready.
        "waits": [wait_data(wait) for wait in waits if wait.waits_for],
    }


def _visit(visit: Visit) -> dict[str, Any]:
    return {
        "id": visit.task,
        "kind": visit.kind.name.lower(),
        "standby": visit.standby,
        "arrival": _short(visit.arrival),
        "leaving": _short(visit.leaving),
        "path": [_point(point) for point in visit.path[1:] or [visit.position]],
    }


def _front(front: HeardFront) -> dict[str, Any] | None:
    stamp, plans, late = front
    points = [
        {"robots_used": p.robots_used, "makespan": p.makespan, "floor": p.floor, "damage": p.damage}
        | {"late": late.get(p.robots_used, 0)}
        for p in plans
    ]
    return {"stamp": stamp, "plans": points, "axis": front_axis(plans)} if plans else None
