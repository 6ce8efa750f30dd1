from dataclasses import replace

import pytest
from lxml import etree

from ictus.model.bars import Bar
from ictus.model.errors import IctusError
from ictus.render.compare.curves import compare
from ictus.render.compare.plot import plot
from support.notation import bar, ending, play
from support.scores import melody


def with_bars(name, note_ms, *places):
    """One note in each bar, and no metre."""
    bars = [Bar(str(index + 1), index, number, at * note_ms, note_ms) for at, (index, number) in enumerate(places)]
    return replace(melody([60] * len(places), name=name, note_ms=note_ms), bars=tuple(bars))


def test_tempo_is_in_quarter_notes_and_a_silent_bar_has_no_loudness():
    layer = play(
        bar('c4:4.[vel="40"] d4:4.[vel="60"]', controls='<tempo tstamp="1" midi.bpm="90"/>'), bar("r:2."), metre="3/4"
    ).layer
    comparison = compare([layer])
    assert comparison.tempo.curves == [pytest.approx([90, 90])]
    assert comparison.loudness.curves == [[50, None]]


def test_layers_with_different_routes_share_one_axis():
    straight, repeated = (
        with_bars("a", 500, (0, 1), (1, 1), (2, 1)),
        with_bars("b", 250, (0, 1), (0, 2), (0, 3), (1, 1)),
    )
    comparison = compare([straight, repeated])
    assert [(each.number, each.pass_number) for each in comparison.bars] == [
        ("1", 1),
        ("1", 2),
        ("1", 3),
        ("2", 1),
        ("3", 1),
    ]
    assert comparison.tempo.curves == [[100, None, None, 100, 100], [200, 200, 200, 200, None]]


def test_a_score_without_bars_is_refused():
    with pytest.raises(IctusError, match="no bars"):
        compare([melody([60])])


def test_the_faster_layer_is_drawn_higher_and_names_stay_text():
    layers = [with_bars("<slow> & 遅い", 500, (0, 1), (1, 1)), with_bars("fast", 250, (0, 1), (1, 1))]
    root = etree.fromstring(plot(compare(layers), "A <title>"))
    assert {"A <title>", "<slow> & 遅い", "fast"} <= {text.text for text in root.iter("{*}text")}
    slow, fast = (float(group.find("{*}circle").get("cy")) for group in root.findall("{*}g[@class='tempo']"))
    assert fast < slow


def test_later_passes_are_numbered_as_places():
    layer = play(bar(), ending(1, bar(attributes='right="rptend"')), ending(2, bar())).layer
    assert "1:2" in [text.text for text in etree.fromstring(plot(compare([layer]), "")).iter("{*}text")]
