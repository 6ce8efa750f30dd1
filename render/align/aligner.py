"""From a recording and a score to their alignment."""

from collections.abc import Iterable
from dataclasses import dataclass

from ...formats.svg.names import has_class
from ...formats.svg.reader import ScoreFile
from ...formats.svg.writer import elements_with_ids
from ...model.errors import IctusError
from ...model.score import Layer
from ...model.warp import Warp
from .chords import played_chords, written_chords
from .matching import Pairs, match_notes, ornament_tracks, played_times, warp_through
from .recording import Recording, Timed, recording_of
from .route import Stretch, route_of, written_along
from .search import search
from .written import Written, written_in


@dataclass(frozen=True)
class Alignment:
    """`written` is the score along the player's route, and `warp` takes its times to the recording's.

    `ornaments` has the track of each played note that belongs to a written ornament but is not its main note.
    """

    reference: Layer
    recording: Recording
    stretches: list[Stretch]
    written: Written
    pairs: Pairs
    ornaments: dict[int, int]
    warp: Warp
    jumps: int

    @property
    def extra_count(self) -> int:
        return len(self.recording.notes) - len(self.pairs) - len(self.ornaments)

    @property
    def missing_count(self) -> int:
        """A key that two voices share needs only one stroke."""
        notes = self.written.notes
        struck = {(notes[index].onset_ms, notes[index].key) for index in self.pairs.values()}
        return len({(note.onset_ms, note.key) for note in notes if not note.tied} - struck)


def align(file: ScoreFile, messages: Iterable[Timed]) -> Alignment:
    """Match a recording's messages to the notes of the score's first layer."""
    reference = file.layer()
    rests = {each.attrib["id"] for each in elements_with_ids(file.root) if has_class(each, "rest", "outputRest")}
    recording, written = recording_of(messages), written_in(reference, file.symbols, rests)
    if not recording.notes:
        raise IctusError("the recording has no notes", "Record or export it again.")
    if not written.notes:
        raise IctusError("the score has no notes to match this recording to", "Check that it is the right score.")
    on_page, heard = written_chords(written), played_chords(recording.notes)
    steps = search(on_page, heard, [bar.onset_ms for bar in reference.bars])
    stretches, anchors = route_of(steps, on_page, heard, reference)
    written = written_along(stretches, written)
    pairs = match_notes(written, recording.notes, anchors)
    # A bar begins with the first note of its chord, so that playing from there leaves none out.
    firsts = [(onset_ms, min(times)) for onset_ms, times in played_times(pairs, written.notes, recording.notes).items()]
    warp = warp_through(firsts or anchors)
    ornaments = ornament_tracks(pairs, written, recording.notes, warp)
    jumps = sum(step.jumped for step in steps[1:])
    return Alignment(reference, recording, stretches, written, pairs, ornaments, warp, jumps)
