"""Input voices. The elements within a chord are Moritz's, whether it stands in the graphics or in our own list."""

from collections.abc import Iterable, Mapping
from typing import TypeVar, get_args

from ...model.input_voice import (
    Controls,
    Cue,
    InputChord,
    InputNote,
    InputVoice,
    PedalRule,
    Run,
    StopRule,
    VelocityRule,
)
from ...model.text import one_line
from ..xml import Element
from .markup import block, tag
from .names import child, children, factor, fault, integer, parse_integer

_Options = dict[str, str]
_Rule = TypeVar("_Rule", bound=str)

_VELOCITY_RULES: tuple[VelocityRule, ...] = get_args(VelocityRule)
_PEDAL_RULES: tuple[PedalRule, ...] = get_args(PedalRule)
_STOP_RULES: tuple[StopRule, ...] = get_args(StopRule)


class InputVoiceReader:
    """Reads one voice's chords in order, since a chord's `trkOptions` last until the next chord that has some.

    `channel_tracks` maps the MIDI channels by which Moritz names tracks in places to their indexes.
    """

    def __init__(self, track_count: int, channel_tracks: Mapping[int, int]) -> None:
        self._track_count = track_count
        self._channel_tracks = channel_tracks
        self._options: _Options = {}

    def chord(self, element: Element, event_id: str | None, onset_ms: int, duration_ms: int) -> InputChord:
        if child(element, "trkOptions") is not None:
            self._options = _inherit({}, element)
        notes = tuple(self._note(note) for note in children(child(element, "inputNotes"), "inputNote"))
        return InputChord(event_id, onset_ms, duration_ms, notes, self._controls(child(element, "ccSettings")))

    def _note(self, element: Element) -> InputNote:
        options = _inherit(self._options, element)
        press, release = (self._cue(child(element, name), options) for name in ("noteOn", "noteOff"))
        return InputNote(integer(element, "notatedKey", 0, 127), press, release)

    def _cue(self, element: Element | None, options: _Options) -> Cue:
        starts = tuple(
            self._run(reference, _inherit(_inherit(options, sequence), reference))
            for sequence in children(element, "seq")
            for reference in children(sequence, "trkRef")
        )
        stops = tuple(
            self._track(offs, name, word)
            for offs in children(element, "trkOffs")
            for name in ("midiChannels", "trkIndices")
            for word in offs.get(name, "").split()
        )
        return Cue(starts, stops)

    def _run(self, element: Element, options: _Options) -> Run:
        return Run(
            track=self._track_of(element),
            count=integer(element, "nMidiObjects", 1),
            velocity=_rule(element, options, "velocity", _VELOCITY_RULES),
            min_velocity=parse_integer(element, "minVelocity", options.get("minVelocity", "1"), 0, 127),
            pedal=_rule(element, options, "pedal", _PEDAL_RULES),
            speed=factor(element, "speed", options.get("speed")),
            stop=_rule(element, options, "trkOff", _STOP_RULES),
        )

    def _controls(self, settings: Element | None) -> dict[int, Controls]:
        default = child(settings, "default")
        controls = {} if default is None else dict.fromkeys(range(self._track_count), _read_controls(default))
        return controls | {self._track_of(track): _read_controls(track) for track in children(settings, "track")}

    def _track_of(self, element: Element) -> int:
        name = "midiChannel" if "midiChannel" in element.attrib else "trkIndex"
        return self._track(element, name, element.get(name))

    def _track(self, element: Element, name: str, text: str | None) -> int:
        if name.startswith("midi") and (channel := parse_integer(element, name, text)) in self._channel_tracks:
            return self._channel_tracks[channel]
        return parse_integer(element, name, text, 0, self._track_count - 1)


def _inherit(options: _Options, element: Element) -> _Options:
    own = child(element, "trkOptions")
    merged = options | ({} if own is None else dict(own.attrib))
    return {name: value for name, value in merged.items() if value != "undefined"}


def _rule(element: Element, options: _Options, name: str, rules: tuple[_Rule, ...]) -> _Rule | None:
    if name not in options:
        return None
    for rule in rules:
        if rule == options[name]:
            return rule
    raise fault(element, f'{name}="{options[name]:.40}" is not a known option', f"Use one of {', '.join(rules)}.")


def _read_controls(element: Element) -> Controls:
    pressure, mod_wheel, pitch_wheel = (
        None if (target := element.get(name)) in ("disabled", "undefined") else target
        for name in ("pressure", "modWheel", "pitchWheel")
    )
    return Controls(
        pressure,
        mod_wheel,
        pitch_wheel,
        min_volume=integer(element, "minVolume", 0, 127, default=0),
        max_volume=integer(element, "maxVolume", 0, 127, default=127),
        pitch_wheel_deviation=integer(element, "pitchWheelDeviation", 0, 127, default=2),
        speed_deviation=factor(element, "speedDeviation", element.get("speedDeviation")),
        pan_origin=integer(element, "panOrigin", 0, 127, default=64),
    )


def read_input_voice(element: Element, track_count: int) -> InputVoice:
    reader = InputVoiceReader(track_count, {})
    chords = (
        reader.chord(chord, chord.get("event-id"), integer(chord, "msPosition"), integer(chord, "msDuration", 1))
        for chord in children(element, "input-chord")
    )
    return InputVoice(one_line(element.get("name", "")), tuple(chords))


def input_voices_markup(voices: Iterable[InputVoice]) -> list[str]:
    return [block("input-voice", {"name": voice.name}, list(map(_chord_markup, voice.chords))) for voice in voices]


def _chord_markup(chord: InputChord) -> str:
    controls = "".join(_controls_markup(track, controls) for track, controls in chord.controls.items())
    notes = "".join(
        tag(
            "inputNote",
            {"notatedKey": note.key},
            tag("noteOn", {}, _cue_markup(note.press)) + tag("noteOff", {}, _cue_markup(note.release)),
        )
        for note in chord.notes
    )
    return tag(
        "input-chord",
        {"event-id": chord.event_id, "msPosition": chord.onset_ms, "msDuration": chord.duration_ms},
        (controls and tag("ccSettings", {}, controls)) + tag("inputNotes", {}, notes),
    )


def _cue_markup(cue: Cue) -> str:
    starts = "".join(map(_run_markup, cue.starts))
    stops = " ".join(map(str, cue.stops))
    return (starts and tag("seq", {}, starts)) + (stops and tag("trkOffs", {"trkIndices": stops}))


def _run_markup(run: Run) -> str:
    options: dict[str, object] = {
        "velocity": run.velocity,
        "minVelocity": run.min_velocity,
        "pedal": run.pedal,
        "speed": run.speed,
        "trkOff": run.stop,
    }
    return tag("trkRef", {"trkIndex": run.track, "nMidiObjects": run.count}, tag("trkOptions", options))


def _controls_markup(track: int, controls: Controls) -> str:
    return tag(
        "track",
        {
            "trkIndex": track,
            "pressure": controls.pressure,
            "modWheel": controls.mod_wheel,
            "pitchWheel": controls.pitch_wheel,
            "minVolume": controls.min_volume,
            "maxVolume": controls.max_volume,
            "pitchWheelDeviation": controls.pitch_wheel_deviation,
            "speedDeviation": controls.speed_deviation,
            "panOrigin": controls.pan_origin,
        },
    )
