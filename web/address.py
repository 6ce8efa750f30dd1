"""Where the view listens."""

import socket
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import urlsplit

LOOPBACK = "127.0.0.1"
_EVERYWHERE = ("0.0.0.0", "::")


class Address(NamedTuple):
    """Port 0 is any that is free."""

    host: str = LOOPBACK
    port: int = 0

    def for_a_browser(self) -> str:
        """`HOST:PORT`, with this machine's name in place of an address that stands for all of its own."""
        host = self.host
        if host in _EVERYWHERE:
            name = socket.gethostname()
            host = name if "." in name else f"{name}.local"
        return f"[{host}]:{self.port}" if ":" in host else f"{host}:{self.port}"


def parse_address(text: str) -> Address | None:
    """From `HOST`, `PORT`, `:PORT` or `HOST:PORT`, with an IPv6 host in brackets. None if it is none of these."""
    with suppress(ValueError):
        parts = urlsplit(f"//:{text}" if text.isdecimal() else f"//{text}")
        if parts.netloc and parts.netloc.endswith(text) and "@" not in text:
            return Address(parts.hostname or LOOPBACK, parts.port or 0)
    return None
