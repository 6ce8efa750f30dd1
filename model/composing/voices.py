"""The voices of a composition, which are written from start to end."""

from collections.abc import Mapping

from ..errors import IctusError
from . import arguments
from .events import Chord, Ornament, Rest
from .plan import Plan, Press, Step, VoicePlan


class Voice:
    """One symbol after another, on one MIDI channel. `Composition.add_voice` makes it."""

    def __init__(self, plan: Plan, own: VoicePlan) -> None:
        self._plan = plan
        self._own = own

    @property
    def time(self) -> float:
        """Where the next symbol will begin."""
        return self._own.length

    def add(
        self,
        event: Chord | Rest | Ornament,
        *,
        id: str | None = None,
        lyric: str = "",
        layers: Mapping[str, Chord | Rest | Ornament] | None = None,
    ) -> str:
        """Add a symbol, and return its id. `layers` gives what it does instead in later layers, by their names."""
        self._plan.check(event, layers or {}, event)
        lyric = arguments.text("a lyric", lyric)
        event_id = self._plan.claim_id(id)
        self._plan.append(self._own, Step(event_id, event, dict(layers or {})))
        if lyric:
            self._plan.lyrics[event_id] = lyric
        return event_id

    def repeat(
        self,
        id: str,
        event: Chord | Rest | Ornament | None = None,
        *,
        layers: Mapping[str, Chord | Rest | Ornament] | None = None,
    ) -> None:
        """Play a symbol again without drawing it again: as it was the first time or, on this pass, as `event`."""
        first = self._plan.symbols.get(id) if isinstance(id, str) else None
        if first is None:
            arguments.refuse("the symbol to repeat", id, "an id that add has returned")
        played = first.event if event is None else event
        self._plan.check(played, layers or {}, first.event)
        self._plan.append(self._own, Step(id, played, {**(first.layers if event is None else {}), **(layers or {})}))


class InputVoice:
    """The keys that a live player presses in trigger mode. `Composition.add_input_voice` makes it."""

    def __init__(self, plan: Plan, presses: list[Press]) -> None:
        self._plan = plan
        self._presses = presses
        self._length = 0.0

    @property
    def time(self) -> float:
        """Where the next chord will begin."""
        return self._length

    def add(self, event: Chord | Rest, *voices: Voice) -> None:
        """Add keys to press, or a rest. A key plays what its voices have within the chord's duration, while it is down.

        A single key starts all the `voices`. Several keys start one each, in order.
        """
        if not isinstance(event, Chord | Rest):
            arguments.refuse("a symbol of an input voice", event, "a Chord or a Rest")
        keys = event.keys if isinstance(event, Chord) else ()
        numbers = tuple(map(self._number_of, voices))
        if len(numbers) != len(keys) and not (len(keys) == 1 and numbers):
            raise IctusError(
                f"{len(keys)} keys cannot start {len(numbers)} voices",
                "Give a rest no voice, a single key one or more, and several keys one each.",
            )
        if keys:
            starts = {keys[0]: numbers} if len(keys) == 1 else dict(zip(keys, zip(numbers), strict=True))
            self._presses.append(Press(self._plan.claim_id(), self._length, event.duration, starts))
        self._length += event.duration

    def _number_of(self, voice: object) -> int:
        numbers = [n for n, own in enumerate(self._plan.voices) if isinstance(voice, Voice) and voice._own is own]
        if not numbers:
            arguments.refuse("a voice to start", voice, "a voice of this composition")
        return numbers[0]
