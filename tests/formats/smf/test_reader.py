import struct

import mido
import pytest

from ictus.formats.smf import read_timed_messages
from ictus.model.errors import IctusError


def smf(*tracks, file_type=1, division=100):
    chunks = (b"MTrk" + struct.pack(">I", len(body)) + body for body in map(bytes.fromhex, tracks))
    return b"MThd" + struct.pack(">IHHH", 6, file_type, len(tracks), division) + b"".join(chunks)


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "a.mid").write_bytes(data)
        return [(time_ms, message.hex()) for time_ms, message in read_timed_messages(tmp_path / "a.mid")]

    return read


def test_the_tempo_of_one_track_governs_the_others(read):
    assert read(smf("64 ff5103 0f4240", "64 903c40 64 3c00")) == [(500, "903c40"), (1500, "903c00")]


def test_the_tracks_of_type_2_follow_one_another(read):
    assert read(smf("00 c001 64 ff2f00", "00 c002", file_type=2)) == [(0, "c001"), (500, "c002")]


def test_smpte_time_ignores_the_tempo(read):
    assert read(smf("00 ff5103 0f4240 64 c001", division=0xE728)) == [(100, "c001")]


def test_a_sysex_in_packets_is_joined_and_running_status_outlives_it(read):
    assert read(smf("00 903c40 00 f0024110 00 f70242f7 00 3e40")) == [(0, "903c40"), (0, "f0411042f7"), (0, "903e40")]


def test_a_riff_wrapper_and_an_unknown_chunk_are_passed_over(read):
    plain = smf("00 c001")
    assert read(b"RIFF\0\0\0\0RMIDdata\0\0\0\0" + plain[:14] + b"Junk\0\0\0\1x" + plain[14:]) == [(0, "c001")]


@pytest.mark.parametrize(
    ("data", "complaint"),
    [(smf("00 903c40")[:-1], "cut off"), (smf("00 3c40"), "track 1 is damaged"), (b"<svg/>", "not a MIDI file")],
)
def test_damage_is_reported(read, data, complaint):
    with pytest.raises(IctusError, match=f"a.mid: .*{complaint}"):
        read(data)


def test_a_real_performance_has_the_times_that_mido_gives(corpus):
    path = min((corpus / "vienna4x22" / "midi").iterdir())
    now_ms, expected = 0, []
    for message in mido.MidiFile(path):
        now_ms += message.time * 1000
        if not message.is_meta:
            expected.append((pytest.approx(now_ms), bytes(message.bytes())))
    assert read_timed_messages(path) == expected


@pytest.mark.parametrize(
    ("data", "warning", "messages"),
    [
        (smf("00 f0024110"), "track 1, tick 0: a system exclusive message has no closing F7", ["f04110f7"]),
        (smf("00 f003419af7 00 f003419af7"), "tick 0 and 1 more: bytes that are not a whole MIDI message", []),
        (smf("00 ff2f00 00 c001"), "what follows the end of the track", []),
        (smf("00 c001") + b"rubbish", "byte 25: what follows the last track", ["c001"]),
        (smf()[:14] + smf("00 c001")[14:], "the header does not count this track", ["c001"]),
        (smf("00 c001")[:14] + b"Junk\0\0\0\0" + smf("00 c001")[14:], "a chunk that is not a track", ["c001"]),
        (smf("00 c001", file_type=7), "no MIDI file type 7", ["c001"]),
    ],
)
def test_what_is_left_out_or_mended_gets_one_warning(tmp_path, data, warning, messages):
    (tmp_path / "a.mid").write_bytes(data)
    warnings = []
    assert [message.hex() for _, message in read_timed_messages(tmp_path / "a.mid", warnings.append)] == messages
    assert len(warnings) == 1
    assert warning in warnings[0]


def test_an_escape_may_wrap_several_messages(read):
    assert read(smf("00 f704 fa f20100")) == [(0, "fa"), (0, "f20100")]
