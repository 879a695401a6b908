"""The connection to an MQTT broker, which paho keeps up on a thread of its own."""

import os
import ssl
import sys
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from paho.mqtt import client as mqtt

from ...model.errors import InputError
from ..settings import PASSWORD_VARIABLE, AgentSettings
from .orders import new_id

_PORTS = {"mqtt": 1883, "mqtts": 8883}
_KEEP_ALIVE = 5  # seconds; a broker that hangs is noticed within twice that
_LONGEST_RECONNECT_DELAY = 2  # seconds
_LAST_SEND_TIMEOUT = 1.0  # seconds
_BACKLOG = 1_000  # messages; each state holds all that the earlier ones did
_LONGEST_PASSWORD = 65_535  # bytes, in MQTT


class Message(NamedTuple):
    topic: str
    payload: bytes
    retained: bool  # the broker kept it from before we subscribed


class Broker:
    """`trouble` says why there is no connection. What is published without one is dropped."""

    def __init__(self, settings: AgentSettings, topics: Mapping[str, int]) -> None:
        """Connect, and subscribe to `topics`, each at its quality of service."""
        scheme, host, port = _address(settings.broker)
        self._name, self._topics = f"the broker {settings.broker}", list(topics.items())
        self.trouble = f"there is no connection to {self._name} yet"
        self._is_refused = False  # by the broker, or by us, which says more than its hanging up
        self._heard: deque[Message] = deque(maxlen=_BACKLOG)
        self._last_sent: Any = None
        self._client = client = _new_client(f"mompda-{new_id()}")
        if scheme == "mqtts":
            client.tls_set_context(_tls_context(settings))
        elif settings.ca_file or settings.cert_file or settings.key_file:
            raise InputError(
                "ca_file, cert_file and key_file are for TLS: write broker as mqtts://"
            )
        if settings.username:
            client.username_pw_set(settings.username, _password(settings))
        elif settings.password_file:
            raise InputError("password_file needs a username")
        client.on_connect, client.on_connect_fail = self._connected, self._unreachable
        client.on_disconnect, client.on_message = self._disconnected, self._hear
        client.reconnect_delay_set(1, _LONGEST_RECONNECT_DELAY)
        client.connect_async(host, port, _KEEP_ALIVE)
        client.loop_start()

    def publish(self, topic: str, text: str) -> None:
        if not self.trouble:
            self._last_sent = self._client.publish(topic, text)

    def receive(self) -> Iterator[Message]:
        for _ in range(len(self._heard)):
            yield self._heard.popleft()

    def close(self) -> None:
        if self._last_sent and not self.trouble:
            with suppress(RuntimeError, ValueError):  # the connection has just gone
                self._last_sent.wait_for_publish(_LAST_SEND_TIMEOUT)
        self._client.disconnect()

    def _connected(self, client: Any, _data: Any, _flags: Any, code: Any, *_: Any) -> None:
        self._is_refused = code != 0
        if code == 0:
            client.subscribe(self._topics)
            self.trouble = ""
        else:
            reason = mqtt.connack_string(code).rstrip(".")
            self.trouble = f"{self._name} refuses us ({reason}): check username and the password"

    def _unreachable(self, *_: Any) -> None:
        error = sys.exception()  # paho calls this while it handles the error, and passes none
        self._is_refused = isinstance(error, ssl.SSLCertVerificationError)
        if isinstance(error, ssl.SSLCertVerificationError):
            self.trouble = f"{self._name} is not trusted ({error.verify_message}): check ca_file"
        else:
            self.trouble = f"there is no connection to {self._name}: {_cause(error)}"

    def _disconnected(self, *_: Any) -> None:
        if not self.trouble:
            self.trouble = f"there is no connection to {self._name}: it was lost"
        elif not self._is_refused:
            self.trouble = (
                f"there is no connection to {self._name}: it hangs up at once. Check whether it "
                "wants mqtts://, or a cert_file"
            )

    def _hear(self, _client: Any, _data: Any, message: Any) -> None:
        self._heard.append(Message(message.topic, message.payload, bool(message.retain)))


def _new_client(identity: str) -> Any:
    paho: Any = mqtt
    if hasattr(paho, "CallbackAPIVersion"):
        return paho.Client(paho.CallbackAPIVersion.VERSION2, identity)
    return paho.Client(identity)  # paho 1.6, as in Ubuntu 24.04


def _address(url: str) -> tuple[str, str, int]:
    """Return the scheme, host and port. No error quotes the text, which may hold a password."""
    with suppress(ValueError):
        parts = urlsplit(url)
        is_plain = parts.path in ("", "/") and not parts.query and parts.port != 0
        if parts.scheme in _PORTS and parts.hostname and is_plain:
            parts.hostname.encode("idna")  # on paho's thread, the error would end that
            return parts.scheme, parts.hostname, parts.port or _PORTS[parts.scheme]
    raise InputError("the vda5050 driver needs broker, as mqtt://HOST:PORT or mqtts://HOST:PORT")


def _password(settings: AgentSettings) -> bytes | None:
    if not settings.password_file:
        return os.environb.get(PASSWORD_VARIABLE.encode())
    try:
        with Path(settings.password_file).expanduser().open("rb") as file:
            password = file.read(_LONGEST_PASSWORD + 1)
    except OSError as error:
        # The path is left out, in case the password itself was given in its place.
        raise InputError(f"password_file cannot be read: {_cause(error)}") from None
    password = password.removeprefix(b"\xef\xbb\xbf").rstrip(b"\r\n")
    if not password or b"\n" in password or len(password) > _LONGEST_PASSWORD:
        raise InputError("password_file must hold the password alone, on one line")
    return password


def _tls_context(settings: AgentSettings) -> ssl.SSLContext:
    ca_file, cert_file, key_file = (
        Path(name).expanduser() if name else None
        for name in (settings.ca_file, settings.cert_file, settings.key_file)
    )
    try:
        context = ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise InputError(f"ca_file: {ca_file} is no PEM certificate: {_cause(error)}") from None
    if key_file and not cert_file:
        raise InputError("key_file needs a cert_file")
    if cert_file:
        try:
            context.load_cert_chain(cert_file, key_file, password="")  # or it would prompt for one
        except OSError as error:
            raise InputError(
                f"cert_file: {cert_file} and {key_file or 'the key in it'} are no PEM certificate "
                f"with its unencrypted key: {_cause(error)}"
            ) from None
    return context


def _cause(error: BaseException | None) -> str:
    return getattr(error, "reason", None) or getattr(error, "strerror", None) or str(error)
