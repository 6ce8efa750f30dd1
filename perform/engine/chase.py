"""What the channels should hold at any point of a layer, found by a search per controller and not by replaying it."""

from bisect import bisect_left
from collections.abc import Iterator

from ...model import midi
from ...model.controllers import Controllers
from ...model.envelope import SAMPLE_STEP_MS
from ...model.timeline import ENVELOPES
from .compiled import CompiledLayer
from .glide import Glide
from .mixer import Mixer


class Channels(dict[tuple[int, int], Controllers]):
    """The controllers of each output and channel."""

    def __missing__(self, place: tuple[int, int]) -> Controllers:
        self[place] = Controllers(place[1])
        return self[place]


def channels_at(layer: CompiledLayer, mixer: Mixer, score_ms: float, before_ms: float) -> Channels:
    """The state that the rows before `before_ms` leave, with their envelopes followed as far as `score_ms`."""
    rows, channels = layer.rows, Channels()
    for track, channel in layer.half_selecting:
        port, message = mixer.routed(track, midi.control(channel, midi.RPN_FINE, 0))
        channels[port, message[0] & 0x0F].apply(message)
    latest = []
    for track, parameter, history in layer.histories:
        if count := bisect_left(history, before_ms, key=rows.times.__getitem__):
            row = history[count - 1]
            latest.append((rows.times[row], rows.kinds[row], row, track, parameter))
    for onset_ms, kind, row, track, parameter in sorted(latest):
        if kind == ENVELOPES:
            written = Glide(row, rows.envelope(row), onset_ms).seek(score_ms, SAMPLE_STEP_MS)
        else:
            written = rows.message(row)
        if written:
            port, message = mixer.routed(track, written)
            channels[port, message[0] & 0x0F].apply(message, parameter)
    return channels


def system_messages_before(layer: CompiledLayer, mixer: Mixer, before_ms: float) -> list[tuple[int, bytes]]:
    """Each distinct system exclusive message that has been passed, with its output, in the order last sent."""
    rows = layer.rows
    passed = layer.system_rows[: bisect_left(layer.system_rows, before_ms, key=rows.times.__getitem__)]
    return list(dict.fromkeys(mixer.routed(layer.track_of(row), rows.message(row)) for row in reversed(passed)))[::-1]


def envelopes_across(layer: CompiledLayer, score_ms: float, before_ms: float) -> Iterator[int]:
    """The rows of the envelopes that began before `before_ms` and still run at `score_ms`."""
    rows, entries = layer.rows, layer.entries
    for track in layer.tracks:
        entry = entries.at(score_ms, track.entries)
        if entry is not None and entries.onsets[entry] < before_ms:
            row, end = entries.rows[entry] - 1, entries.rows[entry + 1]
            while (row := rows.kinds.find(ENVELOPES, row + 1, end)) >= 0:
                yield row
