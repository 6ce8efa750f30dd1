"""Files that users keep must open for ever. tests/fixtures/README.md says what music each one holds."""

import json
import os
import re
import shutil
import zlib
from dataclasses import astuple
from fractions import Fraction

import pytest

from ictus.formats.svg.check import check_score
from ictus.formats.svg.reader import open_score_file
from ictus.model import IctusError
from ictus.model.bars import Mark, Metre, Text
from ictus.model.score import Notehead
from ictus.model.timeline import messages_of, notes_of
from ictus.perform import dry_run
from ictus.perform.actions import Command
from ictus.perform.engine.settings import Binding, Cut, Mix, Settings, Vamp
from ictus.perform.pieces import Piece, open_piece
from ictus.perform.recording.journal import read_journal
from ictus.perform.recording.saving import recover_takes
from ictus.perform.stored.bindings import BindingStore
from ictus.perform.stored.folders import config_folder, state_folder
from ictus.perform.stored.saved_place import SavedPlace, place_path, read_place
from ictus.perform.stored.show import Show, read_show
from ictus.render import render
from ictus.render.interpret.weights import Weights, read_layers
from support.commands import FIXTURES

V1 = FIXTURES / "v1"
FLUTE = [74, 76, 77, 69, 74, 76, 77, 69, 74]
PLAYED = [(600 * beat, key, 50 + 5 * beat) for beat, key in enumerate(FLUTE)]
PAD = "Pad Küche 24:0"


def notes(layer, track=0):
    return [note for note in notes_of(layer) if note.track == track]


def installed(name, target, old="", new=""):
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes((V1 / name).read_bytes().replace(old.encode(), new.encode()))
    return target


@pytest.mark.parametrize("name", ["score.svg", "input-voice.svg", "texts.svgz"])
def test_a_score_passes_the_check(name):
    assert check_score(open_score_file(V1 / name)) == []


def test_a_score_with_a_repeat():
    file = open_score_file(V1 / "score.svg")
    assert (file.title, file.composer, file.layer_names) == ("Écho", "Ictus", ("metronomic", "expressive", "take"))
    layer = file.layer()
    assert [(track.name, track.staff) for track in layer.tracks] == [("Flute", 1), ("Harp", 2)]
    assert [(note.onset_ms, note.key) for note in notes(layer)] == [(500 * at, key) for at, key in enumerate(FLUTE)]
    assert [(note.event_id, note.pass_number) for note in notes(layer)[3:5]] == [("a", 1), ("d", 2)]
    assert [note[:3] for note in notes(layer, 1)] == [
        *((onset_ms, onset_ms + 1000, key) for onset_ms in (0, 2000) for key in (50, 57)),
        (4000, 5000, 50),
    ]
    assert [f"{bar.number}:{bar.pass_number}" for bar in layer.bars] == ["1:1", "2:1", "1:2", "2:2", "3:1"]
    assert {(bar.metre, bar.key_fifths, bar.minor) for bar in layer.bars} == {(Metre(2, 4), -1, True)}
    assert layer.bars[-1].beats == ((4000, Fraction(1), False), (4500, Fraction(1), True))
    assert layer.marks == (Mark("A", 4000),)
    assert [file.symbols[event_id].lyric for event_id in "de"] == ["e-", "cho"]
    assert file.symbols[notes(layer, 1)[0].event_id].noteheads == (Notehead("root", 50), Notehead("fifth", 57))


def test_the_other_layers_of_a_score():
    file = open_score_file(V1 / "score.svg")
    *_, fermata = expressive = notes(file.layer("expressive"))
    assert [note.key for note in expressive] == FLUTE
    assert fermata.end_ms - fermata.onset_ms > 1500
    assert file.layer("take").followed
    assert [(note.onset_ms, note.key, note.velocity) for note in notes(file.layer("take"))] == PLAYED
    sent = [each for each in dry_run(V1 / "score.svg", layer="take") if each.data[0] == 0x90]
    assert [(each.time_ms, *each.data[1:]) for each in sent] == PLAYED


def test_a_score_with_an_input_voice():
    file = open_score_file(V1 / "input-voice.svg")
    (voice,), layer = file.input_voices, file.layer()
    assert voice.name == "Player"
    assert [(chord.onset_ms, chord.duration_ms, chord.notes[0].key) for chord in voice.chords] == [
        (200, 400, 60),
        (600, 1000, 64),
    ]
    key = voice.chords[0].notes[0]
    assert [(run.track, run.count, run.velocity, run.stop) for run in key.press.starts] == [(0, 1, "scaled", "stopNow")]
    assert key.release.stops == (0,)
    assert [(note.onset_ms, note.key) for note in notes(layer)] == [
        (200, 69),
        (300, 71),
        (400, 69),
        (500, 71),
        (600, 69),
    ]
    assert {(note.port, note.channel) for note in notes(layer)} == {(1, 2)}
    sent = [each.message for each in messages_of(layer)]
    assert sent[:2] == [bytes.fromhex("F0 7D 01 F7"), bytes([0xC2, 68])]
    swell, sigh = ([each[1:] for each in sent if each[0] == status] for status in (0xB2, 0xE2))
    assert (swell[0], swell[-1]) == (bytes([11, 40]), bytes([11, 127]))
    assert (sigh[0], sigh[-1]) == (bytes([0, 64]), bytes([0, 32]))


def test_a_packed_score_with_texts():
    layer = open_score_file(V1 / "texts.svgz").layer("source")
    assert [note[:4] for note in notes(layer)] == [(0, 500, 72, 90), (500, 1500, 67, 70)]
    assert layer.texts == (Text("copyright", "Public domain", 0), Text("cue", "Lights", 500))


