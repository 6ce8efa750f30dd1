from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictus.model import midi
from ictus.model.bars import Mark
from ictus.model.timeline import messages_of, notes_of
from ictus.perform.engine.compiler import compile_layer
from ictus.perform.engine.settings import Cut, Vamp
from ictus.perform.recording.journal import Page, Sent
from ictus.perform.recording.passages import Source
from ictus.perform.recording.take import layer_of_take
from support.engine import Rig, bars_of, layer_of, run_of, scale, voice

PEDAL_DOWN, PEDAL_UP = midi.control(0, midi.SUSTAIN, 127), midi.control(0, midi.SUSTAIN, 0)


def page_of(rig, name="metronomic"):
    outputs, rig.sent = [*rig.sent, *rig.engine.take_unheard()], []
    sent = [Sent(o.time_ms, o.port, o.message, o.time_ms, o.track, o.entry, o.score_ms) for o in outputs]
    return Page(name, 0, rig.engine.take_moves(), sent, rig.status.mode)


def take_of(rig, layer):
    return layer_of_take("take", [page_of(rig)], {layer.name: Source(layer, compile_layer(layer))})


def notes(layer):
    return [(note.onset_ms, note.end_ms, note.key, note.event_id) for note in notes_of(layer)]


def duet():
    pedal = [(600, PEDAL_DOWN), (2600, PEDAL_UP)]
    bass = voice("b", run_of(3, 40, 1500), channel=1, messages=[(0, midi.program(1, 5))])
    return layer_of(voice("a", run_of(8), messages=pedal), bass, bars=bars_of([1, 2, 3, 4]), marks=(Mark("B", 2000),))


def test_a_take_in_play_mode_is_the_layer_again():
    take = take_of(Rig(duet()).play_out(), duet())
    assert (messages_of(take), take.bars, take.marks) == (messages_of(duet()), duet().bars, duet().marks)


def test_timing_touch_releases_and_pedal_are_the_players_and_the_first_wait_is_left_out():
    rig = Rig(scale(1), mode="step").press(5000.3, velocity=30).send(5100, PEDAL_DOWN).lift(5200.3)
    take = take_of(rig.press(5700.3, velocity=110).send(5800, PEDAL_UP).lift(6500.3).finish(), scale(1))
    assert [(each.time_ms, each.message) for each in messages_of(take)] == [
        (0, midi.note_on(0, 60, 30)),
        (100, PEDAL_DOWN),
        (200, midi.note_off(0, 60)),
        (700, midi.note_on(0, 61, 110)),
        (800, PEDAL_UP),
        (1500, midi.note_off(0, 61)),
    ]


def test_bars_beats_and_marks_are_at_the_takes_own_times():
    taps = [0, 400, 900, 1500, 2200, 2500, 3000, 3300]
    take = take_of(Rig(duet(), mode="conduct", click=True, clock_ports=(0,)).pad(*taps, 3700).finish(), duet())
    assert [beat.onset_ms for bar in take.bars for beat in bar.beats] == taps
    assert take.marks == (Mark("B", 2200),)
    assert {note.channel for note in notes_of(take)} == {0, 1}


def test_a_partial_take_is_completed_before_and_after():
    take = take_of(Rig(duet(), start="2", end="3", speed=2).play_out(), duet())
    onsets = [note.onset_ms for note in notes_of(take) if note.track == 0]
    assert onsets == pytest.approx([0, 500, 1000, 1250, 1500, 2000, 2500, 3000], abs=1)
    assert [bar.onset_ms for bar in take.bars] == onsets[::2]
    pedal = [each.message for each in messages_of(take) if each.message in (PEDAL_DOWN, PEDAL_UP)]
    assert pedal[-2:] == [PEDAL_DOWN, PEDAL_UP]


def test_a_recording_may_begin_and_end_in_mid_flight():
    rig = Rig(scale(), speed=2).until(400)
    page_of(rig)
    take = take_of(rig.until(1100), scale())
    assert [note.onset_ms for note in notes_of(take)] == [0, 500, 1000, 1250, 1500, 1750, 2250, 2750]
    assert [note.key for note in notes_of(take)] == list(range(60, 68))


