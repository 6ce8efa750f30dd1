"""Serves the live view. Each viewer has a thread that looks at the latest state, so a slow one holds up only itself."""

import gzip
import json
import os
import secrets
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from typing import Any
from urllib.parse import parse_qs, quote

from ..model.errors import IctusError, Warn
from ..perform.session.session import Session
from .address import Address
from .page import asset, page
from .view import View

MAX_CONNECTIONS = 128

_TOKEN_VARIABLE = "ICTUS_VIEW_TOKEN"
_TOKEN_BYTES = 12
_LOOK_SECONDS = 0.02
_HEARTBEAT_SECONDS = 1.0
_PATIENCE_SECONDS = 10
_CHUNK_BYTES = 1 << 16
_NOTHING_ALLOWED = "default-src 'none'; sandbox"


@contextmanager
def serving(session: Session, address: Address) -> Iterator[str]:
    """Show a session for the length of the block. Gives the URL, with its token."""
    try:
        server = _Server(address, View(session), session.notices.post)
    except (OSError, UnicodeError, TypeError) as error:
        raise IctusError(
            f"the view cannot listen on {address.host}:{address.port} ({getattr(error, 'strerror', error)})",
            "Give --view-address an address of this machine, and a port that is free.",
        ) from None
    with server:
        threading.Thread(target=server.serve_forever, args=(0.1,), name="ictus-view", daemon=True).start()
        try:
            bound = address._replace(port=server.server_address[1])
            yield f"http://{bound.for_a_browser()}/?token={quote(server.token, safe='')}"
        finally:
            server.closing.set()
            server.shutdown()


class _Server(ThreadingTCPServer):
    """Not an HTTPServer, which looks its own name up and so can hang for seconds on a network with no DNS."""

    daemon_threads = True
    request_queue_size = 32
    # On Windows this would let two programs share the port.
    allow_reuse_address = sys.platform != "win32"

    def __init__(self, address: Address, view: View, warn: Warn) -> None:
        self.address_family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
        self.view = view
        self.token = os.environ.get(_TOKEN_VARIABLE) or secrets.token_urlsafe(_TOKEN_BYTES)
        self.page = page("Ictus", asset("view.html"), ("sheet.js", "view.js"), connects=True)
        self.closing = threading.Event()
        self._warn = warn
        self._places = threading.Semaphore(MAX_CONNECTIONS)
        super().__init__(address, _Handler)

    def verify_request(self, request: Any, client_address: Any) -> bool:
        return self._places.acquire(blocking=False)

    def finish_request(self, request: Any, client_address: Any) -> None:
        try:
            super().finish_request(request, client_address)
        finally:
            self._places.release()

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A viewer that has gone is no news, and a traceback would spoil the screen."""
        if not isinstance(error := sys.exception(), OSError):
            self._warn(f"the view failed ({type(error).__name__}: {error})")


class _Handler(BaseHTTPRequestHandler):
    server: _Server
    timeout = _PATIENCE_SECONDS
    disable_nagle_algorithm = True
    server_version, sys_version = "Ictus", ""

    def do_GET(self) -> None:
        route, _, query = self.path.partition("?")
        token = parse_qs(query).get("token", [""])[0]
        if not secrets.compare_digest(token.encode(), self.server.token.encode(errors="replace")):
            self.send_error(HTTPStatus.FORBIDDEN, explain="Open the whole address that perform gave, with its token")
        elif route == "/":
            self._send("text/html", self.server.page.html.encode(), self.server.page.policy)
        elif route == "/score":
            self._send_drawing()
        elif route == "/events":
            self._stream()
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def log_message(self, format: str, *args: Any) -> None:
        """The terminal belongs to the performer."""

    def _send_drawing(self) -> None:
        gzipped = self.server.view.gzipped_drawing()
        if "gzip" in self.headers.get("Accept-Encoding", ""):
            self._send("image/svg+xml", gzipped, encoding="gzip")
        else:
            self._send("image/svg+xml", gzip.decompress(gzipped))

    def _send(self, kind: str, body: bytes, policy: str = _NOTHING_ALLOWED, encoding: str = "") -> None:
        self._begin(kind, policy)
        self.send_header("Content-Length", str(len(body)))
        if encoding:
            self.send_header("Content-Encoding", encoding)
        self.end_headers()
        # The time limit is on each write, and a symphony takes longer than that to cross a poor network.
        for start in range(0, len(body), _CHUNK_BYTES):
            self.wfile.write(body[start : start + _CHUNK_BYTES])

    def _stream(self) -> None:
        """The state goes out when it changes, and every second besides, so that a viewer can tell a dead line."""
        self._begin("text/event-stream", _NOTHING_ALLOWED)
        self.end_headers()
        sent, again_at = None, 0.0
        while not self.server.closing.wait(_LOOK_SECONDS):
            state = self.server.view.state()
            if state != sent or time.monotonic() > again_at:
                self.wfile.write(f"data: {json.dumps(state)}\n\n".encode())
                sent, again_at = state, time.monotonic() + _HEARTBEAT_SECONDS

    def _begin(self, kind: str, policy: str) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Security-Policy", f"{policy}; frame-ancestors 'none'")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.send_header("Cache-Control", "no-store")
