"""From a layer to its compiled form. The work per row is left to C loops wherever it can be: start-up waits for it."""

from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, compress, repeat
from operator import add, attrgetter, mul

from ...model import midi
from ...model.controllers import DATA_ENTRIES, SELECTORS, Controllers, Parameter, slot_of
from ...model.input_voice import InputVoice
from ...model.score import Layer
from ...model.timeline import ENVELOPES, NOTE_OFFS, NOTE_ONS, SWITCHES
from .compiled import ID_SEPARATOR, NEVER, NO_ROW, CompiledLayer, CompiledTrack, Entries, History, Integers, Rows, Steps
from .cues import compile_cues, cued_tracks
from .grid import Grid
from .shapes import Shape, Shapes

MAX_SPREAD_MS = 400
"""Notes that are written together but played further apart than this take a hit each."""

_IS_NOTE = bytes(kind in (NOTE_OFFS, NOTE_ONS) for kind in range(256))
_IS_SETTING = bytes(kind in (SWITCHES, ENVELOPES) for kind in range(256))


def compile_layer(layer: Layer, input_voices: Sequence[InputVoice] = (), written: Layer | None = None) -> CompiledLayer:
    """Prepare a layer. `written` is the score's first layer, which tells what is written together."""
    written = None if written is layer else written
    tables = Shapes()
    definitions = [entry[1] for track in layer.tracks for entry in track.entries]
    distinct = dict(zip(map(id, definitions), definitions, strict=True))
    known = {identity: tables.of(definition) for identity, definition in distinct.items()}
    shapes = list(map(known.__getitem__, map(id, definitions)))
    bounds = list(accumulate([len(track.entries) for track in layer.tracks], initial=0))
    spans = list(map(range, bounds, bounds[1:]))

    entries = _entries(layer, shapes, list(map(attrgetter("duration_ms"), definitions)), spans)
    rows = _rows(shapes, entries, tables)
    ports = [track.port for track in layer.tracks]
    duration_ms = max(entries.ends, default=0)
    last_off_ms = _pair_notes(rows, entries, spans, ports, duration_ms)
    written_onsets = _written_onsets(layer, written) if written else None
    steps, track_steps = _steps(entries, written_onsets, spans, followed=layer.followed)
    chords = compile_cues(input_voices, entries, spans, written_onsets)
    cued = cued_tracks(chords)
    tracks = tuple(
        CompiledTrack(
            track.name, track.port, track.staff, track.muted, track.solo,
            _channels(shapes[span.start : span.stop]), span, track_steps[number], number in cued,
        )
        for number, (track, span) in enumerate(zip(layer.tracks, spans, strict=True))
    )  # fmt: skip
    return CompiledLayer(
        layer.name, duration_ms, last_off_ms, written is not None, tracks, rows, entries, steps, Grid(layer),
        *_histories(rows, entries, ports), chords,
    )  # fmt: skip


def _channels(shapes: list[Shape]) -> tuple[int, ...]:
    used = set(map(attrgetter("channels"), shapes))
    return tuple(channel for channel in range(midi.CHANNELS) if any(bits >> channel & 1 for bits in used))


def _entries(layer: Layer, shapes: list[Shape], durations: list[int], spans: list[range]) -> Entries:
    onsets: list[int] = []
    for span in filter(None, spans):
        onsets += accumulate(durations[span.start : span.stop - 1], initial=0)
    ids = [entry[0] or "" for track in layer.tracks for entry in track.entries]
    strikes = zip(onsets, map(attrgetter("strike_ms"), shapes), strict=True)
    return Entries(
        tracks=array("i", list(chain.from_iterable(repeat(number, len(span)) for number, span in enumerate(spans)))),
        onsets=array("i", onsets),
        ends=array("i", list(map(add, onsets, durations))),
        rows=array("i", list(accumulate(map(len, map(attrgetter("kinds"), shapes)), initial=0))),
        strikes=array("i", [NEVER if offset_ms is None else onset_ms + offset_ms for onset_ms, offset_ms in strikes]),
        loudest=bytes(map(attrgetter("loudest"), shapes)),
        ids=ID_SEPARATOR.join(["", *ids, ""]),
        id_starts=array("i", list(accumulate(map(add, map(len, ids), repeat(1)), initial=1))),
    )


def _rows(shapes: list[Shape], entries: Entries, tables: Shapes) -> Rows:
    kinds = b"".join(map(attrgetter("kinds"), shapes))
    counts = map(len, map(attrgetter("kinds"), shapes))
    owners = list(chain.from_iterable(map(repeat, range(len(shapes)), counts)))
    offsets = chain.from_iterable(map(attrgetter("offsets"), shapes))
    times = list(map(add, map(entries.onsets.tolist().__getitem__, owners), offsets))
    sort_keys = list(map(add, map(mul, times, repeat(NOTE_ONS + 1)), kinds))
    return Rows(
        times=array("i", times),
        kinds=kinds,
        codes=array("i", list(chain.from_iterable(map(attrgetter("codes"), shapes)))),
        entries=array("i", owners),
        partners=array("i", [NO_ROW]) * len(kinds),
        order=array("i", sorted(range(len(kinds)), key=sort_keys.__getitem__)),
        messages=tuple(tables.messages),
        envelopes=tables.envelopes,
    )


