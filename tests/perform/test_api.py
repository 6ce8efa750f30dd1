import mido
import pytest

from ictus.model import Chord, Composition, IctusError, midi
from ictus.perform import dry_run, perform
from ictus.render import render
from support.performances import left_on, tune


def struck_at(messages):
    return [(each.time_ms, each.data[1]) for each in messages if midi.is_note_on(each.data)]


def test_a_dry_run_gives_the_messages_with_their_symbols(tmp_path):
    sent = dry_run(tune(tmp_path / "tune.svg"), start="e2", end="e4", speed=2)
    assert struck_at(sent) == [(0, 62), (250, 64)]
    assert [each.event_id for each in sent if midi.is_note_on(each.data)] == ["e2", "e3"]
    assert not left_on(each.data for each in sent)


def test_a_player_starts_and_stops_the_music_of_an_input_voice(tmp_path):
    piece = Composition()
    voice, player = piece.add_voice("Solo"), piece.add_input_voice("Player")
    for key in (72, 74, 76, 77):
        voice.add(Chord(key, 300))
    player.add(Chord(48, 900), voice)
    player.add(Chord(50, 300), voice)
    render(piece, tmp_path / "score.svg")
    track = mido.MidiTrack()
    for key, wait_ms, down_ms in ((48, 1000, 450), (50, 1550, 300)):
        track += [mido.Message("note_on", note=key, time=wait_ms), mido.Message("note_off", note=key, time=down_ms)]
    mido.MidiFile(ticks_per_beat=500, tracks=[track]).save(tmp_path / "played.mid")
    sent = dry_run(tmp_path / "score.svg", played=tmp_path / "played.mid")
    assert struck_at(sent) == [(1000, 72), (1300, 74), (3000, 77)]


def test_a_performance_reaches_its_port(tmp_path):
    (tmp_path / "synth").touch()
    perform(tune(tmp_path / "tune.svg", note_ms=20), outputs=f"raw:{tmp_path / 'synth'}")
    assert [each.note for each in mido.parse_all((tmp_path / "synth").read_bytes()) if each.type == "note_on"] == [
        60,
        62,
        64,
        65,
    ]


@pytest.mark.parametrize(
    ("options", "words"), [({"speed": 0}, "0.01 to 1,000"), ({"mode": "dance"}, "step"), ({"layer": "x"}, "metronomic")]
)
def test_errors_give_the_choices(tmp_path, options, words):
    with pytest.raises(IctusError, match=words):
        dry_run(tune(tmp_path / "tune.svg"), **options)
