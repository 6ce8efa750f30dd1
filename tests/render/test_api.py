import pytest

from ictus.formats.svg.check import check_score
from ictus.formats.svg.reader import open_score_file
from ictus.model import Chord, Composition, IctusError, Ornament, Rest
from ictus.model.timeline import messages_of
from ictus.render import render
from support.composing import Sheet, scored, solo


def everything(tempo, beat):
    piece = Composition("All", tempo=tempo)
    piece.add_layer("slow", speed=0.5)
    flute, drums = piece.add_voice("Flute", program=74), piece.add_voice("Drums", channel=10)
    ids = [
        flute.add(Ornament([Chord(74, beat / 8), Chord(72, beat * 7 / 8)]), lyric="la"),
        flute.add(Chord("C5 E5", beat * 2, envelopes={"bend": [0, 900]}), layers={"slow": Rest(beat * 2)}),
        flute.add(Rest(beat, sysex=b"\xf0\x7d\xf7")),
    ]
    flute.repeat(ids[0], Chord(60, beat))
    for event_id in ids[1:]:
        flute.repeat(event_id)
    for _ in range(12):
        drums.add(Chord(38, beat / 3))
    piece.add_input_voice("Player").add(Chord(60, beat * 4), flute)
    return piece


@pytest.mark.parametrize("notation", ["staff", "proportional"])
@pytest.mark.parametrize(("tempo", "beat"), [(100, 1), (None, 640)])
def test_either_notation_keeps_every_message_and_id(tmp_path, notation, tempo, beat):
    piece = everything(tempo, beat)
    render(piece, tmp_path / "score.svg", notation=notation)
    file, expected = open_score_file(tmp_path / "score.svg"), scored(piece)
    assert check_score(file) == []
    assert list(map(messages_of, file.score().layers)) == list(map(messages_of, expected.layers))
    assert file.input_voices == expected.input_voices
    assert bool(Sheet(file.root).all("ruler")) == (notation == "proportional")


@pytest.mark.parametrize(("tempo", "ruled"), [(60, False), (None, True)])
def test_the_default_notation_follows_the_unit(tmp_path, tempo, ruled):
    render(solo(Chord(60, 4), tempo=tempo), tmp_path / "score.svg")
    assert bool(Sheet(open_score_file(tmp_path / "score.svg").root).all("ruler")) == ruled


@pytest.mark.parametrize(
    ("options", "words"),
    [({"notation": "tab"}, '"staff" or'), ({"page_width_mm": "A4"}, "80 to 2,000"), ({"output": None}, "path")],
)
def test_bad_arguments(tmp_path, options, words):
    with pytest.raises(IctusError, match=words):
        render(solo(Chord(60, 4)), **{"output": tmp_path / "score.svg", **options})
