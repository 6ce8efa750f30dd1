"""Speed, transposition, the mix and routing."""

from ictus.model import midi
from ictus.perform.engine.settings import Mix
from support.engine import Rig, layer_of, run_of, scale, voice


def band():
    return layer_of(
        voice("flute", run_of(4, 72), messages=[(1000, midi.control(0, 7, 80))]),
        voice("right", run_of(4, 60), channel=1),
        voice("left", run_of(4, 48), channel=1),
        voice("drums", run_of(4, 36), channel=9),
    )


def struck(rig, time_ms):
    return [message for message in rig.at(time_ms) if midi.is_note_on(message)]


def test_a_change_of_speed_takes_effect_from_where_the_music_is():
    assert Rig(scale()).do(250, "speed 0.5").until(1750).ons == [(0, 60), (750, 61), (1750, 62)]


def test_transposition_spares_drums_and_notes_that_already_sound():
    rig = Rig(band()).do(100, "transpose -2").play_out()
    assert [message[1] for message in struck(rig, 500)] == [71, 59, 47, 37]
    assert [key for time_ms, key in rig.offs if time_ms == 500] == [72, 60, 48, 36]
    rig.assert_silent()


def test_a_note_transposed_out_of_range_comes_back_by_octaves():
    layer = layer_of(voice("a", [(0, 100, 120), (100, 200, 3)]))
    assert Rig(layer, transposition=14).do(50, "transpose -5").play_out().keys == [122, 10]


def test_muting_ends_a_tracks_notes_but_keeps_its_controllers_right():
    rig = Rig(band()).do(100, "mute flute").do(1200, "mute flute").play_out()
    assert (rig.at(100), rig.values(7)) == ([midi.note_off(0, 72)], [(1000, 80)])
    assert [key for key in rig.keys if key >= 72] == [72, 75]


def test_solo():
    rig = Rig(band()).do(100, "solo left,drums").do(600, "solo left,drums").until(1000)
    assert [len(struck(rig, time_ms)) for time_ms in (0, 500, 1000)] == [4, 2, 4]


def test_the_score_may_start_a_track_muted():
    assert Rig(layer_of(voice("a", run_of(1), muted=True), voice("b", run_of(1, 40)))).keys == [40]


def test_volume_is_the_channels_where_a_track_has_it_alone_and_velocity_where_it_is_shared():
    rig = Rig(band()).do(100, "volume flute=0.5").do(100, "volume left=0.5").do(1200, "volume flute=1")
    assert rig.values(7) == [(100, 50), (1000, 40), (1200, 80)]
    assert [message[2] for message in struck(rig, 500)] == [80, 80, 40, 80]


def test_a_track_is_routed_with_its_controllers_also_when_they_are_restored():
    rig = Rig(band(), outputs=2, start="1500ms", mix=(Mix("flute", port=1, channel=4, volume=0.5),))
    assert [sent.message for sent in rig.sent if sent.port == 1][32:] == [
        midi.control(4, 7, 40),
        midi.note_on(4, 75, 80),
    ]


def test_the_live_settings_give_the_same_mix_again():
    settings = Rig(band()).do(0, "mute left").do(0, "volume 1=0.3").engine.settings
    tracks = Rig(band(), mix=settings.mix).status.tracks
    assert [(track.muted, track.volume) for track in tracks] == [(False, 0.3), (False, 1), (True, 1), (False, 1)]
