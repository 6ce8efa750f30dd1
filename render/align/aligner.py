"""From a recording and a score to their alignment."""

from collections import Counter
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

_LEAST_STAFF_SHARE = 0.4
"""A staff counts as played if the share of its notes that were heard is this much of the best staff's."""
_PART_TOLERANCE = 0.02
"""Some slips happen to match the silent staves, so a part alone may explain a little less than the whole score."""
_LEAST_AGREEMENT = 0.6
"""An F-score. Another piece reaches about 0.5 by chance; playing with every third note spoiled reaches 0.8."""
_LEAST_SHARE_OF_EXCERPT = 0.85
_NOTES_PER_JUMP = 5
"""Given a free choice of place, about this many notes of any piece can be found in another."""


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
    """Match a recording's messages to the notes of the score's first layer, and refuse those of another piece."""
    reference = file.layer()
    rests = {each.attrib["id"] for each in elements_with_ids(file.root) if has_class(each, "rest", "outputRest")}
    recording, written = recording_of(messages), written_in(reference, file.symbols, rests)
    if not recording.notes:
        raise IctusError("the recording has no notes", "Record or export it again.")
    if not written.notes:
        raise IctusError("the score has no notes to match this recording to", "Check that it is the right score.")
    alignment = _aligned(reference, written, recording)
    if (tracks := _tracks_played(alignment)) is not None:
        part = _aligned(reference, _only(tracks, written), recording)
        if part.extra_count <= alignment.extra_count + _PART_TOLERANCE * len(recording.notes):
            alignment = part
    _require_same_piece(alignment)
    return alignment


def _aligned(reference: Layer, written: Written, recording: Recording) -> Alignment:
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


def _require_same_piece(alignment: Alignment) -> None:
    """Either most notes agree both ways, or nearly all that was played is in the score, as when it is only the tune."""
    matched, played = len(alignment.pairs), len(alignment.recording.notes)
    credit = matched - _NOTES_PER_JUMP * alignment.jumps
    compared = max(matched + (alignment.extra_count + alignment.missing_count) / 2, 1)
    if credit <= _LEAST_AGREEMENT * compared and credit < _LEAST_SHARE_OF_EXCERPT * played:
        raise IctusError(
            f"this seems to be another piece: only {max(credit, 0) / compared:.0%} of the notes agree with the score",
            "Check that the two belong together, and are in the same key and octave. Nothing was changed.",
        )


def _tracks_played(alignment: Alignment) -> set[int] | None:
    """The tracks of the staves that were played, if that is not all of them: one hand, or one part of an ensemble."""
    staves = [track.staff or -number for number, track in enumerate(alignment.reference.tracks)]
    notes, visits = alignment.written.notes, alignment.written.visits
    wanted = Counter(staves[visits[note.visit].track] for note in notes if not note.tied)
    heard = Counter(staves[visits[notes[index].visit].track] for index in alignment.pairs.values())
    shares = {staff: heard[staff] / count for staff, count in wanted.items()}
    least = max(shares.values(), default=0) * _LEAST_STAFF_SHARE
    silent = {staff for staff, share in shares.items() if share < least}
    return {track for track, staff in enumerate(staves) if staff not in silent} if silent else None


def _only(tracks: set[int], written: Written) -> Written:
    """The other tracks keep their symbols, so that the new layer has them, but lose their notes."""
    return Written(
        written.visits,
        [note for note in written.notes if written.visits[note.visit].track in tracks],
        [ornament for ornament in written.ornaments if ornament.track in tracks],
    )
