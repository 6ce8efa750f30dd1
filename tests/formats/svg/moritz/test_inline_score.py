import pytest

from ictus.formats.svg.check import check_score
from ictus.formats.svg.names import SCORE_NAMESPACES
from ictus.formats.svg.reader import open_score_file
from ictus.model.errors import IctusError
from ictus.model.input_voice import Controls, Run
from ictus.model.timeline import messages_of, notes_of
from support.scores import inline, moment, write_svg


def group(kind, *content, attributes=""):
    return f'<g class="{kind}" {attributes}>{"".join(content)}</g>'


def system(*voices, kind="voice"):
    return group("system", *(group("staff", group(kind, *symbols)) for symbols in voices))


def chord(*moments, envs=""):
    return group("chord", inline(*moments, envs=envs))


def regions(*spans):
    listed = "".join(
        f'<regionDef name="R{n}" startMsPosInScore="{start}" endMsPosInScore="{end}" {" ".join(more)}/>'
        for n, (start, end, *more) in enumerate(spans)
    )
    return f"<score:scoreData><regionSequence>{listed}</regionSequence></score:scoreData>"


def heard(layer):
    return [(note.onset_ms, note.end_ms, note.key) for note in notes_of(layer)]


@pytest.fixture
def read(tmp_path):
    return lambda body, *namespace: open_score_file(write_svg(tmp_path / "a.svg", body, *namespace))


# The counts are those that the corpus states for its files.
@pytest.mark.parametrize(
    ("name", "voices", "symbols", "written_notes", "duration_ms"),
    [
        ("erratum-musical", 1, 687, 680, 188090),
        ("pianola-music", 6, 576, 576, 194688),
        ("study-1", 1, 1219, 5478, 213569),
        ("study-2", 3, 1258, 16219, 153437),
        ("study-3", 8, 419, 1938, 51000),
        ("study-3-with-input", 8, 418, 1938, 51000),
        ("study-4", 8, 1569, 4016, 341505),
        ("tombeau-1", 4, 480, 2400, 786625),
    ],
)
def test_real_scores(corpus, name, voices, symbols, written_notes, duration_ms):
    layer = open_score_file(corpus / "moritz" / f"{name}.svg").layer()
    assert [track.duration_ms for track in layer.tracks] == [duration_ms] * voices
    assert len({entry.event_id for track in layer.tracks for entry in track.entries}) == symbols
    assert sum(note.pass_number == 1 for note in notes_of(layer)) == written_notes


@pytest.mark.parametrize("name", ["study-4", "tombeau-1"])
def test_real_regions_start_at_the_bars_that_they_name(corpus, name):
    file = open_score_file(corpus / "moritz" / f"{name}.svg")
    numbers = {bar.onset_ms: bar.number for bar in file.layer().bars}
    stated = [(each.get("name"), each.get("fromStartOfBar")) for each in file.root.iter("{*}regionDef")]
    assert [(mark.name, numbers[mark.onset_ms]) for mark in file.layer().marks] == stated


def test_the_real_input_voice(corpus):
    (voice,) = open_score_file(corpus / "moritz" / "study-3-with-input.svg").input_voices
    assert [chord.notes[0].key for chord in voice.chords] == [*range(80, 57, -2), *[65] * 16]
    assert sum(len(chord.notes[0].press.starts) for chord in voice.chords) == 112
    assert voice.chords[0].controls[7] == Controls("channelPressure", "volume", "pitch", 20, 127, 5)


@pytest.mark.parametrize("namespace", SCORE_NAMESPACES)
@pytest.mark.parametrize("kind", ["voice", "outputVoice"])
def test_voices_go_on_by_position_and_are_not_lined_up_at_a_system(read, namespace, kind):
    body = system([chord(moment(100, on=[70]))], [chord(moment(300, on=[40], channel=1))], kind=kind)
    body += system([group("cautionaryChord")], [], kind=kind)
    body += system([chord(moment(300, off=[70], on=[72]))], [chord(moment(100, on=[42], channel=1))], kind=kind)
    file = read(body, namespace)
    assert [(note.onset_ms, note.track) for note in notes_of(file.layer())] == [(0, 0), (0, 1), (100, 0), (300, 1)]
    assert check_score(file) == []


SCALE = system([chord(moment(100, off=[key - 1] * (key > 60), on=[key])) for key in (60, 61, 62)])


