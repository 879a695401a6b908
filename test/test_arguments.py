"""From Python, a wrong type of argument is an InputError that names the argument."""

import inspect
import multiprocessing
import pickle
from datetime import date
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

import mompda_planner as api
from mompda_planner import Depot, Front, InputError, Plan, Route, Scenario, Station, Task

TASK = Task("a", (3, 4), 10, 0)
DEPOT = Depot("base", (0, 0), robots=1, ability=1, speed=1)
SCENARIO = Scenario([TASK], [DEPOT])
ROUTE = Route("r1", ["a"], [5.0], [15.0])
PLAN = Plan(1, 15.0, [ROUTE])
FRONT = Front([PLAN])

# A right value for each parameter that has no default.
RIGHT = {
    "scenario": SCENARIO,
    "front": FRONT,
    "plan": PLAN,
    "task": TASK,
    "depot": DEPOT,
    "route": ROUTE,
    "routes": [ROUTE],
    "plans": [PLAN],
    "depots": [DEPOT],
    "tasks": [],
    **dict.fromkeys(("id", "name", "robot"), "a"),
    **dict.fromkeys(("demand", "growth_rate", "ability", "speed", "makespan", "until"), 1.0),
    **dict.fromkeys(("error", "margin", "reserve", "seconds"), 0.1),
    **dict.fromkeys(("robots", "robots_used", "size", "seed", "threads"), 1),
    "position": (0, 0),
    "matrix": [[0]],
    "matrices": [[[0]]],
    "path": "file.svg",
    "objective": None,
    "horizon": None,
    "names": [],
    "sizes": [1],
    "other": PLAN.score,
}
WRONG = {
    "object": object(),
    "text": "2",
    "number": 2.5,
    "flag": True,
    "none": None,
    "bytes": b"ab",
    "mapping": {"a": 1},
    "nested": [{"id": "a"}],
    "cube": np.zeros((2, 2, 2)),
    "class": Station,
}
# For the kinds of WRONG that are right for some parameters, how their annotations show it.
RIGHT_IF_ANNOTATED = {
    "text": "str",
    "number": "float",
    "flag": "bool",
    "none": "None",
    "mapping": "Mapping",
    "class": "Callable",
}
ALSO_RIGHT = {
    ("Depot", "namespaces", "none"),
    ("Depot", "namespaces", "mapping"),
    ("Route", "tasks", "text"),
    ("beats", "margin", "flag"),
}


def searching():
    searches = []

    def keep(search):
        searches.append(search)
        search.evaluate([search.random_matrix(1)])

    api.solve(SCENARIO, algorithm=keep, evaluations=10**9)
    return searches[0]


def public_callables():
    """Yield every public function and class, and the public methods of their values."""
    for name in api.__all__:
        if not name.endswith("Error"):
            yield name, getattr(api, name)
    for value in (TASK, DEPOT, SCENARIO, ROUTE, PLAN, FRONT, PLAN.score, Station("s", (0, 0))):
        for name, member in vars(type(value)).items():
            if inspect.isfunction(member) and not name.startswith("_"):
                yield f"{type(value).__name__}.{name}", getattr(value, name)
    for name in ("random_matrix", "evaluate"):
        yield f"Search.{name}", getattr(searching(), name)


def is_right(kind, parameter, function):
    annotation = parameter.annotation
    options = annotation.__args__ if " | " in str(annotation) else [annotation]
    heads = [str(option).split("[")[0] for option in options]
    if kind == "none" and parameter.default in ("", ()) and not isinstance(function, type):
        return True
    if (function.__name__, parameter.name, kind) in ALSO_RIGHT:
        return True
    if kind == "mapping" and "[str]" in str(annotation) and "Path" not in str(annotation):
        return True  # its keys are a list of names
    return any(RIGHT_IF_ANNOTATED.get(kind, "?") in head for head in heads)


CALLABLES = dict(public_callables())


@pytest.mark.parametrize("name", CALLABLES)
def test_each_wrong_argument_is_named(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function, unnamed = CALLABLES[name], []
    parameters = inspect.signature(function).parameters.values()
    known = vars(searching()) | RIGHT
    right = {p.name: known[p.name] for p in parameters if p.default is p.empty}
    for parameter in parameters:
        for kind, value in WRONG.items():
            if is_right(kind, parameter, function):
                continue
            try:
                function(**right | {parameter.name: value})
                outcome = "accepted"
            except Exception as error:
                is_named = isinstance(error, InputError) and parameter.name in str(error)
                outcome = "" if is_named and len(str(error)) < 200 else repr(error)[:200]
            unnamed += [(parameter.name, kind, outcome)] if outcome else []
    assert unnamed == []
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: api.solve("wildfire"),
            "scenario must be a Scenario, not 'wildfire': load_scenario gives one from a name",
        ),
        (
            lambda: api.solve(SCENARIO, time_limit="2"),
            "time_limit must be a number or None, not '2'",
        ),
        (
            lambda: api.verify(SCENARIO, FRONT),
            "plan must be a Plan, not a Front: front.choose() picks one of its plans",
        ),
        (lambda: api.verify(PLAN, SCENARIO), "scenario must be a Scenario, not a Plan"),
        (lambda: Scenario([TASK, {"id": "b"}], [DEPOT]), "tasks[1] must be a Task, not a mapping"),
        (lambda: Scenario(TASK, DEPOT), "tasks must be a list, each item a Task, not a Task"),
        (
            lambda: Scenario([], [DEPOT], start=date(2025, 8, 14)),
            "start must be a datetime or None, not a date",
        ),
        (lambda: FRONT.choose(3), "policy must be text, not 3"),
        (lambda: FRONT["knee"], "index must be a whole number, not 'knee'"),
        (lambda: Route("r1", [TASK]), "tasks[0] must be text, not a Task"),
        (lambda: Plan(1, 1, [ROUTE, "r2", ROUTE]), "routes[1] must be a Route, not 'r2'"),
        (
            lambda: Task("a", {"x": 1, "y": 2}, 1, 0),
            "task 'a': position must be [x, y] or [x, y, z], not a mapping",
        ),
    ],
)
def test_the_message_says_what_it_should_be(call, message):
    with pytest.raises(InputError) as refusal:
        call()
    assert str(refusal.value) == message


def test_generators_and_numpy_values_will_do(tmp_path):
    task = Task(np.str_("a"), np.array([3, 4]), np.float32(10), Fraction(0), needs=set())
    depot = Depot("base", iter([0, 0]), robots=np.int64(1), ability=1, speed=1, barred=iter("x"))
    scenario = Scenario((t for t in [task]), {"base": depot}.values(), origin=(39, -121))
    front = api.solve(
        scenario,
        evaluations=np.int32(20),
        robots=[1, np.int8(1)],
        warm_start=FRONT,
        stop=multiprocessing.Event(),
    )
    api.save_front(scenario, front, tmp_path / "front.json", None, None)
    assert api.load_front(tmp_path / "front.json")[np.int64(0)].makespan == 15
    route = Route("r1", np.array(["a"]), np.array([5]), iter([15]), [("a", 5, 15)])
    assert route == ROUTE
    assert api.verify(scenario, Plan(np.int64(1), np.float32(15), iter([route]))).ok


def test_an_object_with_all_of_a_plans_members_will_do():
    assert api.verify(SCENARIO, SimpleNamespace(**vars(PLAN), score=PLAN.score)).ok


def test_a_public_function_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(api.solve)) is api.solve
