"""Paths like the traffic planner's, and the `cmd_vel` driver with what it needs to follow them."""

import math
import random

from mompda_planner.agent.body import Body
from mompda_planner.agent.cmd_vel_driver import CmdVelDriver
from mompda_planner.agent.passing import Peers
from mompda_planner.agent.pose import Locator, Pose
from mompda_planner.agent.settings import AgentSettings
from mompda_planner.model.traffic.polyline import Polyline
from mompda_planner.model.traffic.rules import CORNER_CUT, TrafficRules
from mompda_planner.tracking.announcements import Announcements

RADIUS = 0.3
LEEWAY = CORNER_CUT * RADIUS + 0.02  # metres from its path within which a robot must stay


class Pilot:
    """A driver, and the parts that robot_agent would keep up to date for it."""

    def __init__(self, command, speed=1.0, radius=RADIUS, **settings):
        self.body, self.locator = Body(radius, speed), Locator(Pose(0, 0))
        self.peers, self.announcements = Peers(self.body), Announcements(radius)
        self.driver = CmdVelDriver(
            AgentSettings(**settings),
            self.body,
            self.locator,
            self.peers,
            self.announcements,
            command,
        )


def winding_path(seed, start=(0.0, 0.0), corners=12):
    """Return mostly bends, with some sharp corners and dead ends, and maybe a tiny first piece."""
    rng = random.Random(seed)
    pose = Pose(*start, rng.uniform(-math.pi, math.pi))
    points = [pose, pose := pose.then(Pose(rng.choice([0.01, 0.06, 0.5]), 0))]
    for _ in range(corners):
        degrees = rng.choice([18, 27, 27, 45, 45, 45, 63, 90, 135, 180]) * rng.choice([-1, 1])
        pose = pose.then(Pose(0, 0, math.radians(degrees)))
        points.append(pose := pose.then(Pose(rng.choice([0.4, 0.4, 0.57, 0.9, 2.0]), 0)))
    return Polyline(points)


def promised_seconds(path, yaw, speed=1.0):
    """Return what the rules allow for a path, from rest and facing `yaw`, to rest."""
    rules, ((x0, y0), (x1, y1)) = TrafficRules(), path.corners[:2]
    turn = abs(math.remainder(math.atan2(y1 - y0, x1 - x0) - yaw, math.tau)) / rules.turn_rate
    corners = sum(rules.corner_seconds(angle, speed, RADIUS) for _, angle in path.turns())
    return turn + path.length / speed + corners + 2 * rules.start_seconds(speed)


def off_path(path, point):
    along = (
        path.locate(point, start, end, math.inf)
        for start, end in zip(path.distances, path.distances[1:], strict=False)
    )
    return min(math.dist(point[:2], path.point_at(distance)) for distance in along)
