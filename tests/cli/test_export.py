import re

import mido
import pytest
from PIL import Image

from ictus.formats import open_score
from ictus.render import render
from support.commands import FIXTURES, run

SCORE = FIXTURES / "v1" / "score.svg"
TAKE = [(600 * beat, key) for beat, key in enumerate([74, 76, 77, 69, 74, 76, 77, 69, 74])]


def export(output, *flags):
    result = run("ictus", "export", SCORE, "-o", output, *flags)
    assert (result.returncode, result.stdout) == (0, f"wrote {output}\n"), result.stderr
    return output


def test_a_midi_file_plays_the_chosen_layer(tmp_path):
    time_ms, struck = 0, []
    for message in mido.MidiFile(export(tmp_path / "take.MID", "--layer", "take")):
        time_ms += 1000 * message.time
        if message.type == "note_on" and message.channel == 0:
            struck.append((round(time_ms), message.note))
    assert struck == TAKE


@pytest.mark.parametrize("suffix", [".mdml", ".midixml"])
def test_the_xml_forms_come_back_as_the_chosen_layer(tmp_path, suffix):
    render(export(tmp_path / f"take{suffix}", "--layer", "take"), tmp_path / "again.svg", notation="proportional")
    notes = open_score(tmp_path / "again.svg").notes()
    assert [(note.onset_ms, note.key) for note in notes if note.channel == 1] == TAKE


def test_a_picture_is_black_on_white(tmp_path):
    with Image.open(export(tmp_path / "score.png")) as picture:
        assert picture.convert("L").getextrema() == (0, 255)


def test_a_pdf_has_the_chosen_paper(tmp_path):
    box = re.search(rb"MediaBox ?\[(.*?)\]", export(tmp_path / "score.pdf", "--paper", "Letter").read_bytes())
    assert list(map(float, box[1].split())) == pytest.approx([0, 0, 8.5 * 72, 11 * 72], abs=0.1)


@pytest.mark.parametrize(
    ("name", "flags", "status", "said"),
    [("score.mp3", (), 2, ".mid .midi"), ("score.mid", ("--layer", "best"), 1, "metronomic, expressive, take")],
)
def test_a_refusal_lists_the_choices_and_writes_nothing(tmp_path, name, flags, status, said):
    result = run("ictus", "export", SCORE, "-o", tmp_path / name, *flags)
    assert (result.returncode, said in result.stderr, list(tmp_path.iterdir())) == (status, True, [])
