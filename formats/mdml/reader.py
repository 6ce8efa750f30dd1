"""Reading MDML."""

from collections.abc import Iterator

from ...model import midi
from ...model.errors import Warn
from ...model.limits import MAX_LAYERS, MAX_MIDI_EVENTS, require_at_most
from ...model.tally import Tally
from ...model.text import one_line
from ..smf import meta
from ..smf.fields import fault, integer, place_of
from ..smf.sequence import Event, Sequence
from ..xml import Element, local_name, parse_xml, text_of
from .references import References
from .unfolding import Placed, Unfolder, ranked_takes

_HEAD_TEXTS = {"COPYRIGHT": meta.COPYRIGHT, "comment": meta.TEXT}
_HEAD = {*_HEAD_TEXTS, "version", "format", "timebase", "title", "author", "midi"}


def parse_mdml(data: bytes, warn: Warn) -> list[tuple[str, Sequence]]:
    """A sequence for each layer, with the name of its takes if they have one. Track 0 is the tempo map."""
    root = parse_xml(data)
    tally = Tally()
    head = _head(root, tally)
    resolution = _resolution(root, head)
    references = References(root, tally)
    names = _take_names(root)
    require_at_most(references.event_count * len(names), MAX_MIDI_EVENTS, "events in all the takes")
    unfolder = Unfolder(references, len(names), tally)
    conductor = [each for tempo_map in root.iterchildren("{*}tempomap") for each in unfolder.track(tempo_map)]
    conductor.sort(key=lambda each: each.event.tick)
    elements = list(root.iterchildren("{*}track"))
    tracks = [conductor, *map(unfolder.track, elements)]
    notices = [Event(0, text.encode(), kind) for name, kind in _HEAD_TEXTS.items() if (text := text_of(head.get(name)))]
    openings = [notices, *([Event(0, track.get("name", "").encode(), meta.TRACK_NAME)] for track in elements)]
    tally.report(warn)

    def sequence(layer: int) -> Sequence:
        return Sequence(
            1,
            tuple((*opening, *_events(track, layer)) for opening, track in zip(openings, tracks, strict=True)),
            resolution,
            title=one_line(text_of(head.get("title"))),
            composer=one_line(text_of(head.get("author"))),
            muted=frozenset(number for number, track in enumerate(elements, 1) if track.get("mute") == "yes"),
            solo=frozenset(number for number, track in enumerate(elements, 1) if track.get("solo") == "yes"),
        )

    return [(name, sequence(layer)) for layer, name in enumerate(names)]


def _head(root: Element, tally: Tally) -> dict[str, Element]:
    entries = root.findall("{*}head/*")
    strays = [each for each in root if local_name(each) not in ("head", "tempomap", "track")]
    for element in strays + [each for each in entries if local_name(each) not in _HEAD]:
        tally.add(f"<{local_name(element)}> does not belong here in MDML, and is left out", place_of(element))
    head = {local_name(element): element for element in entries}
    if "midi" in head and (standard := head["midi"].get("type", "NONE")) != "NONE":
        tally.add(f"the music is meant for {standard:.8}, but no reset is sent for that", place_of(head["midi"]))
    return head


def _resolution(root: Element, head: dict[str, Element]) -> int:
    for element, attribute in ((root.find("{*}tempomap"), "ppq"), (head.get("timebase"), "division")):
        if element is not None and attribute in element.attrib:
            return integer(element, attribute, 1, 1_000_000)
    raise fault(root, "the file does not say how many ticks a quarter note has", 'Add it, as in <tempomap ppq="192">.')


def _take_names(root: Element) -> list[str]:
    names = [""]
    for holder in dict.fromkeys(take.getparent() for take in root.iter("{*}take")):
        takes = [] if holder is None else ranked_takes(holder)
        require_at_most(len(takes), MAX_LAYERS, "takes of one part")
        names += [""] * (len(takes) - len(names))
        for layer, take in enumerate(takes):
            names[layer] = names[layer] or one_line(take.get("name", ""))
    return names


def _events(track: list[Placed], layer: int) -> Iterator[Event]:
    """A program selects its bank, unless that is 0 and no program before it has selected another."""
    current_port = 0
    banks: dict[tuple[int, int], int] = {}
    for event, _, port, layers, bank in track:
        if layer not in layers:
            continue
        if event.meta is None and port != current_port:
            current_port = port
            yield Event(event.tick, bytes([port]), meta.PORT)
        if bank is not None:
            channel = event.data[0] & 0x0F
            if bank or banks.get((port, channel)):
                yield Event(event.tick, midi.control(channel, midi.BANK, bank >> 7))
                yield Event(event.tick, midi.control(channel, midi.BANK_FINE, bank & 0x7F))
            banks[port, channel] = bank
        yield event
