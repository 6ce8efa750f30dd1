"""The content of `score:midi` and `midi-msgs`, read and written."""

import re
from functools import lru_cache

from lxml import etree

from ...model import midi
from ...model.definition import Definition, Moment
from ...model.envelope import ENVELOPE_KINDS, NUMBERED_KINDS, Envelope, Vertex
from ..xml import Element, local_name
from .names import children, fault, integer

MESSAGE_GROUPS = ("noteOffs", "switches", "noteOns")

_OPENING = re.compile(rb'\s*<moments>\s*<moment msDuration="([1-9]\d{0,8})"')


class _LocalNames(dict[object, str]):
    """Each tag's local name. Start-up waits for these few elements, and this is far quicker than lxml's matching."""

    def __missing__(self, tag: object) -> str:
        return self.setdefault(tag, tag.rpartition("}")[2] if isinstance(tag, str) else "")


_NAMES = _LocalNames()


class DefinitionReader:
    """Music repeats itself, so most of a large score is found, not parsed: as it is, or but for its first length."""

    def __init__(self) -> None:
        self._known: dict[bytes, Definition] = {}
        self._alike: dict[bytes, tuple[Moment, ...]] = {}

    def read(self, element: Element) -> Definition:
        content = etree.tostring(element, with_tail=False).partition(b">")[2]
        definition = self._known.get(content)
        if definition is None:
            definition = self._known[content] = self._new(element, content)
        return definition

    def _new(self, element: Element, content: bytes) -> Definition:
        opening = _OPENING.match(content)
        if opening is None:
            return read_definition(element)
        rest = content[opening.end() :]
        if moments := self._alike.get(rest):
            return Definition((Moment(int(opening[1]), *moments[0][1:]), *moments[1:]))
        definition = read_definition(element)
        # An envelope must be checked against the length.
        if not definition.envelopes:
            self._alike[rest] = definition.moments
        return definition


def read_definition(element: Element) -> Definition:
    parts = {_NAMES[part.tag]: part for part in reversed(element)}
    moments = tuple([_moment(moment) for moment in parts.get("moments", ()) if _NAMES[moment.tag] == "moment"])
    if not moments:
        raise fault(element, f"<{local_name(element)}> has no moment", "Give it <moments> with at least one <moment>.")
    if "envs" not in parts:
        return Definition(moments)
    duration_ms = sum([moment.duration_ms for moment in moments])
    envelopes = (_envelope(envelope, duration_ms) for envelope in children(parts["envs"], "env"))
    return Definition(moments, tuple(filter(None, envelopes)))


def read_message(element: Element, padding: str = "") -> bytes:
    text = element.get("m", "")
    try:
        return _parse_message(text + padding)
    except ValueError as error:
        raise fault(element, f'"{text:.60}" is not a MIDI message: {error}', "Correct its m attribute.") from None


@lru_cache(maxsize=1 << 16)
def _parse_message(text: str) -> bytes:
    try:
        message = bytes(int(word, 16 if "x" in word else 10) for word in text.lower().split())
    except ValueError:
        raise ValueError("each byte must be a number from 0 to 255, in decimal or as 0x..") from None
    if problem := midi.fault_in(message):
        raise ValueError(problem)
    return message


def _moment(element: Element) -> Moment:
    groups: dict[str, tuple[bytes, ...]] = dict.fromkeys(MESSAGE_GROUPS, ())
    for group in element:
        if (name := _NAMES[group.tag]) in groups:
            groups[name] += tuple([read_message(message) for message in group if _NAMES[message.tag] == "msg"])
    return Moment(integer(element, "msDuration", 1), *groups.values())


def _envelope(element: Element, duration_ms: int) -> Envelope | None:
    status = integer(element, "s", 0, 0xFF)
    kind = status & 0xF0
    if kind not in ENVELOPE_KINDS:
        return None
    points = list(children(element, "vt"))
    vertices = tuple(
        Vertex(_value(point, kind), integer(point, "msDur", 0 if point is points[-1] and len(points) > 1 else 1))
        for point in points
    )
    envelope = Envelope(status, integer(element, "d1", 0, 127) if kind in NUMBERED_KINDS else None, vertices)
    if envelope.duration_ms != duration_ms:
        raise fault(
            element,
            f"this envelope lasts {envelope.duration_ms} ms, but its moments last {duration_ms} ms",
            "Make the msDur values add up to the msDuration values.",
        )
    return envelope


def _value(vertex: Element, kind: int) -> int:
    if kind == midi.BEND:
        return integer(vertex, "d2", 0, 127) << 7 | integer(vertex, "d1", 0, 127)
    return integer(vertex, "d2" if kind in NUMBERED_KINDS else "d1", 0, 127)


def definition_markup(definition: Definition) -> str:
    """The children of a `score:midi`. They hold numbers only, so there is nothing to escape."""
    moments = "".join(
        [f'<moment msDuration="{moment[0]}">{_groups_markup(moment[1:])}</moment>' for moment in definition.moments]
    )
    envelopes = "".join(map(_envelope_markup, definition.envelopes))
    return f"<moments>{moments}</moments>" + (f"<envs>{envelopes}</envs>" if envelopes else "")


@lru_cache(maxsize=1 << 16)
def _groups_markup(groups: tuple[tuple[bytes, ...], ...]) -> str:
    return "".join(
        f"<{name}>{''.join(map(_message_markup, messages))}</{name}>"
        for name, messages in zip(MESSAGE_GROUPS, groups, strict=True)
        if messages
    )


@lru_cache(maxsize=1 << 16)
def _message_markup(message: bytes) -> str:
    data = [f"0x{byte:02X}" if message[0] == midi.SYSEX else str(byte) for byte in message[1:]]
    return f'<msg m="{" ".join([f"0x{message[0]:02X}", *data])}"/>'


def _envelope_markup(envelope: Envelope) -> str:
    if envelope.number is not None:
        number, values = f' d1="{envelope.number}"', [f'd2="{value}"' for value, _ in envelope.vertices]
    elif envelope.status & 0xF0 == midi.BEND:
        number, values = "", [f'd1="{value & 0x7F}" d2="{value >> 7}"' for value, _ in envelope.vertices]
    else:
        number, values = "", [f'd1="{value}"' for value, _ in envelope.vertices]
    vertices = "".join(
        f'<vt {value} msDur="{vertex.duration_ms}"/>' for value, vertex in zip(values, envelope.vertices, strict=True)
    )
    return f'<env s="0x{envelope.status:02X}"{number}>{vertices}</env>'
