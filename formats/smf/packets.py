"""The F0 and F7 events of a track, made into whole messages."""

from collections.abc import Iterator

from ...model import midi
from ...model.tally import Tally
from .sequence import Event


class Packets:
    """F0 begins a sysex. F7 goes on with one that is unfinished, or else wraps messages of any kind."""

    def __init__(self, tally: Tally) -> None:
        self._tally = tally
        self._open = bytearray()
        self._tick = 0
        self._place = ""

    def begin(self, tick: int, data: bytes, place: str) -> Iterator[Event]:
        """`data` is what follows the F0."""
        yield from self.finish()
        yield from self.go_on(tick, bytes([midi.SYSEX]) + data, place)

    def go_on(self, tick: int, data: bytes, place: str) -> Iterator[Event]:
        position = 0
        while position < len(data):
            if not self._open:
                self._tick, self._place = tick, place
            if self._open or data[position] == midi.SYSEX:
                end = data.find(midi.END_OF_SYSEX, position) + 1 or len(data)
                self._open += data[position:end]
                if self._open[-1] == midi.END_OF_SYSEX:
                    yield from self._close()
            else:
                end = position + midi.length_of(data[position])
                yield from self._checked(data[position:end])
            position = end

    def finish(self) -> Iterator[Event]:
        """A device that is never sent the F7 takes all that follows for part of the sysex."""
        if self._open:
            self._tally.add("a system exclusive message has no closing F7, so one is added", self._place)
            self._open.append(midi.END_OF_SYSEX)
            yield from self._close()

    def _close(self) -> Iterator[Event]:
        message, self._open = bytes(self._open), bytearray()
        yield from self._checked(message)

    def _checked(self, message: bytes) -> Iterator[Event]:
        if midi.fault_in(message) or message[0] == midi.END_OF_SYSEX:
            self._tally.add("bytes that are not a whole MIDI message are left out", self._place)
        else:
            yield Event(self._tick, message)
