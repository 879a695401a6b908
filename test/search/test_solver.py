import json
import math
import pickle
import runpy
from dataclasses import replace
from itertools import combinations, permutations, product
from threading import Event

import pytest
from builders import SHARED, base, needs_shared, points, random_scenario, two_fires

from mompda_planner import (
    InfeasibleError,
    InputError,
    Route,
    Scenario,
    Task,
    load_scenario,
    save_front,
    solve,
    verify,
)
from mompda_planner.replay.plans import replay
from mompda_planner.search.sizes import fleet_sizes
from mompda_planner.study.generator import generate

ALGORITHMS = ["dmoea-ec-ls", "dmoea-ec"]


def test_the_front_of_two_fires_by_hand():
    """Three robots together end `a` at 35 / 1.5, and `b` at (4 + 3 x (35 / 1.5 + 10)) / 2.5."""
    assert points(solve(two_fires(), evaluations=5000)) == [
        (2, pytest.approx(124 / 1.5)),
        (3, pytest.approx(104 / 2.5)),
    ]


def true_front(scenario):
    """Replay every set of robots on every choice of routes that agree on the order of the tasks."""
    tasks, best = [task.id for task in scenario.tasks], {}
    subsets = [
        subset for size in range(len(tasks) + 1) for subset in combinations(range(len(tasks)), size)
    ]
    choices = {
        tuple(tuple(order[index] for index in subset) for subset in choice)
        for choice in product(subsets, repeat=len(scenario.robots))
        if len({index for subset in choice for index in subset}) == len(tasks)
        for order in permutations(tasks)
    }
    depots = [scenario.depots.index(robot.depot) for robot in scenario.robots]
    assert depots == sorted(depots)
    # The robots of a depot are alike, so it does not matter which of them takes which route.
    for choice in {tuple(sorted(zip(depots, choice, strict=True))) for choice in choices}:
        routes = [route for _, route in choice]
        plan = replay(
            scenario,
            [Route(robot.id, route) for robot, route in zip(scenario.robots, routes, strict=True)],
        )
        best[plan.robots_used] = min(plan.makespan, best.get(plan.robots_used, math.inf))
    return {size: min(best[used] for used in best if used <= size) for size in best}


TINY = [
    s
    for s in (random_scenario(seed, 4, 3) for seed in range(80))
    if (len(s.tasks), len(s.robots)) == (4, 3)
]
# The finite makespans of `true_front` for the first five, by fleet size. Each takes it seconds.
OPTIMA = [
    {1: 180.956684752, 2: 79.0577629988, 3: 73.8434964911},
    {3: 674.981681388},
    {1: 222.447868128, 2: 112.470895724, 3: 89.2741918167},
    {1: 262.64020299, 2: 138.09073393, 3: 95.0027800912},
    {1: 105.568841701, 2: 55.3888555122, 3: 50.0239594687},
]


def test_a_stored_true_optimum_is_what_trying_every_plan_gives():
    finite = {size: best for size, best in true_front(TINY[0]).items() if best < math.inf}
    assert finite == pytest.approx(OPTIMA[0], rel=1e-11)


@pytest.mark.parametrize("number", range(len(OPTIMA)))
def test_the_default_finds_the_true_optimum_of_a_tiny_mission(number):
    front = solve(TINY[number])
    assert front.run.stopped_by == "plateau"
    for size, makespan in OPTIMA[number].items():
        assert front.choose(f"robots:{size}").makespan == pytest.approx(makespan, rel=1e-9)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("seed", range(40))
def test_every_plan_verifies_and_none_is_dominated(seed, algorithm):
    scenario = random_scenario(seed, 12, 10)
    front = solve(
        scenario,
        evaluations=20_000 if algorithm == "dmoea-ec-ls" else 300,
        algorithm=algorithm,
        seed=seed,
    )
    assert [verdict.detail for plan in front if not (verdict := verify(scenario, plan)).ok] == []
    assert (
        points(front) == sorted(points(front)) == sorted(points(front), key=lambda point: -point[1])
    )


