"""Moritz's repeats: a list of spans of written time, played one after another."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from ....model import midi
from ....model.bars import Bar, Mark
from ....model.controllers import Controllers
from ....model.definition import Definition, silence
from ....model.limits import MAX_BARS, MAX_EVENTS, require_at_most, require_playable_length
from ....model.score import Entry, Layer, Track
from ....model.text import one_line
from ....model.timeline import ENVELOPES, SWITCHES, messages_in
from ...xml import Element
from ..names import fault, integer, score_elements
from ..sizes import require_few_enough_messages, track_messages

_OPEN_END_MS = 10**9


class Region(NamedTuple):
    """`start_ms` and `end_ms` are times of the first layer, as written."""

    name: str
    start_ms: int
    end_ms: int
    interpretation: int
    element: Element


class _Ruler:
    """A written track, with the onsets of its entries."""

    def __init__(self, track: Track) -> None:
        self.entries = track.entries
        self.onsets = [0, *accumulate(entry.definition.duration_ms for entry in track.entries)]
        self._messages_before = [0, *accumulate(track_messages(track))]
        self._settings = sorted(
            (onset_ms + offset_ms, rank, order, message)
            for onset_ms, entry in track.timed_entries()
            for order, (offset_ms, rank, message) in enumerate(messages_in(entry.definition))
            if rank in (SWITCHES, ENVELOPES) and message[0] < midi.SYSEX
        )
        self.controllers_before = cache(self._controllers_before)

    def time_like(self, other: "_Ruler", time_ms: int) -> int:
        """The time in this layer of the place that is at `time_ms` in another."""
        index = bisect_right(other.onsets, time_ms) - 1
        if index >= min(len(self.entries), len(other.entries)):
            return self.onsets[-1]
        share = (time_ms - other.onsets[index]) / other.entries[index].definition.duration_ms
        return self.onsets[index] + round(share * self.entries[index].definition.duration_ms)

    def _controllers_before(self, time_ms: int) -> list[Controllers]:
        channels = [Controllers(channel) for channel in range(midi.CHANNELS)]
        for *_, message in self._settings[: bisect_left(self._settings, (time_ms,))]:
            channels[message[0] & 0x0F].apply(message)
        return channels

    def size_between(self, from_ms: int, to_ms: int) -> tuple[int, int]:
        """How many entries reach into a span, and how many messages they hold."""
        first = bisect_right(self.onsets, from_ms) - 1
        end = max(min(bisect_left(self.onsets, to_ms), len(self.entries)), first)
        return end - first, self._messages_before[end] - self._messages_before[first]

    def between(self, from_ms: int, to_ms: int) -> Iterator[Entry]:
        for index in range(bisect_right(self.onsets, from_ms) - 1, len(self.entries)):
            onset_ms = self.onsets[index]
            if max(onset_ms, from_ms) >= to_ms:
                return
            event_id, definition = self.entries[index]
            yield Entry(event_id, definition.excerpt(from_ms - onset_ms, to_ms - onset_ms))


def read_regions(root: Element, layer_count: int) -> list[Region]:
    elements = [each for data in score_elements(root, "scoreData") for each in data.iter("{*}regionDef")]
    require_at_most(len(elements), MAX_BARS, "regions")
    regions = []
    for element in elements:
        start_ms = integer(element, "startMsPosInScore")
        open_end = element.get("toEndOfBar") == "final"
        end_ms = _OPEN_END_MS if open_end else integer(element, "endMsPosInScore", start_ms + 1)
        interpretation = integer(element, "midiChordIndex", 0, layer_count - 1, default=0)
        regions.append(Region(one_line(element.get("name", "")), start_ms, end_ms, interpretation, element))
    return regions


def unfold(name: str, regions: list[Region], choices: list[Layer], first: Layer) -> Layer:
    """Play each region from its own choice of written layer."""
    layers = {id(layer): layer for layer in (first, *choices)}
    rulers = {key: [_Ruler(track) for track in layer.tracks] for key, layer in layers.items()}
    first_rulers = rulers[id(first)]
    all_spans = list(_spans(regions, [rulers[id(layer)] for layer in choices], first_rulers))
    voices = [_Voice(ruler) for ruler in rulers[id(choices[0])]]
    bars: list[Bar] = []
    marks = []
    passes: Counter[int] = Counter()
    now_ms = 0
    for region, layer, spans in zip(regions, choices, all_spans, strict=True):
        length_ms = max(to_ms - from_ms for from_ms, to_ms in spans)
        for voice, ruler, (from_ms, to_ms) in zip(voices, rulers[id(layer)], spans, strict=True):
            voice.play(ruler, from_ms, to_ms, length_ms)
        for bar in _bars_between(layer, spans[0][0], spans[0][0] + length_ms):
            passes[bar.index] += 1
            bars.append(replace(bar, onset_ms=now_ms + bar.onset_ms, pass_number=passes[bar.index]))
        marks.append(Mark(region.name, now_ms))
        now_ms += length_ms
        require_at_most(len(bars), MAX_BARS, "bars once unfolded", region.element.sourceline)
    tracks = (replace(track, entries=tuple(voice.entries)) for track, voice in zip(first.tracks, voices, strict=True))
    return Layer(name, tuple(tracks), tuple(bars), tuple(mark for mark in marks if mark.name))


def _spans(regions: list[Region], choices: list[list[_Ruler]], first: list[_Ruler]) -> Iterator[list[tuple[int, int]]]:
    """Each region's span in each track. What would pass a limit is refused here, before anything is unfolded."""
    written_ms = max(ruler.onsets[-1] for ruler in first)
    length_ms = symbols = messages = 0
    for region, rulers in zip(regions, choices, strict=True):
        if region.start_ms >= written_ms:
            raise fault(region.element, "this region starts after the music ends", "Correct its startMsPosInScore.")
        spans = [
            (ruler.time_like(reference, region.start_ms), ruler.time_like(reference, region.end_ms))
            for ruler, reference in zip(rulers, first, strict=True)
        ]
        sizes = [ruler.size_between(*span) for ruler, span in zip(rulers, spans, strict=True)]
        length_ms += max(to_ms - from_ms for from_ms, to_ms in spans)
        symbols += sum(entries or 1 for entries, _ in sizes)
        messages += sum(held for _, held in sizes)
        line = region.element.sourceline
        require_playable_length(length_ms, line)
        require_at_most(symbols, MAX_EVENTS, "symbols once unfolded", line)
        require_few_enough_messages(messages, line)
        yield spans


