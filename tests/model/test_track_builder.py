import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictus.model import midi
from ictus.model.envelope import Vertex
from ictus.model.errors import IctusError
from ictus.model.score import Layer, Track
from ictus.model.timeline import messages_of, notes_of
from ictus.model.track_builder import TrackBuilder


def layer_of(builder, end_ms=0):
    return Layer("test", (Track("voice", builder.entries(end_ms)),))


def shape(builder, end_ms=0):
    return [(entry.event_id, entry.definition.duration_ms) for entry in builder.entries(end_ms)]


def test_triplets_do_not_drift():
    builder = TrackBuilder()
    for index in range(3000):
        builder.symbol(f"e{index}", index * 1000 / 3, (index + 1) * 1000 / 3)
    assert layer_of(builder).duration_ms == 1_000_000


def test_gaps_and_the_last_note_off_get_entries_without_a_symbol():
    builder = TrackBuilder()
    builder.symbol("a", 100, 300)
    builder.note(100, 300, 0, 60, 90)
    assert shape(builder, 1300) == [(None, 100), ("a", 200), (None, 1000)]
    assert builder.entries(1300)[2].definition.moments[0].note_offs == (midi.note_off(0, 60),)


def test_a_rest_keeps_to_one_moment():
    builder = TrackBuilder()
    builder.symbol("rest", 0, 1000, rest=True)
    builder.message(400, midi.control(0, midi.SUSTAIN, 0))
    assert shape(builder) == [("rest", 400), (None, 600)]


def test_symbols_at_one_instant_each_keep_a_millisecond():
    builder = TrackBuilder()
    builder.symbol("a", 0, 0)
    builder.symbol("b", 0, 500)
    assert shape(builder) == [("a", 1), ("b", 499)]


def test_a_note_of_no_length_is_not_left_stuck():
    builder = TrackBuilder()
    builder.message(10, midi.note_on(0, 60, 90))
    builder.message(10.2, midi.note_off(0, 60))
    assert [(note.onset_ms, note.end_ms) for note in notes_of(layer_of(builder, 500))] == [(10, 11)]


def test_a_curve_is_cut_into_an_envelope_for_each_entry():
    builder = TrackBuilder()
    for index, name in enumerate("abc"):
        builder.symbol(name, index * 100, index * 100 + 100)
    builder.curve(0xB0, 11, [(0, 20), (200, 120)])
    assert [entry.definition.envelopes[0].vertices for entry in builder.entries()] == [
        (Vertex(20, 100), Vertex(70, 0)),
        (Vertex(70, 100), Vertex(120, 0)),
        (Vertex(120, 100),),
    ]


def test_a_curve_holds_its_value_until_the_next_begins():
    builder = TrackBuilder()
    builder.symbol("a", 0, 1000)
    builder.curve(0xB0, 11, [(0, 20), (10, 22)])
    builder.curve(0xB0, 11, [(500, 90)])
    assert [(each.time_ms, each.message[2]) for each in messages_of(layer_of(builder))] == [
        (0, 20),
        (5, 21),
        (10, 22),
        (500, 90),
    ]


def test_a_track_longer_than_the_limit_is_refused():
    builder = TrackBuilder()
    builder.symbol("a", 0, 1e12)
    with pytest.raises(IctusError, match="24 hours"):
        builder.entries()


@given(st.lists(st.tuples(st.floats(0, 5000), st.floats(0, 900), st.integers(0, 127)), min_size=1, max_size=20))
def test_every_note_keeps_its_onset_and_every_moment_has_a_length(notes):
    builder = TrackBuilder()
    for index, (onset, length, key) in enumerate(notes):
        builder.symbol(f"e{index}", onset, onset + length)
        builder.note(onset, onset + length, 0, key, 64)
    layer = layer_of(builder)
    assert all(moment.duration_ms > 0 for entry in layer.tracks[0].entries for moment in entry.definition.moments)
    assert sorted((note.onset_ms, note.key) for note in notes_of(layer)) == sorted((round(t), k) for t, _, k in notes)
    assert all(note.end_ms < layer.duration_ms for note in notes_of(layer))
