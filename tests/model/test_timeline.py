from ictus.model import midi
from ictus.model.definition import Definition, Moment
from ictus.model.envelope import Envelope, Vertex
from ictus.model.score import Entry, Layer, Track
from ictus.model.timeline import messages_of, notes_of
from support.scores import melody


def busy_track(channel):
    moment = Moment(100, (midi.note_off(channel, 50),), (midi.program(channel, 1),), (midi.note_on(channel, 60, 90),))
    return Track("", (Entry("a", Definition((moment,), (Envelope(0xB0 | channel, 11, (Vertex(9, 100),)),))),))


def test_one_instant_is_ordered_by_kind_over_all_tracks_and_open_notes_are_closed():
    timed = messages_of(Layer("", (busy_track(0), busy_track(1))))
    assert [each.message[0] for each in timed] == [0x80, 0x81, 0xC0, 0xC1, 0xB0, 0xB1, 0x90, 0x91, 0x80, 0x81]
    assert timed[-1].time_ms == 100


def test_notes_know_their_pass():
    notes = notes_of(melody([60, 62, 60], ids="aba"))
    assert [(note.event_id, note.pass_number, note.end_ms) for note in notes] == [
        ("a", 1, 500),
        ("b", 1, 1000),
        ("a", 2, 1500),
    ]
