"""A real Mosquitto on the loopback address, and the virtual vehicles of vda-5050-lib."""

import getpass
import json
import os
import shutil
import socket
import subprocess
from pathlib import Path

from builders import ROOT, require
from processes import free_port, wait_until

MODULES = ROOT / ".build/vehicles/node_modules"
MOSQUITTO = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")


class Mosquitto:
    def __init__(self, processes, options="allow_anonymous true"):
        require(MOSQUITTO, "Mosquitto is not installed: sudo apt install mosquitto")
        self._processes, self.port = processes, free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._config = processes.folder / f"mosquitto-{self.port}.conf"
        self._config.write_text(
            f"user {getpass.getuser()}\nset_tcp_nodelay true\n"
            f"listener {self.port} 127.0.0.1\n{options}\n"
        )
        self.start()

    def start(self):
        self._process = self._processes.start([MOSQUITTO, "-c", self._config])
        wait_until(self._is_listening)

    def kill(self):
        self._process.kill()
        self._process.wait()

    def _is_listening(self):
        assert self._process.poll() is None, self._process.output
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class Vehicles:
    """One process of vehicles, all of them made by Acme."""

    def __init__(self, broker):
        require(MODULES.exists(), "vda-5050-lib is not installed: run scripts/install-vehicles")
        self._transport = {"brokerUrl": broker.url, "reconnectPeriod": 200}
        self._process = subprocess.Popen(
            ["node", Path(__file__).with_suffix(".js")],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env={"PATH": os.environ["PATH"], "NODE_PATH": str(MODULES)},
        )

    def start(self, serial, position=(0, 0), controller=None, **adapter):
        """Start one. By default it reports every 30 s, and its position every second."""
        x, y, *_ = position
        place = {"mapId": "hall", "x": x, "y": y, "theta": 0, "lastNodeId": ""}
        adapter = {"initialPosition": place, "tickRate": 50, "vehicleSpeed": 100} | adapter
        options = {"transport": self._transport, "controller": controller or {}}
        self._call("start", serial=serial, adapter=adapter, **options)

    def stop(self, serial):
        self._call("stop", serial=serial)

    def set(self, serial, **state):
        self._call("set", serial=serial, state=state)

    def publish(self, serial, topic, text):
        """Send any text on one of its topics, past the library's checks."""
        self._call("publish", serial=serial, topic=topic, text=text)

    def look(self, serial):
        """Return its true state, with the metres that it has driven as `odometer`."""
        return self._call("look", serial=serial)

    def places(self):
        return self._call("places")

    def trails(self):
        """Return the true positions after each move of any vehicle, by move and vehicle."""
        return self._call("trails")

    def kill(self):
        self._process.kill()
        self._process.communicate()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self._process.poll() is None:
            self.kill()

    def _call(self, command, **arguments):
        print(json.dumps({"command": command, **arguments}), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())
