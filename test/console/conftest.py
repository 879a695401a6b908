from concurrent.futures import Future
from contextlib import closing

import pytest
from console_client import HOSTILE, TOKEN, ask
from tornado.httpclient import HTTPRequest
from tornado.websocket import websocket_connect

from mompda_planner.console.mission_view import MissionView
from mompda_planner.console.server import Server
from mompda_planner.console.service import Service
from mompda_planner.console.settings import ConsoleSettings
from mompda_planner.model.origin import LatLon


class Console:
    """It is also the server's link, and records what would go to the planner."""

    def __init__(self):
        self.announced, self.calls, self.answer = [], [], (True, "done")
        self.zones = ()
        self.view = MissionView(lambda: 100.0, lambda: 0.0)
        self.service = Service(self.view, self, LatLon(0, 33), HOSTILE)
        self.server = Server(self.service, ConsoleSettings(port=0, token=TOKEN))

    def announce(self, reports):
        self.announced += reports

    def pass_on_zones(self, standing):
        self.zones = standing

    def call(self, service, policy):
        self.calls.append((service, policy))
        future = Future()
        future.set_result(
            self.answer and dict(zip(("success", "message"), self.answer, strict=True))
        )
        return self.answer and future

    def ask(self, *arguments, **options):
        return ask(self.server.port, *arguments, **options)

    def socket(self, **headers):
        url = f"ws://127.0.0.1:{self.server.port}/api/socket"
        return websocket_connect(
            HTTPRequest(url, headers={"Authorization": f"Bearer {TOKEN}"} | headers)
        )


@pytest.fixture
def console(caplog):
    console = Console()
    with closing(console.server):
        yield console
    assert not [record for record in caplog.get_records("call") if record.exc_info]
