"""Who may ask, and how often."""

import base64
import hashlib
import hmac
import ipaddress
import re
import socket
import time
from collections.abc import Callable, Iterable

RATE, BURST = 50, 200  # requests a second from one address, and at once
_MOST_ADDRESSES = 1_000
_HOST = re.compile(r"(\[[0-9a-f:.]+\]|[\w.-]+)(:\d{1,5})?", re.A)
_PROTOCOL = "bearer."  # browsers can give a WebSocket no header but this one


class RefusalError(Exception):
    """A request that is not served, with its HTTP status and the reason."""

    def __init__(self, status: int, reason: str) -> None:
        super().__init__(reason)
        self.status = status


class Access:
    def __init__(
        self,
        token: str,
        host: str,
        other_names: Iterable[str] = (),
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        as_protocol = _PROTOCOL + base64.urlsafe_b64encode(token.encode()).decode().rstrip("=")
        self._digests = _digest(token), _digest(as_protocol)
        self._everywhere = host in ("0.0.0.0", "::")
        names = ["localhost", "127.0.0.1", "::1", host, *other_names]
        if self._everywhere:
            names += [socket.gethostname(), f"{socket.gethostname()}.local"]
        self._names = {name.strip().lower() for name in names}
        self._clock = clock
        self._buckets: dict[tuple[str, bool], tuple[float, float]] = {}

    def check_address(self, host: str, origin: str | None) -> None:
        """Refuse what another site's page could send, also by a name that it points at us."""
        match = _HOST.fullmatch(host.lower())
        name = match[1].strip("[]") if match else ""
        if not name or not (name in self._names or (self._everywhere and _is_address(name))):
            raise RefusalError(
                403, "the Host header is not this console's: add the name to allowed_hosts"
            )
        if origin is not None and origin.lower() not in (
            f"http://{host.lower()}",
            f"https://{host.lower()}",
        ):
            raise RefusalError(403, "requests from pages of another origin are refused")

    def has_token(self, authorization: str, protocols: str = "") -> bool:
        scheme, _, token = authorization.partition(" ")
        given = (
            token.strip() if scheme.lower() == "bearer" else "",
            protocols.rpartition(",")[2].strip(),
        )
        return any(map(hmac.compare_digest, map(_digest, given), self._digests))

    def check_rate(self, address: str, trusted: bool) -> None:
        """Those without the token are counted apart, so that they cannot shut the operator out."""
        now, key = self._clock(), (address, trusted)
        left, then = self._buckets.pop(key, (BURST, now))
        left = min(BURST, left + RATE * (now - then))
        self._buckets[key] = left - (left >= 1), now
        if len(self._buckets) > _MOST_ADDRESSES:
            del self._buckets[next(iter(self._buckets))]
        if left < 1:
            raise RefusalError(
                429, f"the limit is {RATE} requests a second: send tasks in one list"
            )


def _digest(text: str) -> bytes:
    """Digests are all of one length, so comparing them does not even tell the token's."""
    return hashlib.sha256(text.encode(errors="replace")).digest()


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True
