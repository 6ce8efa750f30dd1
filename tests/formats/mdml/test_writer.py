from lxml import etree

from ictus.formats.mdml.writer import export
from support.timed import read, unexpected


def test_credits_mix_ports_and_banked_programs_are_written_as_they_were_read():
    text = """<mdml><head><title>A &amp; B</title><author>C</author></head>
        <tempomap ppq="96"><tempo bpm="92"/><keysignature key="-1" mode="minor"/></tempomap>
        <track name="Bells" mute="yes" channel="18" program="16398"><part><note n="F#6" v="9" len="96" off="5"/></part>
        </track></mdml>"""
    root = etree.fromstring(export(read("mdml", text), unexpected))
    assert (root.findtext("head/title"), root.findtext("head/author")) == ("A & B", "C")
    assert (root.xpath("tempomap/tempo/@bpm"), root.xpath("track/@name | track/@mute")) == (["92.0"], ["Bells", "yes"])
    assert dict(root.find("tempomap/keysignature").attrib) == {"t": "0", "key": "-1", "mode": "minor"}
    assert [dict(event.attrib) for event in root.find("track/part")] == [
        {"t": "0", "channel": "18", "program": "16398"},
        {"t": "0", "channel": "18", "n": "F#6", "v": "9", "len": root.find("tempomap").get("ppq"), "off": "5"},
    ]
