import pytest

from ictus.model.errors import IctusError
from support.timed import read, sent

TICKS = "<TicksPerBeat>500</TicksPerBeat>"


def document(*events, header=TICKS, stamp="Absolute"):
    """Each event is (tick, markup), on a line of its own from line 2."""
    lines = "".join(f"\n<Event><{stamp}>{tick}</{stamp}>{markup}</Event>" for tick, markup in events)
    return f'<MIDIFile><Format>1</Format>{header}<Track Number="0">{lines}</Track></MIDIFile>'


@pytest.mark.parametrize(
    ("markup", "messages"),
    [
        ('<NoteOff Channel="16" Note="60" Velocity="3"/>', "8f3c03"),
        ('<NoteOn Channel="1" Note="60" Velocity="0"/>', "903c00"),
        ('<PolyKeyPressure Channel="2" Note="60" Pressure="9"/>', "a13c09"),
        ('<ControlChange Channel="1" Control="64" Value="127"/>', "b0407f"),
        ('<ProgramChange Channel="1" Number="0"/>', "c000"),
        ('<ChannelKeyPressure Channel="1" Pressure="5"/>', "d005"),
        ('<PitchBendChange Channel="1" Value="8193"/>', "e00140"),
        ('<AllSoundOff Channel="1"/>', "b07800"),
        ('<ResetAllControllers Channel="1"/>', "b07900"),
        ('<LocalControl Channel="1" Value="on"/>', "b07a7f"),
        ('<LocalControl Channel="1" Value="off"/>', "b07a00"),
        ('<AllNotesOff Channel="1"/>', "b07b00"),
        ('<OmniOff Channel="1"/>', "b07c00"),
        ('<OmniOn Channel="1"/>', "b07d00"),
        ('<MonoMode Channel="1" Value="4"/>', "b07e04"),
        ('<PolyMode Channel="1"/>', "b07f00"),
        ('<ControlChange14 Channel="1" Control="7" Value="258"/>', "b00702 b02702"),
        ('<RPNChange Channel="1" RPN="1" Value="8192"/>', "b06500 b06401 b00640 b02600"),
        ('<NRPNChange Channel="1" NRPN="130" Value="1"/>', "b06301 b06202 b00600 b02601"),
        ("<SystemExclusive>F0 7E 7F 09 01 F7</SystemExclusive>", "f07e7f0901f7"),
        ("<SystemExclusive>7E 7F 09 01 F7</SystemExclusive>", "f07e7f0901f7"),
        ("<SystemExclusive>F0 43</SystemExclusive><EndOfExclusive>10 F7</EndOfExclusive>", "f04310f7"),
        ("<SystemExclusive>F0 43</SystemExclusive><EndOfExclusive/>", "f043f7"),
        ("<EndOfExclusive>FA</EndOfExclusive>", "fa"),
    ],
)
def test_each_element_has_its_messages(markup, messages):
    assert sent(read("midixml", document((7, markup))).layers[0]) == [(7, each) for each in messages.split()]


@pytest.mark.parametrize(
    ("header", "stamp", "times_ms"),
    [
        (TICKS, "Delta", [100, 400]),
        (TICKS, "Absolute", [100, 300]),
        ("<FrameRate>25</FrameRate><TicksPerFrame>4</TicksPerFrame>", "Delta", [1000, 4000]),
        ("<FrameRate>-29</FrameRate><TicksPerFrame>10</TicksPerFrame>", "Absolute", [334, 1001]),
    ],
)
def test_both_timestamps_in_both_time_bases(header, stamp, times_ms):
    events = [(tick, '<PolyMode Channel="1"/>') for tick in (100, 300)]
    layer = read("midixml", document(*events, header=header, stamp=stamp)).layers[0]
    assert [time_ms for time_ms, _ in sent(layer)] == times_ms


def test_meta_events_become_landmarks():
    signature = 'Numerator="6" LogDenominator="3" MIDIClocksPerMetronomeClick="36" ThirtySecondsPer24Clocks="8"'
    words = ("TextEvent", "CopyrightNotice", "InstrumentName", "Lyric", "CuePoint", "ProgramName", "DeviceName")
    markup = [
        "<TrackName>Été</TrackName><Marker>A</Marker>",
        *(f"<{name}>{name}</{name}>" for name in words),
        f'<SetTempo Value="1000000"/><TimeSignature {signature}/><KeySignature Fifths="-2" Mode="1"/>',
        '<Port Value="3"/><MIDIChannelPrefix Value="0"/><OtherMetaEvent Number="6">42</OtherMetaEvent>',
        '<PolyMode Channel="1"/>',
    ]
    text = '<?xml version="1.0" encoding="ISO-8859-1"?>' + document(*((0, m) for m in markup), (1500, "<EndOfTrack/>"))
    score = read("midixml", text.encode("latin-1"))
    (layer,) = score.layers
    (bar,) = layer.bars
    assert (score.title, layer.tracks[0].port, [mark.name for mark in layer.marks]) == ("Été", 3, ["A", "B"])
    assert [text.text for text in layer.texts] == list(words)
    assert (str(bar.metre), bar.key_fifths, [beat.onset_ms for beat in bar.beats]) == ("6/8", -2, [0, 1500])


@pytest.mark.parametrize(
    ("markup", "warning"),
    [
        ('<SequenceNumber Value="1"/>', "sequence number"),
        ('<SMPTEOffset TimeCodeType="0" Hour="1" Minute="0" Second="0" Frame="0" FractionalFrame="0"/>', "SMPTE"),
        ('<XMFPatchTypePrefix Value="1"/>', "XMF"),
        ("<SequencerSpecific>00 01</SequencerSpecific>", "sequencer"),
        ('<OtherMetaEvent Number="80">00</OtherMetaEvent>', "0x50"),
        ("<Banjo/>", "line 2: <Banjo>"),
    ],
)
def test_what_is_not_used_gets_a_warning(markup, warning):
    warnings = []
    read("midixml", document((0, markup)), warnings.append)
    assert [warning in each for each in warnings] == [True]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (document((0, '<PolyMode Channel="0"/>')), 'line 2: <PolyMode> cannot have Channel="0". .* 1 to 16'),
        (document((0, '<NoteOn Channel="1" Note="60"/>')), "line 2: <NoteOn> has no Velocity"),
        (document((-1, "<EndOfTrack/>")), 'line 2: <Absolute> cannot have "-1"'),
        (document((0, "<SystemExclusive>F0 GG</SystemExclusive>")), '"GG" in <SystemExclusive> is not a byte'),
        (document((10**11, "<EndOfTrack/>")), "24 hours"),
        ("<MIDIFile><HeaderChunk/></MIDIFile>", "not MIDI XML"),
    ],
)
def test_faults_name_their_place(text, complaint):
    with pytest.raises(IctusError, match=complaint):
        read("midixml", text)