def test_a_jump_releases_what_sounds_and_drops_the_note_offs_at_its_target(read):
    layer = read(regions((0, 300), (100, 200)) + SCALE).layer()
    assert heard(layer) == [(0, 100, 60), (100, 200, 61), (200, 300, 62), (300, 400, 61)]
    assert [list(each.message) for each in messages_of(layer) if each.time_ms == 300] == [[128, 62, 64], [144, 61, 80]]


def test_a_region_may_cut_through_symbols_or_have_an_open_end(read):
    layer = read(regions((0, 150), (50, 0, 'toEndOfBar="final"')) + SCALE).layer()
    assert heard(layer) == [(0, 100, 60), (100, 150, 61), (200, 300, 61), (300, 400, 62)]


def test_a_jump_restores_the_controllers_that_hold_at_its_target(read):
    symbols = [chord(moment(100, switch=switch)) for switch in (["0xC0 5", "0xB0 10 20"], [], ["0xC0 9", "0xB0 10 99"])]
    layer = read(regions((0, 300), (100, 200)) + system(symbols)).layer()
    assert sorted(list(each.message) for each in messages_of(layer) if each.time_ms == 300) == [[176, 10, 20], [192, 5]]


def midi_chord(duration_ms, key, envelope=""):
    return (
        f'<midiChord><controls><msg m="0xC0 5"/></controls><noteOns msDuration="{duration_ms}">'
        f'<msg m="0x90 {key} 80"/></noteOns>{envelope}<noteOffs><msg m="0x80 {key}"/></noteOffs></midiChord>'
    )


SWELL = '<envelope><msg m="0xB0 11 70" msDur="50"/><msg m="0xB0 11 100" msDur="50"/></envelope>'
RESTS = '<midiRest msDuration="300"/><midiRest msDuration="280"/>'
FORM_OF_2025 = system(
    [
        group("chord", f"<score:midiChords>{midi_chord(150, 62)}{midi_chord(60, 62, SWELL)}</score:midiChords>"),
        group("rest", f"<score:midiRests><score:midiRests>{RESTS}</score:midiRests></score:midiRests>"),
        group("chord", f"<score:midiChords>{midi_chord(100, 64)}{midi_chord(90, 64)}</score:midiChords>"),
    ]
)


def test_the_form_of_2025_has_a_layer_for_each_interpretation(read):
    file = read(FORM_OF_2025)
    first, second = file.score().layers
    assert heard(first) == [(0, 150, 62), (450, 550, 64)]
    assert [(each.time_ms, *each.message) for each in messages_of(second)][:5] == [
        (0, 0xC0, 5),
        (0, 0x90, 62, 80),
        (60, 0xB0, 11, 70),
        (110, 0xB0, 11, 100),
        (160, 0x80, 62, 64),
    ]
    assert check_score(file) == []


def test_a_region_of_2025_chooses_its_interpretation(read):
    layer = read(regions((0, 450, 'midiChordIndex="0"'), (0, 550, 'midiChordIndex="1"')) + FORM_OF_2025).layer()
    assert heard(layer) == [(0, 150, 62), (450, 610, 62), (890, 980, 64)]


def test_the_form_before_2017_is_refused_with_the_reason(read):
    with pytest.raises(IctusError, match="before 2017"):
        read(system([group("chord", "<score:midiChord><basicChords><basicChord/></basicChords></score:midiChord>")]))


def test_input_options_are_inherited_and_channels_name_tracks(read):
    note = (
        '<score:inputNotes><inputNote notatedKey="60"><noteOn><seq><trkOptions speed="2"/>'
        '<trkRef midiChannel="7" nMidiObjects="1">{}</trkRef></seq></noteOn></inputNote></score:inputNotes>'
    )
    length = 'score:msDuration="50"'
    inputs = group(
        "inputVoice",
        group("inputChord", '<score:trkOptions velocity="shared"/>', note.format(""), attributes=length),
        group("inputRest", attributes=length),
        group("inputChord", note.format('<trkOptions speed="undefined"/>'), attributes=length),
    )
    outputs = group("staff", group("voice", chord(moment(150, on=[60], channel=7))))
    (voice,) = read(group("system", outputs, group("inputStaff", inputs))).input_voices
    assert [(each.onset_ms, *each.notes[0].press.starts) for each in voice.chords] == [
        (0, Run(0, 1, "shared", speed=2)),
        (100, Run(0, 1, "shared")),
    ]
