"""The web server, on a thread of its own."""

import asyncio
import json
import secrets
import threading
import time
from contextlib import suppress
from typing import Any
from urllib.parse import quote

from tornado import httpserver, iostream, netutil, web

from ..model.checks import MAX_FILE_BYTES
from ..model.errors import InputError
from .access import Access
from .handlers import PageSocket, Routes, Site
from .service import Service
from .settings import ConsoleSettings

MAX_CONNECTIONS = 128  # besides the pages' sockets
_PUSH_PERIOD = 0.2  # seconds at least
_PUSH_LOAD = 0.05  # of one core, at most: a large mission is pushed less often
_SLOWEST_PUSH = 1.0  # seconds
_IDLE, _BODY_WITHIN, _PING = 30.0, 120.0, 20.0  # seconds


class _HttpServer(httpserver.HTTPServer):
    """When it is full the oldest connection goes, so that idle ones cannot shut anyone out."""

    streams: dict[iostream.IOStream, None]

    def handle_stream(self, stream: iostream.IOStream, address: Any) -> None:
        self.streams = {other: None for other in self.streams if not other.closed()}
        if len(self.streams) >= MAX_CONNECTIONS:
            oldest = next(iter(self.streams))
            body = json.dumps({"error": f"the limit is {MAX_CONNECTIONS} connections"})
            head = f"HTTP/1.1 503 Service Unavailable\r\nContent-Length: {len(body)}\r\n\r\n"
            with suppress(OSError):
                oldest.socket.send((head + body).encode())
            oldest.close()
        self.streams[stream] = None
        super().handle_stream(stream, address)


class Server:
    def __init__(self, service: Service, settings: ConsoleSettings) -> None:
        token, host = settings.token or secrets.token_urlsafe(24), settings.host.strip()
        try:
            self._sockets = netutil.bind_sockets(settings.port, host, backlog=MAX_CONNECTIONS)
        except (OSError, UnicodeError) as error:
            raise InputError(
                f"the console cannot listen on {host}, port {settings.port}: "
                f"{getattr(error, 'strerror', error)}. Choose another host or port"
            ) from None
        self.port: int = self._sockets[0].getsockname()[1]
        name = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(
            host, f"[{host}]" if ":" in host else host
        )
        # Browsers send nothing after the '#', so the token stays out of proxies' logs.
        self.link = f"http://{name}:{self.port}/#token={quote(token, safe='')}"
        access = Access(token, host, settings.allowed_hosts.split(","))
        self._site = Site(service, access, self._welcome)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=lambda: asyncio.run(self._serve()), daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join(2 * _SLOWEST_PUSH)

    async def _serve(self) -> None:
        shared = {"site": self._site}
        application = web.Application(
            [("/api/socket", PageSocket, shared), (".*", Routes, shared)],
            websocket_max_message_size=100,
            websocket_ping_interval=_PING,
            log_function=lambda _: None,
        )
        self._http = _HttpServer(
            application,
            max_body_size=16 * MAX_FILE_BYTES,  # the routes refuse sooner, and say why
            idle_connection_timeout=_IDLE,
            body_timeout=_BODY_WITHIN,
        )
        self._http.streams = {}
        self._http.add_sockets(self._sockets)
        while not self._closing.is_set():
            start = time.thread_time()
            if pages := [page for page in self._site.pages if page.ready]:
                sections = self._site.service.sections()
                for page in pages:
                    page.push(sections)
            await asyncio.sleep(
                min(_SLOWEST_PUSH, max(_PUSH_PERIOD, (time.thread_time() - start) / _PUSH_LOAD))
            )
        self._http.stop()
        for page in list(self._site.pages):
            page.close(1001, "the console is shutting down")
        await self._http.close_all_connections()

    def _welcome(self, page: PageSocket) -> None:
        self._http.streams.pop(getattr(page.ws_connection, "stream", None), None)  # type: ignore[arg-type]
