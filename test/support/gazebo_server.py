"""The real Gazebo Harmonic server on a generated world, in step with its caller."""

import fcntl
import math
import os
import subprocess
import uuid
from collections import namedtuple
from pathlib import Path
from threading import Timer
from xml.etree import ElementTree

import yaml
from builders import require

from mompda_planner.agent.pose import Pose

SOURCE = Path(__file__).with_suffix(".cpp")
BUILD = SOURCE.parents[2] / ".build"
PREFIX = Path(os.environ.get("MOMPDA_GAZEBO") or BUILD / "gazebo").resolve()
MISSING = "Gazebo Harmonic is not installed: run scripts/install-gazebo"
GROUND = "mompda-ground"
_DEADLINE = 300  # seconds for one run; the first also loads the world
_LIBRARIES = ("gz-sim8", "gz-transport13", "gz-msgs10", "gz-common5", "sdformat14", "protobuf")

Odometry = namedtuple("Odometry", "frame stamp position orientation")


def is_installed():
    return (PREFIX / "lib/libgz-sim8.so").exists()


def require_gazebo():
    require(is_installed(), MISSING)


def environment(home):
    """Return variables that keep Gazebo on loopback, alone, and off the ROS wheels' libraries."""
    return {
        "PATH": f"{PREFIX}/bin:{os.defpath}",
        "HOME": str(home),
        "GZ_IP": "127.0.0.1",
        "GZ_PARTITION": f"mompda-{uuid.uuid4().hex}",
    }


def _program():
    """Return gazebo_server.cpp's executable, which is compiled whenever it is stale."""
    program, stamp = BUILD / "gazebo_server", BUILD / "gazebo_server.stamp"
    headers = [PREFIX / "include", PREFIX / "include/eigen3", *sorted(PREFIX.glob("include/gz/*"))]
    command = [
        *("c++", "-std=c++17", "-Wall", "-Wextra", "-Wpedantic", "-Werror"),
        *(f"-isystem{folder}" for folder in headers),
        *(str(SOURCE), "-o", str(program), f"-L{PREFIX}/lib", f"-Wl,-rpath,{PREFIX}/lib"),
        "-Wl,--copy-dt-needed-entries",  # Gazebo's headers call into the libraries under these
        *(f"-l{library}" for library in _LIBRARIES),
    ]
    recipe = f"{command}\n{SOURCE.read_text()}"
    BUILD.mkdir(exist_ok=True)
    with (BUILD / "gazebo_server.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # tests run on several processes
        if not (program.exists() and stamp.exists() and stamp.read_text() == recipe):
            subprocess.run(command, check=True)
            stamp.write_text(recipe)
    return program


class GazeboError(Exception):
    pass


class Gazebo:
    """Serves a folder that `mompda gazebo` wrote. Topics go by their ROS names in bridge.yaml."""

    def __init__(self, folder, *, contacts=True, real_time=False):
        self.rows = yaml.safe_load((folder / "bridge.yaml").read_text())
        self.time = 0.0
        self.odometry = {}  # the latest on each topic
        self.collisions = set()  # pairs of models that have touched, the ground aside
        world = folder / "world.sdf"
        self._step = float(ElementTree.parse(world).findtext(".//max_step_size"))
        self._ours = {row["gz_topic_name"]: row["ros_topic_name"] for row in self.rows}
        self._theirs = {ours: theirs for theirs, ours in self._ours.items()}
        self._log = folder / "gazebo.log"
        options = ["--contacts"] * contacts + ["--real-time"] * real_time
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [_program(), world, *options],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                env=environment(folder),
            )
        for row in self.rows:
            if row["direction"] == "GZ_TO_ROS":
                self._request("listen", row["gz_type_name"], row["gz_topic_name"])

    @property
    def complaints(self):
        """Return Gazebo's warnings and errors."""
        return self._log.read_text()

    def pose(self, robot):
        _, _, (x, y, _), (_, _, sine, cosine) = self.odometry[f"{robot}/odom"]
        return Pose(x, y, 2 * math.atan2(sine, cosine))

    def drive(self, topic, speed, turn_rate):
        self._request("twist", self._theirs[topic], speed, turn_rate)

    def advance(self, seconds):
        watchdog = Timer(_DEADLINE, self.process.kill)
        watchdog.start()
        try:
            self._request("run", max(1, round(seconds / self._step)))
            self.process.stdin.flush()
            for line in self.process.stdout:
                if line == "ran\n":
                    return
                self._hear(*line.split())
        except BrokenPipeError:
            pass
        finally:
            watchdog.cancel()
        raise GazeboError(f"Gazebo ended with status {self.process.wait()}:\n{self.complaints}")

    def _request(self, *words):
        print(*words, file=self.process.stdin)

    def _hear(self, kind, *words):
        if kind == "clock":
            self.time = float(words[1])
        elif kind == "odometry":
            topic, frame, *numbers = words
            stamp, *pose = map(float, numbers)
            self.odometry[self._ours[topic]] = Odometry(frame, stamp, pose[:3], pose[3:])
        elif kind != "contact":
            raise GazeboError(f"Gazebo printed: {kind} {' '.join(words)}")
        elif GROUND not in words:
            self.collisions.add(tuple(sorted(words)))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()
