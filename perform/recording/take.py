"""From a take's journal to a layer: what was sent, when it was sent, under the symbols that it was played from."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...model import midi
from ...model.score import Entry, Layer, Track
from ...model.track_builder import RING_MS, TrackBuilder
from ..engine.compiled import NEVER
from .completion import entries_before, entries_from, notes_across
from .journal import Page
from .landmarks import with_landmarks
from .messages import TakeMessages
from .passages import Passage, Source, way_of


class _Symbol(NamedTuple):
    event_id: str
    onset_ms: int
    end_ms: int
    strokes_ms: tuple[int, int] | None
    rest: bool


def layer_of_take(name: str, pages: Sequence[Page], sources: Mapping[str, Source]) -> Layer | None:
    """None if no note of the score was played."""
    passages, shift_ms = way_of(pages, sources)
    if not passages:
        return None
    first, last = passages[0], passages[-1]
    models = max((passage.source.layer.tracks for passage in passages), key=len)
    messages = TakeMessages(first.source.compiled, first.from_ms, len(models))
    messages.add_all(sorted((each for page in pages for each in page.sent), key=lambda each: each.time_ms), shift_ms)
    end_ms = _finish(messages, last)

    cut_short, ended = notes_across(first.source.layer, first.from_ms), notes_across(last.source.layer, last.to_ms)
    tracks = []
    for number, model in enumerate(models):
        note_offs = [(first.from_ms, midi.note_off(n.channel, n.key)) for n in cut_short if n.track == number]
        before = entries_before(_track(first, number), first.from_ms)
        played = _played_entries(number, passages, note_offs + messages.tracks[number], end_ms)
        after = entries_from(_track(last, number), last.to_ms, [note for note in ended if note.track == number])
        tracks.append(replace(model, entries=(*before, *played, *after)))
    opening = Passage(first.source, 0, first.from_ms, round, False, {})
    rest_ms = end_ms - last.to_ms
    closing = Passage(last.source, last.to_ms, NEVER, lambda at_ms: round(at_ms) + rest_ms, True, {})
    layer = with_landmarks(name, _as_heard(tracks, messages), [opening, *passages, closing])
    return replace(layer, followed=any(page.mode == "follow" for page in pages))


def _track(passage: Passage, number: int) -> Track:
    tracks = passage.source.layer.tracks
    return tracks[number] if number < len(tracks) else Track("", ())


def _finish(messages: TakeMessages, last: Passage) -> int:
    """Close what the take has left open, and give the time at which it hands over to the layer, or ends."""
    compiled = last.source.compiled
    if last.to_ms >= compiled.duration_ms:
        messages.end_notes(max(messages.last_ms, messages.last_stroke_ms + 1, last.time_of(compiled.last_off_ms)))
        ring_ms = min(compiled.duration_ms - compiled.last_off_ms, RING_MS)
        return max(messages.last_ms + 1, messages.last_release_ms + ring_ms, last.time_of(compiled.last_off_ms))
    # The last millisecond before the hand-over is the take's, and holds what it must still send.
    end_ms = max(messages.last_ms + 1, messages.last_stroke_ms + 2, last.time_of(last.to_ms))
    messages.end_notes(end_ms - 1)
    messages.bring_to(compiled, last.to_ms, end_ms - 1)
    return end_ms


def _as_heard(tracks: list[Track], messages: TakeMessages) -> tuple[Track, ...]:
    """The starting mix must not silence a track that was heard in the take."""
    heard = [any(midi.is_note_on(message) for _, message in each) for each in messages.tracks]
    soloing = all(track.solo for track, sounded in zip(tracks, heard, strict=True) if sounded)
    return tuple(
        replace(track, muted=track.muted and not sounded, solo=track.solo and soloing)
        for track, sounded in zip(tracks, heard, strict=True)
    )


def _played_entries(
    track: int, passages: Sequence[Passage], messages: list[tuple[int, bytes]], end_ms: int
) -> tuple[Entry, ...]:
    start_ms, builder = passages[0].from_ms, TrackBuilder()
    for time_ms, message in messages:
        builder.message(time_ms - start_ms, message)
    symbols = _spaced([symbol for passage in passages for symbol in _symbols(passage, track)], end_ms)
    strokes = {time_ms for time_ms, message in messages if midi.is_note_on(message)}
    free_ms = start_ms
    for symbol in symbols:
        onset_ms = max(symbol.onset_ms, free_ms)
        # A rest may hold no noteOn, such as one of a player's wrong notes.
        while symbol.rest and onset_ms in strokes:
            onset_ms += 1
        if onset_ms < end_ms:
            builder.symbol(
                symbol.event_id, onset_ms - start_ms, min(symbol.end_ms, end_ms) - start_ms, rest=symbol.rest
            )
        free_ms = onset_ms + 1
    return builder.entries(end_ms - start_ms)


def _symbols(passage: Passage, track: int) -> Iterator[_Symbol]:
    compiled = passage.source.compiled
    if track >= len(compiled.tracks):
        return
    entries, own = compiled.entries, compiled.tracks[track].entries
    first, end = (bisect_left(entries.onsets, at_ms, own.start, own.stop) for at_ms in (passage.from_ms, passage.to_ms))
    if first > own.start and not passage.continues and (track, first - 1 - own.start) in passage.strikes:
        first -= 1
    for entry in range(first, end):
        if (event_id := entries.event_id(entry)) is None:
            continue
        onset_ms, strokes_ms = passage.time_of(entries.onsets[entry]), passage.strikes.get((track, entry - own.start))
        if strokes_ms and entries.strikes[entry] == entries.onsets[entry]:
            onset_ms = strokes_ms[0]
        lasts_until_next = entry + 1 < end and entries.event_id(entry + 1)
        end_ms = NEVER if lasts_until_next else passage.time_of(min(entries.ends[entry], passage.to_ms))
        end_ms = max(end_ms, strokes_ms[1] + 1) if strokes_ms else end_ms
        yield _Symbol(event_id, onset_ms, end_ms, strokes_ms, entries.strikes[entry] == NEVER)


def _spaced(symbols: list[_Symbol], end_ms: int) -> list[_Symbol]:
    """Each symbol that was struck holds its own noteOns, and those that were not make room."""
    free_ms = 0
    for index, (_, onset_ms, _, strokes_ms, _) in enumerate(symbols):
        onset_ms = max(onset_ms, free_ms)
        if strokes_ms:
            onset_ms, free_ms = min(onset_ms, strokes_ms[0]), strokes_ms[1] + 1
        symbols[index] = symbols[index]._replace(onset_ms=onset_ms)
    for index in reversed(range(len(symbols))):
        if not symbols[index].strokes_ms and symbols[index].onset_ms >= end_ms:
            symbols[index] = symbols[index]._replace(onset_ms=end_ms - 1)
        end_ms = symbols[index].onset_ms
    return symbols
