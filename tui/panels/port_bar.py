"""The ports with their condition, and how late the messages have been."""

from ...perform.actions import Command
from ...perform.link.protocol import PortState
from ..canvas import Canvas
from ..spans import Line, Span, shortened, spread, width_of

_CONDITIONS = {
    "open": ("●", "", "good"),
    "blocked": ("✕", " BLOCKED", "bad badge"),
    "lost": ("✕", " UNPLUGGED", "bad badge"),
    "silent": ("✕", " NO AUDIO", "bad badge"),
    "ended": ("○", " ended", "quiet"),
}
_NOTICEABLE_MS = 5
_PORTS = Command("ports")


class PortBar(Canvas):
    def draw(self) -> list[Line]:
        ports, lateness = self.session.ports, self.session.monitor.lateness()
        late = [
            Span("  late ", "quiet"),
            Span(f"{lateness.median_ms:.1f} ms"),
            Span(" worst ", "quiet"),
            Span(f"{lateness.worst_ms:.1f}", "warning" if lateness.worst_ms > _NOTICEABLE_MS else ""),
        ]
        room = self.size.width - width_of(late)
        # Names give way, so that no port's condition is ever pushed off the line.
        lines = (_ports(ports, name_width) for name_width in (60, 40, 30, 22, 16, 12, 8, 4))
        line = next((line for line in lines if width_of(line) <= room), None) or _ports(ports, 0)
        return [spread(line, late, self.size.width)]


def _ports(ports: tuple[PortState, ...], name_width: int) -> Line:
    line = []
    for direction, nothing in (("in", "keyboard only  "), ("out", "none")):
        line.append(Span(f"{direction} ", "quiet", _PORTS))
        chosen = [port for port in ports if port.direction == direction]
        for port in chosen:
            sign, words, inks = _CONDITIONS[port.condition]
            name = f" {shortened(port.name, name_width)}{words}"
            line += [Span(sign, inks, _PORTS), Span(name, inks if words else "", _PORTS), Span("  ")]
        if not chosen:
            line.append(Span(nothing, "", _PORTS))
    return line