@pytest.mark.parametrize(
    ("algorithm", "evaluations"), [("dmoea-ec-ls", 100_000), ("dmoea-ec", 800)]
)
@pytest.mark.parametrize("robots", [None, 30])
def test_a_seed_gives_one_front_at_any_thread_count(algorithm, evaluations, robots):
    def run(threads, seed):
        return solve(
            generate(60),
            algorithm=algorithm,
            evaluations=evaluations,
            threads=threads,
            seed=seed,
            robots=robots,
        )

    assert run(1, 5) == run(2, 5) == run(7, 5)
    assert any(points(run(1, 5)) != points(run(1, seed)) for seed in (6, 7))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("evaluations", [1, 3, 17, 250, 1001])
def test_the_evaluations_are_spent_exactly(algorithm, evaluations):
    front = solve(generate(12), algorithm=algorithm, evaluations=evaluations)
    assert (front.run.evaluations, front.run.stopped_by) == (evaluations, "evaluations")


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_request_or_the_time_stops_with_the_best_so_far(algorithm):
    scenario, stop = generate(40), Event()
    requested = solve(
        scenario,
        algorithm=algorithm,
        time_limit=3600,
        stop=stop,
        on_progress=lambda progress: progress.seconds > 0.1 and stop.set(),
    )
    timed = solve(scenario, algorithm=algorithm, time_limit=1e-9)
    assert (requested.run.stopped_by, timed.run.stopped_by) == ("request", "time")
    assert verify(scenario, requested[-1]).ok
    assert verify(scenario, timed[-1]).ok


def test_a_mission_with_no_tasks_is_an_empty_plan():
    scenario = Scenario([], [base()])
    assert points(solve(scenario)) == [(0, 0.0)]
    assert verify(scenario, solve(scenario).choose()).ok


def test_too_few_robots_says_how_many_to_add():
    scenario = Scenario([Task("north", (1, 1), 1, 2.4)], [base(3, 0.7)])
    with pytest.raises(
        InfeasibleError,
        match=r"'north' grows at 2.4/s, and all 3 robots remove 2.1/s: add 1 robot$",
    ):
        solve(scenario)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_front_goes_past_the_papers_upper_bound_if_the_fleet_does(algorithm):
    task = Task("a", (3, 4), 6, 1)
    assert points(solve(Scenario([task], [base()]), algorithm=algorithm, evaluations=300)) == [
        (2, 16)
    ]
    assert points(solve(Scenario([task], [base(4)]), algorithm=algorithm, evaluations=300))[-1] == (
        4,
        pytest.approx(26 / 3),
    )
    assert points(
        solve(Scenario([task], [base()]), algorithm=algorithm, evaluations=300, robots=7)
    ) == [(7, pytest.approx(41 / 6))]


def test_fleet_sizes_that_overflow_are_left_out_and_said_so():
    tasks = [
        Task(f"t{n}", (n, 0), 1, 0.99) for n in range(200)
    ]  # one robot: 100 times longer a task
    front = solve(Scenario(tasks, [base(3)]), evaluations=2000)
    assert [plan.robots_used for plan in front] == [2, 3]
    assert "too long to count" in front.notes[0]
    assert all(verify(Scenario(tasks, [base(3)]), plan).ok for plan in front)
    with pytest.raises(InfeasibleError, match="too long to count"):
        solve(Scenario(tasks, [base(1)]))


def test_tasks_with_no_demand_at_the_depot_take_no_time():
    scenario = Scenario([Task("a", (0, 0), 0, 0), Task("b", (0, 0), 0, 1.5)], [base(3)])
    front = solve(scenario)
    assert points(front) == [(2, 0.0)]
    assert verify(scenario, front[0]).ok


