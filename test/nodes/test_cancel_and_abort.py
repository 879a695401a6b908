"""Cancel, done, abort and undo over HTTP and DDS, against sensors that keep measuring."""

import re
import time

import pytest
from console_client import TOKEN, ask
from geometry_msgs.msg import Point
from ros_bench import depot_message

from mompda_planner import msg
from mompda_planner.nodes.support import to_ros

# Neither is reached within a test, so only the operator ends them.
BARN = {"id": "barn", "position": [5000, 0], "demand": 50, "growth_rate": 0.1}
CREEK = {"id": "creek", "position": [-5000, 0], "demand": 50, "growth_rate": 0.1}
TERMS = {"weight": 3, "needs": ["foam"], "max_crew": 1, "deadline": 90_000}
MEASURED = 77.0


class Operator:
    def __init__(self, bench):
        self.bench = bench
        self.routes = {name: bench.record(msg.Route, f"{name}/route") for name in ("r1", "r2")}
        bench.planner(evaluations=500, settle_time=0.05)
        console = bench.start("console", port=0, token=TOKEN)
        depot = depot_message(robot_count=2, robot_ids=["r1", "r2"], skills=["foam"], speed=10.0)
        bench.publish("depots", depot)
        self.port = int(bench.wait(lambda: re.search(r"127.0.0.1:(\d+)/#", console.output))[1])

    def post(self, route, body=None):
        """The console may not have found the planner's services yet."""
        self.bench.wait(lambda: self._status_of(route, body) == 200)

    def _status_of(self, route, body):
        status, answer, _ = ask(self.port, "POST", f"/api/{route}", body or "")
        assert status in (200, 503), answer
        return status

    def state_where(self, condition):
        def look():
            time.sleep(0.03)  # the console allows 50 requests a second
            state = ask(self.port, "GET", "/api/state")[1]
            assert not set(ids(state["tasks"])) & set(ids(state["ended"]))
            return condition(state) and state

        return self.bench.wait(look)

    def wait_for_routes(self, *tasks):
        """Return the plan of just these tasks, once the robots have its routes."""

        def is_sent():
            plan = self.bench.plans[-1] if self.bench.plans else None
            if not plan or plan.provisional or {task.id for task in plan.tasks} != set(tasks):
                return None
            last = [routes[-1] for routes in self.routes.values() if routes]
            routed = {visit.task_id for route in last for visit in route.visits}
            is_current = [route.revision for route in last] == [plan.revision] * 2
            return plan if is_current and routed == set(tasks) else None

        return self.bench.wait(is_sent)


class Camera:
    """It measures both tasks ten times a second, and heeds nobody."""

    def __init__(self, bench, *, stamps):
        self._bench, self._stamps, self.demand = bench, stamps, MEASURED
        bench.node.create_timer(0.1, self._measure)

    def _measure(self):
        header = to_ros.header(time.time() if self._stamps else None, "")
        tasks = [
            msg.Task(id=task["id"], position=Point(x=float(task["position"][0])))
            for task in (BARN, CREEK)
        ]
        for task in tasks:
            task.demand, task.growth_rate = self.demand, 0.1
        self._bench.publish("tasks", msg.TaskArray(header=header, tasks=tasks, source="camera"))

    def be_heard_again(self, operator, *names):
        """Wait until the planner and the console have a measurement from after this call."""
        self.demand += 1
        operator.state_where(
            lambda state: (
                [(task["id"], task["demand"]) for task in state["overruled"]]
                == [(name, self.demand) for name in names]
            )
        )


def ids(rows):
    return [row["id"] for row in rows]


def endings(state):
    return {row["id"]: (row["status"], row["by_operator"]) for row in state["ended"]}


def assert_whole(plan, demand, since):
    (barn,) = (task for task in plan.tasks if task.id == "barn")
    assert (barn.weight, barn.needs, barn.max_crew) == (3, ["foam"], 1)
    due = plan.header.stamp.sec + plan.header.stamp.nanosec / 1e9 + barn.deadline
    assert due == pytest.approx(since + TERMS["deadline"], abs=1)
    assert barn.demand == pytest.approx(demand, abs=0.9)


