import itertools

import pytest
from builders import base
from processes import Processes
from vda5050_agent import Agent
from virtual_vehicles import Mosquitto, Vehicles

_serials = itertools.count()


@pytest.fixture(scope="module")
def mosquitto(tmp_path_factory):
    with Processes(tmp_path_factory.mktemp("mosquitto")) as processes:
        yield Mosquitto(processes)


@pytest.fixture(scope="module")
def vehicles(mosquitto):
    with Vehicles(mosquitto) as vehicles:
        yield vehicles


@pytest.fixture
def serial():
    return f"v{next(_serials)}"


@pytest.fixture
def new_agent(mosquitto, serial):
    """Return a maker of agents for the test's vehicle, which drives at 8 m/s."""
    agents = []

    def make(url=mosquitto.url, depot=None, **settings):
        agents.append(Agent(url, serial, depot or base(1, speed=8), **settings))
        return agents[-1]

    yield make
    for agent in agents:
        agent.control.close()


@pytest.fixture
def start(vehicles, serial, new_agent):
    """Return a function that starts a vehicle at (0, 0), and returns its agent once in contact."""

    def start(vehicle=None, **settings):
        vehicles.start(serial, **vehicle or {})
        agent = new_agent(**settings)
        agent.until(lambda report: report.position)
        return agent

    yield start
    vehicles.stop(serial)