def test_the_search_chooses_a_near_weak_robot_over_a_far_strong_one():
    depots = [base(1, 2, position=(1000, 0), name="far"), base(["near"], 1, position=(1, 0))]
    plan = solve(Scenario([Task("a", (0, 0), 5, 0)], depots))[0]
    assert ([route.robot for route in plan.routes], plan.makespan) == (["near"], 6)


def test_a_barred_robot_is_never_sent():
    depots = [base(1, 9, barred=["b"]), base(2, name="other")]
    scenario = Scenario(two_fires().tasks, depots)
    for plan in solve(scenario):
        assert verify(scenario, plan).ok
        assert all("b" not in route.tasks for route in plan.routes if route.robot == "r1")


def test_a_large_fleet_gets_a_geometric_grid_of_sizes():
    sizes = [plan.robots_used for plan in solve(generate(300, robots=400), evaluations=100)]
    assert (sizes[0], sizes[-1]) == (2, 400)
    assert 30 < len(sizes) <= 48


def test_a_huge_mission_gets_few_enough_sizes_to_be_written():
    assert fleet_sizes(2, 200, 120) == list(range(2, 201))
    assert len(fleet_sizes(20, 200, 5000)) == len(fleet_sizes(20, 5000, 5000)) == 16


def test_a_margin_plans_for_higher_rates():
    front = solve(two_fires(), margin=0.4)
    assert front[0].robots_used == 3
    assert verify(two_fires().with_margin(0.4), front[0]).ok


def test_a_warm_start_loses_nothing_and_survives_changes():
    scenario = generate(30, robots=20, seed=1)
    earlier = solve(scenario, evaluations=500_000)
    assert [
        plan.makespan for plan in solve(scenario, evaluations=60, warm_start=earlier)
    ] == pytest.approx([p.makespan for p in earlier], rel=0.01)
    changed = Scenario(
        [*scenario.tasks[1:], Task("new", (20, 20), 2, 0.04)],
        [replace(scenario.depots[0], robots=19)],
    )
    warm, cold = (solve(changed, evaluations=60, warm_start=start) for start in (earlier, ()))
    assert all(verify(changed, plan).ok for plan in warm)
    gains = [
        math.log(warm.choose(f"robots:{plan.robots_used}").makespan / plan.makespan)
        for plan in cold
    ]
    assert sum(gains) / len(gains) < -0.1


def test_a_front_can_be_pickled():
    front = solve(two_fires(), evaluations=100)
    assert pickle.loads(pickle.dumps(front)) == front


@pytest.mark.parametrize(
    "option",
    [
        {"time_limit": 0},
        {"time_limit": math.nan},
        {"evaluations": 0},
        {"seed": -1},
        {"threads": 0},
        {"robots": (5, 2)},
        {"algorithm": "dmoea"},
        {"margin": -1},
    ],
)
def test_a_bad_option_is_named(option):
    with pytest.raises(InputError, match=next(iter(option))):
        solve(two_fires(), **option)


@needs_shared
@pytest.mark.parametrize(
    ("algorithm", "family", "count"), [("dmoea-ec-ls", "*_*", 93), ("dmoea-ec", "one_depot", 43)]
)
def test_the_referee_accepts_every_published_instance(algorithm, family, count, tmp_path):
    paths = sorted(SHARED.glob(f"instances/{family}/*.txt"))
    assert len(paths) == count
    referee = runpy.run_path(SHARED / "referee.py")
    for path in paths:
        scenario = load_scenario(path)
        front = solve(
            scenario, algorithm=algorithm, evaluations=60_000 if algorithm == "dmoea-ec-ls" else 300
        )
        save_front(scenario, front, tmp_path / "front.json")
        stored = json.loads((tmp_path / "front.json").read_text())
        held = referee["check_front"](referee["read_instance"](path), stored)  # or it raises
        assert len(held) == len(stored["plans"]) == len(front)
