"""The latest MIDI messages, in and out, in words."""

from ...model import midi
from ...perform.link.protocol import Traffic
from ...perform.session.session import Session
from ..canvas import Canvas
from ..spans import Line, Span

_SYSTEM_MESSAGES = {0xF2: "song position", 0xFA: "start", 0xFB: "continue", 0xFC: "stop", 0xFF: "reset"}
_CLOCK_AND_SENSING = (b"\xf8", b"\xfe")


class MidiMonitor(Canvas):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.border_title = "MIDI  second, port:channel"

    def draw(self) -> list[Line]:
        traffic = [row for row in self.session.monitor.recent() if row.message not in _CLOCK_AND_SENSING]
        return [_line(row) for row in traffic[-self.size.height :]]


def _line(row: Traffic) -> Line:
    channel = f":{(row.message[0] & 0x0F) + 1}" if row.message[0] < 0xF0 else ""
    ink = "accent" if row.direction == "in" else "" if midi.is_note_on(row.message) else "quiet"
    return [
        Span(f"{row.time_ms / 1000:7.2f} ", "quiet"),
        Span(f"{row.direction:3} {row.port + 1}{channel:3} {in_words(row.message)}", ink),
    ]


def in_words(message: bytes) -> str:
    match message[0] & 0xF0, *message[1:]:
        case 0x80 | 0x90, key, velocity:
            return f"on  {midi.key_name(key):4} {velocity}" if midi.is_note_on(message) else f"off {midi.key_name(key)}"
        case 0xA0, key, pressure:
            return f"touch {midi.key_name(key)} {pressure}"
        case 0xB0, number, value:
            return f"cc  {number:<4} {value}"
        case 0xC0, number:
            return f"program {number + 1}"
        case 0xD0, pressure:
            return f"pressure {pressure}"
        case 0xE0, low, high:
            return f"bend {(high << 7 | low) - 8192:+}"
        case _:
            return (
                f"sysex, {len(message)} bytes"
                if message[0] == 0xF0
                else _SYSTEM_MESSAGES.get(message[0], message.hex(" "))
            )
