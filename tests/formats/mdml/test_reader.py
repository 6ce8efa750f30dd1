import pytest

from ictus.model.errors import IctusError
from ictus.model.timeline import notes_of
from support.timed import read, sent


def document(tracks, head="", tempo_map='<tempomap ppq="500"/>'):
    """A tick lasts a millisecond."""
    return f"<mdml><head>{head}</head>{tempo_map}\n{tracks}</mdml>"


def track(content, attributes=""):
    return f"<track {attributes}><part>{content}</part></track>"


def note(name="C5", attributes=""):
    return f'<note n="{name}" v="80" len="10" {attributes}/>'


def played(layer):
    return [(each.onset_ms, each.key, each.port * 16 + each.channel) for each in notes_of(layer)]


@pytest.mark.parametrize(
    ("markup", "messages"),
    [
        (note("C5"), "903c50 903c00"),
        (note("F#6", 'off="7" channel="2"'), "924e50 824e07"),
        (note("Bb0"), "900a50 900a00"),
        ('<control n="11" v="119"/><control v="3"/>', "b00b77 b00b03"),
        ('<pitch p="0"/><pitch p="-8192"/><pitch p="32"/>', "e00040 e00000 e02040"),
        ('<keytouch n="C5" v="9"/><keytouch n="61" v="9"/><pressure v="4"/>', "a03c09 a03d09 d004"),
        ("<sysex>f0 7e 7f 9 1 f7</sysex>", "f07e7f0901f7"),
        ('<program program="14"/>', "c00e"),
        (
            f'<program program="{2 * 16384 + 3 * 128 + 4}"/><program program="5"/>',
            "b00002 b02003 c004 b00000 b02000 c005",
        ),
    ],
)
def test_each_element_has_its_messages(markup, messages):
    assert [message for _, message in sent(read("mdml", document(track(markup))).layers[0])] == messages.split()


@pytest.mark.parametrize(("head", "ppq"), [('<timebase division="100"/>', ""), ("", 'ppq="100"')])
def test_both_header_forms_and_the_tempo_map(head, ppq):
    changes = (
        '<tempo t="0" bpm="60.0"/><timesignature signature="3/4"/><keysignature key="-1"/><tempo t="100" bpm="120"/>'
    )
    head += "<title>Air</title><author>Anon</author><COPYRIGHT>None</COPYRIGHT><comment>Hello</comment>"
    score = read("mdml", document(track(note("C5", 't="200"')), head, f"<tempomap {ppq}>{changes}</tempomap>"))
    (layer,) = score.layers
    assert (score.title, score.composer, played(layer)) == ("Air", "Anon", [(1500, 60, 0)])
    assert (str(layer.bars[0].metre), layer.bars[0].key_fifths) == ("3/4", -1)
    assert [text[:2] for text in layer.texts] == [("copyright", "None"), ("text", "Hello")]


def test_time_is_relative_to_the_part_and_omitted_attributes_carry_on():
    inner = note("C5", 't="20" channel="17"') + note("D5")
    text = document(f'<track><part t="100"><part t="1000">{inner}</part><part>{note("E5")}</part></part></track>')
    assert played(read("mdml", text).layers[0]) == [(1100, 64, 17), (1120, 60, 17), (1120, 62, 17)]


def test_a_partref_plays_its_part_at_its_own_time_and_on_its_own_channel():
    part = '<part id="a" t="100" channel="1">' + note("C5", 't="5"') + "</part>"
    text = document(f'<track><partref ref="a" t="0"/>{part}<partref ref="a" t="300" channel="2"/></track>')
    assert played(read("mdml", text).layers[0]) == [(5, 60, 1), (105, 60, 1), (305, 60, 2)]


def test_takes_become_layers_with_the_selected_one_first():
    three = f'<take>{note("C5")}</take><take selected="yes">{note("D5")}</take><take name="wild">{note("E5")}</take>'
    two = f"<take>{note('F5')}</take><take>{note('G5')}</take>"
    score = read("mdml", document(f'<track><part>{three}</part><part t="500">{two}</part></track>'))
    keys = {layer.name: [key for _, key, _ in played(layer)] for layer in score.layers}
    assert keys == {"source": [62, 65], "take 2": [60, 67], "wild": [64, 65]}
    assert len({tuple(each.event_id for each in notes_of(layer)) for layer in score.layers}) == 1


def test_a_track_sets_up_its_channel_and_the_mix():
    first = track(note("C5", 'channel="3"'), 'name="Bells" program="14" volume="65536" pan="-32768" mute="yes"')
    layer = read("mdml", document(first + track(note(), 'channel="4" volume="32768" pan="0" solo="yes"'))).layers[0]
    assert [message for _, message in sent(layer)][:5] == ["c30e", "b3077f", "b30a00", "b40740", "b40a40"]
    assert [(each.name, each.muted, each.solo) for each in layer.tracks] == [
        ("Bells", True, False),
        ("Piano", False, True),
    ]


def test_words_are_kept():
    words = "".join(f"<{name}>{name}</{name}>" for name in ("trackname", "marker", "lyric", "cuepoint", "instrument"))
    score = read("mdml", document(track(note() + words)))
    (layer,) = score.layers
    assert (layer.tracks[0].name, layer.marks[0].name, score.symbols["note-1"].lyric) == (
        "trackname",
        "marker",
        "lyric",
    )
    assert [text.kind for text in layer.texts] == ["lyric", "cue", "instrument"]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (document('<track><partref ref="gone"/></track>'), 'line 2: no part has the id "gone"'),
        (document('<track><part id="a"/><part id="a"/></track>'), "used again"),
        (document(track("<sequence/>")), "sequence number"),
        (document(track("<audio/>")), "<audio>"),
        (document("", '<midi type="XG"/>'), "XG"),
        (document("", tempo_map='<tempomap ppq="1"><smpteoffset/></tempomap>'), "SMPTE"),
        (document("", tempo_map='<tempomap ppq="1"><timesignature signature="7/6"/></tempomap>'), "time signature"),
    ],
)
def test_what_is_not_used_gets_a_warning(text, warning):
    warnings = []
    read("mdml", text, warnings.append)
    assert [warning in each for each in warnings] == [True]


def chain(count, references):
    parts = (f'<part id="p{n}">' + f'<partref ref="p{n + 1}"/>' * references + "</part>" for n in range(count))
    return document(f'<track>{"".join(parts)}<part id="p{count}">{note()}</part></track>')


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (document('<track><part id="a"><partref ref="a"/></part></track>'), 'line 2: the part "a" is played within'),
        (chain(3, 1).replace('ref="p3"', 'ref="p0"'), "is played within itself"),
        (chain(60, 2), "events when the partrefs are written out"),
        (chain(5000, 1), "parts within one another"),
        (document("<track>" + "<part>" * 50_000 + "</part>" * 50_000 + "</track>"), "nested deeper"),
        (document(track("<take/>" * 300)), "takes of one part"),
        (document(track(note("H5"))), 'line 2: n="H5" is not a note'),
        (document(track(note("A10"))), "is not a note"),
        (document(track(note()), tempo_map=""), "how many ticks"),
    ],
    ids=lambda value: value[:30],
)
def test_faults_and_monsters_are_refused(text, complaint):
    with pytest.raises(IctusError, match=complaint):
        read("mdml", text)
