"""Announcements in, a verified plan out, with each node in a process of its own."""

import copy
import math
import signal

import pytest
from builders import EXAMPLES, ROOT, base, two_fires
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Point
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from processes import MOMPDA, mompda
from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters, SetParameters
from rclpy.action import ActionClient
from rclpy.parameter import Parameter
from rclpy.qos import qos_profile_sensor_data
from ros_bench import LATCHED, depot_message, node_command, task_message
from std_msgs.msg import Header
from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

from mompda_planner import Scenario, Task, load_front, msg, save_scenario
from mompda_planner.action import Solve
from mompda_planner.model.event import RobotFails, TaskAppears
from mompda_planner.srv import SelectPlan

A, B = two_fires().tasks


def visits(route):
    return [visit.task_id for visit in route.visits]


def test_a_plan_is_verified_a_tampered_one_fails_and_news_brings_a_new_revision(bench):
    bench.planner(use_sim_time=True)  # with no /clock nothing grows, so the times are those by hand
    bench.start("sim_fleet", use_sim_time=True)
    routes = bench.record(msg.Route, "r3/route")
    statuses = bench.record(msg.RobotStatus, "robot_status", 100)
    bench.announce()
    plan = bench.plan_where(lambda plan: plan.routes)
    assert (plan.robots_used, plan.makespan, visits(plan.routes[0])) == (
        3,
        pytest.approx(41.6),
        ["a", "b"],
    )
    assert bench.pass_for(plan).replayed_makespan == pytest.approx(41.6)
    by_hand = pytest.approx([124 / 1.5, 41.6])
    bench.wait(lambda: bench.fronts and [p.makespan for p in bench.fronts[-1].plans] == by_hand)
    bench.wait(lambda: routes[-1:] == [plan.routes[2]])
    bench.diagnostic("clock", "nothing is heard on /clock")

    def false_time(wrong):
        wrong.makespan /= 2

    def left_out(wrong):
        for route in wrong.routes:
            route.visits.pop()

    def unknown_task(wrong):
        wrong.routes[0].visits[1].task_id = "ghost"

    def deadlock(wrong):
        for route in wrong.routes[1:]:
            route.visits.pop(0)

    for number, tamper in enumerate((false_time, left_out, unknown_task, deadlock), 1):
        wrong = copy.deepcopy(plan)
        wrong.revision = number
        tamper(wrong)
        bench.publish("plan", wrong)
        verdict = bench.verdict_on(number)
        assert (verdict.ok, tamper.__name__.replace("_", " ") in verdict.detail) == (False, True)

    selected = bench.call(SelectPlan, "select_plan", policy="fewest")
    assert (selected.success, selected.plan.robots_used, selected.plan.revision) == (
        True,
        2,
        plan.revision + 1,
    )
    bench.wait(lambda: routes[-1].revision == selected.plan.revision and not routes[-1].visits)
    assert "proved impossible" in bench.call(SelectPlan, "select_plan", policy="deadline:1").message
    bench.publish("tasks", msg.TaskArray(tasks=[task_message(B, id="c")]))
    later = bench.plan_where(lambda plan: len(plan.tasks) == 3)
    assert (later.revision > selected.plan.revision, later.robots_used) == (True, 2)
    assert bench.pass_for(later)
    # The fleet reports only as it replays a plan, and only to listeners that it has discovered.
    bench.node.create_timer(0.5, lambda: bench.publish("plan", later))
    bench.wait(lambda: {status.state for status in statuses} == {0, 1, 2})


@pytest.mark.parametrize(
    "qos",
    [LATCHED, 10, qos_profile_sensor_data],
    ids=["latched, before the nodes", "default", "best effort"],
)
def test_announcements_of_every_kind_arrive_and_late_listeners_get_the_plan(bench, qos):
    if qos is LATCHED:
        bench.announce()
    bench.planner()
    bench.start("sim_fleet")
    if qos is not LATCHED:
        bench.announce(qos)
        bench.node.create_timer(0.3, lambda: bench.announce(qos))  # for whoever starts later
    assert bench.plan_where(lambda plan: plan.routes and bench.pass_so_far(plan))
    late = bench.record(msg.Plan, "plan")
    assert bench.wait(lambda: late[-1:] == bench.plans[-1:])


