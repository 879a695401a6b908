import contextlib
import math
import os
import random
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from builders import EXAMPLES, base, random_scenario, two_fires, with_supplies

from mompda_planner import InfeasibleError, Scenario, Station, Task, decode, load_scenario, solve
from mompda_planner.model.floor import Floor
from mompda_planner.model.travel.base import Spot, StraightLines
from mompda_planner.model.travel.matrix import TravelMatrix

MISSIONS = int(os.environ.get("MOMPDA_MISSIONS", 60))
WELL = Station("well", (0, 0), service_time=4)


def floor_of(scenario, robots=None):
    return Floor(scenario, scenario.robots)(robots or len(scenario.robots))


def close_to(value):
    return pytest.approx(value, rel=1e-7)


def test_the_floor_of_two_fires_by_hand():
    """Reaching `a` loses 2 x 10 of work and `b` 1 x 10, so the pooled jobs are 25 and 14."""
    scenario = two_fires()
    first = 25 / (2 - 1.5)
    assert Floor(scenario, scenario.robots)(2) == pytest.approx((14 + 2 * first) / (2 - 0.5))
    assert Floor(scenario, scenario.robots)(1) == math.inf


def test_the_floor_is_attained_by_one_task():
    scenario = Scenario([Task("a", (30, 40), 10, 1)], [base(3, ready_time=7)])
    assert Floor(scenario, scenario.robots)(3) == pytest.approx((10 + 3 * 57) / 2)


@pytest.mark.parametrize(
    ("limits", "makespan"),
    [
        ({"capacity": 5}, 10 + 15 + 2 * 24),
        ({"capacity": 5, "returns": True}, 10 + 15 + 2 * 24 + 10),
        ({"capacity": 5, "payload": 0, "ready_time": 7}, 7 + 15 + 3 * 24 - 12),
        ({"capacity": 15}, 10 + 15),
        ({"returns": True}, 10 + 15 + 10),
    ],
)
def test_each_load_but_the_first_costs_a_round_trip_of_24_seconds(limits, makespan):
    """An empty robot's first stop at the well counts for half of its service."""
    scenario = Scenario([Task("a", (10, 0), 15, 0)], [base(1, **limits)], stations=[WELL])
    assert floor_of(scenario) == close_to(makespan)


def test_a_task_grows_while_its_robot_refills():
    """Three loads of 5 are spent by 73 s, and the demand has grown to 7.7 + 7.3."""
    scenario = Scenario([Task("a", (10, 0), 7.7, 0.1)], [base(1, capacity=5)], stations=[WELL])
    assert floor_of(scenario) == close_to(73)


def test_tasks_that_each_fit_in_one_load_share_the_round_trips():
    spots = [(10, 0), (0, 10), (-10, 0), (0, -10)]
    tasks = [Task(f"t{n}", spot, 5, 0) for n, spot in enumerate(spots)]
    scenario = Scenario(tasks, [base(2, capacity=5, returns=True)], stations=[WELL])
    assert floor_of(scenario, 1) == close_to(4 * 25 + 3 * 4)
    assert floor_of(scenario, 2) == close_to(2 * 25 + 4)


def test_growth_compounds_against_the_rate_with_refills():
    """A unit costs 29 / 5 s, and the legs that the first and last loads save are worth 14 s."""
    tasks = [Task(f"t{n}", (10, 0), 1, 0.01) for n in range(20)]
    scenario = Scenario(tasks, [base(1, capacity=5)], stations=[WELL])
    start = 11 / 0.99  # when one of them can be done
    each = 5.8 * (1 + 0.01 * start)
    unpaid = 20 - (start + 14) / each
    assert floor_of(scenario) == close_to(start + each / 0.058 * math.expm1(0.058 * unpaid))


def test_a_battery_counts_as_a_tank_of_work():
    scenario = Scenario([Task("a", (10, 0), 300, 0)], [base(1, endurance=100)], stations=[WELL])
    assert floor_of(scenario) == close_to(10 + 300 + 2 * 24)


def test_one_bay_holds_up_any_number_of_robots():
    """Ten robots bring 50, and the bay fills the other 10 loads in 100 s each."""
    tap = Station("tap", (0, 0), service_time=100, bays=1)
    scenario = Scenario([Task("a", (1, 0), 100, 0)], [base(10, capacity=5)], stations=[tap])
    assert floor_of(scenario) == close_to(1000)


