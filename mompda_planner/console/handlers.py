"""The routes. Every request is judged by its headers, before any of its body is kept."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from http import HTTPStatus
from importlib.resources import files
from typing import Any

from tornado import web, websocket

from ..model.checks import MAX_FILE_BYTES
from ..model.errors import InputError
from ..report.page_parts import SHARED_SCRIPTS, SHARED_STYLES, joined
from .access import Access, RefusalError
from .service import COMMANDS, Service
from .state import as_document

MAX_JSON_BYTES = 4 * 2**20
MAX_PAGES = 32

_SCRIPTS = (
    "link.js",
    "progress.js",
    "tracks.js",
    "map.js",
    "timeline.js",
    "status.js",
    "stories.js",
    "tables.js",
    "choice.js",
    "dialogs.js",
    "tasks.js",
    "files.js",
    "orders.js",
    "zones.js",
    "main.js",
)
# By route: the type, the shared files, and the console's own.
_ASSETS = {
    "/": ("text/html", (), ("console.html",)),
    "/console.css": ("text/css", SHARED_STYLES, ("console.css",)),
    "/console.js": ("text/javascript", SHARED_SCRIPTS, _SCRIPTS),
}
_METHODS = {
    **dict.fromkeys([*_ASSETS, "/api/state", "/api/socket"], "GET"),
    **{f"/api/{name}": "POST" for name in ("tasks", "zones", "read_file", "read_zones", *COMMANDS)},
}
_UPLOADS = ("/api/read_file", "/api/read_zones")
_NEVER_DELAYED = ("/api/pause", "/api/abort")
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}
_ADVICE = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "1"}}


@dataclass
class Site:
    """What the handlers share."""

    service: Service
    access: Access
    on_page: Callable[["PageSocket"], None]
    pages: set["PageSocket"] = field(default_factory=set)
    upload: object = None  # the one request that may hold a file


class _Guarded(web.RequestHandler):
    def initialize(self, site: Site) -> None:
        self.site = site

    def set_default_headers(self) -> None:
        self.clear_header("Server")
        for name, value in _HEADERS.items():
            self.set_header(name, value)

    def compute_etag(self) -> None:
        return None

    def admit(self, protocols: str = "") -> None:
        request, access = self.request, self.site.access
        headers, path = request.headers, request.path
        access.check_address(headers.get("Host", ""), headers.get("Origin"))
        trusted = access.has_token(headers.get("Authorization", ""), protocols)
        if not (trusted and path in _NEVER_DELAYED):
            access.check_rate(request.remote_ip or "", trusted)
        if path.startswith("/api/") and not trusted:
            raise RefusalError(
                401, "give the token from the console's link: Authorization: Bearer TOKEN"
            )
        if path not in _METHODS:
            raise RefusalError(404, "there is no such route")
        if request.method != _METHODS[path]:
            raise RefusalError(405, f"this route takes {_METHODS[path]}")

    def answer(self, text: str, kind: str = "application/json") -> None:
        data = text.encode()
        self.set_header("Content-Type", f"{kind}; charset=utf-8")
        self.set_header("Content-Length", len(data))
        self.write(data)

    def refuse(self, refusal: RefusalError) -> None:
        self.set_status(refusal.status)
        for name, value in _ADVICE.get(refusal.status, {}).items():
            self.set_header(name, value)
        self.answer(json.dumps({"error": str(refusal)}) + "\n")

    def write_error(self, status_code: int, **_: Any) -> None:
        self.refuse(RefusalError(status_code, HTTPStatus(status_code).phrase.lower()))


@web.stream_request_body
class Routes(_Guarded):
    def prepare(self) -> None:
        self._body, self._refused = bytearray(), False
        is_file = self.request.path in _UPLOADS
        self._limit = MAX_FILE_BYTES if is_file else MAX_JSON_BYTES
        try:
            self.admit()
            stated = self.request.headers.get("Content-Length", "")[:20]
            self._check_size(int(stated) if stated.isdecimal() else 0)
            if is_file and self.site.upload:
                raise RefusalError(429, "another file is being read: the limit is one at a time")
            if is_file:
                self.site.upload = self
        except RefusalError as refusal:
            self._refuse_early(refusal)
            if "Expect" in self.request.headers:  # the body will not come
                self.finish()

    def data_received(self, chunk: bytes) -> None:
        if not self._refused:
            try:
                self._check_size(len(self._body) + len(chunk))
                self._body += chunk
            except RefusalError as refusal:
                self._refuse_early(refusal)

    async def get(self) -> None:
        if self._refused:
            return
        if self.request.path in _ASSETS:
            kind, shared, own = _ASSETS[self.request.path]
            texts = ((files(__package__) / "assets" / name).read_text("utf-8") for name in own)
            self.answer("\n".join([joined(*shared), *texts]), kind)
            return
        try:
            self.answer(
                await self._serve(self.request.path.removeprefix("/api/"), bytes(self._body)) + "\n"
            )
        except InputError as error:
            self.refuse(RefusalError(400, str(error)))
        except RefusalError as refusal:
            self.refuse(refusal)

    post = put = patch = delete = head = options = get

    def on_finish(self) -> None:
        if self.site.upload is self:
            self.site.upload = None

    def on_connection_close(self) -> None:
        super().on_connection_close()
        self.on_finish()

    async def _serve(self, route: str, body: bytes) -> str:
        service = self.site.service
        if route == "state":
            return as_document(service.sections())
        if route == "tasks":
            return json.dumps(service.announce(body))
        query = {name: self.get_query_arguments(name) for name in self.request.query_arguments}
        if route == "zones":
            return json.dumps(service.announce_zones(body, query))
        if route == "read_file":
            return json.dumps(await service.read_file(body, query))
        if route == "read_zones":
            return json.dumps(await service.read_zones(body, query))
        return json.dumps(await service.command(route, body))

    def _check_size(self, size: int) -> None:
        if size > self._limit:
            raise RefusalError(413, f"the body is past the limit of {self._limit // 2**20} MB")

    def _refuse_early(self, refusal: RefusalError) -> None:
        """Answer now, and discard the rest: a client that is cut off never reads the answer."""
        self._body, self._refused = bytearray(), True
        self.refuse(refusal)
        self.flush()


@web.stream_request_body
class PageSocket(_Guarded, websocket.WebSocketHandler):
    """Each message has the sections that changed. The next waits until the page has answered."""

    def prepare(self) -> None:
        self._sent: dict[str, str] = {}
        self._answered, self._written = True, True
        try:
            self.admit(self.request.headers.get("Sec-WebSocket-Protocol", ""))
            if len(self.site.pages) >= MAX_PAGES:
                raise RefusalError(503, f"the limit is {MAX_PAGES} open pages: close one")
        except RefusalError as refusal:
            self.refuse(refusal)
            self.finish()

    def data_received(self, chunk: bytes) -> None:
        """A request for a socket has no body worth keeping."""

    @property
    def ready(self) -> bool:
        return self._answered and self._written

    def select_subprotocol(self, subprotocols: list[str]) -> str | None:
        return "mompda" if "mompda" in subprotocols else None

    def open(self, *_: str, **__: str) -> None:
        self.site.pages.add(self)
        self.site.on_page(self)

    def push(self, sections: dict[str, str]) -> None:
        news = {name: text for name, text in sections.items() if self._sent.get(name) != text}
        self._sent, self._answered, self._written = sections, False, False
        with suppress(websocket.WebSocketClosedError):
            self.write_message(as_document(news)).add_done_callback(self._on_written)

    def on_message(self, message: str | bytes) -> None:
        self._answered = True

    def on_close(self) -> None:
        self.site.pages.discard(self)

    def _on_written(self, writing: Any) -> None:
        self._written = not writing.cancelled() and writing.exception() is None
