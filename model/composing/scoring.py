"""From a composition's plan to its score."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil

from .. import midi
from ..bars import Bar, Beat, Mark, Metre
from ..errors import IctusError
from ..input_voice import Cue, InputChord, InputNote, InputVoice, Run
from ..limits import MAX_BARS, MAX_EVENTS_IN_ALL_LAYERS, require_at_most, require_playable_length
from ..score import Layer, Score, Symbol, Track
from ..track_builder import RING_MS
from ..warp import Warp, with_landmarks_of
from .plan import Plan, Press
from .tracks import Clock, Playing

_MINUTE_MS = 60_000


def score_of(plan: Plan) -> Score:
    if not plan.symbols:
        raise IctusError("the composition has no symbols", "Add a voice, and a chord to it.")
    require_at_most(plan.size * len(plan.layers), MAX_EVENTS_IN_ALL_LAYERS, "notes in all the layers")
    channels = _channels(plan)
    clock = _clock(plan.tempos, 1)
    layers: list[Layer] = []
    written_times: list[int] = []
    for name, (speed, loudness) in plan.layers.items():
        own_clock = _clock(plan.tempos, speed)
        require_playable_length(own_clock(max(voice.length for voice in plan.voices)))
        playings = [Playing(*each, name, own_clock, loudness) for each in zip(plan.voices, channels, strict=True)]
        tracks = _tracks(plan, playings)
        # Where layers differ in their durations, the longest voice says where the bars and marks fall.
        times = max(zip(plan.voices, playings, strict=True), key=lambda each: each[0].length)[1].times_ms
        if layers:
            layers.append(with_landmarks_of(layers[0], Warp(zip(written_times, times, strict=True)), name, tracks))
        else:
            written_times = times
            layers.append(Layer(name, tracks, tuple(_bars(plan, tracks, clock)), tuple(_marks(plan, clock, times[-1]))))
    return Score(
        plan.title,
        plan.composer,
        tuple(layers),
        {event_id: Symbol(lyric=lyric) for event_id, lyric in plan.lyrics.items()},
        tuple(_input_voices(plan, layers[0].tracks, clock)),
    )


def _clock(tempos: dict[float, float], speed: float) -> Clock:
    changes = sorted(tempos) or [0.0]
    rates = [_MINUTE_MS / tempos[time] for time in changes] if tempos else [1.0]
    starts_ms = [0.0]
    for (before, after), rate in zip(pairwise(changes), rates, strict=False):
        starts_ms.append(starts_ms[-1] + (after - before) * rate)

    def clock(time: float) -> float:
        at = bisect_right(changes, time) - 1
        # Sums of thirds and tenths differ in their last digits, and must not round apart at half a millisecond.
        return round((starts_ms[at] + (time - changes[at]) * rates[at]) / speed, 4)

    return clock


def _channels(plan: Plan) -> list[int]:
    taken = {(voice.port, voice.channel) for voice in plan.voices}
    channels = []
    for voice in plan.voices:
        free = (each for each in range(midi.CHANNELS) if each != midi.DRUM_CHANNEL and (voice.port, each) not in taken)
        channel = next(free, None) if voice.channel is None else voice.channel
        if channel is None:
            raise IctusError(
                f'port {voice.port} has no free channel for the voice "{voice.name}"',
                "Give it another port, or a channel to share.",
            )
        taken.add((voice.port, channel))
        channels.append(channel)
    return channels


def _tracks(plan: Plan, playings: list[Playing]) -> tuple[Track, ...]:
    end_ms = max(playing.end_ms for playing in playings) + RING_MS
    return tuple(
        Track(voice.name, playing.builder.entries(end_ms), voice.port, voice.staff)
        for voice, playing in zip(plan.voices, playings, strict=True)
    )


def _marks(plan: Plan, clock: Clock, end_ms: int) -> Iterator[Mark]:
    for time, name in sorted(plan.marks):
        if round(clock(time)) >= end_ms:
            length = max(voice.length for voice in plan.voices)
            raise IctusError(
                f'the mark "{name}" at {time:g} is past the music', f"Give a time from 0 to below {length:g}."
            )
        yield Mark(name, round(clock(time)))


def _bars(plan: Plan, tracks: Sequence[Track], clock: Clock) -> Iterator[Bar]:
    """A bar in which the same symbols begin as in an earlier one is another pass through that bar."""
    if plan.metre is None:
        return
    quarters = Fraction(4 * plan.metre.beats, plan.metre.unit)
    count = max(ceil(round(max(voice.length for voice in plan.voices) / quarters, 6)), 1)
    require_at_most(count, MAX_BARS, "bars")
    lines_ms = [round(clock(float(number * quarters))) for number in range(count + 1)]
    contents: defaultdict[int, list[str]] = defaultdict(list)
    for track in tracks:
        for onset_ms, (event_id, _) in track.timed_entries():
            if event_id is not None:
                contents[bisect_right(lines_ms, onset_ms) - 1].append(event_id)
    indexes: dict[object, int] = {}
    passes: Counter[int] = Counter()
    index = -1
    for number, (onset_ms, end_ms) in enumerate(pairwise(lines_ms)):
        index = indexes.setdefault(tuple(contents[number]) or index, len(indexes))
        passes[index] += 1
        beats = _beats(plan.metre, number * quarters, clock)
        yield Bar(str(index + 1), index, passes[index], onset_ms, max(end_ms - onset_ms, 1), plan.metre, beats)


def _beats(metre: Metre, start: Fraction, clock: Clock) -> tuple[Beat, ...]:
    grouped = metre.units_per_beat
    quarters = Fraction(4 * grouped, metre.unit)
    return tuple(Beat(round(clock(float(start + beat * quarters))), quarters) for beat in range(metre.beats // grouped))


def _input_voices(plan: Plan, tracks: Sequence[Track], clock: Clock) -> Iterator[InputVoice]:
    onsets = [[at for at, entry in track.timed_entries() if entry.event_id is not None] for track in tracks]

    def run(press: Press, track: int, onset_ms: int, end_ms: int) -> Run:
        first, last = bisect_left(onsets[track], onset_ms), bisect_left(onsets[track], end_ms)
        if first == last or onsets[track][first] != onset_ms:
            raise IctusError(
                f'a key at {press.onset:g} starts the voice "{tracks[track].name}", which has no symbol there',
                "Let the input voice's chord begin together with a symbol of that voice.",
            )
        return Run(track, last - first, velocity="scaled", stop="stopNow")

    def chord(press: Press) -> InputChord:
        onset_ms, end_ms = round(clock(press.onset)), round(clock(press.onset + press.duration))
        notes = tuple(
            InputNote(key, Cue(tuple(run(press, track, onset_ms, end_ms) for track in voices)), Cue(stops=voices))
            for key, voices in press.keys.items()
        )
        return InputChord(press.event_id, onset_ms, end_ms - onset_ms, notes)

    return (InputVoice(name, tuple(map(chord, presses))) for name, presses in plan.input_voices if presses)