def test_only_robots_with_the_skill_count_for_the_tasks_that_need_it():
    tasks = [Task(name, (10, 0), 20, 0, needs=["foam"]) for name in "ab"]
    depots = [base(9, speed=10), base(1, name="truck", skills=["foam"])]
    assert floor_of(Scenario([*tasks, Task("c", (1, 0), 1, 0)], depots)) == close_to(10 + 40)


def test_the_way_home_counts_only_if_every_robot_that_may_serve_returns():
    task, returning = Task("a", (10, 0), 4, 0), base(1, returns=True)
    assert floor_of(Scenario([task], [returning, base(1, name="stays")]), 1) == close_to(14)
    barred = base(1, name="stays", barred=["a"])
    assert floor_of(Scenario([task], [returning, barred]), 1) == close_to(24)


def test_a_matrix_is_read_in_each_direction_and_with_its_shortcuts():
    """The way back to the well is 50 s, or 2 + 3 s through `b`."""
    depot, tasks = base(1, capacity=5), [Task("a", (1, 0), 15, 0), Task("b", (2, 0), 0, 0)]
    seconds = [[0, 90, 10, 90], [90, 0, 20, 90], [90, 50, 0, 2], [90, 3, 90, 0]]
    travel = TravelMatrix([depot, WELL, *tasks], seconds, 1)
    scenario = Scenario(tasks, [depot], stations=[WELL], travel=travel)
    assert floor_of(scenario) == close_to(10 + 15 + 2 * (5 + 4 + 20))


@pytest.mark.parametrize("stations", [[], [WELL], [Station("far", (1e100, 0))]])
@pytest.mark.parametrize("capacity", [1e-100, 1e-3])
def test_a_lack_of_supplies_leaves_the_floor_finite(stations, capacity):
    depot = base(1, speed=1e-100, capacity=capacity, endurance=1e-100)
    scenario = Scenario([Task("a", (10, 0), 15, 0.9)], [depot], stations=stations)
    assert 0 < floor_of(scenario) < math.inf


def test_water_drones_are_within_three_times_their_floor():
    scenario = load_scenario(EXAMPLES / "water_drones.yaml")
    plan = solve(scenario, evaluations=50_000, robots=10, threads=1)[-1]
    assert plan.floor <= plan.makespan < 3 * plan.floor


@pytest.mark.parametrize("seed", range(150))
def test_no_plan_is_under_its_floor(seed):
    scenario, rng = random_scenario(seed), np.random.default_rng(seed)
    matrix = [rng.permutation(len(scenario.tasks))] * len(scenario.robots)
    for plan in [*solve(scenario, evaluations=4000, seed=seed), decode(scenario, matrix)]:
        assert 0 < plan.floor <= plan.makespan


def skewed_matrix(places, rng):
    """Return travel that is neither symmetric nor obeys the triangle inequality."""
    seconds = [
        [(math.dist(a.position, b.position) + 1) * rng.choice([0.05, 0.5, 1]) for b in places]
        for a in places
    ]
    return TravelMatrix(places, seconds, 1)


@pytest.mark.parametrize("seed", range(MISSIONS))
def test_no_plan_with_supplies_is_under_its_floor(seed):
    rng = random.Random(seed)
    scenario = with_supplies(random_scenario(seed, rng.choice([2, 8])), rng, growth=0.05)
    depots = [
        replace(depot, capacity=rng.uniform(2, 20), payload=rng.choice([None, 0, 2]))
        if rng.random() < 0.7
        else depot
        for depot in scenario.depots
    ]
    scenario = replace(scenario, depots=depots)
    if rng.random() < 0.4:
        places = [*scenario.tasks, *scenario.depots, *scenario.stations]
        scenario = replace(scenario, travel=skewed_matrix(places, rng))
    count = len(scenario.tasks)
    plans = [decode(scenario, [rng.sample(range(count), count) for _ in scenario.robots])]
    with contextlib.suppress(InfeasibleError):
        plans += solve(scenario, evaluations=1000, seed=seed, threads=1)
    for plan in plans:
        assert plan.floor <= plan.makespan


