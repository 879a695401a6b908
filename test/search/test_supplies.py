"""Planning with tanks, batteries, stations, deadlines and skills."""

import json
import math
import os
import random
import statistics
import sys
from dataclasses import replace

import pytest
from builders import (
    ALGORITHMS,
    EXAMPLES,
    SHARED,
    base,
    needs_shared,
    points,
    random_scenario,
    with_supplies,
)

from mompda_planner import (
    InfeasibleError,
    InputError,
    Scenario,
    Station,
    Task,
    decode,
    load_scenario,
    save_front,
    solve,
    verify,
)
from mompda_planner.model.plan import Stop
from mompda_planner.replay.plans import replay

LAKE = Station("lake", (15, 0), service_time=2, gives=["payload"])
RELAY = Scenario(
    [Task("mill", (10, 0), 15, 0.25)], [base(1, ability=2, capacity=8)], stations=[LAKE]
)


def fastest(scenario, **options):
    plan = solve(scenario, evaluations=20_000, threads=1, **options)[-1]
    assert verify(scenario, plan).ok, verify(scenario, plan).detail
    return plan


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_shuttles_to_the_lake(algorithm):
    """Each load takes 4 s and removes 7 net, and each 12 s away adds 3. So the demand on arrival is
    17.5, 13.5, 9.5 and 5.5, at 10, 26, 42 and 58 s, and the last takes 5.5 / 1.75 s."""
    plan = solve(RELAY, evaluations=300, algorithm=algorithm)[-1]
    assert plan.makespan == pytest.approx(58 + 5.5 / 1.75)
    assert plan.routes[0].stops[:3] == (
        Stop("mill", 10, 14),
        Stop("lake", 19, 21),
        Stop("mill", 26, 30),
    )
    assert verify(RELAY, plan).ok


def test_decode_places_the_stops_and_goes_home():
    scenario = replace(RELAY, depots=[replace(RELAY.depots[0], returns=True)])
    plan = decode(scenario, [[0]])
    assert (plan.makespan, plan.routes[0].stops[-1].at) == (pytest.approx(68 + 5.5 / 1.75), "base")
    assert verify(scenario, plan).ok
    assert decode(replace(RELAY, stations=[]), [[0]]).makespan == math.inf


def test_decode_names_a_late_task():
    plan = decode(Scenario([Task("a", (10, 0), 5, 0, deadline=12)], [base(1)]), [[0]])
    assert (plan.late_tasks, plan.lateness) == (("a",), pytest.approx(3))


def test_a_warm_start_does_not_add_a_refill_that_its_plan_did_without():
    """One brings 4 and the other 12, both by 10 s. An even share would send the first to refill."""
    depots = [base(1, capacity=12, payload=4), base(1, capacity=12, name="full")]
    scenario = Scenario(
        [Task("mill", (10, 0), 16, 0)], depots, stations=[replace(LAKE, service_time=3)]
    )
    plan = fastest(scenario)
    assert plan.makespan == pytest.approx(22)
    assert solve(scenario, evaluations=1, warm_start=[plan])[-1].makespan == pytest.approx(22)


def test_a_robot_refills_early_where_the_lake_is_on_its_way():
    tasks = [
        Task("near", (10, 0), 5, 0),
        Task("far", (100, 0), 2, 0),
        Task("farther", (101, 0), 6, 0),
    ]
    plan = fastest(replace(RELAY, tasks=tasks))
    assert [stop.at for stop in plan.routes[0].stops] == ["near", "lake", "far", "farther"]
    assert plan.makespan == pytest.approx(101 + 13 / 2 + 2)


def test_robots_queue_for_the_only_bay():
    """Both are empty at 14 s, and at the lake at 19 s. The second is served from 21 s."""
    scenario = Scenario(
        [Task("mill", (10, 0), 32, 0)],
        [base(2, ability=2, capacity=8)],
        stations=[replace(LAKE, bays=1)],
    )
    assert fastest(scenario).makespan == pytest.approx(23 + 5 + 4)
    assert fastest(replace(scenario, stations=[LAKE])).makespan == pytest.approx(21 + 5 + 4)


def test_a_far_task_is_reached_by_a_chain_of_chargers():
    chargers = [Station(f"c{x}", (x, 0), service_time=1, gives=["energy"]) for x in (40, 80, 120)]
    scenario = Scenario(
        [Task("far", (130, 0), 5, 0)], [base(1, endurance=45, returns=True)], stations=chargers
    )
    assert fastest(scenario).makespan == pytest.approx(260 + 5 + 6)


def test_the_reserve_is_never_planned_on():
    scenario = Scenario(
        [Task("a", (10, 0), 70, 0)],
        [base(1, endurance=100)],
        stations=[Station("pad", (0, 0), service_time=5)],
    )
    assert fastest(scenario).makespan == pytest.approx(80)
    assert fastest(scenario, reserve=0.2).makespan == pytest.approx(80 + 25)


def test_a_deadline_and_a_skill_change_who_goes_where():
    tasks = [Task("near", (1, 0), 10, 0), Task("far", (10, 0), 1, 0, deadline=12)]
    assert fastest(Scenario(tasks, [base(1)])).makespan == pytest.approx(11 + 9 + 10)
    fleet = [base(1, speed=10), base(1, name="foamer", skills=["foam"])]
    plan = fastest(Scenario([Task("oil", (10, 0), 1, 0, needs=["foam"])], fleet))
    assert (plan.makespan, [route.robot for route in plan.routes]) == (pytest.approx(11), ["r2"])


