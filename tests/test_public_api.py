"""The public names and signatures are promises. A failure here means that a user's program may break."""

import inspect
import re
import subprocess
import sys
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[1] / "docs" / "python-api.md").read_text(encoding="utf-8")
PLAYING = "mode=None, layer=None, lead=None, start=None, end=None, speed=1"

PROMISED = {
    "model": {
        "Chord": "(keys, duration, *, velocity=80, hold=1, envelopes=None, program=None, sysex=())",
        **dict.fromkeys(["Chord.keys", "Chord.duration", "Chord.velocity", "Chord.hold", "Chord.envelopes"]),
        **dict.fromkeys(["Chord.program", "Chord.sysex"]),
        "Rest": "(duration, *, envelopes=None, program=None, sysex=())",
        **dict.fromkeys(["Rest.duration", "Rest.envelopes", "Rest.program", "Rest.sysex"]),
        "Ornament": "(moments, *, envelopes=None)",
        **dict.fromkeys(["Ornament.moments", "Ornament.envelopes", "Ornament.duration"]),
        "Composition": "(title='', composer='', *, tempo=None, metre=None, layer='written')",
        "Composition.add_voice": "(self, name, *, program=None, channel=None, port=0, staff=None)",
        "Composition.add_input_voice": "(self, name)",
        "Composition.add_layer": "(self, name, *, speed=1, loudness=1)",
        "Composition.add_mark": "(self, name, time)",
        "Composition.set_tempo": "(self, tempo, time)",
        **dict.fromkeys(["Voice", "Voice.time", "InputVoice", "InputVoice.time", "IctusError"]),
        "Voice.add": "(self, event, *, id=None, lyric='', layers=None)",
        "Voice.repeat": "(self, id, event=None, *, layers=None)",
        "InputVoice.add": "(self, event, *voices)",
        "Note": "(*, onset_ms, duration_ms, key, velocity, channel, track, event_id, pass_number)",
        **dict.fromkeys(["Note.onset_ms", "Note.duration_ms", "Note.key", "Note.velocity", "Note.channel"]),
        **dict.fromkeys(["Note.track", "Note.event_id", "Note.pass_number"]),
        "Message": "(*, time_ms, data, port, event_id)",
        **dict.fromkeys(["Message.time_ms", "Message.data", "Message.port", "Message.event_id"]),
    },
    "formats": {
        "open_score": "(path)",
        **dict.fromkeys(["Score", "Score.path", "Score.title", "Score.composer", "Score.layer_names"]),
        "Score.track_names": "(self, layer=None)",
        "Score.notes": "(self, layer=None)",
        "Score.add_layer": "(self, name, notes, *, based_on=None, replace=False)",
        "Score.save": "(self, path=None)",
    },
    "render": {"render": "(source, output, *, notation=None, page_width_mm=None, staff_size_mm=None)"},
    "perform": {
        "perform": f"(score, *, inputs=(), outputs=(), {PLAYING})",
        "dry_run": f"(score, *, played=None, {PLAYING})",
    },
    "cli": {},
    "tui": {},
    "web": {},
}
MADE_BY_ICTUS = ("Voice", "InputVoice", "Score", "IctusError")


def signature_of(thing):
    if not callable(thing):
        return None
    parameters = inspect.signature(thing).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))


@pytest.mark.parametrize("package", PROMISED)
def test_names_and_signatures(package):
    module, found = import_module(f"ictus.{package}"), {}
    for name in getattr(module, "__all__", ()):
        thing = getattr(module, name)
        found[name] = None if name in MADE_BY_ICTUS else signature_of(thing)
        if inspect.isclass(thing) and name != "IctusError":
            members = {*vars(thing), *(field.name for field in fields(thing))} if is_dataclass(thing) else vars(thing)
            found |= {f"{name}.{each}": signature_of(vars(thing).get(each)) for each in members if each[0] != "_"}
    assert found == PROMISED[package]
    assert [name for name in found if name.rpartition(".")[2] not in PAGE] == []


@pytest.mark.parametrize("package", ["model", "formats", "render", "perform"])
def test_a_prompt_offers_the_public_names_alone(package):
    module = import_module(f"ictus.{package}")
    assert dir(module) == sorted(module.__all__)


def test_an_error_has_its_parts():
    error = import_module("ictus.model").IctusError("problem")
    assert set(vars(error)) == {"problem", "remedy", "path", "line", "column"}


@pytest.mark.filterwarnings("error")
def test_the_examples_in_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL):
        exec(example, names)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["air.svg", "round.svg", "study.svg"]


@pytest.mark.parametrize(
    ("statement", "unwanted"),
    [
        (
            "import ictus.perform.runner.main",
            ("ictus.render", "ictus.model.composing", "ictus.perform.session"),
        ),
        ("from ictus.perform import *; from ictus.formats import *", ("ictus.render", "verovio", "svgwrite")),
        ("from ictus.model import *", ("ictus.formats", "lxml")),
    ],
)
def test_imports_stay_light(statement, unwanted):
    program = f"import sys; {statement}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert [name for name in loaded if name.startswith(unwanted)] == []
