"""`perform --record`: where each piece's takes go, and a recorder for a session."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from ...formats.svg.reader import open_score_file
from ...perform.pieces import Piece
from ...perform.recording.journal import journal_folder
from ...perform.recording.recorder import Recorder
from ...perform.session.session import Session
from ..console import note, warn


def homes_of(given: Sequence[Piece], scores: Sequence[Piece]) -> list[Path]:
    """A score keeps its own takes. Those of a source go to the score that `ictus render` would make of it."""
    return [
        piece.path if piece.path == score.path else _score_beside(piece.path)
        for piece, score in zip(given, scores, strict=True)
    ]


def recover(homes: Sequence[Path], name: str | None) -> None:
    """Save what a crash has left, under another name than the one that is about to be recorded."""
    if any(journal_folder().glob("*.jsonl")):
        from ...perform.recording.saving import recover_takes

        recover_takes(homes, warn, [name] if name else [])


@contextmanager
def recording(session: Session, homes: Sequence[Path], name: str | None) -> Iterator[None]:
    """With a name, all is recorded from the start, and a piece that could not keep its take is refused now."""
    saved = []

    def tell(index: int, layer: str) -> None:
        saved.append(f'saved the take as the layer "{layer}" of {homes[index]}')
        if not session.notices.echo:
            session.notices.post(f'saved the take as the layer "{layer}"')
        session.reopen(index, homes[index])

    with closing(Recorder(homes, session.notices.post, tell)) as recorder:
        if name is not None:
            _require_room_in_others(session, homes, name)
            recorder.record(session.piece, name)
        session.recorder = recorder
        session.observe(recorder)
        try:
            yield
        finally:
            recorder.close()
            for line in saved:
                note(line)
    if recorder.failure:
        raise recorder.failure
    if name is not None and not saved:
        warn(f'no note was played, so there is no layer "{name}"')


def _require_room_in_others(session: Session, homes: Sequence[Path], name: str) -> None:
    from ...perform.recording.saving import require_room

    for index, piece in enumerate(session.pieces):
        if index != session.piece.index:
            require_room(open_score_file(piece.path), homes[index], name)


def _score_beside(source: Path) -> Path:
    from ...render.batch import plan

    return plan([source], None)[0].output