def mission_that_fits_random_routes(rng):
    """Return a mission, a number of robots, and a makespan that they attain.

    The routes come first, and need not be any that a search would make. The demands, tanks,
    batteries and bays are then just what those routes deliver and use.
    """
    spots = [(rng.uniform(-20, 20), rng.uniform(-20, 20)) for _ in range(rng.randint(2, 6))]
    tasks = [Task(f"t{n}", rng.choice(spots), 0, 0) for n in range(rng.randint(1, 4))]
    stations = [
        Station(
            f"s{n}",
            rng.choice(spots),
            service_time=rng.choice([0, 3, 40]),
            gives=rng.choice([["payload"], ["energy"], ["payload", "energy"]]),
        )
        for n in range(rng.randint(1, 3))
    ]
    depots = [
        base(
            rng.randint(1, 3),
            rng.choice([1, rng.uniform(0.2, 5)]),
            rng.choice([1, rng.uniform(0.2, 5)]),
            rng.choice(spots),
            f"d{n}",
            ready_time=rng.choice([0, 0, 25]),
            returns=rng.random() < 0.5,
            home=rng.choice([None, None, Spot((*rng.choice(spots), 0), f"h{n}")]),
        )
        for n in range(rng.choice([1, 1, 1, 2, 3, 12]))
    ]
    places = [*tasks, *stations, *depots, *(depot.home for depot in depots if depot.home)]
    travel = skewed_matrix(places, rng) if rng.random() < 0.4 else StraightLines()
    routes = Routes(tasks, stations, travel, rng)
    used = rng.sample(depots, rng.randint(1, min(3, len(depots))))
    depots = [routes.drive(depot) if depot in used else depot for depot in depots]
    scenario = Scenario(
        [routes.fitted_task(task) for task in tasks if task.id in routes.removed],
        depots,
        stations=[routes.fitted_station(station) for station in stations],
        travel=travel,
    )
    return scenario, sum(depot.robots for depot in used), routes.makespan


class Routes:
    """Random routes. All robots of a depot take the same one."""

    def __init__(self, tasks, stations, travel, rng):
        self.tasks, self.stations, self.travel, self.rng = tasks, stations, travel, rng
        self.removed, self.done = defaultdict(float), defaultdict(float)
        self.visitors, self.services = defaultdict(set), defaultdict(list)
        self.makespan = 0.0

    def drive(self, depot):
        """Return the depot with no more supplies than its route takes."""
        rng, pace = self.rng, self.travel.pace(depot.speed)
        stops = []
        for _ in range(rng.randint(1, 5)):
            stops += rng.choices(self.stations, k=rng.choice([1, 1, 1, 1, 0, 2]))
            stops += rng.choices(self.tasks, k=rng.choice([1, 1, 1, 2]))
        if isinstance(stops[0], Station) and rng.random() < 0.8:
            del stops[0]
        shift = rng.choice([0.1, 5, 100])
        here, now, loads, drains = depot, depot.ready_time, [0.0], [0.0]
        for stop in stops:
            is_task = isinstance(stop, Task)
            stay = shift * rng.choice([1, 1, 1, 1, rng.random()]) if is_task else stop.service_time
            trip = self.travel.length(here, stop) * pace
            here, now = stop, now + trip + stay
            drains[-1] += trip if not is_task and stop.charges else trip + stay
            if is_task:
                loads[-1] += stay * depot.ability
                self.removed[stop.id] += stay * depot.ability * depot.robots
                self.done[stop.id] = max(self.done[stop.id], now)
                self.visitors[stop.id].add(depot.id)
                continue
            self.services[stop.id] += [now] * depot.robots
            if stop.refills:
                loads.append(0.0)
            if stop.charges:
                drains.append(0.0)
        way_home = self.travel.length(here, depot.base) * pace
        drains[-1] += way_home
        self.makespan = max(self.makespan, now + way_home * depot.returns)
        if rng.random() < 0.8:
            depot = replace(depot, capacity=max(loads), payload=loads[0])
        if rng.random() < 0.5:
            depot = replace(depot, endurance=max(drains), energy=drains[0])
        return replace(depot, skills=[t for t, ids in self.visitors.items() if depot.id in ids])

    def fitted_task(self, task):
        """Return the task with a demand that is gone when its last robot leaves, or sooner."""
        removed, grown = self.removed[task.id], self.rng.choice([0, 0.1, 0.5, 0.95])
        return replace(
            task,
            demand=removed * (1 - grown),
            growth_rate=removed * grown / self.done[task.id],
            needs=self.rng.choice([[], [task.id]]),
        )

    def fitted_station(self, station):
        ends = self.services[station.id]
        at_once = (sum(a <= b < a + station.service_time for b in ends) for a in ends)
        return replace(station, bays=max([1, *at_once]))


@pytest.mark.parametrize("seed", range(MISSIONS))
def test_no_timetable_that_the_rules_allow_is_under_the_floor(seed):
    rng = random.Random(seed)
    for _ in range(10):
        scenario, robots, makespan = mission_that_fits_random_routes(rng)
        assert floor_of(scenario, robots) <= makespan
