"""What robot_agent hands to a driver's module, and what it gets back."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from ...agent.body import Body
from ...agent.gauges import Gauges
from ...agent.passing import Peers
from ...agent.ports import Driver, GoalClient, WorkClient
from ...agent.pose import Locator
from ...agent.settings import AgentSettings
from ...model.travel.base import Point
from ...tracking.announcements import Announcements
from ...tracking.messages import Visit
from ..support.clock import NodeClock


@dataclass(frozen=True)
class AgentParts:
    """The agent keeps the body, the peers and the announcements up to date.

    The driver's module feeds the locator and the gauges.
    """

    node: Any
    clock: NodeClock
    settings: AgentSettings
    robot: str  # its name at the start
    fleet: str  # the planner's namespace, with a slash at its end
    body: Body
    peers: Peers
    announcements: Announcements
    locator: Locator
    gauges: Gauges


@dataclass(frozen=True)
class Connection:
    """The agent's hold on its robot."""

    driver: Driver
    position: Callable[[], Point | None]  # None has the planner keep what it has released
    before_step: Callable[[float], object] = lambda now: None
    close: Callable[[], object] = lambda: None  # it is called once the driver has been halted
    warning: Callable[[], str] = str  # of a robot that can still work
    work: WorkClient | None = None  # in place of the hook
    refill: GoalClient[Visit] | None = None  # likewise
    heeds_peers: bool = False  # with no track, it steers round the robots on robot_status


def connect(parts: AgentParts) -> Connection:
    """Connect by the driver that the settings name. Only that driver's libraries are needed."""
    connection: Connection = import_module(f".{parts.settings.driver}", __package__).connect(parts)
    return connection
