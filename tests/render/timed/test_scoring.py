import pytest

from ictus.model.errors import IctusError
from support.timed import line, message, meta, notes, read, sent, smf_of


def layer_of(*tracks, **options):
    return read("smf", smf_of(*tracks, **options)).layers[0]


def test_notes_struck_together_are_one_chord():
    score = read("smf", smf_of(notes((0, 1, 60), (0.02, 1, 64), (1, 1, 67))))
    assert [entry.event_id for entry in score.layers[0].tracks[0].entries] == ["chord-1", "note-3", None]
    assert [head.key for head in score.symbols["chord-1"].noteheads] == [60, 64]


def test_a_single_track_is_divided_by_channel_and_its_name_is_the_title():
    events = [meta(0, "track_name", name="Song"), message(0, "program_change", program=73)]
    score = read("smf", smf_of(events + notes((0, 1, 60)) + notes((0, 1, 38), channel=9), file_type=0))
    assert (score.title, [track.name for track in score.layers[0].tracks]) == ("Song", ["Flute", "Drums"])


def test_tracks_of_one_name_are_numbered():
    violin = [meta(0, "track_name", name="Violin"), *notes((0, 1, 60))]
    assert [track.name for track in layer_of(violin, violin).tracks] == ["Violin 1", "Violin 2"]


def test_ports_come_from_port_events_or_else_from_device_names():
    played = notes((0, 1, 60))
    assert [track.port for track in layer_of([meta(0, "midi_port", port=2), *played], played).tracks] == [2, 0]
    named = ([meta(0, "device_name", name=name), *played] for name in "ABA")
    assert [track.port for track in layer_of(*named).tracks] == [0, 1, 0]


def test_a_reset_keeps_its_place_among_the_programs():
    def program(number):
        return message(0, "program_change", channel=1, program=number)

    layer = layer_of(
        [program(1), message(0, "sysex", data=[1]), *notes((1, 1, 60))], [program(2), *notes((1, 1, 60), channel=1)]
    )
    assert [each for _, each in sent(layer)][:3] == ["c101", "f001f7", "c102"]


def test_bars_follow_the_signatures_and_a_short_first_one_is_an_upbeat():
    signatures = [
        meta(at, "time_signature", numerator=n, denominator=d) for at, n, d in ((0, 1, 4), (1, 3, 4), (4, 6, 8))
    ]
    bars = layer_of([*signatures, meta(4, "set_tempo", tempo=1_000_000)], notes((0, 7, 60))).bars
    assert [(bar.number, str(bar.metre), [beat.onset_ms for beat in bar.beats]) for bar in bars] == [
        ("0", "3/4", [0]),
        ("1", "3/4", [500, 1000, 1500]),
        ("2", "6/8", [2000, 3500]),
    ]


def test_the_tracks_of_type_2_are_movements():
    layer = layer_of([meta(0, "track_name", name="One"), *notes((0, 2, 60))], notes((0, 1, 62)), file_type=2)
    assert layer.movements == (("One", 0), ("Sequence 2", 1000))
    assert [(bar.number, bar.onset_ms) for bar in layer.bars] == [("1", 0), ("1", 1000)]


@pytest.mark.parametrize(
    ("kind", "texts"),
    [("lyrics", ["Ma", "ry ", "had "]), ("lyrics", ["Ma-", "ry", "had"]), ("text", ["\\Ma", "ry", " had", "@TMary"])],
)
def test_syllables_go_to_the_part_that_sings_them(kind, texts):
    words = [meta(at, kind, text=text) for at, text in enumerate(texts)]
    score = read("smf", smf_of(words, notes((0, 4, 48)), notes(*line([1, 1, 1]), channel=1)))
    sung = [score.symbols[entry.event_id].lyric for entry in score.layers[0].tracks[1].entries if entry.event_id]
    assert sung == ["Ma-", "ry", "had"]


def test_a_note_without_length_is_not_left_stuck():
    data = b"MThd\0\0\0\6\0\0\0\1\0\x60MTrk\0\0\0\x08" + bytes.fromhex("00 903c40 00 803c01")
    assert sent(read("smf", data).layers[0]) == [(0, "903c40"), (1, "803c01")]


def test_a_note_that_is_never_released_gets_a_warning():
    warnings = []
    read("smf", smf_of([message(2, "note_on", note=60)]), warnings.append)
    assert warnings == ["track 1 at 1.0 s: a note is never released, and sounds to the end"]


def test_too_many_bars_are_refused():
    with pytest.raises(IctusError, match="20,000 bars"):
        layer_of([meta(0, "set_tempo", tempo=1), *notes((0, 10**8, 60))], resolution=1)
