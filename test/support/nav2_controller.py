"""A robot that takes a path as Nav2's controller server does on Jazzy.

- The goal checker comes first, and sees only the last pose. Once the robot has been within the
  tolerance of that, it only turns, until it faces the same way.
- The controller goes on from the nearest pose among the next 1.5 m of the path, and forgets those
  before it. It steers for a pose some count further on, so a sparse path loses its corners.
- Regulated Pure Pursuit looks 0.6 m ahead unless it is set otherwise, and was seen to pass 0.15 m
  inside a corner. STOCK_POSES_AHEAD does so too; the default is for a controller tuned for tracks.
- MPPI was seen to stall 0.1 m from a goal under a tolerance of 0.05 m: that is `stalls_within`.
  The progress checker fails a goal on which the robot has not got 0.5 m further in 10 s.
"""

import math
from itertools import accumulate, pairwise

from mompda_planner.agent.pose import Pose

SEARCH = 1.5  # metres
POSES_AHEAD, STOCK_POSES_AHEAD = 3, 12
TURN_RATE, YAW_TOLERANCE = 6.0, 0.25
PROGRESS, ALLOWANCE = 0.5, 10.0  # metres, seconds


class Controller:
    def __init__(self, pose, speed=0.5, tolerance=0.25):
        self.pose, self.speed, self.tolerance = pose, speed, tolerance
        self.poses_ahead, self.stalls_within = POSES_AHEAD, 0.0
        self._baseline, self._since = pose, 0.0
        self.turned = 0.0  # radians on the spot, at the ends of paths

    def set_plan(self, poses):
        self._whole, self._rest, self._there = poses, poses, False

    def step(self, seconds):
        """Drive for a while, unless the goal is reached. Return whether it is."""
        pose, goal = self.pose, self._whole[-1]
        self._there = self._there or _apart(pose, goal) <= self.tolerance
        if self._there:
            error = math.remainder(goal.yaw - pose.yaw, math.tau)
            if abs(error) <= YAW_TOLERANCE:
                return True
            turn = math.copysign(min(abs(error), TURN_RATE * seconds), error)
            self.pose, self.turned = pose.then(Pose(0, 0, turn)), self.turned + abs(turn)
            return False
        if _apart(pose, goal) < self.stalls_within:
            return False
        along = accumulate((_apart(a, b) for a, b in pairwise(self._rest)), initial=0)
        searched = self._rest[: sum(distance <= SEARCH for distance in along)]
        self._rest = self._rest[_nearest(searched, pose) :]
        target = self._rest[: self.poses_ahead + 1][-1]
        facing = Pose(pose.x, pose.y, math.atan2(target.y - pose.y, target.x - pose.x))
        self.pose = facing.then(Pose(min(self.speed * seconds, _apart(pose, target)), 0))
        return False

    def makes_progress(self, seconds):
        """Check that, some seconds after the last check. A failure starts it afresh."""
        self._since += seconds
        late = self._since > ALLOWANCE
        if late or _apart(self.pose, self._baseline) > PROGRESS:
            self._baseline, self._since = self.pose, 0.0
        return not late

    def distance_to_goal(self, pose):
        rest = self._whole[_nearest(self._whole, pose) :]
        return float(sum(_apart(a, b) for a, b in pairwise(rest)))


def _apart(one, other):
    return math.dist(one[:2], other[:2])


def _nearest(poses, pose):
    return min(range(len(poses)), key=lambda index: _apart(poses[index], pose))
