import pytest

from ictus.model import midi
from support.engine import Rig, layer_of, run_of, voice


def duet(lead=None, beats=20):
    """Quarter notes from key 80 over eighths from key 20."""
    return layer_of(voice("lead", lead or run_of(beats, 80)), voice("bass", run_of(2 * beats, 20, 250), channel=1))


def triggering(layer, **settings):
    return Rig(layer, mode="trigger", **settings)


def test_a_hit_sounds_the_lead_with_its_touch_and_the_rest_as_written():
    rig = triggering(duet()).pad(1000, velocity=40).until(1300)
    assert rig.ons == [(1000, 80), (1000, 20), (1250, 21)]
    assert rig.velocities == [40, 80, 80]


def test_it_waits_for_a_late_player_with_the_notes_held():
    rig = triggering(duet()).press(0).lift(100).until(60_000)
    assert (rig.keys, rig.offs, rig.engine.deadline_ms) == ([80, 20, 21], [(250, 20)], None)
    assert rig.status.current_ids == ("lead0", "bass1")
    assert rig.status.next_ids == ("lead1",)


def test_it_catches_up_with_an_early_player_without_a_burst():
    layer = layer_of(voice("lead", run_of(2, 80, 2000)), voice("bass", run_of(40, 20, 100), channel=1))
    rig = triggering(layer).pad(0, 250)
    assert [key for time_ms, key in rig.ons if time_ms == 250] == [81, 40]
    assert rig.status.tracks[1].keys == (40,)


def test_a_long_note_that_an_early_hit_overtakes_still_sounds():
    layer = layer_of(voice("lead", run_of(4, 80)), voice("bass", [(250, 400, 20), (400, 2000, 21)], channel=1))
    assert triggering(layer).pad(0, 200).ons == [(0, 80), (200, 21), (200, 81)]


def test_a_very_early_hit_finds_the_controllers_without_sending_all_that_it_passes():
    ramp = [(n * 10, midi.control(1, 11, n % 100)) for n in range(1000)]
    layer = layer_of(voice("lead", run_of(2, 80, 9000)), voice("bass", [(0, 20_000, 30)], channel=1, messages=ramp))
    assert triggering(layer).pad(0, 45).values(11, 1)[-2:] == [(45, 99), (45, 0)]


@pytest.mark.parametrize("beat_ms", [200, 350, 700, 1200])
def test_a_steady_new_tempo_is_matched_within_six_hits(beat_ms):
    hits = [0, 500, 1000, 1500] + [1500 + beat_ms * n for n in range(1, 6)]
    rig = triggering(duet()).pad(*hits).play_out()
    assert rig.ons[-1] == (hits[-1] + beat_ms / 2, 20 + 2 * len(hits) - 1)


@pytest.mark.parametrize("pauses", [[1500], [30_000], [8000, 8000]])
def test_a_long_pause_is_not_a_tempo(pauses):
    hits = [0, 400, 800, 1200]
    for pause_ms in pauses:
        hits.append(hits[-1] + pause_ms)
    assert triggering(duet()).pad(*hits).play_out().ons[-1][0] == hits[-1] + 200


def test_the_layers_rubato_is_kept_between_hits():
    uneven = [(n * 500 + at, n * 500 + to, 20 + n) for n in range(6) for at, to in ((0, 400), (400, 500))]
    layer = layer_of(voice("lead", run_of(6, 80)), voice("bass", uneven, channel=1))
    assert triggering(layer).pad(0, 250, 500, 750).play_out().ons[-1] == (950, 23)


def test_it_plays_on_through_the_leads_rests_and_before_its_first_note():
    rig = triggering(duet([(1000, 1500, 80), (3000, 3500, 81)], beats=8)).until(5000)
    assert rig.keys == [20, 21, 22, 23]
    assert rig.pad(5000).play_out().ons[-1] == (6750, 31)
    assert rig.pad(9000).play_out().engine.finished


def test_a_hit_on_standing_music_sets_the_introduction_going():
    rig = triggering(duet([(1000, 1500, 80)]), started=False).pad(100).play_out()
    assert rig.ons == [(100, 20), (350, 21), (600, 22), (850, 23)]


def test_the_lead_can_be_chosen_and_changed():
    rig = triggering(duet(), lead="bass").pad(0, 1000).do(1100, "lead 1").pad(2000).until(3000)
    assert rig.ons == [(0, 80), (0, 20), (1000, 21), (2000, 81), (2000, 22), (2250, 23)]


def test_a_muted_lead_still_takes_the_hits():
    assert triggering(duet()).do(0, "mute lead").pad(0, 500).keys == [20, 21, 22]
