from ictus.model import midi
from ictus.perform.actions import Command
from ictus.perform.engine.forecast import unsent
from ictus.perform.engine.settings import Binding
from support.engine import Rig, layer_of, run_of, scale, voice

HIT = midi.note_on(0, 36, 40)


def prepared(rig, time_ms):
    rig.until(time_ms).engine.prepare(time_ms)
    return rig.engine


def test_a_hit_is_known_ahead_with_its_touch_and_preparing_it_changes_nothing():
    layer = layer_of(voice("a", run_of(4)), voice("b", run_of(4, 40), channel=1))
    engine = prepared(Rig(layer, mode="trigger").pad(0), 100)
    assert engine.advance(700) == []
    ahead = engine.anticipate(HIT, 700)
    assert [message for _, message in ahead] == [
        midi.note_off(0, 60), midi.note_off(1, 40), midi.note_on(0, 61, 40), midi.note_on(1, 41, 80)
    ]  # fmt: skip
    assert unsent(engine.receive(HIT, 700), ahead) == []


def test_a_bounce_a_release_or_a_bound_key_is_not_taken_for_a_hit():
    engine = prepared(Rig(scale(), mode="step", bindings=(Binding("note", 21, Command("stop")),)).pad(0), 2)
    assert engine.anticipate(HIT, 25) == []
    assert engine.anticipate(midi.note_on(0, 36, 0), 100) == engine.anticipate(midi.note_on(0, 21, 40), 100) == []
    assert engine.anticipate(HIT, 100) != []


def test_notes_wrongly_sent_ahead_would_be_ended():
    assert [output.message for output in unsent([], [(0, midi.note_on(3, 60, 9))])] == [midi.note_off(3, 60)]