def test_bad_input_is_logged_and_diagnosed_and_the_plan_stands(bench):
    planner = bench.planner()
    bench.publish("tasks", msg.TaskArray(tasks=[task_message(B)]))
    bench.diagnostic("mission", "there is no depot")
    bench.announce()
    plan = bench.plan_where(lambda plan: len(plan.tasks) == 2)
    for topic, message, cause in [
        (
            "tasks",
            msg.TaskArray(tasks=[task_message(A, demand=math.nan)]),
            "tasks: task 'a': demand must be a finite number",
        ),
        (
            "tasks",
            msg.TaskArray(tasks=[task_message(A, growth_rate=-1.0)]),
            "growth_rate must not be negative",
        ),
        ("tasks", msg.TaskArray(tasks=[task_message(A)] * 2), "duplicate task id 'a'"),
        ("tasks", msg.TaskArray(tasks=[task_message(A, status=9)]), "status 9"),
        (
            "tasks",
            msg.TaskArray(header=Header(frame_id="odom"), tasks=[task_message(A)]),
            "'odom', not 'map'",
        ),
        (
            "tasks",
            msg.TaskArray(tasks=[task_message(A, id=f"t{n}") for n in range(4999)]),
            "past the limit of 5,000",
        ),
        (
            "depots",
            depot_message(robot_count=1, robot_ids=["a"], robot_namespaces=["a b"]),
            "cannot be part of a topic",
        ),
        (
            "depots",
            depot_message(speed=0.0),
            "depots: depot 'base': speed must be greater than zero",
        ),
        (
            "robot_status",
            msg.RobotStatus(robot_id="r1", position=Point(x=math.inf)),
            "position must be a finite number",
        ),
    ]:
        bench.publish(topic, message)
        assert bench.diagnostic("input", cause).level == b"\x02"
        bench.wait(lambda cause=cause: cause in planner.output)
    assert bench.plans[-1] == plan
    bench.publish("tasks", msg.TaskArray(tasks=[task_message(A, id="inferno", growth_rate=3.5)]))
    bench.diagnostic(
        "mission", "'inferno' grows at 3.5/s, and all 3 robots remove 3/s: add 1 robot"
    )
    assert bench.plan_where(lambda plan: plan.shortfalls).robots_used == 3


def test_a_mission_with_no_tasks_is_an_empty_plan(bench):
    bench.planner(), bench.start("sim_fleet")
    bench.publish("depots", depot_message(robot_count=0))
    bench.publish("tasks", msg.TaskArray())
    plan = bench.plan_where(lambda _: True)
    assert (plan.routes, plan.makespan, bench.pass_for(plan).replayed_makespan) == ([], 0, 0)


def test_a_plan_that_outran_its_announcements_passes_once_they_come(bench):
    elsewhere = f"{bench.namespace}/elsewhere"
    bench.planner()
    remaps = [f"-r {topic}:={elsewhere}/{topic}" for topic in ("tasks", "depots")]
    bench.processes.start([*node_command("sim_fleet", bench.namespace), *" ".join(remaps).split()])
    bench.announce()
    plan = bench.plan_where(lambda plan: plan.routes)
    assert "there is no depot" in bench.verdict_on(plan.revision).detail
    bench.announce(prefix=f"{elsewhere}/")
    assert bench.pass_for(plan)


@pytest.mark.parametrize(
    "scenario",
    [EXAMPLES / "warehouse.yaml", ROOT / "test/stored/scenario-1.yaml"],
    ids=["map", "matrix"],
)
def test_the_announcer_brings_maps_and_matrices_too(bench, scenario):
    bench.planner(), bench.start("sim_fleet"), bench.start("announcer", scenario=scenario)
    markers = bench.record(MarkerArray, "markers")

    def is_not_straight(plan):
        first = [route.visits[0] for route in plan.routes]
        return any(visit.path or visit.arrival == 1 for visit in first)

    plan = bench.plan_where(lambda plan: is_not_straight(plan) and bench.pass_so_far(plan))
    drawn = bench.wait(
        lambda: next(
            (array for array in markers if any(m.ns == "routes" for m in array.markers)), None
        )
    )
    sizes = [marker.scale.x for marker in drawn.markers if marker.ns == "tasks"]
    assert len(set(sizes)) == len(plan.tasks)


def test_solve_gives_feedback_can_be_cancelled_and_leaves_the_mission_alone(bench):
    bench.planner()
    client, feedback = ActionClient(bench.node, Solve, "solve"), []
    bench.wait(client.server_is_ready)
    goal = Solve.Goal(
        tasks=[task_message(A), task_message(B)], depots=[depot_message()], time_limit=3600.0
    )
    handle = bench.result(client.send_goal_async(goal, feedback.append))
    bench.wait(
        lambda: (
            feedback and feedback[-1].feedback.front.plans and feedback[-1].feedback.progress > 1e-4
        )
    )
    assert (
        "no front yet" in bench.call(SelectPlan, "select_plan", policy="knee").message
    )  # not blocked
    handle.cancel_goal_async()
    answer = bench.result(handle.get_result_async())
    assert (answer.status, answer.result.plan.makespan, len(answer.result.front.plans)) == (
        5,
        pytest.approx(41.6),
        2,
    )
    goal.depots = []
    answer = bench.result(bench.result(client.send_goal_async(goal)).get_result_async())
    assert (answer.status, "no depot" in answer.result.message, bench.plans) == (6, True, [])
    client.destroy()


