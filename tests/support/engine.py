"""Small layers, and an engine on a virtual clock that remembers what it sent."""

from collections import Counter
from fractions import Fraction

from ictus.model import midi
from ictus.model.bars import Bar, Beat, Metre
from ictus.model.definition import Definition, Moment
from ictus.model.score import Entry, Layer, Track
from ictus.model.track_builder import TrackBuilder
from ictus.perform.actions import parse_command
from ictus.perform.engine.compiled import CompiledLayer
from ictus.perform.engine.compiler import compile_layer
from ictus.perform.engine.engine import Engine
from ictus.perform.engine.settings import Settings

RING_MS = 1000


def voice(name, notes, *, channel=0, messages=(), curves=(), **track):
    """A track from `(onset_ms, end_ms, key or keys[, velocity])`. Its symbols are `name0`, `name1` and so on."""
    builder = TrackBuilder()
    for number, (onset_ms, end_ms, keys, *velocity) in enumerate(notes):
        builder.symbol(f"{name}{number}", onset_ms, end_ms)
        for key in keys if isinstance(keys, tuple) else (keys,):
            builder.note(onset_ms, end_ms, channel, key, velocity[0] if velocity else 80)
    for time_ms, message in messages:
        builder.message(time_ms, message)
    for curve in curves:
        builder.curve(*curve)
    return Track(name, builder.entries(max((note[1] for note in notes), default=0) + RING_MS), **track)


def run_of(count, first_key=60, step_ms=500, start_ms=0):
    """Even notes, legato, that rise by semitones, so that a key tells which one it is."""
    return [(start_ms + n * step_ms, start_ms + (n + 1) * step_ms, first_key + n) for n in range(count)]


def symbols(name, *definitions):
    """A track of definitions written out by hand, each a list of moments or a Definition."""
    built = [each if isinstance(each, Definition) else Definition(tuple(each)) for each in definitions]
    return Track(name, tuple(Entry(f"{name}{number}", each) for number, each in enumerate(built)))


def moment(duration_ms, off=(), on=(), switches=(), channel=0, velocity=80):
    offs = tuple(midi.note_off(channel, key) for key in off)
    return Moment(duration_ms, offs, tuple(switches), tuple(midi.note_on(channel, key, velocity) for key in on))


def bars_of(order, beats=2, beat_ms=500, fermatas=()):
    """Bars of quarter beats, numbered from 1, in a playing order. `fermatas` are the onsets of beats."""
    passes, bars = Counter(), []
    for count, number in enumerate(order):
        passes[number] += 1
        onsets = [(count * beats + beat) * beat_ms for beat in range(beats)]
        timed = tuple(Beat(onset_ms, Fraction(1), onset_ms in fermatas) for onset_ms in onsets)
        bars.append(Bar(str(number), number - 1, passes[number], onsets[0], beats * beat_ms, Metre(beats, 4), timed))
    return tuple(bars)


def layer_of(*tracks, name="metronomic", **landmarks):
    return Layer(name, tracks, **landmarks)


def scale(bars=4, **landmarks):
    """Two quarter notes to the bar at 120, rising from key 60."""
    return layer_of(voice("a", run_of(2 * bars)), **{"bars": bars_of(range(1, bars + 1)), **landmarks})


class Rig:
    """Wakes the engine at each of its deadlines, as the runner does."""

    def __init__(self, layer, *, started=True, foreseeing=False, **settings):
        compiled = layer if isinstance(layer, CompiledLayer) else compile_layer(layer)
        self.engine = Engine(compiled, Settings(**settings))
        self.foreseeing = foreseeing
        self.now_ms = 0
        self.sent = []
        if started:
            self.do(0, "start")

    def until(self, time_ms):
        while True:
            if self.foreseeing:
                self.engine.prepare(self.now_ms)
            if self.engine.deadline_ms is None or self.engine.deadline_ms > time_ms:
                break
            self.now_ms = self.engine.deadline_ms
            self.sent += self.engine.advance(self.now_ms)
        self.now_ms = max(time_ms, self.now_ms)
        return self

    def play_out(self):
        """Run until the engine has nothing more to do by itself."""
        while self.engine.deadline_ms is not None:
            assert self.engine.deadline_ms < 1e8, "the music never ends"
            self.until(self.engine.deadline_ms)
        return self

    def call(self, time_ms, method, *arguments):
        self.until(time_ms)
        self.sent += getattr(self.engine, method)(*arguments, self.now_ms)
        return self

    def do(self, time_ms, command):
        return self.call(time_ms, "command", parse_command(command))

    def send(self, time_ms, message):
        """Also checks the forecast, where the rig is `foreseeing`: it must be how the real answer begins."""
        self.until(time_ms)
        ahead, count = self.engine.anticipate(bytes(message), self.now_ms), len(self.sent)
        self.call(time_ms, "receive", bytes(message))
        assert [sent[:2] for sent in self.sent[count : count + len(ahead)]] == ahead
        return self

    def press(self, time_ms, key=36, velocity=80):
        return self.send(time_ms, midi.note_on(0, key, velocity))

    def lift(self, time_ms, key=36):
        return self.send(time_ms, midi.note_off(0, key))

    def pad(self, *times_ms, velocity=80):
        """Hits whose noteOffs follow at once."""
        for time_ms in times_ms:
            self.press(time_ms, velocity=velocity).lift(time_ms + 1)
        return self

    def finish(self):
        return self.call(self.now_ms, "end_input").play_out()

    @property
    def status(self):
        return self.engine.status(self.now_ms)

    @property
    def ons(self):
        return [(round(sent.time_ms, 3), sent.message[1]) for sent in self.sent if midi.is_note_on(sent.message)]

    @property
    def offs(self):
        return [(round(sent.time_ms, 3), sent.message[1]) for sent in self.sent if midi.is_note_off(sent.message)]

    @property
    def keys(self):
        return [key for _, key in self.ons]

    @property
    def velocities(self):
        return [sent.message[2] for sent in self.sent if midi.is_note_on(sent.message)]

    def at(self, time_ms, *, resets=False):
        """The messages of one instant."""
        found = [sent.message for sent in self.sent if abs(sent.time_ms - time_ms) < 1e-3]
        return [message for message in found if resets or not is_reset(message)]

    def values(self, number, channel=0):
        """The times and values of one controller."""
        wanted = bytes((midi.CONTROL | channel, number))
        return [(round(sent.time_ms, 3), sent.message[2]) for sent in self.sent if sent.message[:2] == wanted]

    def assert_silent(self):
        """Each noteOn has had its noteOff, and each pedal has been lifted."""
        held, pedals = Counter(), {}
        for sent in self.sent:
            message = sent.message
            if midi.is_note_on(message) or midi.is_note_off(message):
                key = sent.port, message[0] & 0x0F, message[1]
                held[key] += 1 if midi.is_note_on(message) else -1
                assert held[key] >= 0, f"a noteOff without a note: {sent}"
            elif message[0] & 0xF0 == midi.CONTROL and message[1] == midi.SUSTAIN:
                pedals[sent.port, message[0]] = message[2]
        assert not +held
        assert not any(pedals.values())


def is_reset(message):
    return message[0] & 0xF0 == midi.CONTROL and message[1] in (midi.ALL_SOUND_OFF, midi.ALL_CONTROLLERS_OFF)


RESET = [midi.control(channel, number, 0) for channel in range(16) for number in (120, 121)]
