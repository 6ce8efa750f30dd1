import pytest

from ictus.model.bars import Mark, Movement
from ictus.model.errors import IctusError
from ictus.perform.engine.compiler import compile_layer
from ictus.perform.places import find_place, find_span, find_voices
from support.engine import bars_of, layer_of, run_of, voice

LAYER = compile_layer(
    layer_of(
        voice("Violin I", run_of(10), staff=1),
        voice("Violin II", run_of(2), staff=2),
        voice("Piano, upper", run_of(2), staff=3),
        voice("Piano lower", run_of(2), staff=3),
        bars=bars_of([1, 2, 1, 2, 3]),
        marks=(Mark("A", 1000), Mark("A", 3000), Mark("2", 4000)),
        movements=(Movement("Allegro", 0), Movement("Adagio", 2000)),
    )
)


@pytest.mark.parametrize(
    ("place", "time_ms"),
    [
        ("2", 1000), ("2:2", 3000), (" 3 ", 4000), ("A", 1000), ("a:2", 3000), ("mark:2", 4000), ("1.5s", 1500),
        ("250ms", 250), ("Violin I3", 1500), ("2/2", 3000), ("adagio", 2000), ("end", 6000),
    ],
)  # fmt: skip
def test_places(place, time_ms):
    assert find_place(LAYER, place) == time_ms


@pytest.mark.parametrize(
    ("place", "said"),
    [("9", "a bar from 1 to 3, a mark .A, 2."), ("2:3", "played 2 times"), ("7s", "lasts 0:06"), ("", "no place")],
)
def test_a_missing_place_lists_what_there_is(place, said):
    with pytest.raises(IctusError, match=said):
        find_place(LAYER, place)


def test_the_bar_after_the_last_ends_a_span_but_starts_none():
    assert find_span(LAYER, "3", "4") == (4000, 6000)
    with pytest.raises(IctusError, match="a bar from 1 to 3"):
        find_span(LAYER, "4", None)


def test_a_span_ends_at_the_first_pass_after_its_start():
    assert find_span(LAYER, "2", "1") == (1000, 2000)
    assert find_span(LAYER, None, "99s") == (0, 6000)
    assert find_span(LAYER, "2", "2:2") == (1000, 3000)
    for start in ("3", "2"):
        with pytest.raises(IctusError, match="does not come after"):
            find_span(LAYER, start, "2")


@pytest.mark.parametrize(
    ("text", "tracks"),
    [
        ("2", (1,)), ("violin i", (0,)), ("Violin", (0, 1)), ("staff:3", (2, 3)), ("4, Violin II", (1, 3)),
        ("Piano, upper", (2,)), ("low", (3,)),
    ],
)  # fmt: skip
def test_voices(text, tracks):
    assert find_voices(LAYER, text) == tracks


@pytest.mark.parametrize("text", ["Flute", "0", "5", "staff:9", "1,", ""])
def test_a_missing_voice_lists_the_tracks(text):
    with pytest.raises(IctusError, match=r"1 Violin I \(staff:1\), 2 Violin II"):
        find_voices(LAYER, text)
