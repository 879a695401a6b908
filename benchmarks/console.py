"""The console with 1,000 tasks, 500 robots and ten open pages.

usage: console.py [MINUTES]      of watching the server's memory; 10 by default

The robots are this script, which reports for each of them twice a second. The pages take every
update over real sockets. A browser is open only while frames are timed: ten of them would be on
operators' computers, and not on the planner's.
"""

import asyncio
import math
import random
import re
import sys
import tempfile
import threading
import time
from itertools import count
from pathlib import Path
from statistics import median

from common import hardware, megabytes
from tornado.httpclient import HTTPRequest
from tornado.websocket import websocket_connect

sys.path.append(str(Path(__file__).parents[1] / "test/support"))

from browsers import open_browser, set_size
from console_client import TOKEN
from geometry_msgs.msg import Point
from ros_bench import LATCHED, depot_message, open_bench

from mompda_planner import msg

TASKS, ROBOTS, PAGES, PERIOD, ROUNDS = 1000, 500, 10, 0.5, 9
TIME_FRAMES = """
const done = arguments[0], times = [], plain = draw;
draw = (news) => {
  const start = performance.now();
  plain(news);
  byId("map").getContext("2d").getImageData(0, 0, 1, 1); // waits until it is painted
  if (times.push(performance.now() - start) === 40) done(times);
};
"""


class Fleet:
    """Robots that circle, and a new task on demand."""

    def __init__(self, bench):
        self.bench, self._rng, self._numbers = bench, random.Random(0), count()
        self._names = [f"r{n}" for n in range(ROBOTS)]
        self._statuses = bench.node.create_publisher(msg.RobotStatus, "robot_status", 5000)
        self._start, self._sent = time.monotonic(), 0
        bench.node.create_timer(0.02, self._report)
        # Left as bytes: unpacking a plan takes this script longer than it takes to make one.
        self._plans = []
        bench.node.destroy_subscription(
            next(s for s in bench.node.subscriptions if s.topic == "plan")
        )
        bench.node.create_subscription(msg.Plan, "plan", self._plans.append, LATCHED, raw=True)
        bench.publish(
            "depots", depot_message(robot_count=ROBOTS, robot_ids=self._names, speed=10.0)
        )
        self.replan(TASKS)

    def replan(self, tasks=1):
        """Return the seconds from an announcement to a plan that has it."""
        rng, start = self._rng, time.monotonic()
        new = [
            msg.Task(
                id=f"task-{next(self._numbers)}.",
                position=Point(x=rng.uniform(-5e3, 5e3), y=rng.uniform(-5e3, 5e3)),
                demand=rng.uniform(100, 900),
                growth_rate=rng.uniform(0, 0.6),
            )
            for _ in range(tasks)
        ]
        self._plans.clear()
        self.bench.publish("tasks", msg.TaskArray(tasks=new))
        self.bench.wait(lambda: self._plans and new[-1].id.encode() in self._plans[-1], 300)
        return time.monotonic() - start

    def rest(self, seconds):
        end = time.monotonic() + seconds
        self.bench.wait(lambda: time.monotonic() > end, 2 * seconds + 9)

    def _report(self):
        now = time.monotonic() - self._start
        due = int(now * ROBOTS / PERIOD)
        for number in (turn % ROBOTS for turn in range(max(self._sent, due - ROBOTS), due)):
            radius, angle = 100 + 9 * number, number + now / 500
            place = Point(x=radius * math.cos(angle), y=radius * math.sin(angle))
            self._statuses.publish(
                msg.RobotStatus(robot_id=self._names[number], position=place, state=1)
            )
        self._sent = due


def open_pages(port, updates):
    async def page():
        request = HTTPRequest(
            f"ws://127.0.0.1:{port}/api/socket", headers={"Authorization": f"Bearer {TOKEN}"}
        )
        socket = await websocket_connect(request, max_message_size=2**30)
        while await socket.read_message():
            updates[0] += 1
            socket.write_message("")

    async def pages():
        await asyncio.gather(*(page() for _ in range(PAGES)))

    threading.Thread(target=asyncio.run, args=(pages(),), daemon=True).start()


def time_to_plan(fleet):
    times = []
    for _ in range(ROUNDS):
        fleet.rest(4)
        times.append(fleet.replan())
    return times


def frames(fleet, link):
    times = []

    def watch():
        with open_browser() as browser:
            set_size(browser, 1400, 900)
            browser.set_script_timeout(120)
            browser.get(link)
            times.extend(browser.execute_async_script(TIME_FRAMES))

    (thread := threading.Thread(target=watch)).start()
    fleet.bench.wait(lambda: not thread.is_alive(), 300)
    return sorted(times)


def main(folder, minutes):
    with open_bench(folder) as bench:
        bench.planner(
            time_limit=1, evaluations=0, drift_threshold=1e6, robot_timeout=60, resend_period=1e3
        )
        fleet, updates = Fleet(bench), [0]
        alone = time_to_plan(fleet)
        console = bench.start("console", port=0, token=TOKEN)
        link = bench.wait(lambda: re.search(r"http://127.0.0.1:(\d+)\S+", console.output))
        open_pages(link[1], updates)
        fleet.rest(10)
        watched = time_to_plan(fleet)
        print(
            f"Time to a plan, median of {ROUNDS}: {median(alone):.2f} s alone, "
            f"{median(watched):.2f} s watched: {median(watched) / median(alone):.3f} times",
            flush=True,
        )
        times = frames(fleet, link[0])
        print(
            f"A frame: median {median(times):.0f} ms, 90th percentile {times[35]:.0f} ms; "
            f"the median is {median(times) / 1000 / PERIOD:.3f} of the time between reports",
            flush=True,
        )
        memory, start, updates[0] = [megabytes(console)], time.monotonic(), 0
        for _ in range(minutes):
            for _ in range(2):
                fleet.rest(max(1, 30 - fleet.replan()))
            memory.append(megabytes(console))
        print(f"The server's memory each minute: {', '.join(f'{mb:.0f}' for mb in memory)} MB")
        print(
            f"Updates a page: {updates[0] / PAGES / (time.monotonic() - start):.1f} a second",
            flush=True,
        )


if __name__ == "__main__":
    hardware()
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else 10)
