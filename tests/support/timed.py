"""Timed sources for tests: small MIDI files, and what comes of them."""

import io
from collections import defaultdict

import mido

from ictus.formats.mdml.reader import parse_mdml
from ictus.formats.mei.tree import MEI
from ictus.formats.midixml.reader import parse_midixml
from ictus.formats.smf.reader import parse_smf
from ictus.formats.xml import local_name
from ictus.model.timeline import messages_of
from ictus.render.timed.scoring import score_of

QUARTER = 1680
"""Ticks. It divides by 3, 5 and 7."""

READERS = {
    "smf": lambda data, warn: [("", parse_smf(data, warn))],
    "midixml": lambda data, warn: [("", parse_midixml(data, warn))],
    "mdml": parse_mdml,
}


def unexpected(warning):
    raise AssertionError(warning)


def ignored(_):
    pass


def read(kind, data, warn=unexpected):
    return score_of(READERS[kind](data.encode() if isinstance(data, str) else data, warn), warn)


def sent(layer):
    return [(timed.time_ms, timed.message.hex()) for timed in messages_of(layer)]


def smf_of(*tracks, file_type=1, resolution=QUARTER):
    """Each track is a list of (quarters, mido message)."""
    file = mido.MidiFile(type=file_type, ticks_per_beat=resolution, charset="utf-8")
    for events in tracks:
        track, now = file.add_track(), 0
        for quarters, message in sorted(events, key=lambda event: (event[0], event[1].type == "note_on")):
            track.append(message.copy(time=round(quarters * resolution) - now))
            now = round(quarters * resolution)
    stream = io.BytesIO()
    file.save(file=stream)
    return stream.getvalue()


def meta(quarters, kind, **fields):
    return quarters, mido.MetaMessage(kind, **fields)


def message(quarters, kind, **fields):
    return quarters, mido.Message(kind, **fields)


def notes(*played, channel=0, velocity=80):
    """From (onset, length, key), in quarters."""
    return [
        message(at, kind, note=key, channel=channel, velocity=velocity)
        for onset, length, key in played
        for at, kind in ((onset, "note_on"), (onset + length, "note_off"))
    ]


def line(lengths, keys=None, start=0):
    """Notes one after another, as (onset, length, key)."""
    played = []
    for index, length in enumerate(lengths):
        played.append((start, length, keys[index] if keys else 72))
        start += length
    return played


def times_by_message(sequence):
    """The times at which each message is sent to each port."""
    times = defaultdict(list)
    for track, tempo_map in zip(sequence.tracks, sequence.tempo_maps(), strict=True):
        port = 0
        for tick, data, kind in track:
            if kind == 0x21:
                port = data[0]
            elif kind is None:
                times[port, data].append(tempo_map.time_ms(tick))
    return {key: sorted(each) for key, each in times.items()}


def written(mei, staff=1, layer=1):
    """A voice in brief: `4.` is a dotted quarter, `r8` a rest, `~` a tie, `g` a grace note and `3(...)` a triplet."""
    tied = {tie.get("startid")[1:] for tie in mei.iter(MEI + "tie")}

    def brief(element):
        name = local_name(element)
        if name in ("layer", "beam", "tuplet"):
            inner = " ".join(filter(None, map(brief, element)))
            return f"{element.get('num')}({inner})" if name == "tuplet" else inner
        if name == "mRest":
            return "R"
        if name not in ("note", "chord", "rest", "space"):
            return ""
        ids = {value for each in element.iter() for key, value in each.items() if key.endswith("}id")}
        value = element.get("dur") + "." * int(element.get("dots", 0)) + "~" * bool(ids & tied)
        return "g" if element.get("grace") else {"rest": "r", "space": "s"}.get(name, "") + value

    return " | ".join(map(brief, mei.iterfind(f".//{MEI}staff[@n='{staff}']/{MEI}layer[@n='{layer}']")))


def pitches(mei, staff=1):
    """Such as `f#4`, with the accidental in brackets where it is printed: `f[#]4`."""
    signs = {"s": "#", "f": "b", "n": "n", "x": "x", "ss": "x", "ff": "bb"}
    found = []
    for note in mei.iterfind(f".//{MEI}staff[@n='{staff}']//{MEI}note"):
        attributes = {key: value for each in note.iter() for key, value in each.items()}
        printed, sounding = attributes.get("accid"), attributes.get("accid.ges", "n")
        sign = f"[{signs[printed]}]" if printed else signs[sounding].replace("n", "")
        found.append(f"{note.get('pname')}{sign}{note.get('oct')}")
    return " ".join(found)
