"""A real planner takes 10,000 announcements at 200 a second, and then 1,000 tasks at once."""

import sqlite3
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from common import hardware, megabytes

sys.path.append(str(Path(__file__).parents[1] / "test/support"))

from geometry_msgs.msg import Point
from rclpy.serialization import serialize_message
from ros_bench import depot_message, open_bench

from mompda_planner import msg, save_scenario
from mompda_planner.study.generator import generate

ANNOUNCEMENTS, RATE, OPEN_AT_ONCE = 10_000, 200, 300


def storm(folder):
    """Each announcement opens a new task and ends an old one, so each leaves a mark of its own."""
    with open_bench(folder) as bench:
        planner = bench.planner(state_dir=folder / "state", time_limit=0.2, evaluations=0)
        bench.publish("depots", depot_message(robot_count=8))
        bench.publish("tasks", msg.TaskArray(), 5000)
        bench.wait(lambda: bench.plans)
        start, memory, seen = time.monotonic(), [], set()
        for number in range(ANNOUNCEMENTS):
            new = msg.Task(
                id=f"t{number}",
                position=Point(x=number % 97 * 1.0, y=number % 89 * 1.0),
                demand=5.0,
                growth_rate=0.05,
            )
            bench.publish(
                "tasks",
                msg.TaskArray(
                    tasks=[new, msg.Task(id=f"t{number - OPEN_AT_ONCE}", status=msg.Task.DONE)]
                ),
            )
            bench.wait(lambda number=number: time.monotonic() >= start + number / RATE)
            if number % 2000 == 1999:
                memory.append(f"{megabytes(planner):.0f}")
            if number % 4000 == 3999:  # the journal forgets all but the last 5,000 ended tasks
                seen |= journalled(folder)
        sent = time.monotonic()
        bench.plan_where(
            lambda plan: any(task.id == f"t{ANNOUNCEMENTS - 1}" for task in plan.tasks)
        )
        taken = len({f"t{n}" for n in range(ANNOUNCEMENTS)} & (seen | journalled(folder)))
        print(
            f"{taken} of {ANNOUNCEMENTS} taken in at {ANNOUNCEMENTS / (sent - start):.0f} a "
            f"second, with {len(bench.plans)} plans meanwhile"
        )
        print(f"Memory after each 2,000: {', '.join(memory)} MB")


def journalled(folder):
    """Return the tasks whose opening, with its demand, is in the journal."""
    with closing(
        sqlite3.connect(f"file:{folder}/state/journal-1.sqlite?mode=ro", uri=True)
    ) as database:
        return {
            key
            for (key,) in database.execute(
                "SELECT key FROM state WHERE kind = 'task' AND value ->> '$.task.demand' = 5"
            )
        }


def large_mission(folder):
    save_scenario(generate(1000, robots=500), folder / "large.yaml")
    with open_bench(folder) as bench:
        planner = bench.planner(time_limit=1, evaluations=0, choose="knee")
        bench.start("sim_fleet")
        bench.diagnostic("mission", "waiting")
        start = time.monotonic()
        bench.start("announcer", scenario=folder / "large.yaml")
        plan = bench.plan_where(lambda plan: plan.routes)
        planned = time.monotonic() - start
        assert bench.verdict_on(plan.revision).ok
        print(
            f"1,000 tasks, 500 robots: a plan of {len(serialize_message(plan)) / 1e6:.1f} MB "
            f"after {planned:.1f} s, verified; the planner has {megabytes(planner):.0f} MB"
        )


if __name__ == "__main__":
    hardware()
    for run in (storm, large_mission):
        with tempfile.TemporaryDirectory() as scratch:
            run(Path(scratch))
