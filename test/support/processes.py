"""Real processes, and waiting on conditions."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile

from forks import Fork, can_fork

MOMPDA = [sys.executable, "-m", "mompda_planner.cli"]
DEADLINE = 45

# Tests' ROS traffic stays on this machine, in a domain of their own.
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
_worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
os.environ["ROS_DOMAIN_ID"] = str(30 + 3 * (os.getpid() % 23) + _worker % 3)

# On a busy machine Fast DDS drops some first answers. test_lost_answers.py drops them on purpose.
_distro = os.environ.get("MOMPDA_DISTRO") or os.environ.get("ROS_DISTRO", "jazzy")
_profiles = f"{'FASTRTPS' if _distro == 'jazzy' else 'FASTDDS'}_DEFAULT_PROFILES_FILE"
os.environ[_profiles] = str(Path(__file__).with_name("patient_services.xml"))
# The shared-memory port of a node that was killed can leave its successor deaf: see docs/ros.md.
KILLABLE = {_profiles: str(Path(__file__).with_name("killable.xml"))}


def mompda(*arguments, cwd=None, **environment):
    command, environment = [*MOMPDA, *map(str, arguments)], os.environ | environment
    with TemporaryFile("w+") as stdout, TemporaryFile("w+") as stderr:
        process = _start(command, stdout, stderr, cwd or os.curdir, environment)
        try:
            process.wait(180)
        finally:
            process.kill()
        stdout.seek(0), stderr.seek(0)
        return subprocess.CompletedProcess(command, process.wait(), stdout.read(), stderr.read())


def _start(command, stdout, stderr, cwd, environment, fresh=False):
    """Start a process in a session of its own. If it is `fresh`, it does all its own imports."""
    options = {"stdout": stdout, "stderr": stderr, "cwd": cwd, "env": environment}
    if not fresh and can_fork(command, environment):
        return Fork(command, **options)
    return subprocess.Popen(command, stdin=subprocess.DEVNULL, start_new_session=True, **options)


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


class Process:
    """A `Popen` or a `Fork`, with its output in a log."""

    def __init__(self, command, log, environment, fresh=False):
        self.log = log
        with log.open("w") as file:
            command = list(map(str, command))
            self._process = _start(command, file, file, log.parent, environment, fresh)

    def __getattr__(self, name):
        return getattr(self._process, name)

    @property
    def output(self):
        return self.log.read_text()


class Processes:
    """Ends the processes that it started, and prints what they said for a failing test's report."""

    def __init__(self, folder, quiet=False):
        self.folder, self.started, self._quiet = folder, [], quiet

    def start(self, command, fresh=False, **environment):
        environment = os.environ | {"ROS_LOG_DIR": str(self.folder)} | environment
        log = self.folder / f"process-{len(self.started)}.log"
        self.started.append(Process(command, log, environment, fresh))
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
