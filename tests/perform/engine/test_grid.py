from fractions import Fraction

import pytest

from ictus.model.bars import Bar, Beat, Metre
from ictus.perform.engine.grid import Grid
from support.engine import layer_of, run_of, voice


@pytest.mark.parametrize(("upbeat", "counted"), [([1], [3]), ([1, 1], [2, 3]), ([Fraction(1, 2), 1], [2, 3])])
def test_an_upbeat_is_counted_as_the_end_of_a_bar(upbeat, counted):
    lengths = [*upbeat, 1, 1, 1]
    beats = [Beat(int(500 * sum(lengths[:index])), Fraction(length)) for index, length in enumerate(lengths)]
    downbeat_ms = beats[-3].onset_ms
    bars = (
        Bar("0", 0, 1, 0, downbeat_ms, Metre(3, 4), tuple(beats[:-3])),
        Bar("1", 1, 1, downbeat_ms, 1500, Metre(3, 4), tuple(beats[-3:])),
    )
    grid = Grid(layer_of(voice("a", run_of(5)), bars=bars))
    assert [grid.position(beat.onset_ms).beat for beat in beats] == [*counted, 1, 2, 3]
