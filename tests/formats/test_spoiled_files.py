"""A spoiled file is read or refused with a message. Nothing else may be raised."""

from contextlib import suppress
from random import Random

import pytest

from ictus.model.errors import IctusError
from support.mutation import mutated_bytes, mutated_text, mutated_toml, mutated_xml
from support.reading import content_of
from support.samples import TOML, midi_file, sample

SEEDS = range(30)
OUR_XML = ("score.svg", "song.mdml", "song.midixml", "early.mei", "song.mei", "song.mml")


@pytest.mark.parametrize(
    ("name", "mutated"),
    [
        *((name, mutated_xml) for name in OUR_XML),
        *((name, mutated_toml) for name in TOML),
        ("song.mml", mutated_text),
        ("song.abc", mutated_text),
        ("song.mid", mutated_bytes),
    ],
)
def test_a_spoiled_file_is_read_or_refused(tmp_path, name, mutated):
    clean = midi_file() if mutated is mutated_bytes else sample(name)
    read = set()
    for seed in SEEDS:
        spoiled = mutated(clean, Random(seed))
        with suppress(IctusError):
            content_of(tmp_path, name, spoiled if mutated is mutated_bytes else spoiled.encode())
            read.add(seed)
    # If all were refused, the changes would be too coarse to reach far into the reader.
    assert read
