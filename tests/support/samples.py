"""A small file of each format, using as much of it as will fit. Each has a place for a title and for a syllable."""

import json
import struct
from xml.sax.saxutils import escape

from ictus.formats.svg.names import SCORE, SVG

TITLE, LYRIC = "Ständchen “für” Zoë", "été"

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_MUSICXML = """<score-partwise version="4.0">
<work><work-title>@title</work-title></work>
<part-list><score-part id="P1"><part-name>Flute</part-name></score-part></part-list>
<part id="P1"><measure number="1">
<attributes><divisions>3</divisions><key><fifths>1</fifths></key><time><beats>2</beats><beat-type>4</beat-type></time>
<clef><sign>G</sign><line>2</line></clef></attributes>
<direction><direction-type><dynamics><f/></dynamics></direction-type><sound tempo="90"/></direction>
<note><pitch><step>F</step><alter>1</alter><octave>4</octave></pitch><duration>6</duration><voice>1</voice>
<type>half</type><lyric number="1"><text>@lyric</text></lyric></note>
<barline><repeat direction="backward" times="2"/></barline>
</measure><measure number="2">
<note><pitch><step>G</step><octave>4</octave></pitch><duration>2</duration><type>quarter</type>
<time-modification><actual-notes>3</actual-notes><normal-notes>2</normal-notes></time-modification></note>
<note><rest/><duration>4</duration><type>half</type>
<time-modification><actual-notes>3</actual-notes><normal-notes>2</normal-notes></time-modification></note>
</measure></part>
</score-partwise>
"""

_MEI = """<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="5.0">
<meiHead><fileDesc><titleStmt><title>@title</title></titleStmt><pubStmt/></fileDesc></meiHead>
<music><body><mdiv><score>
<scoreDef meter.count="2" meter.unit="4" keysig="1s" midi.bpm="90">
<staffGrp><staffDef n="1" lines="5" clef.shape="G" clef.line="2"/></staffGrp></scoreDef>
<section><measure n="1" right="rptend" xml:id="m1"><staff n="1"><layer n="1">
<note xml:id="a" pname="f" oct="4" dur="4" dots="0"><verse n="1"><syl>@lyric</syl></verse></note>
<tuplet num="3" numbase="2"><note xml:id="b" pname="g" oct="4" dur="4"/><rest dur="8"/></tuplet>
</layer></staff><slur startid="#a" endid="#b"/><dynam staff="1" tstamp="1">f</dynam></measure>
<measure n="2"><staff n="1"><layer n="1"><multiRest num="2"/></layer></staff></measure>
<measure n="4" copyof="#m1"/></section>
</score></mdiv></body></music>
</mei>
"""

_EARLY_MEI = """<mei version="1.9b">
<meihead><filedesc><titlestmt><title>@title</title></titlestmt></filedesc></meihead>
<work><music><body><mdiv><score>
<scoredef meter.count="2" meter.unit="4" key.sig="1s" tempo="90" midi.div="48">
<instrgrp><instrdef id="flute" midi.instr="73" midi.channel="1"/></instrgrp>
<staffgrp><staffdef n="1" clef.shape="G" clef.line="2" clef.trans="8va" label.full="Flute" instr="flute"/></staffgrp>
</scoredef>
<section expand="A B A"><section id="A"><bar n="1">
<note id="a" pname="c" oct="5" dur="4" staff="1" tie="i"><verse n="1"><syl>@lyric</syl></verse></note>
<beam><note id="b" pname="c" dur="8" tie="t"/><note pname="d"><accid value="s"/></note><note id="c" pname="e"/></beam>
<tuplet2 start="b" end="c" num="3:2"/><phrase start="a" dur="0m+2" place="above"/>
<dir type="fermata" tstamp="1" staff="1"/><tempo value="80" tstamp="1"/></bar></section>
<section id="B"><bar n="2"><staff def="1"><layer def="1"><chord dur="2" artic="stacc"><note pname="g" oct="4"/>
<note pname="b"/></chord></layer></staff></bar><bar n="3"><msrpt/></bar><bar n="4"><msrest/></bar></section></section>
</score></mdiv></body></music></work>
</mei>
"""