def test_a_show():
    binding = Binding("note", 49, Command("next_piece"), channel=9)
    shared = {"bindings": (binding,), "clock_ports": (1,), "click_port": 1, "click_channel": 15, "guard_ms": 20}
    opening = Settings(
        **shared,
        lead="Flute",
        start="1",
        end="A",
        speed=2,
        transposition=-2,
        unit="1/2",
        thru=False,
        count_in=True,
        click=True,
        cuts=(Cut("1:2", "2:2"),),
        vamps=(Vamp("1", "2", 2),),
        mix=(Mix("Harp", muted=True, solo=False, volume=0.8, port=1, channel=4),),
    )
    first = Piece(V1 / "score.svg", "metronomic", "play", opening, "Opening")
    second = Piece(V1 / "input-voice.svg", settings=Settings(**shared))
    show = read_show(V1 / "show.toml")
    assert show == Show((first, second), ("pad",), ("piano", "2"), locked=True)
    assert [open_piece(piece, 0, has_input=True).settings.mode for piece in show.pieces] == ["play", "trigger"]


def test_learnt_bindings_are_found_by_their_controller():
    shutil.copytree(V1 / "controllers", config_folder() / "controllers")
    assert BindingStore(pytest.fail).load([PAD], ()) == (
        Binding("note", 36, Command("panic"), channel=9, input=0),
        Binding("control", 64, Command("go_to", "A"), input=0),
        Binding("program", 3, Command("next_piece"), channel=0, input=0),
    )


def test_a_saved_place_is_found_by_its_set_list():
    set_list = [(V1 / name).resolve() for name in ("score.svg", "texts.svgz")]
    checksum = zlib.crc32(b"\0".join(map(os.fsencode, set_list)))
    installed("place.json", state_folder() / "places" / f"{checksum:08x}.json")
    mix = (Mix("2", muted=True, solo=False, volume=0.75, port=1, channel=4),)
    assert read_place(place_path(set_list)) == SavedPlace(0, "expressive", "1:2", "conduct", "Flute", 0.5, -2, mix)


def test_a_journal_is_recovered_into_its_score(tmp_path):
    score, told = installed("score.svg", tmp_path / "score.svg"), []
    installed("take.jsonl", state_folder() / "takes" / "1.jsonl", '"/music/score.svg"', json.dumps(str(score)))
    recover_takes([score], told.append)
    assert told == [f'{score}: an unsaved take has been recovered as the layer "lost"']
    assert [(note.onset_ms, note.key, note.velocity) for note in notes(open_score_file(score).layer("lost"))] == PLAYED


def test_layer_weights():
    layers = read_layers(V1 / "layers.toml")
    assert list(layers) == ["metronomic", "expressive", "held", "every-rule"]
    assert layers["held"].fermatas == sum(astuple(layers["held"])) == 1
    assert layers["every-rule"] == Weights(
        articulation=0.1,
        slurs=0.2,
        accents=0.3,
        metre=0.4,
        hairpins=0.5,
        melody=0.6,
        phrasing=0.7,
        repeats=0.8,
        fermatas=0.9,
        breaths=1.1,
        ritardando=1.2,
        accelerando=1.3,
        closing=1.4,
        tempo_words=1.5,
        swing=1.6,
    )


@pytest.mark.filterwarnings("error")
def test_the_timing_of_a_drawing(tmp_path):
    render(V1 / "drawing.toml", tmp_path / "dawn.svg")
    file = open_score_file(tmp_path / "dawn.svg")
    assert (file.title, file.composer, file.layer_names) == ("Dawn", "Ictus", ("drawn", "hurried"))
    drawn, hurried = map(file.layer, file.layer_names)
    assert [note[:4] for note in notes(drawn)] == [
        *((0, 500, key, 100) for key in (72, 79)),
        *((2000 + 250 * at, 2250 + 250 * at, key, 80) for at, key in enumerate([88, 86, 88, 86])),
        *((3000, 3500, key, 40) for key in (72, 79)),
    ]
    assert [note[:4] for note in notes(hurried)[2:4]] == [(1000, 1250, 93, 40), (1250, 1500, 93, 40)]
    assert [(*note[:3], note.port, note.channel) for note in notes(drawn, 1)] == [(0, 4000, 36, 1, 0)]
    assert drawn.bars[0].metre == Metre(3, 4)
    opening = {each.message.hex(" ") for each in messages_of(drawn) if each.time_ms == 0}
    assert opening >= {"c1 49", "b1 0b 14", "c0 2a", "f0 7d 01 f7"}


def read_bindings(_):
    def refuse(warning):
        raise IctusError(warning)

    BindingStore(refuse).load([PAD], ())


@pytest.mark.parametrize(
    ("pattern", "read"),
    [
        ("score.svg", open_score_file),
        ("show.toml", read_show),
        ("controllers/*.toml", read_bindings),
        ("place.json", read_place),
        ("take.jsonl", read_journal),
        ("layers.toml", read_layers),
        ("drawing.toml", lambda path: render(path, path.with_name("dawn.svg"))),
    ],
)
def test_a_later_version_is_refused_with_its_remedy(pattern, read):
    (fixture,) = V1.glob(pattern)
    later, count = re.subn(rb'(version"? ?[=:] ?"?)1(?![.\d])', rb"\g<1>2", fixture.read_bytes())
    assert count == 1
    path = config_folder() / fixture.relative_to(V1)
    path.parent.mkdir(parents=True)
    path.write_bytes(later)
    with pytest.raises(IctusError, match=rf"{re.escape(path.name)}: .*(newer|later).*Upgrade Ictus"):
        read(path)
