import random
import re
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ictus.formats.smf import meta as types
from ictus.formats.smf.sequence import Event, Sequence
from ictus.formats.svg.check import check_score
from ictus.formats.svg.reader import open_score_file
from ictus.model.errors import IctusError
from ictus.model.score import Score
from ictus.render.options import RenderOptions
from ictus.render.pieces import Notated
from ictus.render.pipeline import render_file
from ictus.render.quantise.notation import notate
from ictus.render.timed.scoring import score_of
from ictus.render.timed_sources import from_smf
from support.commands import SCORES
from support.scores import write_score
from support.timed import READERS, ignored, line, meta, notes, read, sent, smf_of, times_by_message, unexpected

EXAMPLE = SCORES / "ground.mdml"

ticks, values, channels = st.integers(0, 3000), st.integers(0, 127), st.sampled_from([0, 1, 9])


def export(kind, score):
    return import_module(f"ictus.formats.{kind}.writer").export(score, ignored)


@st.composite
def tracks(draw):
    events = []
    for _ in range(draw(st.integers(0, 12))):
        tick, channel, key = draw(ticks), draw(channels), draw(st.sampled_from([0, 40, 60, 61, 80, 127]))
        release = draw(st.sampled_from([(0x90 | channel, key, 0), (0x80 | channel, key, draw(values))]))
        events.append(Event(tick, bytes((0x90 | channel, key, draw(st.integers(1, 127))))))
        events.append(Event(tick + draw(st.integers(0, 900)), bytes(release)))
    for _ in range(draw(st.integers(0, 12))):
        channel, value = draw(channels), draw(values)
        others = [
            (0xB0, 64, value),
            (0xB0, 0, value),
            (0xA0, 60, value),
            (0xC0, value),
            (0xD0, value),
            (0xE0, 1, value),
        ]
        status, *data = draw(st.sampled_from([*others, (0xF0, value, 0xF7), (0xFA,)]))
        events.append(Event(draw(ticks), bytes((status | channel * (status < 0xF0), *data))))
    for _ in range(draw(st.integers(0, 2))):
        events.append(Event(draw(ticks), draw(st.integers(100_000, 4_000_000)).to_bytes(3), types.SET_TEMPO))
        signature = bytes((draw(st.integers(1, 12)), draw(st.integers(0, 5)), 24, 8))
        events.append(Event(draw(ticks), signature, types.TIME_SIGNATURE))
    port = Event(0, bytes([draw(st.sampled_from([0, 0, 2]))]), types.PORT)
    return (port, *sorted(events, key=lambda event: event.tick))


sequences = st.builds(
    Sequence, st.integers(0, 2), st.lists(tracks(), min_size=1, max_size=3).map(tuple), st.sampled_from([96, 480, 1000])
) | st.builds(Sequence, st.just(0), st.tuples(tracks()), st.none(), st.just(2400.0))


@pytest.mark.parametrize("on_staves", [False, True])
@given(sequence=sequences)
def test_every_message_returns_within_a_millisecond(tmp_path_factory, on_staves, sequence):
    score = score_of([("", sequence)], ignored)
    score = notate(score, unexpected).score if on_staves else score
    file = open_score_file(write_score(tmp_path_factory.mktemp("trip") / "a.svg", score))
    assert check_score(file) == []
    expected = {key: pytest.approx(times_ms, abs=1.000001) for key, times_ms in times_by_message(sequence).items()}
    for kind, parse in READERS.items():
        assert times_by_message(parse(export(kind, file.score()), unexpected)[0][1]) == expected


def test_staves_are_the_default_only_for_notes_on_the_grid():
    chance = random.Random(1)
    steady = line([0.5] * 24)
    free = [(onset + chance.uniform(0.02, 0.1), length, key) for onset, length, key in steady]

    def piece(played, notation=None):
        return type(from_smf(smf_of(notes(*played)), Path(), RenderOptions(notation=notation), unexpected))

    assert (piece(steady), piece(free)) == (Notated, Score)
    assert (piece(steady, "proportional"), piece(free, "staff")) == (Score, Notated)


@pytest.mark.parametrize("kind", READERS)
def test_each_format_is_known_by_its_content_and_gives_a_sound_score(tmp_path, kind):
    source = read("smf", smf_of([meta(1, "marker", text="<b>&"), *notes(*line([1, 1, 3]), (0, 4, 40))]))
    (tmp_path / "source.txt").write_bytes(export(kind, source))
    render_file(tmp_path / "source.txt", tmp_path / "a.svg", warn=unexpected)
    file = open_score_file(tmp_path / "a.svg")
    assert check_score(file) == []
    assert sorted(sent(file.layer(None))) == sorted(sent(source.layers[0]))
    assert file.layer(None).marks == (("<b>&", 500),)


def test_the_example_keeps_both_takes_in_staff_notation(tmp_path):
    render_file(EXAMPLE, tmp_path / "a.svg", warn=unexpected)
    file = open_score_file(tmp_path / "a.svg")
    assert check_score(file) == []
    assert file.layer_names[1:] == ("ornamented",)
    for layer in read("mdml", EXAMPLE.read_bytes()).layers:
        assert sorted(sent(file.layer(layer.name))) == sorted(sent(layer))


SEED = read("smf", smf_of([meta(0, "lyrics", text="la"), meta(0, "key_signature", key="D"), *notes(*line([1, 0.5]))]))
ODD_VALUES = ["", "-1", "0", "1.5", "1e9", "nan", "٣", "255", "99999", "9" * 30, "a", "C5", "0/0", "yes"]


def survives(kind, data):
    """Whatever is not refused must be a score that can be notated and exported."""
    with suppress(IctusError):
        score = read(kind, data, ignored)
        if score.layers[0].duration_ms < 200_000:
            assert export(kind, notate(score, ignored).score)


@settings(max_examples=150)
@given(st.lists(st.tuples(st.integers(8, 200), st.integers(0, 255)), min_size=1, max_size=3))
def test_a_damaged_midi_file_is_read_or_refused(changes):
    data = bytearray(export("smf", SEED))
    for position, value in changes:
        data[position % len(data)] = value
    survives("smf", bytes(data))


@pytest.mark.parametrize("kind", ["midixml", "mdml"])
@settings(max_examples=150)
@given(changes=st.lists(st.tuples(st.integers(0, 200), st.sampled_from(ODD_VALUES)), min_size=1, max_size=2))
def test_odd_values_in_xml_are_read_or_refused(kind, changes):
    pieces = re.split(r'((?<==")[^"]*|(?<=>)[^<\s]+)', export(kind, SEED).decode().partition("?>")[2])
    for position, value in changes:
        pieces[position % (len(pieces) // 2) * 2 + 1] = value
    survives(kind, "".join(pieces))
