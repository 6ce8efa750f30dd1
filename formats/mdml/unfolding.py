"""The events of an MDML track, with its parts, references and takes laid out in time."""

from collections.abc import Iterator
from typing import NamedTuple

from ...model import midi
from ...model.tally import Tally
from ..smf import meta
from ..smf.fields import LAST_TICK, hex_bytes, integer, place_of
from ..smf.packets import Packets
from ..smf.sequence import Event
from ..xml import Element, local_name
from .events import LAST_PROGRAM, key_of, message_of, meta_of
from .references import References

_LAST_CHANNEL = 256 * midi.CHANNELS - 1
_FULL_SCALE = 65536
_RELEASES, _SET_UP, _OTHERS = range(3)


class Placed(NamedTuple):
    """`order` ranks the events of one tick. `bank` is that of a program change, and otherwise None."""

    event: Event
    order: int
    port: int
    layers: frozenset[int]
    bank: int | None = None


def ranked_takes(part: Element) -> list[Element]:
    """A part's takes in the order of their layers: the selected one, else the first, and then the others."""
    takes = [child for child in part if local_name(child) == "take"]
    selected = next((take for take in takes if take.get("selected") == "yes"), None)
    return sorted(takes, key=lambda take: take is not selected)


class Unfolder:
    """Holds the channel and the controller number, which carry on from one element to the next through the file."""

    def __init__(self, references: References, layer_count: int, tally: Tally) -> None:
        self._references = references
        self._every_layer = frozenset(range(layer_count))
        self._tally = tally
        self._channel = 0
        self._controller: int | None = None
        self._placed: list[Placed] = []

    def track(self, track: Element) -> list[Placed]:
        """By tick. The tempo map is unfolded as a track too."""
        self._placed = []
        start = integer(track, "t", 0, LAST_TICK) if "t" in track.attrib else 0
        self._take_channel(track)
        own_channel = self._channel
        self._holder(track, start, self._every_layer)
        sounding = (each for each in self._placed if each.event.meta is None and each.event.data[0] < midi.SYSEX)
        if "channel" not in track.attrib and (first := next(sounding, None)):
            own_channel = first.port * midi.CHANNELS + (first.event.data[0] & 0x0F)
        self._set_up(track, start, *divmod(own_channel, midi.CHANNELS))
        return sorted(self._placed, key=lambda each: (each.event.tick, each.order))

    def _set_up(self, track: Element, tick: int, port: int, channel: int) -> None:
        def add(message: bytes, bank: int | None = None) -> None:
            self._placed.append(Placed(Event(tick, message), _SET_UP, port, self._every_layer, bank))

        if "program" in track.attrib:
            bank, program = divmod(integer(track, "program", 0, LAST_PROGRAM), 128)
            add(midi.program(channel, program), bank)
        for attribute, controller, least in (("volume", midi.VOLUME, 0), ("pan", midi.PAN, -_FULL_SCALE // 2)):
            if attribute in track.attrib:
                level = integer(track, attribute, least, least + _FULL_SCALE) - least
                add(midi.control(channel, controller, min(level * 128 // _FULL_SCALE, 127)))

    def _holder(self, holder: Element, start: int, layers: frozenset[int]) -> None:
        ranks = {take: rank for rank, take in enumerate(ranked_takes(holder))}
        offset = 0
        for child in holder:
            name = local_name(child)
            if "t" in child.attrib:
                offset = integer(child, "t", 0, LAST_TICK)
            elif name == "take":
                offset = 0
            self._take_channel(child)
            if name == "part":
                self._holder(child, start + offset, layers)
            elif name == "take":
                # A layer for which this part has no take of its own plays the selected one.
                chosen = (layer for layer in layers if (layer if layer < len(ranks) else 0) == ranks[child])
                self._holder(child, start + offset, frozenset(chosen))
            elif name == "partref":
                self._reference(child, start + offset, layers)
            else:
                self._event(child, start + offset, layers)
        if "duration" in holder.attrib:
            end = Event(start + integer(holder, "duration", 0, LAST_TICK), b"", meta.END_OF_TRACK)
            self._add(end, layers)

    def _reference(self, reference: Element, start: int, layers: frozenset[int]) -> None:
        if (part := self._references.part_for(reference)) is not None:
            channel, controller = self._channel, self._controller
            if "channel" not in reference.attrib:
                self._take_channel(part)
            self._holder(part, start, layers)
            self._channel, self._controller = channel, controller

    def _take_channel(self, element: Element) -> None:
        if "channel" in element.attrib:
            self._channel = integer(element, "channel", 0, _LAST_CHANNEL)

    def _event(self, element: Element, tick: int, layers: frozenset[int]) -> None:
        name, channel = local_name(element), self._channel % midi.CHANNELS
        if name == "note":
            self._note(element, tick, channel, layers)
        elif name == "control":
            if self._controller is None or "n" in element.attrib:
                self._controller = integer(element, "n")
            self._add(Event(tick, midi.control(channel, self._controller, integer(element, "v"))), layers)
        elif name == "program":
            bank, program = divmod(integer(element, "program", 0, LAST_PROGRAM), 128)
            self._add(Event(tick, midi.program(channel, program)), layers, bank=bank)
        elif name == "sysex":
            for event in self._sysex(element, tick):
                self._add(event, layers)
        elif message := message_of(element, channel):
            self._add(Event(tick, message), layers)
        elif content := meta_of(element):
            self._add(Event(tick, *content), layers)
        else:
            self._tally.add(f"<{name}> does not belong here in MDML, and is left out", place_of(element))

    def _note(self, note: Element, tick: int, channel: int, layers: frozenset[int]) -> None:
        """A velocity of 0 strikes nothing, which leaves only the noteOff."""
        key, velocity, length = key_of(note), integer(note, "v"), integer(note, "len", 0, LAST_TICK)
        if velocity:
            self._add(Event(tick, midi.note_on(channel, key, velocity)), layers)
        release = midi.note_on(channel, key, 0)
        if "off" in note.attrib:
            release = midi.note_off(channel, key, integer(note, "off"))
        self._add(Event(tick + length, release), layers, _RELEASES if length else _OTHERS)

    def _sysex(self, element: Element, tick: int) -> Iterator[Event]:
        packets, data = Packets(self._tally), hex_bytes(element)
        read = packets.go_on if data and data[0] >= midi.SYSEX else packets.begin
        yield from read(tick, data, place_of(element))
        yield from packets.finish()

    def _add(self, event: Event, layers: frozenset[int], order: int = _OTHERS, bank: int | None = None) -> None:
        self._placed.append(Placed(event, order, self._channel // midi.CHANNELS, layers, bank))