def test_the_action_keeps_to_a_cap_and_names_what_is_then_late(bench):
    """Two robots are done at 10 + 60 / 2 s, and three at 10 + 60 / 3 s."""
    bench.planner()
    client = ActionClient(bench.node, Solve, "solve")
    bench.wait(client.server_is_ready)
    mill = msg.Task(id="mill", demand=60.0, deadline=31.0)
    mill.position.x = 10.0
    depot = msg.Depot(id="base", robot_count=4, ability=1.0, speed=1.0)
    goal = Solve.Goal(tasks=[mill], depots=[depot], evaluations=3000, choose="robots:2")
    result = bench.result(bench.result(client.send_goal_async(goal)).get_result_async()).result
    assert [plan.robots_used for plan in result.front.plans] == [3, 4]
    assert (result.success, result.plan.robots_used, result.plan.makespan) == (False, 2, 40)
    assert [shortfall.task_id for shortfall in result.plan.shortfalls] == ["mill"]
    assert "it is done at 40 s" in result.message
    client.destroy()


def test_parameters_are_described_checked_and_read_from_a_file_under_a_namespace(bench, tmp_path):
    (tmp_path / "p.yaml").write_text(
        (ROOT / "config/params.yaml").read_text().replace("time_limit: 1.0", "time_limit: 7")
    )
    bench.processes.start(
        [*node_command("planner", bench.namespace), "--params-file", tmp_path / "p.yaml"]
    )
    assert (
        bench.call(GetParameters, "planner/get_parameters", names=["time_limit"])
        .values[0]
        .integer_value
        == 7
    )
    names = set(bench.call(ListParameters, "planner/list_parameters").result.names) - {
        "use_sim_time"
    }
    described = {
        d.name: d
        for d in bench.call(
            DescribeParameters, "planner/describe_parameters", names=list(names)
        ).descriptors
    }
    assert all(descriptor.description for descriptor in described.values())
    assert (described["threads"].integer_range[0].to_value, described["state_dir"].read_only) == (
        1024,
        True,
    )
    changes = [
        ("time_limit", 2),
        ("time_limit", -1),
        ("margin", math.nan),
        ("choose", "fastets"),
        ("seed", "x"),
        ("algorithm", "ga"),
    ]
    results = bench.call(
        SetParameters,
        "planner/set_parameters",
        parameters=[Parameter(n, value=v).to_parameter_msg() for n, v in changes],
    ).results
    assert [result.successful for result in results] == [True] + [False] * 5
    assert "did you mean 'fastest'" in results[3].reason


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [
        ("planner", {"threads": -1}, "threads must be from 0"),
        ("planner", {"history_size": -1}, "history_size must be from 0"),
        ("announcer", {"scenario": "/nowhere.yaml"}, "/nowhere.yaml: cannot be read"),
    ],
)
def test_a_node_refuses_bad_parameters_with_status_2(bench, name, parameters, cause):
    node = bench.start(name, **parameters)
    assert (node.wait(60), cause in node.output) == (2, True)


@pytest.mark.parametrize(
    "signals",
    [[signal.SIGINT], [signal.SIGINT] * 2, [signal.SIGTERM]],
    ids=["INT", "INT twice", "TERM"],
)
def test_a_signal_ends_every_node_cleanly_even_in_mid_search(bench, signals):
    nodes = [
        bench.planner(time_limit=3600, evaluations=0),
        bench.start("sim_fleet"),
        bench.start("announcer"),
    ]
    bench.diagnostic("mission", "planning for 10 tasks")
    bench.wait(lambda: bench.node.count_publishers("verification"))
    for node in nodes:
        node.send_signal(signals[0])
        while len(signals) > 1 and node.poll() is None:  # again and again, all through the clean-up
            node.send_signal(signals[1])
            bench.executor.spin_once(timeout_sec=0.005)
        assert node.wait(30) == 0


def test_a_lifecycle_manager_can_own_the_planner(bench):
    def change(transition):
        return bench.call(
            ChangeState, "planner/change_state", transition=Transition(id=transition)
        ).success

    bench.planner(autostart=False)
    bench.announce()
    bench.diagnostic("mission", "transition configure")
    assert (change(Transition.TRANSITION_ACTIVATE), change(Transition.TRANSITION_CONFIGURE)) == (
        False,
        True,
    )
    bench.diagnostic("mission", "transition activate")
    assert not bench.plans
    assert change(Transition.TRANSITION_ACTIVATE)
    first = bench.plan_where(lambda plan: plan.routes)
    assert bench.call(Trigger, "pause").success
    assert not bench.plan_where(lambda plan: plan.held).routes
    assert all(
        change(step)
        for step in (
            Transition.TRANSITION_DEACTIVATE,
            Transition.TRANSITION_CLEANUP,
            Transition.TRANSITION_CONFIGURE,
            Transition.TRANSITION_ACTIVATE,
        )
    )
    bench.plan_where(lambda plan: plan.routes and plan.revision > first.revision)
    assert [bench.call(Trigger, name).message for name in ("abort", "resume", "reset")] == [
        f"the mission is {state}" for state in ("aborted", "running", "running")
    ]