def _pair_notes(rows: Rows, entries: Entries, spans: list[range], ports: list[int], duration_ms: int) -> int:
    """Fill in `partners`, and give the end of the last note. Notes end in their own track wherever they can."""
    keys = [(message[0] & 0x0F) << 7 | message[1] if len(message) > 1 else 0 for message in rows.messages]
    kinds, codes, partners = rows.kinds, rows.codes, rows.partners
    is_note = kinds.translate(_IS_NOTE)
    strays: list[tuple[int, int, int, int]] = []
    for track, span in enumerate(spans):
        start, stop = entries.rows[span.start], entries.rows[span.stop]
        held: defaultdict[int, list[int]] = defaultdict(list)
        for row in compress(range(start, stop), is_note[start:stop]):
            waiting = held[keys[codes[row]]]
            if kinds[row] == NOTE_ONS:
                waiting.append(row)
            elif waiting:
                partners[row] = struck = waiting.pop(0)
                partners[struck] = row
            else:
                strays.append((rows.times[row], NOTE_OFFS, row, ports[track]))
        strays += [(rows.times[row], NOTE_ONS, row, ports[track]) for row in chain(*held.values())]

    unended: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
    for _, kind, row, port in sorted(strays):
        waiting = unended[port, keys[codes[row]]]
        if kind == NOTE_ONS:
            waiting.append(row)
        elif waiting:
            partners[row] = struck = waiting.pop(0)
            partners[struck] = row
    if any(unended.values()):
        return duration_ms
    return next((rows.times[row] for row in reversed(rows.order) if partners[row] != NO_ROW), 0)


def _written_onsets(layer: Layer, written: Layer) -> list[int | None]:
    """For each entry of `layer`, when the same pass through the same symbol begins in `written`."""
    passes: defaultdict[str | None, list[int]] = defaultdict(list)
    for track in written.tracks:
        for onset_ms, (event_id, _) in track.timed_entries():
            if event_id is not None:
                passes[event_id].append(onset_ms)
    return [
        onsets.pop(0) if (onsets := passes.get(event_id)) else None
        for track in layer.tracks
        for event_id, _ in track.entries
    ]


def _steps(
    entries: Entries, written_onsets: list[int | None] | None, spans: list[range], *, followed: bool
) -> tuple[Steps, list[Integers]]:
    strikes = entries.strikes.tolist()
    members = sorted(compress(range(len(strikes)), entries.loudest), key=strikes.__getitem__)
    starts = list(_step_starts(members, strikes, written_onsets))
    stops = [*starts[1:], len(members)] if starts else []
    step_of = [NEVER] * len(strikes)
    for step, (start, stop) in enumerate(zip(starts, stops, strict=True)):
        for entry in members[start:stop]:
            step_of[entry] = step
    written = [written_onsets[members[start]] for start in starts] if followed and written_onsets else []
    steps = Steps(
        times=array("i", [strikes[members[start]] for start in starts]),
        ends=array("i", [strikes[members[stop - 1]] for stop in stops]),
        starts=array("i", [*starts, len(members)]),
        members=array("i", members),
        written=array("i", [NEVER if onset_ms is None else onset_ms for onset_ms in written]),
    )
    parts = [slice(span.start, span.stop) for span in spans]
    return steps, [array("i", list(compress(step_of[part], entries.loudest[part]))) for part in parts]


def _step_starts(members: list[int], strikes: list[int], written_onsets: list[int | None] | None) -> Iterator[int]:
    last_ms = begun_ms = written_ms = -NEVER
    for index, entry in enumerate(members):
        strike_ms = strikes[entry]
        if strike_ms == last_ms:
            continue
        last_ms = strike_ms
        if written_onsets is not None:
            onset_ms = written_onsets[entry]
            if onset_ms is not None and onset_ms <= written_ms and strike_ms - begun_ms <= MAX_SPREAD_MS:
                continue
            begun_ms, written_ms = strike_ms, written_ms if onset_ms is None else onset_ms
        yield index


def _histories(
    rows: Rows, entries: Entries, ports: list[int]
) -> tuple[tuple[History, ...], Integers, tuple[tuple[int, int], ...]]:
    """Index what must be restored at a jump: each controller's rows, system messages, and half-made selections."""
    found: defaultdict[tuple[int, int, int, Parameter | None], list[int]] = defaultdict(list)
    selections: dict[tuple[int, int], Controllers] = {}
    system_rows = array("i")
    settings = compress(range(len(rows.kinds)), rows.kinds.translate(_IS_SETTING))
    for row in sorted(settings, key=lambda row: (rows.times[row], rows.kinds[row])):
        if rows.kinds[row] == ENVELOPES:
            status, number = rows.envelopes[rows.codes[row] : rows.codes[row] + 2]
            message = bytes((status, max(number, 0), 0))
        else:
            message = rows.message(row)
        slot = slot_of(message)
        if message[0] == midi.SYSEX:
            system_rows.append(row)
        if slot is None:
            continue
        track, channel, parameter = entries.tracks[rows.entries[row]], message[0] & 0x0F, None
        if slot in SELECTORS or slot in DATA_ENTRIES:
            selection = selections.setdefault((ports[track], channel), Controllers(channel))
            selection.apply(message)
            parameter = selection.selected if slot in DATA_ENTRIES else None
        found[track, channel, slot, parameter].append(row)
    histories = tuple(History(key[0], key[3], array("i", history)) for key, history in found.items())
    half_selecting = tuple(
        (track, channel)
        for track, channel, slot, _ in found
        if slot == midi.RPN and (track, channel, midi.RPN_FINE, None) not in found
    )
    return histories, system_rows, half_selecting
