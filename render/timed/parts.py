"""The instruments of a timed source. Each becomes a track, whatever tracks the source kept them in."""

import re
from collections import Counter
from dataclasses import dataclass

from ...formats.smf import meta
from ...formats.smf.sequence import Sequence
from ...model import midi
from ...model.text import one_line
from .programs import PROGRAM_NAMES
from .streams import Stream

_FURTHER_VOICE = re.compile(r" voice \d+$")


@dataclass
class Part:
    """The notes of some channels of one stream. A part with no channels only carries a port's other messages."""

    stream: int
    port: int
    channels: list[int]
    name: str
    staff: int = 1


def parts_of(sequence: Sequence, layers: list[list[Stream]]) -> list[Part]:
    """A part for each channel of each stream, but a named track stays whole as far as it has one program."""
    everything = [sent for streams in layers for stream in streams for sent in stream.sent]
    programs: dict[tuple[int | None, int, int], int] = {}
    for _, number, port, message in everything:
        if message[0] & 0xF0 == midi.PROGRAM:
            programs.setdefault((number, port, message[0] & 0x0F), message[1])
            programs.setdefault((None, port, message[0] & 0x0F), message[1])
    struck = sorted({(n, port, message[0] & 0x0F) for _, n, port, message in everything if midi.is_note_on(message)})
    found: dict[tuple[int, int, str | int], Part] = {}
    for number, port, channel in struck:
        stream = layers[0][number]
        program = programs.get((number, port, channel), programs.get((None, port, channel), 0))
        instrument = _instrument(stream, channel, program)
        alike = instrument if stream.name and sequence.type and len(sequence.tracks) > 1 else channel
        found.setdefault((number, port, alike), Part(number, port, [], instrument)).channels.append(channel)
    parts = list(found.values())
    _use_track_names(parts, layers[0], sequence)
    ports = {part.port for part in parts}
    for port, number in sorted({sent.port: sent.stream for sent in reversed(everything)}.items()):
        if port not in ports:
            parts.append(Part(number, port, [], "Controls"))
    parts = parts or [Part(0, 0, [], "Silence")]
    _tell_apart(parts)
    return parts


def _instrument(stream: Stream, channel: int, program: int) -> str:
    names = (words for words in stream.words if words.kind == meta.INSTRUMENT_NAME and words.channel in (None, channel))
    stated = next((one_line(words.text) for words in names), "")
    return stated or ("Drums" if channel == midi.DRUM_CHANNEL else PROGRAM_NAMES[program])


def _use_track_names(parts: list[Part], streams: list[Stream], sequence: Sequence) -> None:
    """The name of a file's only track is its title, and says nothing of who plays."""
    counts = Counter(part.stream for part in parts)
    for part in parts:
        if (name := streams[part.stream].name) and len(sequence.tracks) > 1:
            part.name = name if counts[part.stream] == 1 else f"{name} ({part.name})"


def _tell_apart(parts: list[Part]) -> None:
    """Also numbers the staves. `Flute voice 2`, as our exports have it, shares the staff of `Flute` above it."""
    counts = Counter(part.name.casefold() for part in parts)
    seen: Counter[str] = Counter()
    for above, part in zip([None, *parts], parts, strict=False):
        if above is not None:
            shares = part.name != above.name and _FURTHER_VOICE.sub("", part.name) == _FURTHER_VOICE.sub("", above.name)
            part.staff = above.staff + (not shares)
    taken = set(counts)
    for part in parts:
        if counts[name := part.name.casefold()] > 1:
            seen[name] += 1
            while f"{name} {seen[name]}" in taken:
                seen[name] += 1
            part.name = f"{part.name} {seen[name]}"
