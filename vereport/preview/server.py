"""Serves the report to this computer alone, and tells the open pages what is happening."""

import asyncio
import contextlib
import errno
import hashlib
import json
import os
import re
import socket
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from tornado.httpserver import HTTPServer
from tornado.web import Application, HTTPError, RequestHandler
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from ..errors import StudyError

ADDRESS = "127.0.0.1"
_SCRIPT = Path(__file__).with_name("follow.js").read_text("utf-8")
_NO_PAGE_YET = (
    b'<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
    b'<link rel="icon" href="data:,">\n<title>Preview</title>\n</head>\n<body>\n</body>\n</html>\n'
)


class Site:
    """What the browsers are shown. Any thread may change it."""

    def __init__(self, port: int, root: str = "/") -> None:
        self.port, self.root, self.loop = port, root, asyncio.SelectorEventLoop()
        self.page = _NO_PAGE_YET
        self.state: dict[str, Any] = {"version": "", "working": "", "errors": [], "remarks": []}
        self.followers: set[WebSocketHandler] = set()

    @property
    def url(self) -> str:
        return f"http://{ADDRESS}:{self.port}{self.root}"

    def show(self, page: bytes, remarks: Sequence[str]) -> None:
        """A new page, which clears any mistake."""
        version = hashlib.sha256(page).hexdigest()[:16]
        self._change(page, version=version, working="", errors=[], remarks=list(remarks))

    def complain(self, errors: Sequence[str]) -> None:
        """Mistakes, over the last good page."""
        self._change(None, working="", errors=list(errors))

    def work(self, task: str) -> None:
        """Progress on a new save, which clears the mistakes of the save before."""
        self._change(None, working=f"Working on {task}…" if task else "Working…", errors=[])

    def tell(self, **changes: Any) -> None:
        """Anything else that the open pages should know."""
        self._change(None, **changes)

    def _change(self, page: bytes | None, **changes: Any) -> None:
        def apply() -> None:
            before = self.state
            self.state, self.page = before | changes, page or self.page
            if self.state == before:
                return
            for follower in list(self.followers):
                with contextlib.suppress(WebSocketClosedError):
                    follower.write_message(self.state).add_done_callback(lambda f: f.exception())

        self.loop.call_soon_threadsafe(apply)


class Local(RequestHandler):
    """Refuses other sites, and other names for this computer, by which a site could get in."""

    def initialize(self, site: Site) -> None:
        self.site = site

    def prepare(self) -> None:
        name, _, port = self.request.headers.get("Host", "").lower().partition(":")
        if name not in (ADDRESS, "localhost") or (port or "80") != str(self.site.port):
            raise HTTPError(403)
        own = f"http://{self.request.headers['Host']}"
        if self.request.headers.get("Origin", own).lower() != own.lower():
            raise HTTPError(403)

    def set_default_headers(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.set_header("Referrer-Policy", "same-origin")
        self.set_header("X-Content-Type-Options", "nosniff")
        self.set_header("X-Frame-Options", "SAMEORIGIN")


class Report(Local):
    def get(self) -> None:
        version = json.dumps(self.site.state["version"])
        script = f'<script id="vereport-preview" data-version={version}>\n{_SCRIPT}</script>\n'
        before, end, after = self.site.page.rpartition(b"</body>")
        self.write(before + script.encode() + end + after if end else after + script.encode())


class _Follower(Local, WebSocketHandler):
    def open(self, *arguments: str, **keywords: str) -> None:
        self.set_nodelay(True)
        self.site.followers.add(self)
        self.write_message(self.site.state)

    def on_message(self, message: str | bytes) -> None:
        """A page has nothing to say."""

    def on_close(self) -> None:
        self.site.followers.discard(self)


class _Nothing(Local):
    def prepare(self) -> None:
        super().prepare()
        raise HTTPError(404 if self.request.path.startswith(self.site.root) else 403)


# A pattern of the path below the site's root, its handler, and the handler's further arguments.
Route = tuple[str, type[Local], dict[str, Any]]


@contextlib.contextmanager
def serving(
    port: int | None, routes: Sequence[Route] = (("", Report, {}),), root: str = "/"
) -> Iterator[Site]:
    """Listen on the port, or on any that is free. Nothing is served outside ``root``."""
    with _listening(port or 0) as listener:
        site = Site(listener.getsockname()[1], root)
        handlers: Any = [
            (re.escape(root) + path, handler, {"site": site, **arguments})
            for path, handler, arguments in (*routes, ("changes", _Follower, {}))
        ]
        handlers.append((".*", _Nothing, {"site": site}))

        def start() -> None:
            HTTPServer(Application(handlers, log_function=lambda _: None)).add_socket(listener)

        site.loop.call_soon(start)
        thread = threading.Thread(target=site.loop.run_forever, daemon=True)
        thread.start()
        try:
            yield site
        finally:
            site.loop.call_soon_threadsafe(site.loop.stop)
            thread.join()


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((ADDRESS, port))
    except OSError as error:
        why = "is in use, perhaps by another preview"
        if error.errno != errno.EADDRINUSE:
            why = f"cannot be used ({os.strerror(error.errno or 0)})"
        raise StudyError(
            f"--port: port {port} {why}. Name another, or leave out --port to get a free one."
        ) from None
    listener.setblocking(False)
    return listener
