"""Trigger mode where the score has input voices: each notated key starts and stops its own runs of symbols."""

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from operator import attrgetter
from typing import TYPE_CHECKING

from ...model import midi
from ...model.controllers import BEND_RANGE, value_of
from ...model.input_voice import Controls, Run
from ...model.timeline import NOTE_OFFS, NOTE_ONS
from ..engine.compiled import NO_ROW, CuedChord, CuedKey, CuedRun
from ..engine.cursor import Cursor, Touch
from .mode import PAD_RELEASE_MS, Hit, Mode

if TYPE_CHECKING:
    from ..engine.performance import Performance

_CONTROLLERS = {
    "modulation": midi.MODULATION, "volume": midi.VOLUME, "expression": midi.EXPRESSION, "timbre": 71,
    "brightness": 74, "effects": 91, "tremolo": 92, "chorus": 93, "celeste": 94, "phaser": 95,
}  # fmt: skip
_onset = attrgetter("onset_ms")


@dataclass(slots=True)
class _Running:
    strand: Cursor
    cued: CuedRun
    onset_ms: int
    speed: float


class InputVoices(Mode):
    """Runs are strands, at their own speed. The playhead keeps the place, and plays the tracks that no key starts.

    A press counts if its key is still due in the chord under way, or is in the next. Space plays a whole chord.
    """

    summary = "Each notated key starts its own music."
    reads_keys = True
    follows_tempo = True

    def __init__(self, performance: "Performance") -> None:
        super().__init__(performance)
        self._chord: CuedChord | None = None
        self._due: list[CuedKey] = []
        self._down: dict[Hashable, tuple[float, list[CuedKey]]] = {}
        self._unreleased: list[CuedKey] = []
        self._running: dict[int, _Running] = {}
        self._wheel = 0.0

    @property
    def lead(self) -> Sequence[int]:
        return [number for number, track in enumerate(self.performance.layer.tracks) if track.cued]

    def step_from(self, score_ms: int) -> int | None:
        chords = self.performance.layer.cued_chords
        index = bisect_left(chords, score_ms, key=_onset)
        return chords[index].onset_ms if index < len(chords) else None

    def step_before(self, score_ms: int) -> int | None:
        chord = self._chord_before(score_ms)
        return None if chord is None else chord.onset_ms

    def admits(self, row: int) -> bool:
        layer = self.performance.layer
        return not layer.tracks[layer.track_of(row)].cued

    def expected(self) -> tuple[tuple[str, ...], tuple[int, ...]]:
        chord = self._next_chord()
        keys = self._due or (chord.keys if chord else ())
        return chord.event_ids if chord else (), tuple(key.key for key in keys)

    def press(self, hit: Hit) -> bool:
        performance = self.performance
        keys = [key for key in self._due if key.key == hit.key]
        chord = None if keys else self._next_chord()
        if chord:
            keys = [key for key in chord.keys if hit.key in (None, key.key)]
        if not keys:
            return False
        if chord:
            performance.reach(chord.onset_ms)
            if any(track.steps and not track.cued for track in performance.layer.tracks):
                performance.tap(chord.onset_ms)
            self._chord, self._due = chord, list(chord.keys)
            self._release([key for key in self._unreleased if key.end_ms <= chord.onset_ms])
            self._unreleased = [key for key in self._unreleased if key.end_ms > chord.onset_ms]
        self._due = [key for key in self._due if key not in keys]
        for key in keys:
            self._stop(key.press_stops, inf)
            for cued in key.press_starts:
                self._start(cued, cued.run.speed, _touch(cued.run, hit.velocity))
        if hit.control is None:
            self._unreleased += keys
        else:
            self._down[hit.control] = performance.now_ms, keys
        self.holds_ending = bool(self._down)
        if chord:
            performance.strike()
        return True

    def release(self, control: Hashable) -> None:
        if control not in self._down:
            return
        performance = self.performance
        pressed_ms, keys = self._down.pop(control)
        if performance.now_ms - pressed_ms < PAD_RELEASE_MS:
            self._unreleased += keys
        else:
            self._pass_over(max(key.end_ms for key in keys))
            self._release(keys)
        self.holds_ending = bool(self._down)
        performance.flush()
        performance.plan()

    def leave_passage(self) -> None:
        self._chord, self._due, self._unreleased = None, [], []
        self._down.clear()
        self._running.clear()
        self.holds_ending = False

    change_layer = interrupt = leave_passage

    def _chord_before(self, score_ms: int) -> CuedChord | None:
        chords = self.performance.layer.cued_chords
        index = bisect_left(chords, score_ms, key=_onset)
        return chords[index - 1] if index else None

    def _next_chord(self) -> CuedChord | None:
        gate_ms = self.performance.next_gate()
        return None if gate_ms is None else self._chord_before(gate_ms + 1)

    def _pass_over(self, end_ms: int) -> None:
        """A key let go before the keys notated under it were played: they stop what they would, and start nothing."""
        performance = self.performance
        while (chord := self._next_chord()) and performance.frontier_ms <= chord.onset_ms < end_ms:
            self._chord, self._due = chord, []
            for key in chord.keys:
                self._stop(key.press_stops + (key.release_stops if key.end_ms <= end_ms else ()), inf)
            performance.reach(chord.onset_ms)
            performance.tempo.interrupt()
            performance.strike()

    def _release(self, keys: Iterable[CuedKey]) -> None:
        for key in keys:
            # In legato the next key has already started its runs, and they are not this key's to stop.
            self._stop(key.release_stops, key.end_ms)
            for cued in key.release_starts:
                self._start(cued, 1, None)

    def _start(self, cued: CuedRun, speed: float, touch: Touch | None) -> None:
        performance = self.performance
        entries, track, sound = performance.layer.entries, cued.run.track, performance.sound
        performance.strands.cut([strand for strand in performance.strands.running if strand.track == track])
        sound.release([note for note in sound.notes if note.sent.track == track])
        onset_ms, end_ms = entries.onsets[cued.entries.start], entries.ends[cued.entries.stop - 1]
        strand = performance.strands.add(self._rows(cued), onset_ms, end_ms, self._rate(track, speed))
        strand.track, strand.touch = track, touch
        strand.release_ms = -inf if cued.run.pedal else inf
        self._running[track] = _Running(strand, cued, onset_ms, speed)

    def _rows(self, cued: CuedRun) -> Sequence[int]:
        """A run's rows, less the noteOffs that its pedal option holds back."""
        layer = self.performance.layer
        rows, every = layer.rows, range(layer.entries.rows[cued.entries.start], layer.entries.rows[cued.entries.stop])
        if cued.run.pedal is None:
            return every
        ends = [rows.partners[row] for row in every if rows.kinds[row] == NOTE_ONS]
        last_ms = max((inf if row == NO_ROW else rows.times[row] for row in ends), default=0)
        held_from_ms = last_ms if cued.run.pedal == "holdLast" else 0
        return [row for row in every if rows.kinds[row] != NOTE_OFFS or rows.times[row] < held_from_ms]

    def _stop(self, tracks: Iterable[int], started_before_ms: float) -> None:
        performance = self.performance
        for running in filter(None, map(self._running.get, tracks)):
            strand, rule = running.strand, running.cued.run.stop
            if strand not in performance.strands.running or running.onset_ms >= started_before_ms:
                continue
            position_ms = strand.position(performance.now_ms)
            if rule == "stopNow":
                performance.strands.cut([strand])
            elif rule == "stopChord":
                entry = performance.layer.entries.at(position_ms, running.cued.entries)
                strand.limit_ms = min(strand.limit_ms, inf if entry is None else performance.layer.entries.ends[entry])
            elif rule == "fade":
                rows = performance.layer.rows
                later = (row for row in strand.sequence[strand.index :] if rows.kinds[row] == NOTE_ONS)
                strand.touch = _fading(strand.touch, sorted({rows.times[row] for row in later}), rows.times)

    def _rate(self, track: int, speed: float) -> float:
        controls = self._controls().get(track)
        bent = controls.speed_deviation**self._wheel if controls and controls.pitch_wheel == "speed" else 1
        return max(float(self.performance.settings.speed * speed * bent), 0.001)

    def _controls(self) -> Mapping[int, Controls]:
        """Those of the chord under way, or after a jump those of the last chord before the place."""
        chord = self._chord or self._chord_before(self.performance.frontier_ms)
        return chord.controls if chord else {}

    def thru(self, message: bytes) -> Iterator[tuple[int, bytes]]:
        kind = message[0] & 0xF0
        if kind == midi.CONTROL and message[1] != midi.MODULATION:
            yield from super().thru(message)
            return
        if kind == midi.BEND:
            self._turn_wheel(value_of(message) / midi.BEND_CENTRE - 1)
        for track, controls in self._controls().items():
            if not 0 <= track < len(self.performance.layer.tracks):
                continue
            if kind == midi.BEND:
                yield from ((track, each) for each in self._bend(track, controls, message))
            elif target := controls.mod_wheel if kind == midi.CONTROL else controls.pressure:
                yield from ((track, each) for each in _mapped(target, controls, message[-1]))

    def _turn_wheel(self, wheel: float) -> None:
        self._wheel = wheel
        for track, running in self._running.items():
            running.strand.set_rate(self._rate(track, running.speed), self.performance.now_ms)

    def _bend(self, track: int, controls: Controls, message: bytes) -> Iterator[bytes]:
        sound = self.performance.sound
        if controls.pitch_wheel == "pan":
            reach = 127 - controls.pan_origin if self._wheel > 0 else controls.pan_origin
            yield midi.control(0, midi.PAN, min(max(round(controls.pan_origin + self._wheel * reach), 0), 127))
        elif controls.pitch_wheel == "pitch":
            semitones = min(max(controls.pitch_wheel_deviation, 0), 127)
            ranges = (sound.channels[place].parameters.get(BEND_RANGE, {}) for place in sound.mixer.channels_of(track))
            if any(entries.get(midi.DATA_ENTRY) != semitones for entries in ranges):
                yield from (
                    midi.control(0, *pair) for pair in ((midi.RPN, 0), (midi.RPN_FINE, 0), (midi.DATA_ENTRY, semitones))
                )
            yield message