def test_announce_waits_for_a_planner_that_starts_later_and_status_reports_it(bench, tmp_path):
    announce = bench.processes.start(
        [*MOMPDA, "announce", "wildfire", "--namespace", bench.namespace, "--timeout", 40]
    )
    bench.wait(lambda: bench.node.count_publishers("tasks"))
    bench.planner()
    assert announce.wait(60) == 0
    (tmp_path / "more.csv").write_text("id,x,y,demand,growth_rate\nbarn,5,5,1,0.1\n")
    assert (
        mompda("announce", tmp_path / "more.csv", "--namespace", bench.namespace).stdout
        == "Announced 1 task and 0 depots\n"
    )
    bench.plan_where(lambda plan: len(plan.tasks) == 11)
    status = mompda("status", "--namespace", bench.namespace).stdout
    assert all(words in status for words in ("open tasks: 11", "barn"))
    refused = mompda("announce", "wildfire", "--namespace", bench.namespace, "--frame-id", "odom")
    assert (refused.returncode, "'odom', not 'map'" in refused.stderr) == (2, True)
    absent = mompda("status", "--namespace", "nobody", "--timeout", 0.5)
    assert (absent.returncode, "no planner answered" in absent.stderr) == (1, True)


def test_announce_tells_of_a_refusal_that_is_slow_to_reach_it(bench):
    """From the refusal on, the diagnostics are held up for a while, as behind a lost packet."""
    bench.processes.start([*node_command("planner", bench.namespace), "-r", "/diagnostics:=held"])
    held = bench.record(DiagnosticArray, "held", 100)
    relay = bench.node.create_publisher(DiagnosticArray, "/diagnostics", 100)
    announce = bench.processes.start(
        [*MOMPDA, "announce", "wildfire", "--namespace", bench.namespace, "--frame-id", "odom"]
    )

    def pass_on_until_a_refusal():
        while held and "odom" not in str(held[0]):
            relay.publish(held.pop(0))
        return held

    bench.wait(pass_on_until_a_refusal)
    bench.node.create_timer(5, lambda: relay.publish(held[-1]))  # DDS may take 3 s to acknowledge
    bench.wait(lambda: announce.poll() is not None)
    assert (announce.returncode, "'odom', not 'map'" in announce.output) == (2, True)


def test_the_demo_prints_a_verified_plan_for_the_scenario_as_it_is(tmp_path):
    demo = mompda("demo", "--out", tmp_path, ROS_LOG_DIR=str(tmp_path))
    assert (
        demo.returncode,
        *(words in demo.stdout for words in ("Front:", "sawmill", "Verification passed")),
    ) == (0, True, True, True)
    assert load_front(tmp_path / "front.json")[0].robots_used == 3  # the sawmill needs three
    assert mompda("verify", "wildfire", tmp_path / "front.json").returncode == 0


def test_the_demos_pace_does_not_cost_a_task_that_cannot_wait(tmp_path):
    """At over 500 times real time, the fire would outgrow the batteries during the first search."""
    late = TaskAppears(5000, Task("puddle", (1, 1), 1, 0))
    scenario = Scenario([Task("fire", (20, 0), 3, 2.1)], [base(3, endurance=200)], events=[late])
    save_scenario(scenario, path := tmp_path / "mission.yaml")
    demo = mompda("demo", path, "--out", tmp_path, ROS_LOG_DIR=str(tmp_path))
    assert (demo.returncode, "2 tasks done" in demo.stdout) == (0, True), demo.stdout + demo.stderr


def test_the_demo_gives_the_planner_time_to_notice_a_lost_robot(tmp_path):
    """At over 400 times real time that takes 400 s, and the fleet's patience is 60 s."""
    scenario = Scenario([Task("far", (4000, 0), 10, 0)], [base(2)], events=[RobotFails(100, "r1")])
    save_scenario(scenario, path := tmp_path / "mission.yaml")
    demo = mompda("demo", path, "--out", tmp_path, ROS_LOG_DIR=str(tmp_path))
    assert (demo.returncode, "r1 is lost" in demo.stdout) == (0, True), demo.stdout + demo.stderr