def _bars_between(layer: Layer, from_ms: int, to_ms: int) -> Iterator[Bar]:
    """The bars in a span, cut to it and timed from its start."""
    for bar in layer.bars:
        onset_ms, end_ms = max(bar.onset_ms, from_ms), min(bar.end_ms, to_ms)
        if onset_ms < end_ms:
            yield replace(bar, onset_ms=onset_ms - from_ms, duration_ms=end_ms - onset_ms)


class _Voice:
    """One track being unfolded.

    A symbol's noteOffs are stored in the next symbol on the page. So a jump must release what sounds, and must leave
    out the noteOffs at its target, which belong to something that was not played. It also restores the controllers
    that hold at the target on the page.
    """

    def __init__(self, ruler: _Ruler) -> None:
        self.entries: list[Entry] = []
        self._sounding: Counter[tuple[int, int]] = Counter()
        self._place = ruler, 0

    def play(self, ruler: _Ruler, from_ms: int, to_ms: int, length_ms: int) -> None:
        entries = list(ruler.between(from_ms, to_ms))
        if length_ms > to_ms - from_ms:
            entries.append(Entry(None, silence(length_ms - (to_ms - from_ms))))
        if entries and self._place != (ruler, from_ms):
            landing = self._landing(entries[0].definition, ruler.controllers_before(from_ms))
            entries[0] = entries[0]._replace(definition=landing)
        self.entries += [entry._replace(definition=self._paired(entry.definition)) for entry in entries]
        self._place = ruler, to_ms

    def _landing(self, definition: Definition, wanted: list[Controllers]) -> Definition:
        first, *others = definition.moments
        note_offs = tuple(midi.note_off(channel, key) for channel, key in self._sounding.elements())
        ruler, left_ms = self._place
        restored = (
            message
            for held, target in zip(ruler.controllers_before(left_ms), wanted, strict=True)
            for message in held.messages_to(target)
        )
        first = first._replace(note_offs=note_offs, switches=(*restored, *first.switches))
        return replace(definition, moments=(first, *others))

    def _paired(self, definition: Definition) -> Definition:
        """The definition without noteOffs for notes that are not sounding."""
        moments = []
        for moment in definition.moments:
            note_offs = tuple(message for message in moment.note_offs if self._release(message))
            self._sounding.update((each[0] & 0x0F, each[1]) for each in moment.note_ons if midi.is_note_on(each))
            moments.append(moment._replace(note_offs=note_offs))
        return replace(definition, moments=tuple(moments))

    def _release(self, message: bytes) -> bool:
        if not midi.is_note_off(message):
            return True
        key = message[0] & 0x0F, message[1]
        if not self._sounding[key]:
            return False
        self._sounding[key] -= 1
        return True