def _mapped(target: str, controls: Controls, value: int) -> Iterator[bytes]:
    if target in ("aftertouch", "channelPressure"):
        yield bytes((midi.CHANNEL_PRESSURE, value))
    elif target in _CONTROLLERS:
        if target == "volume":
            value = round(controls.min_volume + value * (controls.max_volume - controls.min_volume) / 127)
        yield midi.control(0, _CONTROLLERS[target], min(max(value, 0), 127))


def _touch(run: Run, velocity: int | None) -> Touch | None:
    """Moritz's rules. A keyboard hardly gives less than 20, so the rest of its range is stretched over the whole."""
    if run.velocity is None or velocity is None:
        return None
    played = min(max(round(max(velocity - 20, 0) * 127 / 107), run.min_velocity), 127)
    if run.velocity == "scaled":
        return lambda _track, _row, written: written * played // 64
    if run.velocity == "shared":
        return lambda _track, _row, written: written // 2 + (played + 1) // 2
    return lambda _track, _row, written: played


def _fading(touch: Touch | None, moments: list[int], times: Sequence[int]) -> Touch:
    """Velocities that fall in even steps over the moments that remain."""

    def faded(track: int, row: int, written: int) -> float:
        left = len(moments) - bisect_left(moments, times[row])
        return (touch(track, row, written) if touch else written) * left / (len(moments) + 1)

    return faded
