import pytest

from ictus.model import midi
from ictus.model.score import Track
from ictus.model.track_builder import TrackBuilder
from ictus.perform.engine.compiler import compile_layer
from support.engine import Rig, bars_of, layer_of, run_of, voice

TUNE = [60, 64, 62, 67, 65, 69, 71, 72, 74, 70, 77, 76, 61, 79, 63, 81, 66, 83, 68, 84, 73, 86, 75, 88]


def duet(tune=TUNE, entry_ms=0, **landmarks):
    """A note of the tune every 500 ms, over two of the bass, whose keys rise from 0."""
    notes = [(entry_ms + n * 500, entry_ms + n * 500 + 500, key) for n, key in enumerate(tune)]
    bass = voice("b", run_of(2 * len(tune) + entry_ms // 250, 0, 250), channel=1)
    return layer_of(voice("a", notes), bass, **{"bars": bars_of(range(1, len(tune) // 2 + 1)), **landmarks})


def following(layer=None, **settings):
    return Rig(layer or duet(), **{"mode": "follow", "thru": False, "foreseeing": True, **settings})


def play(rig, notes, velocity=80):
    for time_ms, key in sorted(notes):
        rig.press(time_ms, key, velocity).lift(time_ms + 1, key)
    return rig


def evenly(keys, step_ms=500, start_ms=0):
    return [(start_ms + n * step_ms, key) for n, key in enumerate(keys)]


def times(rig):
    return [time_ms for time_ms, _ in rig.ons]


@pytest.mark.parametrize("step_ms", [150, 250, 500, 1000, 2000])
def test_the_others_take_the_players_tempo_and_each_note_is_sent_once(step_ms):
    rig = play(following(), evenly(TUNE, step_ms, 700)).finish()
    assert rig.keys == list(range(48))
    assert times(rig)[6:] == pytest.approx([700 + n * step_ms / 2 for n in range(6, 48)], abs=1)
    rig.assert_silent()


def test_the_players_own_notes_are_passed_on_as_played_right_or_wrong():
    rig = following(thru=True).press(0, 60, 33).lift(90, 60).press(500, 65, 44).lift(1700, 65)
    own = [(sent.time_ms, sent.message, sent.event_id) for sent in rig.sent if sent.track == 0]
    assert own == [
        (0, midi.note_on(0, 60, 33), "a0"),
        (90, midi.note_off(0, 60), "a0"),
        (500, midi.note_on(0, 65, 44), "a1"),
        (1700, midi.note_off(0, 65), "a1"),
    ]


@pytest.mark.parametrize("ending", ["stop", "panic", "mode play", "go_to 3", "mute 1"])
def test_a_key_that_is_held_never_sticks(ending):
    following(thru=True).press(0, 60).do(100, ending).finish().assert_silent()


def test_the_others_take_the_players_loudness():
    rig = play(play(following(), evenly(TUNE[:8]), 40), evenly(TUNE[8:16], 500, 4000), 120)
    assert (rig.velocities[15], rig.velocities[-1]) == pytest.approx((40, 120), abs=2)


@pytest.mark.parametrize(
    "fault",
    [
        [(10000, 74)],
        [(10000, 20)],
        [],
        [(10000, 73), (10010, 74)],
        [(9900, 72), (10000, 73)],
        [(10000, 73), (10250, 40)],
    ],
    ids=["wrong", "far off", "missed", "two keys", "slipped onto", "stray"],
)
def test_a_fault_does_not_put_the_others_out(fault):
    notes = [note for note in evenly(TUNE) if note[0] != 10000]
    rig = play(following(), notes + fault).finish()
    assert rig.keys == list(range(48))
    assert times(rig) == pytest.approx([n * 250 for n in range(48)], abs=110)


def test_a_trill_that_is_not_written_holds_the_place():
    trill = evenly([66, 65] * 3, 70, 2070)
    rig = play(following(), evenly(TUNE) + trill).finish()
    assert rig.ons == [(n * 250, n) for n in range(48)]


def test_a_trill_on_the_key_that_comes_next_does_not_hurry_the_others():
    rig = play(following(), evenly(TUNE) + evenly([72, 71] * 3, 70, 3070)).finish()
    assert rig.ons == [(n * 250, n) for n in range(48)]


def test_a_written_trill_may_have_any_number_of_notes_though_the_next_note_is_among_them():
    builder = TrackBuilder()
    for number, (onset_ms, keys) in enumerate([(0, [60]), (1000, [62, 64] * 4), (2000, [64]), (3000, [65])]):
        builder.symbol(f"a{number}", onset_ms, onset_ms + 1000)
        for time_ms, key in evenly(keys, 1000 // len(keys), onset_ms):
            builder.note(time_ms, time_ms + 100, 0, key, 80)
    layer = layer_of(Track("a", builder.entries()), voice("b", run_of(4, 0, 1000), channel=1))
    rig = play(following(layer), [(0, 60), *evenly([62, 64] * 5 + [62], 80, 1000), (2000, 64), (3000, 65)])
    assert times(rig) == pytest.approx([0, 1000, 2000, 3000], abs=1)


def test_a_rolled_chord_is_one_onset_though_the_next_has_the_same_keys():
    chords = [(60, 64, 67)] * 6
    notes = [(n * 600 + 70 * place, key) for n in range(6) for place, key in enumerate(chords[n])]
    assert times(play(following(duet(chords)), notes))[::2] == [n * 600 for n in range(6)]


@pytest.mark.parametrize(("left_at", "resumed_at"), [(6, 16), (16, 4)])
def test_the_player_is_found_again_after_a_jump(left_at, resumed_at):
    keys = TUNE[:left_at] + TUNE[resumed_at:]
    rig = play(following(), evenly(keys)).finish()
    found_ms = (left_at + 4) * 500
    rest = range(2 * (resumed_at + 4), 48)
    assert [on for on in rig.ons if on[0] >= found_ms] == evenly(rest, 250, found_ms)
    rig.assert_silent()


def test_it_plays_the_introduction_and_waits_for_the_entry():
    rig = following(duet(entry_ms=1000)).until(9000)
    assert rig.ons == evenly(range(4), 250)
    assert rig.press(9000, 60).ons[-1] == (9000, 4)


def test_a_key_on_standing_music_starts_the_introduction():
    assert following(duet(entry_ms=1000), started=False).press(300, 60).until(5000).ons == evenly(range(4), 250, 300)


def test_it_plays_on_through_the_leads_rests():
    layer = layer_of(voice("a", [*run_of(3), (4000, 4500, 70)]), voice("b", run_of(9, 0), channel=1))
    rig = play(following(layer), evenly([60, 61, 62], 400)).until(9000)
    assert times(rig) == pytest.approx([n * 400 for n in range(8)])


def test_it_stops_within_one_onset_of_a_player_who_stops_and_repeats_nothing_when_they_go_on():
    rig = play(following(), evenly(TUNE[:4])).until(20000)
    assert rig.keys == list(range(10))
    assert play(rig, evenly(TUNE[4:], 500, 20000)).finish().keys == list(range(48))


def test_a_fermata_is_waited_out():
    rig = play(following(duet(bars=bars_of(range(1, 13), fermatas=[1500]))), evenly(TUNE[:4])).until(20000)
    assert rig.keys == list(range(8))


def test_it_follows_round_a_loop():
    rig = following().do(0, "loop 1..3")
    assert play(rig, evenly(TUNE[:4] * 3)).until(5900).ons == evenly(list(range(8)) * 3, 250)


def test_a_rehearsal_layer_foresees_the_players_rubato():
    onsets = [0, 500, 1000, 1900, 2300, 2700]
    tune = voice("a", [(onsets[n], onsets[n + 1], TUNE[n]) for n in range(5)])
    halves = sorted([*onsets[:5], 250, 750, 1600, 2100, 2500, 2700])
    bass = voice("b", [(halves[n], halves[n + 1], n) for n in range(10)], channel=1)
    rehearsal = compile_layer(layer_of(tune, bass, name="rehearsal"), (), duet(TUNE[:5]))
    assert times(play(following(rehearsal), zip(onsets, TUNE[:5], strict=False)).finish()) == halves[:10]


def test_an_instrument_with_its_own_sound_plays_in_the_transposed_key():
    rig = play(following(transposition=7), evenly([key + 7 for key in TUNE])).finish()
    assert rig.ons == evenly(range(7, 55), 250)


def test_the_next_right_note_is_answered_from_the_forecast():
    rig = play(following(thru=True), evenly(TUNE[:3])).until(1490)
    assert rig.engine.anticipate(midi.note_on(0, 67, 80), 1490) == [
        (0, midi.note_on(0, 67, 80)),
        (0, midi.note_off(1, 5)),
        (0, midi.note_on(1, 6, 80)),
    ]
