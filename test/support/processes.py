"""Real processes, and waiting on conditions."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

MOMPDA = [sys.executable, "-m", "mompda_planner.cli"]
DEADLINE = 45

# Tests' ROS traffic stays on this machine, in a domain of their own.
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
_worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
os.environ["ROS_DOMAIN_ID"] = str(30 + 2 * (os.getpid() % 35) + _worker % 2)

# On a busy machine Fast DDS drops some first answers. test_lost_answers.py drops them on purpose.
_distro = os.environ.get("MOMPDA_DISTRO") or os.environ.get("ROS_DISTRO", "jazzy")
_profiles = f"{'FASTRTPS' if _distro == 'jazzy' else 'FASTDDS'}_DEFAULT_PROFILES_FILE"
os.environ[_profiles] = str(Path(__file__).with_name("patient_services.xml"))
# The shared-memory port of a node that was killed can leave its successor deaf: see docs/ros.md.
KILLABLE = {_profiles: str(Path(__file__).with_name("killable.xml"))}


def mompda(*arguments, cwd=None, **environment):
    return subprocess.run(
        [*MOMPDA, *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=180,
        cwd=cwd,
        env=os.environ | environment,
    )


def wait_until(condition, timeout=DEADLINE, pause=lambda: time.sleep(0.01)):
    """Return the condition's first true value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"nothing came of it within {timeout} s"
        pause()
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


class Process(subprocess.Popen):
    def __init__(self, command, log, environment):
        self.log = log
        with log.open("w") as file:
            super().__init__(
                list(map(str, command)),
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=file,
                cwd=log.parent,
                env=environment,
                start_new_session=True,
            )

    @property
    def output(self):
        return self.log.read_text()


class Processes:
    """Ends the processes that it started, and prints what they said for a failing test's report."""

    def __init__(self, folder, quiet=False):
        self.folder, self.started, self._quiet = folder, [], quiet

    def start(self, command, **environment):
        environment = os.environ | {"ROS_LOG_DIR": str(self.folder)} | environment
        self.started.append(
            Process(command, self.folder / f"process-{len(self.started)}.log", environment)
        )
        return self.started[-1]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.started:
            process.terminate()
        for process in self.started:
            with suppress(subprocess.TimeoutExpired):
                process.wait(10)
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)  # its own group, with any children
            if not self._quiet:
                print(f"--- {' '.join(process.args)[-150:]}\n{process.output[-3000:]}")
