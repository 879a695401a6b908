"""Processes of `python -m MODULE`, forked from a Python that has done their slow imports.

That saves each up to a second. Run as a script, this is the server that forks them.
"""

import atexit
import gc
import json
import os
import runpy
import select
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path

_LIBRARIES = ("numpy", "scipy.sparse.csgraph", "scipy.spatial", "scipy.special", "shapely", "yaml")
# Nothing of ROS: loading rclpy starts threads, and a fork that lacks them crashes as it exits.
_UNDER_THE_NODES = (
    "agent.follower",
    "agent.cmd_vel_driver",
    "formats.scenarios.scenario_file",
    "mission.health",
    "mission.mission",
    "search.solver",
    "simulation.live_fleet",
)
# A command imports our own modules afresh. test_security_policy.py has every node do so.
PRELOADED = {
    "mompda_planner.cli": (*_LIBRARIES, "matplotlib.figure", "matplotlib.backends.backend_agg"),
    "mompda_planner.nodes": (*_LIBRARIES, *(f"mompda_planner.{name}" for name in _UNDER_THE_NODES)),
}
_LONGEST_REQUEST = 2**20  # bytes


def can_fork(command, environment):
    """Return whether a fork would do: its interpreter and libraries are loaded already."""
    changed = {name for name, _ in environment.items() ^ os.environ.items()}
    return (
        "PYTEST_CURRENT_TEST" in os.environ  # a benchmark measures real processes
        and command[:2] == [sys.executable, "-m"]
        and command[2] in PRELOADED
        and all(name.startswith(("ROS_", "FASTRTPS_", "FASTDDS_")) for name in changed)
    )


class Fork:
    """The part of `subprocess.Popen` that the tests use, for a process in a session of its own."""

    def __init__(self, command, stdout, stderr, cwd, env):
        self.args, self.returncode = command, None
        request = {"arguments": command[3:], "cwd": str(Path(cwd).resolve()), "environment": env}
        self._news, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs:
            files = [theirs.fileno(), stdout.fileno(), stderr.fileno()]
            socket.send_fds(_server(command[2]), [json.dumps(request).encode()], files)
        answer = self._news.recv(32)
        assert answer, f"the server that forks {command[2]} has ended"
        self.pid = int(answer)

    def poll(self, timeout=0):
        if self.returncode is None and select.select([self._news], [], [], timeout)[0]:
            with self._news:
                self.returncode = int(self._news.recv(32))
        return self.returncode

    def wait(self, timeout=None):
        if self.poll(timeout) is None:
            raise subprocess.TimeoutExpired(self.args, timeout)
        return self.returncode

    def send_signal(self, number):
        if self.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)


@cache
def _server(module):
    """Return the socket of a module's server, which ends when the socket closes."""
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    with theirs:
        server = subprocess.Popen(
            [sys.executable, "-P", __file__, module, str(theirs.fileno())],
            stdin=subprocess.DEVNULL,
            pass_fds=[theirs.fileno()],
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # a fork must have no other threads
        )
    atexit.register(server.wait)
    atexit.register(ours.close)
    return ours


def _serve(requests):
    """Return a request, in the process that was forked for it. The server itself only exits."""
    children = {}  # by a descriptor that is readable once the child has ended
    while True:
        for ready in select.select([requests, *children], [], [])[0]:
            if ready is not requests:
                pid, news = children.pop(ready)
                status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
                with suppress(BrokenPipeError):
                    os.write(news, b"%d" % status)
                os.close(ready), os.close(news)
                continue
            request, files, _, _ = socket.recv_fds(requests, _LONGEST_REQUEST, 3)
            if not request:
                sys.exit()
            news, stdout, stderr = files
            if not (pid := os.fork()):
                os.setsid()
                os.write(news, b"%d" % os.getpid())
                os.dup2(stdout, 1), os.dup2(stderr, 2)
                for file in (*files, *children, *(news for _, news in children.values())):
                    os.close(file)
                requests.close()
                return json.loads(request)
            os.close(stdout), os.close(stderr)
            children[os.pidfd_open(pid)] = pid, news


def _main(module, descriptor):
    for name in PRELOADED[module]:
        import_module(name)
    assert len(list(Path("/proc/self/task").iterdir())) == 1, "an import has started a thread"
    gc.freeze()  # or each fork's collector would copy every page
    request = _serve(socket.socket(fileno=int(descriptor)))
    os.chdir(request["cwd"])
    os.environ.clear()
    os.environ.update(request["environment"])
    sys.argv[1:] = request["arguments"]
    runpy.run_module(module, run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    _main(*sys.argv[1:])
