"""A score as a table of pitches and syllables, in written order: a column for each onset, a row for each track."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from rich.cells import cell_len

from ...model import midi
from ...model.bars import Bar
from ...model.input_voice import InputVoice
from ...model.score import Layer, Symbol, Track
from ..pitches import spelled
from ..spans import shortened

_LONGEST_LYRIC = 14
_NO_BAR = Bar("", 0, 1, 0, 0)


class Cell(NamedTuple):
    """A symbol. `pitches` are those that it strikes, from the top. With none it is a rest, or a note `held`."""

    event_id: str
    pitches: tuple[str, ...]
    held: bool
    lyric: str


@dataclass(slots=True)
class Column:
    """`cells` are by row. `duration_ms` is the time until the next column, and `widest` the longest word's width."""

    bar: Bar
    onset_ms: int
    cells: dict[int, Cell] = field(default_factory=dict)
    duration_ms: int = 0
    widest: int = 1


class Transcript:
    """The rows are the layer's tracks and then the input voices. Each symbol stands once, as it is first played.

    `marks`, `repeats_from` and `repeats_to` hold written bars' indices.
    """

    def __init__(self, layer: Layer, symbols: Mapping[str, Symbol], input_voices: Sequence[InputVoice]) -> None:
        self.names = [track.name for track in layer.tracks] + [voice.name for voice in input_voices]
        self._bars = layer.bars or (_NO_BAR,)
        self._bar_onsets_ms = [bar.onset_ms for bar in self._bars]
        self.marks = {self._bar_at(mark.onset_ms).index: mark.name for mark in reversed(layer.marks)}
        jumps = [(bar.index, then.index) for bar, then in pairwise(self._bars) if then.index <= bar.index]
        self.repeats_from, self.repeats_to = {bar for bar, _ in jumps}, {bar for _, bar in jumps}

        columns: dict[int, Column] = {}
        seen: set[str] = set()
        for row, voice in enumerate([*map(_struck, layer.tracks), *map(_asked, input_voices)]):
            for onset_ms, event_id, keys, held in voice:
                if event_id and event_id not in seen:
                    seen.add(event_id)
                    column = columns.get(onset_ms) or columns.setdefault(onset_ms, self._column(onset_ms))
                    pitches = tuple([spelled(key, column.bar.key_fifths) for key in sorted(keys, reverse=True)])
                    lyric = shortened(symbols[event_id].lyric, _LONGEST_LYRIC) if event_id in symbols else ""
                    column.cells[row] = Cell(event_id, pitches, held, lyric)
                    if pitches or lyric:
                        column.widest = max(column.widest, cell_len(lyric), *map(len, pitches))
        self.columns = sorted(columns.values(), key=lambda column: (column.bar.index, column.onset_ms))
        for column, after in zip(self.columns, [*self.columns[1:], None], strict=False):
            end_ms = after.onset_ms if after and after.bar is column.bar else column.bar.end_ms
            column.duration_ms = max(end_ms - column.onset_ms, 0)

    def _column(self, onset_ms: int) -> Column:
        return Column(self._bar_at(onset_ms), onset_ms)

    def _bar_at(self, time_ms: int) -> Bar:
        return self._bars[max(bisect_right(self._bar_onsets_ms, time_ms) - 1, 0)]


_Event = tuple[int, str | None, set[int], bool]


def _struck(track: Track) -> Iterator[_Event]:
    """Each entry's onset, id and first keys, and whether anything sounds as it begins. An ornament shows its start."""
    sounding: set[int] = set()
    for onset_ms, (event_id, definition) in track.timed_entries():
        keys: set[int] = set()
        held = None
        for moment in definition.moments:
            messages = (*moment.note_offs, *moment.note_ons)
            struck = {message[1] for message in messages if midi.is_note_on(message)}
            sounding -= {message[1] for message in messages if midi.is_note_off(message)}
            sounding |= struck
            keys = keys or struck
            held = bool(sounding) if held is None else held
        yield onset_ms, event_id, keys, bool(held or keys)


def _asked(voice: InputVoice) -> Iterator[_Event]:
    for chord in voice.chords:
        yield chord.onset_ms, chord.event_id, {note.key for note in chord.notes}, False
