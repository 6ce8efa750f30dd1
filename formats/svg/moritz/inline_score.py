"""The layers and input voices of a score without `temporal-information`."""

from functools import cached_property
from itertools import pairwise

from ....model.bars import Bar
from ....model.errors import IctusError
from ....model.input_voice import InputChord, InputVoice
from ....model.limits import require_playable_length
from ....model.score import Entry, Layer, Track
from ...xml import Element, local_name
from ..definitions import DefinitionReader
from ..input_voices import InputVoiceReader
from ..names import fault, has_class, parse_integer, score_attribute, score_elements
from . import midi_chords
from .barlines import first_symbols_of_bars
from .regions import read_regions, unfold
from .voices import Voice, find_voices, give_ids


class InlineScore:
    def __init__(self, root: Element) -> None:
        self._root = root
        self._alternatives = alternatives_by_symbol(root)
        if not self._alternatives:
            raise _no_timing(root)
        self.layer_count = len(next(iter(self._alternatives.values())))
        self._voices = find_voices(root, list(self._alternatives), "voice", "outputVoice")
        give_ids(root, self._voices, "v")
        inputs = [group for group in root.iter("{*}g") if has_class(group, "inputChord", "inputRest")]
        self._input_voices = find_voices(root, inputs, "inputVoice") if inputs else []
        give_ids(root, self._input_voices, "input")
        self._written: dict[int, Layer] = {}

    def layer(self, index: int, name: str) -> Layer:
        regions = read_regions(self._root, self.layer_count)
        if not regions:
            written = self._as_written(index)
            return Layer(name, written.tracks, written.bars)
        # A region may choose its interpretation. The first layer obeys; the others each keep to their own.
        choices = [self._as_written(index or region.interpretation) for region in regions]
        return unfold(name, regions, choices, self._as_written(0))

    def input_voices(self) -> tuple[InputVoice, ...]:
        return tuple(InputVoice(voice.name, self._input_chords(voice)) for voice in self._input_voices)

    def _as_written(self, index: int) -> Layer:
        if index not in self._written:
            tracks = tuple(
                Track(voice.name, entries, staff=voice.staff)
                for voice, entries in zip(self._voices, self._entries(index), strict=True)
            )
            end_ms = max(track.duration_ms for track in tracks)
            require_playable_length(end_ms)
            onsets = [onset_ms for onset_ms, _ in tracks[0].timed_entries()]
            spans = pairwise([*(onsets[ordinal] for ordinal in self._first_symbols_of_bars), end_ms])
            bars = tuple(Bar(str(n + 1), n, 1, from_ms, to_ms - from_ms) for n, (from_ms, to_ms) in enumerate(spans))
            self._written[index] = Layer("", tracks, bars)
        return self._written[index]

    @cached_property
    def _first_symbols_of_bars(self) -> list[int]:
        return first_symbols_of_bars(self._voices[0].symbols)

    def _entries(self, index: int) -> list[tuple[Entry, ...]]:
        voices = [
            [(symbol.attrib["id"], self._alternative(symbol, index)) for symbol in voice.symbols]
            for voice in self._voices
        ]
        if local_name(next(iter(self._alternatives.values()))[0]) != "midi":
            return midi_chords.read_voices(voices)
        reader = DefinitionReader()
        return [tuple(Entry(event_id, reader.read(element)) for event_id, element in voice) for voice in voices]

    def _alternative(self, symbol: Element, index: int) -> Element:
        own = self._alternatives[symbol]
        if index >= len(own):
            raise fault(
                symbol,
                f"this symbol has {len(own)} layers, but the first symbol has {self.layer_count}",
                "Give every symbol the same number.",
            )
        return own[index]

    def _input_chords(self, voice: Voice) -> tuple[InputChord, ...]:
        tracks = self._as_written(0).tracks
        channel_tracks = {
            message[0] & 0x0F: number
            for number, track in reversed(list(enumerate(tracks)))
            for entry in track.entries
            for message in entry.definition.moments[0].note_ons
        }
        reader = InputVoiceReader(len(tracks), channel_tracks)
        chords = []
        onset_ms = 0
        for symbol in voice.symbols:
            duration_ms = parse_integer(symbol, "score:msDuration", score_attribute(symbol, "msDuration"), 1)
            if has_class(symbol, "inputChord"):
                chords.append(reader.chord(symbol, symbol.get("id"), onset_ms, duration_ms))
            onset_ms += duration_ms
        return tuple(chords)


def alternatives_by_symbol(root: Element) -> dict[Element, list[Element]]:
    """Each symbol with its definitions, one for each layer, in whichever form the file has."""
    found: dict[Element, list[Element]] = {}
    for element in score_elements(root, "midi"):
        if (symbol := element.getparent()) is not None:
            found.setdefault(symbol, []).append(element)
    if found:
        return found
    for element in score_elements(root, "midiChords", "midiRests"):
        # The wrapper of a rest is written twice, one inside the other.
        symbol = element.getparent()
        if symbol is not None and symbol.tag != element.tag and (own := midi_chords.alternatives_of(element)):
            found[symbol] = own
    return found


def _no_timing(root: Element) -> IctusError:
    old = next(root.iter("{*}midiChord", "{*}basicChord"), None)
    if old is not None:
        return fault(
            old,
            "the timing is in Moritz's form from before 2017 (midiChord and basicChord), which holds no MIDI messages",
            "Write the score again with a later Moritz.",
        )
    return IctusError(
        "this SVG is graphics only: it has no timing, neither score:midi nor score:temporal-information",
        'Of a Moritz score, open the "(scroll)" file. To time a drawing, describe it in a TOML file and render that.',
    )
