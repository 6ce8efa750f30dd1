"""What holds whatever the player does, and what the engine reports."""

import gc
import pickle

from hypothesis import given, settings
from hypothesis import strategies as st

from ictus.model import midi
from ictus.model.bars import Mark
from ictus.model.input_voice import Cue, InputChord, InputNote, InputVoice, Run
from ictus.model.score import Track
from ictus.model.timeline import messages_of, notes_of
from ictus.model.track_builder import TrackBuilder
from ictus.perform.engine.compiler import compile_layer
from ictus.perform.engine.settings import Cut, Settings, Vamp
from ictus.perform.modes import MODES
from support.engine import RESET, Rig, bars_of, layer_of, scale

ORDER = [1, 2, 1, 3, 4]
SYMBOLS = st.lists(
    st.tuples(
        st.sampled_from([125, 250, 500, 1500]), st.sampled_from(["rest", "note", "short", "long", "trill", "swell"])
    ),
    min_size=1,
    max_size=12,
)
PARTS = st.lists(st.tuples(st.sampled_from([0, 1, 9]), SYMBOLS), min_size=1, max_size=3)
FLOWING = [
    "hit", "mute 1", "solo 1", "mute 2", "volume 1=0.4", "transpose_up", "transpose -7", "faster", "speed 0.3",
    "speed 4", "click", "cruise", "resume", "unit", "lead 1", "lead 2", "lead", "skip_repeat",
    *(f"mode {mode}" for mode in MODES),
]  # fmt: skip
JUMPING = [
    "start", "pause", "stop", "panic", "go_to 2", "go_to 1:2", "go_to 330ms", "go_to end", "step_back", "step_forward",
    "bar_back", "bar_forward", "last_start", "loop", "loop 2..3", "loop 1ms..40ms", "vamp", "vamp 2", "leave_vamp",
    "take_repeat", "count_in",
]  # fmt: skip
MESSAGES = [
    *(midi.note_on(0, key, 90) for key in (36, 37, 38)), *(midi.note_off(0, key) for key in (36, 37, 38)),
    midi.control(0, 64, 127), midi.control(0, 64, 0), midi.control(0, 80, 127), midi.control(0, 80, 0), midi.bend(0, 5),
]  # fmt: skip


def deeds(commands):
    deed = st.sampled_from(MESSAGES[:6]) | st.sampled_from(MESSAGES) | st.sampled_from([*commands, "layer"])
    return st.lists(st.tuples(st.sampled_from([0, 5, 50, 125, 333, 900]), deed), min_size=8, max_size=50)


def build(parts, stretch=1.0, lag_ms=0):
    """Voices that share keys and channels, with ornaments, overlaps, pedal and envelopes."""
    tracks = []
    for number, (channel, symbols) in enumerate(parts):
        builder, onset_ms = TrackBuilder(), number * lag_ms
        for count, (length_ms, kind) in enumerate(symbols):
            length_ms, key = length_ms * stretch, 60 + count % 2
            builder.symbol(f"e{number}-{count}", onset_ms, onset_ms + length_ms)
            if kind == "trill":
                for part in range(3):
                    builder.note(
                        onset_ms + part * length_ms / 3, onset_ms + (part + 1) * length_ms / 3, channel, key, 70
                    )
            elif kind != "rest":
                builder.note(
                    onset_ms, onset_ms + length_ms * {"short": 0.5, "long": 2.5}.get(kind, 1), channel, key, 70
                )
            if kind == "swell":
                builder.message(onset_ms, midi.control(channel, 64, 127))
                builder.curve(midi.CONTROL | channel, 11, [(onset_ms, 60), (onset_ms + length_ms, 70)])
            onset_ms += length_ms
        tracks.append(Track(f"v{number}", builder.entries(max(onset_ms, 5000 * stretch) + 4000)))
    return layer_of(*tracks, bars=bars_of(ORDER, beat_ms=round(500 * stretch), fermatas=[500]))


def is_echo(sent, deed, rig):
    """In follow mode the player's own key is passed on, whatever it is."""
    return rig.status.mode == "follow" and sent.time_ms == rig.now_ms and sent.message[2:] == deed[2:]


def assert_no_note_is_overdue(status, notes):
    """Unless fingers or keys hold them, a track is silent once its last note is over."""
    assert 0 <= status.score_ms <= status.duration_ms
    if notes and status.mode not in ("step", "follow"):
        for number, track in enumerate(status.tracks):
            ends = [note.end_ms for note in notes if note.track == number]
            assert not track.keys or max(ends) >= status.score_ms - 1


def perform(parts, mode, actions, cued=False, **chosen):
    written = build(parts)
    keys = [
        InputNote(36, Cue((Run(0, 2, stop="stopChord"),)), Cue(stops=(0,))),
        InputNote(37, Cue((Run(0, 1, pedal="holdAll"),))),
    ]
    onsets = [onset_ms for onset_ms, entry in written.tracks[0].timed_entries() if entry.event_id]
    chords = tuple(InputChord(None, onset_ms, 300, (keys[n % 2],)) for n, onset_ms in enumerate(onsets))
    voices = [InputVoice("keys", chords)] if cued else []
    played = build(parts, 1.3, 7)
    layers = [compile_layer(written, voices), compile_layer(played, voices, written)]
    models = [[] if cued else notes_of(layer) for layer in (written, played)]
    rig = Rig(layers[0], mode=mode, **chosen)
    for wait_ms, deed in actions:
        if deed == "layer":
            layers.reverse()
            models.reverse()
            rig.call(rig.now_ms + wait_ms, "switch_layer", layers[0])
        else:
            (rig.do if isinstance(deed, str) else rig.send)(rig.now_ms + wait_ms, deed)
        assert_no_note_is_overdue(rig.status, models[0])
    return rig


