"""Each expressive rule, alone in a layer of its own, and the file of weights."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictus.model.errors import IctusError
from ictus.model.timeline import messages_of
from support.notation import Heard, bar, mark, play, staves_named

FOUR = "c4:4 d4:4 e4:4 f4:4"
CRESCENDO = mark("dynam", "p") + mark("hairpin", attributes='form="cres" tstamp2="0m+5"')


@pytest.fixture
def only(tmp_path):
    def play_with(rule, *content, weight=1, **setting):
        path = tmp_path / "layers.toml"
        path.write_text(f'version = 1\n[layers.one]\nbase = "metronomic"\n{rule} = {weight}\n')
        return Heard(play(*content, layers_file=path, **setting).score.layers[2])

    return play_with


def test_the_metronomic_layer_keeps_strict_time_and_written_lengths():
    marks = mark("dir", "Adagio, swing") + mark("dir", "rit.", 2) + mark("fermata", beat=4) + mark("breath", beat=2.5)
    heard = play(bar('c4:4[artic="stacc acc" slur="i1"] d4:4[slur="t1"] e4:4 f4:4', controls=marks))
    assert heard.timed == [(60, 0, 500), (62, 500, 1000), (64, 1000, 1500), (65, 1500, 2000)]
    assert len(set(heard.velocities)) == 1


def test_articulation(only):
    wedge, dot, plain, tenuto = only(
        "articulation", bar('c4:4[artic="stacciss"] c4:4[artic="stacc"] c4:4 c4:4[artic="ten"]')
    ).lengths
    assert wedge < dot == 250 < plain < tenuto == 500


def test_slurs_join_notes_and_lift_the_last(only):
    first, second, last, after = only("slurs", bar(FOUR, controls=mark("slur", attributes='tstamp2="0m+3"'))).notes
    assert first.end_ms > second.onset_ms
    assert last.end_ms < after.onset_ms
    assert last.velocity < first.velocity


def test_accents(only):
    plain, accent, marcato = only("accents", bar('c4:2 c4:4[artic="acc"] c4:4[artic="marc"]')).velocities
    assert plain < accent < marcato


def test_metre(only):
    downbeat, offbeat, beat = only("metre", bar("c4:8 c4:8 c4:2.")).velocities
    assert downbeat > beat > offbeat


def test_a_hairpin_on_a_struck_instrument_leads_velocities_to_the_next_dynamic(only):
    heard = only("hairpins", bar(FOUR, controls=CRESCENDO), bar(controls=mark("dynam", "f")))
    assert heard.velocities == sorted(set(heard.velocities))
    assert heard.controller(11) == []


def test_a_hairpin_on_a_sustained_instrument_swells_a_held_note(only):
    heard = only("hairpins", bar(controls=CRESCENDO), bar(controls=mark("dynam", "f")), staves=staves_named("Oboe"))
    swell = [value for time_ms, value in heard.controller(11) if time_ms < 2000]
    assert len(swell) > 20
    assert swell == sorted(swell)
    assert any(entry.definition.envelopes for entry in heard.layer.tracks[0].entries)


def test_the_melody_stands_above_its_accompaniment(only):
    heard = only("melody", bar('<chord dur="1">e5:1 c5:1</chord> & c3:1'))
    top, inner, bass = heard.velocities
    assert top > inner == bass


def test_a_phrase_moves_on_and_swells_towards_its_middle(only):
    heard = only("phrasing", *[bar(FOUR)] * 4)
    assert heard.velocities[0] < heard.velocities[9] > heard.velocities[15]
    assert heard.lengths[0] > heard.lengths[9] < heard.lengths[15]


def test_a_repeat_differs_from_its_first_pass(only):
    heard = only("repeats", bar(attributes='right="rptend"'))
    assert heard.velocities[0] > heard.velocities[1]
    assert heard.lengths[0] != heard.lengths[1]


def test_a_fermata_holds_every_voice(only):
    heard = only("fermatas", bar('c5:2[fermata="above"] d5:2 & c4:4 e4:4 f4:2'))
    held, _, moving, upper, lower = heard.notes
    assert moving.onset_ms == 500
    assert 1500 < held.end_ms == moving.end_ms <= upper.onset_ms == lower.onset_ms


def test_a_breath_leaves_a_gap(only):
    before, after = only("breaths", bar("c4:2 d4:2", controls=mark("breath", beat=2.5))).notes
    assert after.onset_ms - before.end_ms > 150


def test_a_ritardando_slows_until_a_tempo(only):
    lengths = only(
        "ritardando", bar(FOUR, controls=mark("dir", "poco rit.")), bar(FOUR, controls=mark("dir", "a tempo"))
    ).lengths
    assert 500 < lengths[0] < lengths[1] < lengths[2] < lengths[3]
    assert lengths[4:] == [500] * 4


@pytest.mark.parametrize(
    "words", ["senza rit.", "non rall.", "ohne ritard.", "sans ralentir", "no cresc.", "no ritard., decresc. or accel."]
)
def test_what_words_forbid_is_not_played(words):
    told, untold = (play(bar(FOUR, controls=given), bar(FOUR)).expressive for given in (mark("dir", words), ""))
    assert (told.lengths, told.velocities) == (untold.lengths, untold.velocities)


def test_not_too_fast_is_moderate_and_does_not_outrank_a_tempo_before_it(only):
    words = "Nicht zu schnell", "Moderato", "Allegro ma non troppo presto", "Allegro"
    first, moderato, second, allegro = only("tempo_words", *[bar(controls=mark("tempo", w)) for w in words]).lengths
    assert (first, second) == (pytest.approx(moderato, abs=1), pytest.approx(allegro, abs=1))


def test_an_accelerando(only):
    lengths = only("accelerando", bar(FOUR, controls=mark("dir", "accel."))).lengths
    assert 500 > lengths[0] > lengths[1] > lengths[2] > lengths[3]


def test_the_close_broadens(only):
    lengths = only("closing", *[bar(FOUR)] * 8).lengths
    assert lengths[0] == 500 < lengths[-2] < lengths[-1]


def test_tempo_words_count_unless_a_number_stands_beside_them(only):
    words = [mark("tempo", "Adagio"), mark("dir", "più mosso"), mark("tempo", "Presto"), mark("tempo", "Largo ♩ = 120")]
    adagio, faster, presto, numbered = only("tempo_words", *[bar(controls=word) for word in words]).lengths
    assert adagio > faster > numbered == 2000 > presto


def test_a_tempo_ends_a_passage_of_meno_mosso(only):
    bars = bar(), bar(controls=mark("dir", "meno mosso")), bar(controls=mark("dir", "a tempo"))
    first, slower, resumed = only("tempo_words", *bars).lengths
    assert slower > first == resumed


def test_swing_delays_offbeat_eighths_and_leaves_triplets(only):
    triplet = '<tuplet num="3" numbase="2">c4:8 c4:8 c4:8</tuplet>'
    heard = only("swing", bar(f"c4:8 c4:8 {triplet} c4:2", controls=mark("dir", "Swing")))
    assert heard.onsets == [0, 333, 500, 667, 833, 1000]


def test_a_weight_scales_its_rule(only):
    assert only("articulation", bar('c4:1[artic="stacc"]'), weight=0.5).lengths == [1500]


def test_further_layers_follow_in_the_order_of_the_file(tmp_path):
    path = tmp_path / "layers.toml"
    path.write_text("[layers.free]\nphrasing = 2\n[layers.again]\n")
    layers = play(bar(FOUR), layers_file=path).score.layers
    assert [layer.name for layer in layers] == ["metronomic", "expressive", "free", "again"]
    assert layers[2].tracks != layers[1].tracks == layers[3].tracks


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[layers.a]\nslur = 1", 'Did you mean "slurs"'),
        ("[layers.a]\nswing = 9", "from 0 to 3"),
        ("[layers.a]\nbase = 'b'", "metronomic, expressive"),
        ("[layers.expressive]", "another name"),
        ("version = 2", "newer"),
        ("version = 1", "layers is missing"),
    ],
)
def test_a_bad_layers_file_is_explained(tmp_path, text, message):
    path = tmp_path / "layers.toml"
    path.write_text(text)
    with pytest.raises(IctusError, match=message):
        play(bar(), layers_file=path)


EVENTS = (
    "c4:4",
    "r:4",
    'c4:8[tie="i"]',
    'c4:32[tie="t"]',
    'd4:8[grace="acc"]',
    'c4:8[grace="unacc"]',
    'e4:2[stem.mod="3slash"]',
    'c4:4[artic="stacc" fermata="above"]',
    '<beatRpt slash="1"/>',
)
MARKS = [
    mark(name, text, 2)
    for name, text in (
        ("trill", ""),
        ("turn", ""),
        ("breath", ""),
        ("dir", "swing"),
        ("dir", "rit."),
        ("dir", "cresc."),
    )
]
VOICES = st.lists(st.sampled_from(EVENTS), min_size=1, max_size=6).map(" ".join)
BARS = st.builds(
    bar,
    st.lists(VOICES, min_size=1, max_size=2).map(" & ".join),
    controls=st.lists(st.sampled_from(MARKS), max_size=2).map("".join),
    attributes=st.sampled_from(["", 'right="rptend"']),
)


@given(st.lists(BARS, max_size=3))
def test_all_layers_have_the_same_symbols_and_end_silent(bars):
    layers = play(*bars, bar(), staves=staves_named("Flute")).score.layers
    strict, free = (
        [[entry.event_id for entry in track.entries if entry.event_id] for track in layer.tracks] for layer in layers
    )
    assert strict == free
    for layer in layers:
        sent = [at for at in messages_of(layer) if at.message[0] < 0xA0]
        assert sum(1 if at.message[0] >= 0x90 else -1 for at in sent) == 0
        assert sent[-1].time_ms < layer.duration_ms


def test_hairpins_that_lead_to_no_dynamic_never_fade_away_and_then_wear_off(only):
    fading = mark("hairpin", attributes='form="dim" tstamp2="0m+5"')
    opening = bar(controls=mark("dynam", "pp") + fading)
    velocities = only("hairpins", opening, *[bar(controls=fading)] * 2, *[bar()] * 10).velocities
    assert min(velocities) == velocities[3] == velocities[0] * 2 / 3
    assert velocities[-1] == velocities[0]


def test_one_accelerando_after_another_does_not_run_away(only):
    lengths = only("accelerando", *[bar(FOUR, controls=mark("dir", "accel."))] * 6).lengths
    assert min(lengths) > 500 / 1.5
