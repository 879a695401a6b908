"""The console's parameters."""

import re
from dataclasses import dataclass

from ..model.errors import InputError
from ..model.settings import check_ranges, setting


@dataclass(frozen=True)
class ConsoleSettings:
    host: str = setting("127.0.0.1", "The address to listen on; 0.0.0.0 for every network.")
    port: int = setting(8080, "The port to listen on; 0 for any free one.", 0, 65535)
    token: str = setting("", "What every request must bear; empty for a random one.")
    allowed_hosts: str = setting("", "Other names by which it is reached, with commas between.")
    frame_id: str = setting("map", "The frame of every position.")
    scenario: str = setting("", "A scenario file whose name and origin to use; empty for none.")
    origin: tuple[float, ...] = setting(
        (), "The latitude and longitude of (0, 0), for tasks in degrees."
    )

    def __post_init__(self) -> None:
        check_ranges(self)
        if not self.host.strip():
            raise InputError("host must not be empty: give 127.0.0.1, or 0.0.0.0 for every network")
        if not re.fullmatch("[!-~]{0,500}", self.token):
            raise InputError(
                "token must be up to 500 ASCII letters, digits and signs, with no space"
            )
        if len(self.origin) not in (0, 2):
            raise InputError("origin must be [latitude, longitude]")
