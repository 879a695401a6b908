"""How a simulated world departs from what was announced."""

from dataclasses import dataclass

from ..agent.settings import AgentSettings
from ..model.settings import check_ranges, setting

PATIENCE = 60.0  # seconds of standstill with work to do, after which a live mission has failed


@dataclass(frozen=True)
class Conditions:
    """Each field is a parameter of sim_fleet, and a flag of `mompda simulate`."""

    seed: int = setting(0, "Seed of the noise, loss and delay.", 0, 2**53)
    rate_noise: float = setting(0.0, "The share by which true growth rates may differ.", 0, 0.99)
    speed_noise: float = setting(0.0, "The share by which true speeds may differ.", 0, 0.99)
    message_loss: float = setting(0.0, "The share of messages that is lost, each way.", 0, 0.99)
    message_delay: float = setting(0.0, "Seconds by which a message may be delayed.", 0, 1e6)
    status_period: float = setting(0.5, "Seconds between a robot's reports.", 0.001, 1e6)
    measure_period: float = setting(5.0, "Seconds between measurements of the demands.", 0.001, 1e6)
    drain_noise: float = setting(
        0.0, "The share by which batteries' true drain may differ.", 0, 0.99
    )
    energy_margin: float = setting(AgentSettings.energy_margin, "As robot_agent's.", 1, 100)

    def __post_init__(self) -> None:
        check_ranges(self)
