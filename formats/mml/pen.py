"""Where the next note goes: the part, the bar and the place in it."""

from collections.abc import Callable
from fractions import Fraction

from ...model.limits import MAX_BARS, require_at_most
from .song import Event, Part, Pitch, Position, Song


class Pen:
    """Notes outside any bar are barred by the metre, and tied over the barlines."""

    def __init__(self, song: Song) -> None:
        self.song = song
        self.part = Part("")
        self.bar: int | None = None
        self.quarters = Fraction(0)
        self.together = 0
        """How many chords the pen is inside."""
        self._parts = {("", ""): self.part}
        self._flowing = False
        self._voice = 0
        self._waiting: list[Callable[[Position], None]] = []

    @property
    def events_in_bar(self) -> list[Event]:
        return [] if self.bar is None else self.part.bars[self.bar]

    def take_up(self, instrument: str, staff: str) -> Part:
        """Go on in another part. Whatever was set for a part before it had a name or any music is kept."""
        if (instrument, staff) not in self._parts:
            if not self.part.bars and self.part.instrument in ("", instrument):
                self._parts = {key: part for key, part in self._parts.items() if part is not self.part}
                self.part.instrument = instrument
            else:
                self.part = Part(instrument)
            self._parts[instrument, staff] = self.part
        self.part = self._parts[instrument, staff]
        self.bar = None
        return self.part

    def open_bar(self, number: int | None, *, flowing: bool = False) -> int:
        """A bar that the part has already filled gets a further voice."""
        if self.part not in self.song.parts:
            self.song.parts.append(self.part)
        self.bar = self.part.last_bar + 1 if number is None else number
        require_at_most(self.bar, MAX_BARS, "bars")
        self.part.last_bar = max(self.part.last_bar, self.bar)
        events = self.part.bars.setdefault(self.bar, [])
        self._voice = events[-1].voice + 1 if events else 0
        self._flowing = flowing
        self.quarters = Fraction(0)
        self.arrive()
        return self.bar

    def close_bar(self) -> None:
        if self.bar is not None and not self.events_in_bar:
            self.arrive()
        self.bar = None

    def on_arrival(self, action: Callable[[Position], None]) -> None:
        """Do something at the next note or bar, whichever comes first. An open bar never says where it ends."""
        self._waiting.append(action)

    def arrive(self) -> Position:
        full = self.bar is not None and self._flowing and self.quarters >= self.song.full_quarters(self.bar)
        bar = self.open_bar(None, flowing=True) if self.bar is None or (full and not self.together) else self.bar
        position = Position(bar, self.quarters)
        waiting, self._waiting = self._waiting, []
        for action in waiting:
            action(position)
        return position

    def finish(self) -> None:
        """Let what still waits happen where the music ends."""
        self.bar, self._flowing = self.part.last_bar if self.part.bars else None, False
        if self.bar is not None:
            self.arrive()

    def write(self, pitch: Pitch | None, quarters: Fraction, accent: float | None) -> None:
        previous = None
        while quarters:
            position = self.arrive()
            room = self.song.full_quarters(position.bar) - position.quarters
            length = min(quarters, room) if self._flowing and not self.together else quarters
            event = self._event(position, length, pitch, accent)
            if previous and pitch:
                previous.tied_to = event
            previous = event
            self.quarters += length
            quarters -= length

    def _event(self, position: Position, quarters: Fraction, pitch: Pitch | None, accent: float | None) -> Event:
        events = self.events_in_bar
        if pitch and self.together:
            for event in reversed(events[-16:]):
                if (event.position, event.quarters, event.voice) == (position, quarters, self._voice) and event.pitches:
                    event.pitches.append(pitch)
                    return event
        event = Event(position, quarters, [pitch] if pitch else [], self._voice, accent)
        events.append(event)
        self.part.events.append(event)
        return event
