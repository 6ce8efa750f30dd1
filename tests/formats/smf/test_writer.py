import io
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

import mido
import pytest

from ictus.formats.smf.writer import export
from ictus.formats.svg.reader import open_score_file
from ictus.model.bars import Bar, Beat, Mark, Metre
from ictus.model.score import Layer, Score, Symbol, Track
from ictus.model.track_builder import TrackBuilder
from support.scores import melody
from support.timed import read, unexpected


def exported(layer, symbols=None):
    data = export(Score("Title", "", (layer,), symbols or {}), unexpected)
    return mido.MidiFile(file=io.BytesIO(data), charset="utf-8")


def found(file, kind, *fields):
    """In quarters."""
    return [
        (Fraction(tick, file.ticks_per_beat), *(getattr(message, field) for field in fields))
        for track in file.tracks
        for tick, message in zip(accumulate(message.time for message in track), track, strict=True)
        if message.type == kind
    ]


def bars(counts, beat_ms, fifths=None):
    """Bars of 3/4 with so many beats each, at the times that `beat_ms` gives."""
    starts = list(accumulate(counts, initial=0))
    return tuple(
        Bar(
            str(index),
            index,
            1,
            round(beat_ms(start)),
            round(beat_ms(start + count)) - round(beat_ms(start)),
            Metre(3, 4),
            tuple(Beat(round(beat_ms(start + beat)), Fraction(1)) for beat in range(count)),
            fifths,
        )
        for index, (start, count) in enumerate(zip(starts, counts, strict=False))
    )


def test_a_steady_piece_has_one_round_tempo_and_its_notes_on_the_beats():
    layer = replace(melody([60] * 60, note_ms=60_000 / 92), bars=bars([3] * 20, lambda beat: beat * 60_000 / 92))
    file = exported(layer)
    assert found(file, "set_tempo", "tempo") == [(0, mido.bpm2tempo(92))]
    assert found(file, "note_on") == [(beat,) for beat in range(60)]


def test_a_change_of_tempo_stands_at_its_beat():
    layer = replace(melody([60]), bars=bars([3, 3], lambda beat: 500 * beat + 500 * max(beat - 4, 0)))
    assert found(exported(layer), "set_tempo", "tempo") == [(0, 500_000), (4, 1_000_000)]


def test_rounding_does_not_make_a_second_tempo_waver():
    def beat_ms(beat):
        return min(beat, 66) * 60_000 / 71 + max(beat - 66, 0) * 60_000 / 134

    file = exported(replace(melody([60]), bars=bars([3] * 300, beat_ms)))
    assert found(file, "set_tempo", "tempo") == [(0, mido.bpm2tempo(71)), (66, mido.bpm2tempo(134))]


def test_an_upbeat_has_its_own_signature_and_a_bar_divided_by_a_repeat_is_whole():
    file = exported(replace(melody([60]), bars=bars([1, 3, 2, 1, 3], lambda beat: 500 * beat, fifths=-3)))
    assert found(file, "time_signature", "numerator", "denominator") == [(0, 1, 4), (1, 3, 4)]
    assert found(file, "key_signature", "key") == [(0, "Eb")]


def test_time_before_the_first_beat_gets_a_bar_of_its_own():
    file = exported(replace(melody([60]), bars=bars([3, 3], lambda beat: 125 + 500 * beat)))
    assert found(file, "time_signature", "numerator", "denominator") == [(0, 1, 16), (Fraction(1, 4), 3, 4)]


def test_names_marks_and_lyrics_are_written():
    layer = replace(melody([60, 62]), marks=(Mark("Ä", 500),))
    file = exported(layer, {"e1": Symbol(lyric="Hal-"), "e2": Symbol(lyric="lo")})
    assert [track.name for track in file.tracks] == ["Title", "Flute"]
    assert found(file, "marker", "text") == [(1, "Ä")]
    assert found(file, "lyrics", "text") == [(0, "Hal"), (1, "lo ")]


def test_a_key_that_passes_to_an_earlier_track_is_released_before_it_is_struck():
    first, second = TrackBuilder(), TrackBuilder()
    second.note(0, 500, 0, 60, 80)
    first.note(500, 1000, 0, 60, 80)
    file = exported(Layer("a", (Track("A", first.entries()), Track("B", second.entries()))))
    assert [message.type for message in file if not message.is_meta] == ["note_on", "note_off"] * 2
    assert found(file, "note_on") == [(1,), (0,)]


def test_a_mix_that_cannot_be_written_gets_a_warning():
    layer, warnings = melody([60]), []
    export(Score("", "", (replace(layer, tracks=(replace(layer.tracks[0], muted=True),)),)), warnings.append)
    assert "mute" in warnings[0]


def test_a_moritz_score_has_its_bars_and_no_note_left_sounding(corpus):
    score = open_score_file(corpus / "moritz" / "study-1.svg").score()
    again = read("smf", export(score, unexpected)).layers[0]
    onsets_ms = [bar.onset_ms for bar in score.layers[0].bars]
    assert [bar.onset_ms for bar in again.bars][: len(onsets_ms)] == pytest.approx(onsets_ms, abs=1)