def test_vamps_and_cuts_keep_their_order_and_each_pass_its_own_definition():
    rig = Rig(scale(), mode="trigger", vamps=(Vamp("1", "2", 2),), cuts=(Cut("2", "4"),))
    take = take_of(rig.pad(0, 500, 1100, 1400, 2000, 2300).finish(), scale())
    assert [(onset_ms, event_id) for onset_ms, _, _, event_id in notes(take)] == [
        (0, "a0"), (500, "a1"), (1100, "a0"), (1400, "a1"), (2000, "a6"), (2300, "a7"),
    ]  # fmt: skip
    assert [(bar.number, bar.pass_number, bar.onset_ms) for bar in take.bars] == [
        ("1", 1, 0), ("1", 2, 1100), ("4", 1, 2000),
    ]  # fmt: skip


def test_a_switch_of_layer_goes_on_in_the_same_take():
    layers = {"metronomic": scale(2), "slow": layer_of(voice("a", run_of(4, 60, 1000)), bars=bars_of([1, 2], 2, 1000))}
    sources = {name: Source(layer, compile_layer(layer)) for name, layer in layers.items()}
    first = page_of(rig := Rig(scale(2)).until(250))
    second = page_of(rig.call(250, "switch_layer", sources["slow"].compiled).play_out(), "slow")
    take = layer_of_take("take", [first, second], sources)
    assert notes(take) == [(0, 750, 60, "a0"), (750, 1750, 61, "a1"), (1750, 2750, 62, "a2"), (2750, 3750, 63, "a3")]
    assert [bar.onset_ms for bar in take.bars] == [0, 1750]


@pytest.mark.parametrize("thru", [True, False])
def test_a_take_in_follow_mode_holds_the_players_own_notes(thru):
    rig = Rig(duet(), mode="follow", thru=thru)
    for number in range(8):
        rig.press(number * 400, 60 + number).lift(number * 400 + 300, 60 + number)
    own = [note for note in notes(take_of(rig.finish(), duet())) if note[2] >= 60]
    assert own == [(n * 400, n * 400 + 300, 60 + n, f"a{n}") for n in range(8)]


def test_a_take_in_follow_mode_teaches_a_ritardando_that_was_not_foreseen_in_it():
    layer = layer_of(voice("a", run_of(4)), voice("b", run_of(8, 30, 250), channel=1))

    def rehearse(compiled):
        rig = Rig(compiled, mode="follow", thru=False)
        for key, time_ms in enumerate([0, 500, 1000, 1700], 60):
            rig.press(time_ms, key).lift(time_ms + 200, key)
        return rig.finish()

    first = rehearse(layer)
    assert first.ons[5] == (1250, 35)
    assert rehearse(compile_layer(take_of(first, layer), (), layer)).ons[5] == (1350, 35)


def test_without_a_note_there_is_no_take():
    assert take_of(Rig(scale(), mode="step").finish(), scale()) is None


DEEDS = [
    "hit", "pause", "start", "go_to 2", "go_to 1300ms", "step_back", "bar_forward", "vamp", "loop", "faster", "mute 2",
    "transpose_up", "mode play", "mode step", "mode trigger", "mode conduct", "mode follow", PEDAL_DOWN, PEDAL_UP,
    *(midi.note_on(0, key, 90) for key in (60, 61, 62, 63)), *(midi.note_off(0, key) for key in (60, 61, 62, 63)),
]  # fmt: skip


@given(
    st.lists(st.tuples(st.sampled_from([2.13, 40.37, 333.61, 701.79]), st.sampled_from(DEEDS)), min_size=5, max_size=30)
)
def test_whatever_is_done_the_take_plays_again_within_a_millisecond(deeds):
    rig = Rig(duet())
    for wait_ms, deed in deeds:
        if not rig.engine.finished:
            (rig.do if isinstance(deed, str) else rig.send)(rig.now_ms + wait_ms, deed)
    played = rig.do(rig.now_ms + 50, "stop").sent
    take = take_of(rig, duet())
    again = Rig(take).play_out()
    again.assert_silent()
    left = Counter((round(each.time_ms), each.message) for each in again.sent)
    for each in played:
        if each.message[0] & 0xF0 in (midi.NOTE_ON, midi.NOTE_OFF):
            near = [(round(each.time_ms) + step, each.message) for step in (0, -1, 1)]
            assert any(left[place] for place in near), each
    assert [bar.end_ms for bar in take.bars[:-1]] == [bar.onset_ms for bar in take.bars[1:]]
