"""The `vda5050` driver's ROS side: its diagnostics, and whether the mission is paused."""

from typing import Any

from ... import msg
from ...model.errors import InputError
from ...tracking.findings import Refusals
from ..support.diagnostics import Diagnostics
from ..support.subscriptions import latched
from .port import AgentParts, Connection


def connect(parts: AgentParts) -> Connection:
    try:  # only this driver needs paho
        from ...agent.vda5050.master_control import MasterControl
        from ...agent.vda5050.vehicle import Vehicle
    except ModuleNotFoundError:
        raise InputError(
            "the vda5050 driver needs paho-mqtt: sudo apt install python3-paho-mqtt"
        ) from None
    node, clock, settings = parts.node, parts.clock, parts.settings
    serial_number, refusals = settings.serial_number or parts.robot, Refusals()
    # The agent logs the same troubles, as its status tells of them.
    diagnostics = Diagnostics(
        node, clock, f"{settings.manufacturer}/{serial_number}", logs_troubles=False
    )

    def refuse(reason: str) -> None:
        if refusals.add(reason, clock.steady()):
            node.get_logger().error(f"refused {reason}", throttle_duration_sec=1.0)

    control = MasterControl(
        settings,
        parts.body,
        parts.announcements,
        parts.gauges,
        lambda: Vehicle(settings, serial_number, refuse),
    )

    def hear_mission(message: Any) -> None:
        paused = message.mode == msg.MissionStatus.PAUSED
        control.orders.pause.hear_mission(paused=paused, now=clock.unbroken())

    def step(now: float) -> None:
        control.step(now)
        findings = control.finding(now), refusals.finding(clock.steady())
        diagnostics.update({finding.name: finding for finding in findings})

    topic = f"{parts.fleet}mission_status"
    node.create_subscription(msg.MissionStatus, topic, hear_mission, latched())
    return Connection(
        control.driver,
        control.position,
        step,
        control.close,
        control.warning,
        control.work,
        control.refill,
    )