def test_if_no_plan_is_on_time_the_least_late_is_given_and_its_tasks_named():
    scenario = Scenario(
        [Task("near", (1, 0), 10, 0), Task("far", (10, 0), 1, 0, deadline=4)], [base(1)]
    )
    front = solve(scenario, evaluations=5000)
    assert (front[0].routes[0].tasks, [late.task for late in front.late]) == (
        ("far", "near"),
        ["far"],
    )
    assert "no robot can arrive before 10 s" in front.notes[-1]
    assert "'far' is late" in verify(scenario, front[0]).detail


@pytest.mark.parametrize(
    ("task", "depot", "stations", "message"),
    [
        (
            Task("x", (60, 0), 1, 0),
            {"endurance": 100},
            [Station("pad", (5, 0))],
            "out of range of every charger.* 110 s",
        ),
        (
            Task("x", (10, 0), 50, 0.6),
            {"capacity": 8},
            [LAKE],
            r"faster than 1 robot can carry .*0\.5/s.*at least 1 robot",
        ),
        (
            Task("x", (10, 0), 50, 0),
            {"capacity": 8},
            [],
            "needs at least 50, and 1 robot can bring 8",
        ),
        (
            Task("x", (10, 0), 1, 0, needs=["foam"]),
            {"skills": ["water"]},
            [],
            "needs 'foam', and no robot has",
        ),
    ],
)
def test_an_impossible_task_is_named_with_what_would_mend_it(task, depot, stations, message):
    with pytest.raises(InfeasibleError, match=f"task 'x'.*{message}"):
        solve(Scenario([task], [base(1, ability=2, **depot)], stations=stations), evaluations=100)


def test_a_task_that_one_wave_can_finish_is_not_refused_for_its_growth():
    scenario = replace(RELAY, tasks=[Task("mill", (1, 0), 1, 1)])
    assert fastest(scenario).makespan == pytest.approx(1 + 2 / (2 - 1))


def test_what_only_the_search_finds_impossible_is_named_too():
    scenario = Scenario([Task("a", (1, 0), 6, 0), Task("b", (2, 0), 6, 0)], [base(1, capacity=8)])
    with pytest.raises(InfeasibleError, match="was not finished in any plan") as refusal:
        solve(scenario, evaluations=500)
    assert len(refusal.value.shortfalls) == 1


def test_limits_that_never_bind_cost_nothing():
    plain = load_scenario(EXAMPLES / "wildfire.yaml")
    ample = replace(plain, depots=[replace(plain.depots[0], capacity=1e9, endurance=1e9)])
    with_limits, without = (solve(s, evaluations=1_000_000) for s in (ample, plain))
    ratios = [with_limits.choose(f"robots:{p.robots_used}").makespan / p.makespan for p in without]
    assert statistics.geometric_mean(ratios) < 1.02


def test_a_seed_gives_one_front_at_any_thread_count():
    scenario = load_scenario(EXAMPLES / "water_drones.yaml")
    one, two = (solve(scenario, evaluations=20_000, seed=3, threads=threads) for threads in (1, 2))
    assert one.plans == two.plans


def test_an_id_of_both_a_task_and_a_station_is_refused():
    with pytest.raises(InputError, match="a task and a station share the id 'mill'"):
        replace(RELAY, stations=[replace(LAKE, id="mill")])


@pytest.mark.parametrize("seed", range(int(os.environ.get("MOMPDA_MISSIONS", 60))))
def test_random_plans_verify_stay_above_the_floor_and_can_be_driven(seed):
    rng = random.Random(seed)
    scenario = with_supplies(random_scenario(seed), rng, growth=0.15)
    algorithm = rng.choice(["dmoea-ec-ls", "dmoea-ec-ls", "dmoea-ec"])
    front = solve(
        scenario,
        evaluations=2000 if algorithm.endswith("ls") else 200,
        algorithm=algorithm,
        seed=seed,
    )
    for plan in front:
        assert verify(scenario, plan).ok, verify(scenario, plan).detail
        assert plan.floor <= plan.makespan
    if not any(station.bays for station in scenario.stations):  # a world serves in order of arrival
        # A world may be quicker: its robots leave out a refill that they turn out not to need.
        assert replay(scenario, front[-1].routes).makespan <= front[-1].makespan * (1 + 1e-6)
    warm = solve(scenario, evaluations=200, warm_start=front)
    assert verify(scenario, warm[-1]).ok


@needs_shared
@pytest.mark.parametrize("algorithm", ["dmoea-ec-ls", "dmoea-ec"])
@pytest.mark.parametrize("name", ["carts_40", "drones_30", "X-n101-k25"])
def test_the_timetable_referee_passes_every_plan(name, algorithm, tmp_path):
    sys.path.append(str(SHARED))
    import timetable_referee

    path = SHARED / "instances" / "supplied" / f"{name}.json"
    front = solve(scenario := load_scenario(path), evaluations=500, algorithm=algorithm)
    save_front(scenario, front, tmp_path / "front.json", front[-1])
    files = (json.loads(file.read_text()) for file in (path, tmp_path / "front.json"))
    assert timetable_referee.check_front(*files) == pytest.approx(dict(points(front)))
