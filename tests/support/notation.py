"""Small pieces in MEI and MusicXML, and what is heard when they are interpreted."""

import re
from pathlib import Path

from ictus.formats.mei.normalise import normalise
from ictus.formats.musicxml import read_musicxml
from ictus.formats.xml import parse_xml
from ictus.model.timeline import messages_of, notes_of
from ictus.render.engraving.importing import to_mei
from ictus.render.interpret.interpreter import interpret

STAFF = '<staffDef n="1" lines="5"/>'
_NOTE = re.compile(r"(?<![\w\"#])(r|([a-g])([sfn]?)(\d)):(\d+)(\.?)(?:\[(.*?)\])?")


class Heard:
    """One layer. Without a tempo mark, a quarter note of the metronomic layer lasts 500 ms."""

    def __init__(self, layer):
        self.layer = layer
        self.notes = notes_of(layer)
        self.keys = [note.key for note in self.notes]
        self.onsets = [note.onset_ms for note in self.notes]
        self.lengths = [note.end_ms - note.onset_ms for note in self.notes]
        self.velocities = [note.velocity for note in self.notes]
        self.timed = [(note.key, note.onset_ms, note.end_ms) for note in self.notes]
        self.order = " ".join(bar.number for bar in layer.bars)

    def controller(self, number):
        return [
            (sent.time_ms, sent.message[2])
            for sent in messages_of(self.layer)
            if sent.message[0] & 0xF0 == 0xB0 and sent.message[1] == number
        ]

    def at_each_note(self, kind):
        """The data bytes of the last message of a kind on each note's port and channel, when the note begins."""
        state, found = {}, []
        for sent in messages_of(self.layer):
            place = sent.port, sent.message[0] & 0x0F
            if sent.message[0] & 0xF0 == kind:
                state[place] = sent.message[1:]
            elif sent.message[0] & 0xF0 == 0x90:
                found.append(state.get(place))
        return found

    @property
    def programs(self):
        return [data and data[0] for data in self.at_each_note(0xC0)]

    @property
    def pitches(self):
        """Keys with their bends, at two semitones each way."""
        bends = [(data[0] + 128 * data[1] - 8192) / 4096 if data else 0 for data in self.at_each_note(0xE0)]
        return [round(key + bend, 2) for key, bend in zip(self.keys, bends, strict=True)]


class Interpreted(Heard):
    """The metronomic layer, with the expressive one, the score and the warnings beside it."""

    def __init__(self, mei, warnings, **options):
        self.mei, self.warnings = normalise(mei, warnings.append), warnings
        self.score = interpret(self.mei, warnings.append, **options)
        super().__init__(self.score.layers[0])
        self.expressive = Heard(self.score.layers[1])

    def warned(self, *words):
        return any(all(word in warning for word in words) for warning in self.warnings)


def _element(match):
    _, letter, accidental, octave, duration, dot, attributes = match.groups()
    common = f'dur="{duration}"' + (' dots="1"' if dot else "") + f" {attributes or ''}"
    if not letter:
        return f"<rest {common}/>"
    return f'<note pname="{letter}" oct="{octave}" {common}' + (f' accid="{accidental}"/>' if accidental else "/>")


def bar(*staves, controls="", attributes=""):
    """A measure of MEI, in which `fs4:8.[tie="i"]` is a dotted eighth F sharp, `r:4` a rest, and ` & ` a new layer."""
    content = ""
    for number, staff in enumerate(staves or ["c4:1"], 1):
        layers = [_NOTE.sub(_element, layer) for layer in staff.split(" & ")]
        content += f'<staff n="{number}">' + "".join(
            f'<layer n="{n}">{text}</layer>' for n, text in enumerate(layers, 1)
        )
        content += "</staff>"
    return f'<measure n="?" {attributes}>{content}{controls}</measure>'


def ending(passes, *bars):
    return f'<ending n="{passes}">{"".join(bars)}</ending>'


def mark(name, text="", beat=1, attributes="", staff=1):
    return f'<{name} staff="{staff}" tstamp="{beat}" {attributes}>{text}</{name}>'


def movement(*content, staves=STAFF, metre="4/4", key="0", label=""):
    count, unit = metre.split("/")
    numbers = iter(range(1, 100_000))
    body = re.sub(r'n="\?"', lambda _: f'n="{next(numbers)}"', "".join(content))
    definition = (
        f'<scoreDef meter.count="{count}" meter.unit="{unit}" keysig="{key}"><staffGrp>{staves}</staffGrp></scoreDef>'
    )
    return f'<mdiv label="{label}"><score>{definition}<section>{body}</section></score></mdiv>'


def play_movements(*movements, **options):
    text = '<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="5.1"><music><body>'
    return Interpreted(parse_xml(f"{text}{''.join(movements)}</body></music></mei>".encode()), [], **options)


def play(*content, layers_file=None, expansion=None, **setting):
    return play_movements(movement(*content, **setting), layers_file=layers_file, expansion=expansion)


def staves_named(*names):
    return "".join(f'<staffDef n="{n}" lines="5"><label>{name}</label></staffDef>' for n, name in enumerate(names, 1))


def xml_note(name="C4", quarters=4, extra="", alter=0, before="", attributes=""):
    kind = {4: "whole", 2: "half", 1: "quarter", 0.5: "eighth"}[quarters]
    pitch = f"<pitch><step>{name[0]}</step><alter>{alter}</alter><octave>{name[1:]}</octave></pitch>"
    duration = "" if "grace" in before else f"<duration>{round(quarters * 2)}</duration>"
    return (
        f"<note {attributes}>{before}{'<rest/>' if name == 'r' else pitch}{duration}<type>{kind}</type>{extra}</note>"
    )


def direction(content, sound=""):
    return f"<direction><direction-type>{content}</direction-type>{sound}</direction>"


def musicxml(*bars, instrument="", name="Music", header="", numbers=None):
    """A score of one part in 4/4, with two divisions to the quarter."""
    opening = "<attributes><divisions>2</divisions><time><beats>4</beats><beat-type>4</beat-type></time></attributes>"
    measures = "".join(
        f'<measure number="{number}">{"" if index else opening}{content}</measure>'
        for index, (number, content) in enumerate(zip(numbers or range(1, len(bars) + 1), bars, strict=True))
    )
    parts = f'<part-list><score-part id="P1"><part-name>{name}</part-name>{instrument}</score-part></part-list>'
    return f'<score-partwise version="4.0">{header}{parts}<part id="P1">{measures}</part></score-partwise>'


def play_file(data):
    warnings = []
    source = read_musicxml(data, Path("piece.musicxml"), warnings.append)
    mei = to_mei(source.for_verovio(), "musicxml")
    source.complete(mei)
    return Interpreted(mei, warnings)


def play_xml(*bars, **setting):
    return play_file(musicxml(*bars, **setting).encode())