@pytest.mark.parametrize("stamps", [True, False], ids=["stamped", "unstamped"])
def test_what_the_operator_ends_stays_ended_until_it_is_undone(bench, stamps):
    operator = Operator(bench)
    operator.state_where(lambda state: state["status"]["mode"] == "running" and state["depots"])
    operator.post("tasks", [BARN, CREEK])
    operator.wait_for_routes("barn", "creek")
    camera = Camera(bench, stamps=stamps)
    for demand in (60.0, MEASURED):  # to report a task twice is what makes a sensor
        camera.demand = demand
        operator.state_where(lambda state: state["tasks"][0]["demand"] >= camera.demand)
    bench.wait_until_heard("tasks", nodes=2)
    since = time.time()
    operator.post("tasks", [BARN | TERMS | {"demand": MEASURED}])
    bench.plan_where(lambda plan: any(task.max_crew for task in plan.tasks))

    for status in ("cancelled", "done"):
        operator.post("tasks", [{"id": "barn", "status": status}])
        without = operator.wait_for_routes("creek")
        camera.be_heard_again(operator, "barn")
        state = operator.state_where(lambda state: ids(state["tasks"]) == ["creek"])
        assert endings(state) == {"barn": (status, True)}
        assert (state["overruled"][0]["needs"], state["overruled"][0]["weight"]) == (["foam"], 3)
        warned = [alert["tasks"] for alert in state["alerts"] if "still measured" in alert["text"]]
        assert warned == ([["barn"]] if status == "done" else [])
        later = [plan for plan in bench.plans if plan.revision >= without.revision]
        assert {task.id for plan in later for task in plan.tasks} == {"creek"}

        operator.post("tasks", [{"id": "barn", "status": "open"}])
        assert_whole(operator.wait_for_routes("barn", "creek"), camera.demand, since)
        operator.state_where(lambda state: not (state["ended"] or state["overruled"]))

    operator.post("abort")
    aborted = operator.wait_for_routes()
    camera.be_heard_again(operator, "barn", "creek")
    state = operator.state_where(lambda state: not state["tasks"] and state["plan"]["held"])
    assert endings(state) == dict.fromkeys(["barn", "creek"], ("cancelled", True))
    assert state["status"]["mode"] == "aborted"

    operator.post("tasks", [{"id": "barn", "status": "open"}])
    camera.be_heard_again(operator, "creek")
    state = operator.state_where(lambda state: ids(state["tasks"]) == ["barn"])
    assert (ids(state["ended"]), bench.plans[-1].revision) == (["creek"], aborted.revision)
    operator.post("resume")
    assert_whole(operator.wait_for_routes("barn"), camera.demand, since)
    camera.be_heard_again(operator, "creek")
    later = [plan for plan in bench.plans if plan.revision > aborted.revision]
    assert {task.id for plan in later for task in plan.tasks} == {"barn"}


def test_the_simulated_fleet_stands_still_after_an_abort_and_goes_on_after_undo(bench):
    reports = bench.record(msg.RobotStatus, "robot_status", 100)
    bench.start("sim_fleet", time_scale=1, status_period=0.1)
    operator = Operator(bench)
    state = operator.state_where(lambda state: state["status"]["simulation"])
    assert state["status"]["simulation"] == {"pace": 1.0}
    near = {"id": "shed", "position": [1, 0], "demand": 0.3, "growth_rate": 0}
    operator.post("tasks", [BARN | {"max_crew": 1}, near | {"max_crew": 1}])
    state = operator.state_where(lambda state: state["ended"] and state["ended"][0]["served_by"])
    assert endings(state) == {"shed": ("done", False)}

    def places_under(revision):
        """Return where each robot was in its next five reports under a revision."""

        def places(robot):
            own = (r for r in reports if (r.robot_id, r.revision) == (robot, revision))
            return [report.position.x for report in own]

        bench.wait(lambda: all(len(places(robot)) >= 5 for robot in operator.routes))
        return [set(places(robot)) for robot in operator.routes]

    operator.post("abort")
    aborted = operator.wait_for_routes()
    assert [len(places) for places in places_under(aborted.revision)] == [1, 1]
    state = operator.state_where(lambda state: len(state["ended"]) == 2 and state["plan"]["held"])
    assert (ids(state["ended"]), state["tasks"]) == (["barn", "shed"], [])
    assert re.fullmatch(r"r[12] stops where it is", *state["replans"][-1]["moves"])

    operator.post("tasks", [{"id": "barn", "status": "open"}])
    operator.post("resume")
    resumed = operator.wait_for_routes("barn")
    assert max(map(len, places_under(resumed.revision))) > 1

    # A new console has the moves from the planner's log.
    second = bench.start("console", port=0, token=TOKEN)
    operator.port = int(bench.wait(lambda: re.search(r"127.0.0.1:(\d+)/#", second.output))[1])
    state = operator.state_where(lambda state: len(state["replans"]) > 2)
    moves = {plan["revision"]: plan["moves"] for plan in state["replans"]}
    assert moves[aborted.revision] == list(aborted.moves)
