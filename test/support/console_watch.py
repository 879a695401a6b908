"""A console's view and state on a clock that only steps, with no server and no ROS."""

import json

from mompda_planner.console.mission_view import MissionView
from mompda_planner.console.service import Service
from mompda_planner.console.state import as_document


class Watch:
    """It is also the service's link, and records what would be announced."""

    def __init__(self, **options):
        self.time = self.steady = 100.0
        self.view = MissionView(lambda: self.time, lambda: self.steady, **options)
        self.service, self.announced = Service(self.view, self), []

    def __getitem__(self, section):
        return json.loads(as_document(self.service.sections()))[section]

    def announce(self, reports):
        self.announced += reports

    def wait(self, seconds, pace=1.0):
        self.time += seconds * pace
        self.steady += seconds

    def post(self, *tasks):
        return self.service.announce(json.dumps(tasks).encode())

    def ids(self, section="tasks"):
        return [task["id"] for task in self[section]]
