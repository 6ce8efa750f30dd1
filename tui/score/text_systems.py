"""A transcript broken into systems of a given width, and each system set as lines of text."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len

from ...perform.actions import Command
from ..keyboard import key_for
from ..spans import Line, Span, abridged, fitted, padded, shortened
from .transcript import Cell, Column, Transcript

_DEEPEST_CHORD = 4
_BARLINE_WIDTH = 2
_BAND_WIDTH = 3
_SHORT_NOTE_MS = 120


class Cursor(NamedTuple):
    """What is marked in a system. `lead` holds rows, and `first_row` is how far the user has scrolled."""

    current: Collection[str]
    next: Collection[str]
    lead: Collection[int]
    first_row: int


class _Placed(NamedTuple):
    """A column with its width. It `opens` a bar as its first, and `closes` it as its last."""

    column: Column
    width: int
    opens: bool
    closes: bool


class _Row(NamedTuple):
    """What a track needs in one system."""

    number: int
    depth: int
    has_lyrics: bool


class TextSystems:
    def __init__(self, transcript: Transcript, width: int) -> None:
        self._transcript = transcript
        self._width = width
        self._name_width = min(max(map(cell_len, transcript.names), default=0), max(width // 7, 7)) + 1
        self._room = max(width - self._name_width - _BARLINE_WIDTH, 1)
        self._systems = list(self._broken()) or [[]]
        self.system_of = {
            cell.event_id: number
            for number, system in enumerate(self._systems)
            for placed in system
            for cell in placed.column.cells.values()
        }

    def __len__(self) -> int:
        return len(self._systems)

    @property
    def height(self) -> int:
        """The lines that the tallest system would like, with its bar numbers and a gap."""
        return 2 + max(_height(rows, _DEEPEST_CHORD) for rows in map(self._rows_of, self._systems))

    def lines(self, number: int, height: int, cursor: Cursor) -> list[Line]:
        """Exactly `height` lines. Short of room, chords are cut to their top, then resting tracks go, then others."""
        system, room = self._systems[number], height - 1
        rows, depth, hidden = _chosen(self._rows_of(system), room, cursor)
        marked = [at for at, each in enumerate(system) if _has_any(each.column, cursor.current)]
        here = marked[-1] if marked else None
        lines = [self._numbers(system, here)]
        for row in rows:
            words = abridged(self._transcript.names[row.number], self._name_width - 1)
            name = Span(fitted(words, self._name_width), "accent" if row.number in cursor.lead else "quiet")
            levels = max(min(row.depth, depth), 1)
            for level in range(levels + row.has_lyrics):
                spans = self._level(system, row.number, level, levels, cursor, here)
                lines.append([Span(" " * self._name_width) if level else name, *spans])
        if hidden:
            lines.append([Span(f"{hidden} more: {key_for('tracks_up')} {key_for('tracks_down')}", "quiet")])
        return [padded(line, self._width) for line in (lines + [[]] * height)[:height]]

    def _broken(self) -> Iterator[list[_Placed]]:
        """Systems end at bar lines, unless one bar is wider than the screen."""
        system: list[_Placed] = []
        used = 0
        for _, columns in groupby(self._transcript.columns, lambda column: column.bar.index):
            bar = [_Placed(column, _natural_width(column), at == 0, False) for at, column in enumerate(columns)]
            bar[-1] = bar[-1]._replace(closes=True)
            needs = [each.width + _BARLINE_WIDTH * (at == 0) for at, each in enumerate(bar)]
            for at, (placed, need) in enumerate(zip(bar, needs, strict=True)):
                if system and used + (need if at else sum(needs)) > self._room:
                    yield self._justified(system)
                    system, used = [], 0 if at == 0 else _BARLINE_WIDTH
                system.append(placed)
                used += need
        if system:
            yield self._justified(system) if used > self._room * 0.6 else system

    def _justified(self, system: list[_Placed]) -> list[_Placed]:
        """The spare room goes to the columns by their duration."""
        barlines = 1 + sum(each.opens for each in system[1:])
        spare = max(self._room - barlines * _BARLINE_WIDTH - sum(each.width for each in system), 0)
        weights = [math.sqrt(each.column.duration_ms + 1) for each in system]
        justified, weight_left = [], sum(weights)
        for each, weight in zip(system, weights, strict=True):
            share = round(spare * weight / weight_left)
            justified.append(each._replace(width=each.width + share))
            spare, weight_left = spare - share, weight_left - weight
        return justified

    def _rows_of(self, system: Sequence[_Placed]) -> list[_Row]:
        depths, sung = [0] * len(self._transcript.names), set()
        for placed in system:
            for row, cell in placed.column.cells.items():
                depths[row] = max(depths[row], len(cell.pitches), cell.held)
                if cell.lyric:
                    sung.add(row)
        return [_Row(number, depth, number in sung) for number, depth in enumerate(depths)]

    def _numbers(self, system: Sequence[_Placed], here: int | None) -> Line:
        """Bar numbers and rehearsal marks, each over its bar line."""
        line = [Span(" " * self._name_width)]
        for _, run in groupby(system, lambda each: each.column.bar.index):
            placed = list(run)
            first = placed[0]
            bar, width = first.column.bar, _BARLINE_WIDTH + sum(each.width for each in placed)
            go = _go_to(first.column)
            inks = "accent strong" if here is not None and system[here].column.bar.index == bar.index else "quiet"
            heading = [Span(f"{shortened(bar.number, width)} ", inks, go)]
            if first.opens and bar.index in self._transcript.marks:
                heading.append(Span(f" {shortened(self._transcript.marks[bar.index], width)} ", "badge", go))
            line += padded(heading, width)
        return line

    def _level(
        self, system: Sequence[_Placed], row: int, level: int, levels: int, cursor: Cursor, here: int | None
    ) -> Iterator[Span]:
        """One line of a track: the pitches at one depth of its chords or, below the last of these, its lyrics."""
        held = False
        for at, (column, width, opens, _) in enumerate(system):
            if opens or at == 0:
                yield self._barline(system[at - 1].column if at else None, column if opens else None)
            cell = column.cells.get(row)
            text, inks = _label(cell, level, levels) if cell else ("", "")
            if cell:
                held = level < levels and (level < len(cell.pitches) or (cell.held and not level))
                inks = _cursor_inks(cell, cursor, is_pitch=level < min(len(cell.pitches), levels)) or inks
            tail = ("─" if held else " ") * max(width - cell_len(text), 0)
            if tail and at + 1 < len(system) and (system[at + 1].opens or row in system[at + 1].column.cells):
                tail = tail[:-1] + " "
            go = Command("go_to", cell.event_id) if cell else _go_to(column)
            band, lit = ("band ", max(_BAND_WIDTH - cell_len(text), 0)) if at == here else ("", 0)
            spans = (Span(text, band + inks, go), Span(tail[:lit], band + "faint", go), Span(tail[lit:], "faint", go))
            yield from (span for span in spans if span.text)
        if system:
            yield self._barline(system[-1].column if system[-1].closes else None, None)

    def _barline(self, before: Column | None, after: Column | None) -> Span:
        ends = before is not None and before.bar.index in self._transcript.repeats_from
        starts = after is not None and after.bar.index in self._transcript.repeats_to
        if ends or starts:
            return Span("::" if ends and starts else ":┃" if ends else "┃:", "strong")
        return Span("│ " if before or after else "┆ ", "quiet")


def _natural_width(column: Column) -> int:
    return max(column.widest + 1, min(3 + int(math.log2(max(column.duration_ms / _SHORT_NOTE_MS, 1))), 7))


def _label(cell: Cell, level: int, levels: int) -> tuple[str, str]:
    if level == levels:
        return cell.lyric, "lyric"
    if level < len(cell.pitches):
        return cell.pitches[level] + "+" * (level == levels - 1 and len(cell.pitches) > levels), "strong"
    return ("" if level else "─" if cell.held else "·"), "faint" if cell.held else "quiet"


def _cursor_inks(cell: Cell, cursor: Cursor, is_pitch: bool) -> str:
    if cell.event_id in cursor.next:
        return "next"
    if cell.event_id in cursor.current:
        return "current" if is_pitch else "accent strong"
    return ""


def _chosen(rows: Sequence[_Row], room: int, cursor: Cursor) -> tuple[Sequence[_Row], int, int]:
    """The rows that fit, the depth of their chords, and how many sounding rows are left out."""
    playing = [row for row in rows if row.depth or row.number in cursor.lead]
    for choice in (rows, playing):
        for depth in range(_DEEPEST_CHORD, 0, -1):
            if _height(choice, depth) <= room:
                return choice, depth, 0
    kept = [row for row in playing if row.number in cursor.lead]
    kept = kept if _height(kept, 1) < room else []
    others = [row for row in playing if row not in kept]
    below = [row for row in others if row.number >= cursor.first_row]
    for row in below + others[: len(others) - len(below)][::-1]:
        if _height([*kept, row], 1) >= room:
            break
        kept.append(row)
    return sorted(kept), 1, len(playing) - len(kept)


def _height(rows: Sequence[_Row], depth: int) -> int:
    return sum(max(min(row.depth, depth), 1) + row.has_lyrics for row in rows)


def _has_any(column: Column, ids: Collection[str]) -> bool:
    return any(cell.event_id in ids for cell in column.cells.values())


def _go_to(column: Column) -> Command:
    return Command("go_to", next(iter(column.cells.values())).event_id)