_MIDI_XML = """<MIDIFile>
<Format>0</Format><TrackCount>1</TrackCount><TicksPerBeat>96</TicksPerBeat><TimestampType>Delta</TimestampType>
<Track Number="0">
<Event><Delta>0</Delta><TrackName>@title</TrackName></Event>
<Event><Delta>0</Delta><SetTempo Value="600000"/><KeySignature Fifths="1" Mode="0"/></Event>
<Event><Delta>0</Delta>
<TimeSignature Numerator="2" LogDenominator="2" MIDIClocksPerMetronomeClick="24" ThirtySecondsPer24Clocks="8"/></Event>
<Event><Delta>0</Delta><SystemExclusive>F0 7E 7F 09 01 F7</SystemExclusive><Port Value="0"/></Event>
<Event><Delta>0</Delta><ProgramChange Channel="1" Number="73"/><RPNChange Channel="1" RPN="0" Value="256"/></Event>
<Event><Delta>0</Delta><Lyric>@lyric</Lyric><NoteOn Channel="1" Note="66" Velocity="80"/></Event>
<Event><Delta>48</Delta><PitchBendChange Channel="1" Value="9000"/><Marker>A</Marker></Event>
<Event><Delta>48</Delta><NoteOff Channel="1" Note="66" Velocity="0"/><NoteOn Channel="1" Note="67" Velocity="9"/>
</Event>
<Event><Absolute>384</Absolute><NoteOff Channel="1" Note="67" Velocity="0"/><EndOfTrack/></Event>
</Track>
</MIDIFile>
"""

_MDML = """<mdml>
<head><title>@title</title><author>Anon</author></head>
<tempomap ppq="48"><tempo t="0" bpm="96"/><timesignature signature="3/4"/><keysignature key="-1" mode="minor"/>
</tempomap>
<track name="Flute" channel="0" program="73" volume="53000" pan="0">
<part id="p" t="0" duration="144"><lyric>@lyric</lyric><note t="0" n="A5" v="80" len="48" off="3"/>
<control n="64" v="127"/><pitch t="24" p="100"/><sysex>F0 7D 01 F7</sysex></part>
<partref t="144" ref="p" channel="1"/>
<part t="288"><take name="one"><note n="D5" v="70" len="96"/></take>
<take name="two" selected="yes"><marker>B</marker><note n="62" v="70" len="144"/></take></part>
</track>
</mdml>
"""

_MML = """<mml>
<head><title>@title</title><key>Fmaj</key><time>3:4</time><tempo>112</tempo><accent>1:100 2:75</accent>
<tuning>4A:442</tuning></head>
<song><instrument program="74">flute</instrument><upbeat>C:8</upbeat>
<div type="declare" id="a"><bar barid="1"><slur>F:4. 5Gs:8 [A C]</slur><lyric verse="1">@lyric la | la</lyric></bar>
</div>
<div type="repeat" id="a"></div>
<bar><triplet>A B C</triplet> <tie>450Hz:96t 450Hz</tie><text>mf</text></bar>
<bar><tempo gradual="84" target="5">100</tempo><beat>A B</beat> 3(C D)2:8</bar><bar>R:210ms</bar>
</song>
</mml>
"""

_SCORE = f"""<svg xmlns="{SVG}" xmlns:score="{SCORE}" width="200" height="100" viewBox="0 0 200 100">
<defs><path id="head" d="M0 0h8v6h-8z"/></defs>
<score:temporal-information version="1" title="@title"><performance name="metronomic">
<track name="Flute" port="0" staff="1"><midi-msgs event-id="e1"/><midi-msgs event-id="e2"/>
<midi-msgs><moments><moment msDuration="10"><noteOffs><msg m="0x80 62 64"/></noteOffs></moment></moments></midi-msgs>
</track>
<bars><bar number="1" index="0" pass="1" msPosition="0" msDuration="1000" metre="2/4" fifths="0">
<beat msPosition="0" quarters="1"/><beat msPosition="500" quarters="1"/></bar></bars>
<marks><mark name="A" msPosition="0"/></marks><movements><movement title="I" msPosition="0"/></movements>
<texts><words kind="lyric" text="@lyric" msPosition="0" track="0"/></texts></performance>
<symbols><event event-id="e1" lyric="@lyric"><notehead note-id="e1" key="60"/></event></symbols>
</score:temporal-information>
<g class="system" transform="translate(10, 20) scale(2)"><g id="e1" class="note"><score:midi><moments>
<moment msDuration="500"><switches><msg m="0xC0 73"/></switches><noteOns><msg m="0x90 60 80"/></noteOns></moment>
</moments><envs><env s="0xB0" d1="11"><vt d2="10" msDur="500"/><vt d2="90" msDur="0"/></env></envs></score:midi>
<use href="#head" x="4"/><text x="4" y="20" font-size="8">@lyric</text></g>
<g id="e2" class="note"><score:midi><moments><moment msDuration="500"><noteOffs><msg m="0x80 60 64"/></noteOffs>
<noteOns><msg m="0x90 62 80"/></noteOns></moment></moments></score:midi><circle cx="30" cy="4" r="3"/></g></g>
</svg>
"""

