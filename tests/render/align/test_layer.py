from collections import defaultdict

import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

from ictus.formats.svg.check import check_score
from ictus.formats.svg.editing import add_layer
from ictus.formats.svg.reader import open_score_file
from ictus.model import midi, timeline
from ictus.model.errors import IctusError
from ictus.render.align.aligner import align
from ictus.render.align.layer import layer_of
from support.align import Stroke, f_score, humanised, messages_of, score_file, strokes_of, tune
from support.notation import bar, staves_named


@pytest.fixture(scope="module")
def piece(tmp_path_factory):
    bars = [bar(*each) for each in tune(3, staves=2)]
    bars += [
        bar('r:4 c5:8[grace="unacc"] d5:4 r:4 e5:4[tie="i"]', "r:1"),
        bar('e5:2[tie="t"] r:2', "r:2 c3:2", attributes='right="rptend"'),
    ]
    return score_file(tmp_path_factory.mktemp("piece"), *bars, staves=staves_named("Right", "Left"))


def stored(file, messages):
    """The new layer as it is read back from a score that passes the check."""
    fresh = open_score_file(file.path)
    fresh = add_layer(fresh, layer_of(align(file, messages), "take"))
    assert check_score(fresh) == []
    return fresh.layer("take")


def times_by_message(timed):
    times = defaultdict(list)
    for time_ms, message in timed:
        times[message].append(time_ms)
    return times


def assert_plays_back(layer, messages):
    sent = times_by_message((each.time_ms, each.message) for each in timeline.messages_of(layer))
    assert sent == {message: pytest.approx(times, abs=1) for message, times in times_by_message(messages).items()}


moments = st.floats(0, 30_000)


@given(
    seed=st.integers(0, 999),
    spoiled=st.floats(0, 0.3),
    jitter_ms=st.floats(0, 90),
    order=st.sampled_from([range(10), range(5), range(2, 8), [0, 1, 2, 0, 1, 2, 3, 4]]),
    strays=st.lists(st.tuples(moments, st.integers(90, 99)), max_size=6),
    pedal=st.lists(st.tuples(moments, st.integers(0, 127)), max_size=30),
)
def test_any_take_is_stored_whole_and_passes_the_check(piece, seed, spoiled, jitter_ms, order, strays, pedal):
    strokes = humanised(strokes_of(piece.layer(), order), seed, jitter_ms=jitter_ms, spoiled=spoiled)
    strokes += [Stroke(time_ms, time_ms + 20, key, channel=3) for time_ms, key in strays]
    messages = messages_of(strokes, [(time_ms, midi.control(0, midi.SUSTAIN, value)) for time_ms, value in pedal])
    try:
        layer = stored(piece, messages)
    except IctusError as error:
        assert "another piece" in error.problem and spoiled > 0.15
        reject()
    assert_plays_back(layer, messages)
    assert len({track.duration_ms for track in layer.tracks}) == 1
    assert layer.bars[-1].end_ms <= layer.duration_ms


def test_each_note_is_held_by_its_own_symbol_and_pass(piece):
    strokes = humanised(strokes_of(piece.layer()), jitter_ms=8)
    notes = timeline.notes_of(stored(piece, messages_of(strokes)))
    held = {(note.onset_ms, note.key): (note.event_id, note.pass_number) for note in notes}
    assert held == {(round(stroke.onset_ms), stroke.key): stroke.places[0] for stroke in strokes}


def test_the_layer_keeps_rests_ties_and_missed_notes_in_order(piece):
    layer = stored(piece, messages_of(humanised(strokes_of(piece.layer()), spoiled=0.2)))

    def symbols(layer):
        return [[entry.event_id for entry in track.entries if entry.event_id] for track in layer.tracks]

    assert symbols(layer) == symbols(piece.layer())


def test_an_extra_note_on_the_very_onset_of_a_rest(tmp_path):
    file = score_file(tmp_path, bar("c4:4 r:4 e4:4 g4:4"))
    messages = messages_of([*strokes_of(file.layer()), Stroke(500, 600, 61)])
    assert_plays_back(stored(file, messages), messages)


def test_setup_is_kept_clock_is_dropped_and_a_hanging_note_ends(tmp_path):
    file = score_file(tmp_path, bar("c4:1"))
    kept = [(0, b"\xf0\x7e\x7f\x09\x01\xf7"), (0, b"\xc0\x05"), (10, b"\x90\x3c\x40"), (900, b"\xe0\x00\x50")]
    layer = stored(file, [(0, b"\xf8"), (0, b"\x80\x30\x40"), *kept])
    assert_plays_back(layer, [*kept, (900, b"\x80\x3c\x40")])


def test_a_moritz_score(corpus):
    file = open_score_file(corpus / "moritz" / "erratum-musical.svg")
    strokes = humanised(strokes_of(file.layer()), spoiled=0.05)
    assert f_score(align(file, messages_of(strokes)), strokes) > 0.99
    assert_plays_back(stored(file, messages_of(strokes)), messages_of(strokes))