PLANS = st.sampled_from(
    [{}, {"cuts": (Cut("2", "3"),)}, {"vamps": (Vamp("2", "3"), Vamp("1", "2", 2))}, {"clock_ports": (0,), "end": "4"}]
)


@settings(max_examples=100)
@given(PARTS, st.sampled_from(list(MODES)), deeds(FLOWING + JUMPING), st.booleans(), PLANS)
def test_whatever_the_player_does_it_ends_silent(parts, mode, actions, cued, plan):
    rig = perform(parts, mode, actions, cued, **plan).finish()
    assert rig.engine.finished
    rig.assert_silent()
    assert [sent.message for sent in rig.sent[-32:]] == RESET
    assert all(midi.fault_in(sent.message) is None for sent in rig.sent)
    assert [sent.time_ms for sent in rig.sent] == sorted(sent.time_ms for sent in rig.sent)


@given(PARTS, st.sampled_from(list(MODES)), deeds([deed for deed in FLOWING + JUMPING if deed != "hit"]))
def test_between_jumps_back_each_voices_onsets_keep_their_order(parts, mode, actions):
    rig = perform(parts, mode, [])
    reached = {}
    for wait_ms, deed in actions:
        rig.sent.clear()
        rig.engine.take_moves()
        if deed != "layer":
            (rig.do if isinstance(deed, str) else rig.send)(rig.now_ms + wait_ms, deed)
        if any(move.jump for move in rig.engine.take_moves()):
            reached.clear()
            continue
        for sent in rig.sent:
            if midi.is_note_on(sent.message) and sent.track is not None and not is_echo(sent, deed, rig):
                assert (sent.entry, sent.score_ms) > reached.get(sent.track, (-1, -1))
                reached[sent.track] = sent.entry, sent.score_ms


@given(PARTS, st.sampled_from([1, 0.37, 5]))
def test_play_mode_sends_each_note_of_the_timeline_at_its_time(parts, speed):
    layer = build(parts)
    expected = [(each.time_ms, each.message) for each in messages_of(layer) if midi.is_note_on(each.message)]
    sent = Rig(layer, speed=speed).play_out().sent
    assert [(round(each.time_ms * speed), each.message) for each in sent if midi.is_note_on(each.message)] == expected


@given(PARTS, st.lists(st.tuples(st.sampled_from([50, 400, 3000]), st.booleans()), min_size=1, max_size=5))
def test_stepping_sounds_every_symbol_once_in_order_through_switches_of_layer(parts, hits):
    actions = [deed for wait_ms, switch in hits * 36 for deed in [(wait_ms, "hit"), *[(10, "layer")] * switch]]
    sent = perform(parts, "step", actions).finish().sent
    heard = list(dict.fromkeys(each.event_id for each in sent if midi.is_note_on(each.message)))
    written = [each.event_id for each in messages_of(build(parts)) if midi.is_note_on(each.message)]
    assert heard == list(dict.fromkeys(written))


@given(PARTS, st.sampled_from(["step", "trigger", "conduct", "follow"]), deeds(FLOWING + JUMPING), PLANS)
def test_forecasts_come_true_and_change_nothing(parts, mode, actions, plan):
    foreseeing = perform(parts, mode, actions, foreseeing=True, **plan)
    assert foreseeing.sent == perform(parts, mode, actions, **plan).sent


def test_performing_leaves_no_garbage_for_the_collector():
    parts = [(0, [(250, kind) for kind in ("note", "trill", "swell", "long") * 3])] * 2
    actions = [(50, deed) for command in (*FLOWING, *JUMPING, "layer") for deed in (*MESSAGES[::3], command)]
    gc.collect()
    gc.disable()
    try:
        rigs = [perform(parts, "trigger", actions, cued, foreseeing=True) for cued in (False, True)]
        for rig in rigs:
            rig.call(rig.now_ms, "load", compile_layer(scale()), Settings())
        assert gc.collect() == 0
    finally:
        gc.enable()


def test_a_compiled_layer_and_a_status_cross_to_another_process():
    rig = Rig(pickle.loads(pickle.dumps(compile_layer(scale(marks=(Mark("A", 1000),))))), speed=2).until(800)
    status = pickle.loads(pickle.dumps(rig.status))
    assert (status.transport, status.score_ms, status.bpm, status.current_ids) == ("playing", 1600, 240, ("a3",))
    assert status.position == ("2", 1, 2, 2, "A", None, 120)
    assert (status.tracks[0].keys, status.tracks[0].notes) == ((63,), 4)


def test_moves_tell_when_any_point_of_the_score_was_passed():
    rig = Rig(scale(), mode="conduct", started=False)
    rig.pad(100).engine.take_moves()
    assert rig.pad(500).engine.take_moves() == [(500, 400, 500, 1, False), (500, 500, 500, 1.25, False)]