_ABC = """X:1
T:@title
M:2/4
L:1/8
Q:1/4=90
K:G
|: F2 (3GAB |1 c4 :|2 [GB]4 |]
w: @lyric la la la
"""

_HUMDRUM = "!!!OTL: @title\n**kern\t**text\n*M2/4\t*\n*MM90\t*\n=1\t=1\n4f#\t@lyric\n4g\tla\n==\t==\n*-\t*-\n"

_DRAWING = """version = 1
drawing = "drawing.svg"
title = @title
tempo = 90
metre = "2/4"
[layers.night]
speed = 0.75
[[voice]]
name = @lyric
program = 74
channel = 1
order = ["a", 1, { id = "b", times = 2, velocity = 40 }]
[symbols.a]
notes = "C4 E4"
duration = 1
hold = 0.5
envelopes.expression = [[0, 10], [0.8, 90]]
[symbols.b]
ornament = ["D4", { notes = 64, duration = 0.5 }]
duration = 2
sysex = "F0 7D 01 F7"
layers.night.velocity = 20
"""

DRAWING = f'<svg xmlns="{SVG}" viewBox="0 0 20 9"><circle id="a" r="4"/><circle id="b" cx="12" r="4"/></svg>'
"""What the sample `drawing.toml` expects beside it, as `drawing.svg`."""

_WEIGHTS = 'version = 1\n[layers.@title]\nbase = "metronomic"\nphrasing = 2\nswing = 0.5\n'

_BINDINGS = 'version = 1\ncontroller = @title\n[[binding]]\ncontrol = 67\nchannel = 1\ncommand = "speed 1.5"\n'

_SHOW = """version = 1
outputs = ["null"]
send_clock = [1]
guard_ms = 60
[[binding]]
note = 21
command = "go_to A"
[[piece]]
score = "score.svg"
title = @title
mode = "play"
layer = 1
lead = ["Flute"]
from = 1
speed = 0.9
transpose = -2
count_in = true
cuts = [{ from = "0.2s", to = "e2" }]
mix = [{ voices = "staff:1", volume = 0.5, channel = 3 }]
"""

XML = {
    "song.musicxml": _MUSICXML,
    "song.mei": _MEI,
    "early.mei": _EARLY_MEI,
    "song.midixml": _MIDI_XML,
    "song.mdml": _MDML,
    "song.mml": _MML,
    "score.svg": _SCORE,
}
PLAIN = {"song.abc": _ABC, "song.krn": _HUMDRUM}
TOML = {"drawing.toml": _DRAWING, "weights.toml": _WEIGHTS, "bindings.toml": _BINDINGS, "show.toml": _SHOW}


def sample(name, title=TITLE, lyric=LYRIC):
    """The text of a file of `XML`, `PLAIN` or `TOML`."""
    if name in XML:
        text, quoted = _DECLARATION + XML[name], lambda words: escape(words, {'"': "&quot;"})
    elif name in TOML:
        text, quoted = TOML[name], lambda words: json.dumps(words, ensure_ascii=False)
    else:
        text, quoted = PLAIN[name], str
    return text.replace("@title", quoted(title)).replace("@lyric", quoted(lyric))


def midi_file(title=TITLE, lyric=LYRIC, encoding="utf-8"):
    def meta(kind, text):
        return bytes([0, 0xFF, kind, len(text.encode(encoding))]) + text.encode(encoding)

    signatures = bytes.fromhex("00ff51030927c0 00ff580402021808 00ff59020100 00f0037d01f7 00c049")
    notes = bytes.fromhex("00904250 604200 004350 30e00050 30804300 00ff2f00")
    track = meta(3, title) + signatures + meta(5, lyric) + notes
    return b"MThd" + struct.pack(">IHHH", 6, 0, 1, 96) + b"MTrk" + struct.pack(">I", len(track)) + track
