"""Recording: an observer of a session that journals each take, and saves those that are wanted."""

import threading
from collections.abc import Callable, Sequence
from pathlib import Path

from ...model.errors import IctusError, Warn
from ..pieces import OpenPiece
from ..session.updates import Update
from .journal import Heading, Journal, Page, Sent, fingerprint_of

DEFAULT_NAME = "take"


class Recorder:
    """A take runs from a start until the piece ends, is stopped or is left. `name` is None unless it is recording.

    Takes that nobody asked for are journalled too, so that the last one can still be kept. `homes` are the scores
    that the pieces' takes go to. `saved` hears the piece's index and the layer's name, on a thread that saves.
    `failure` is the first take that could not be saved.
    """

    def __init__(self, homes: Sequence[Path], warn: Warn, saved: Callable[[int, str], None]) -> None:
        self.homes = homes
        self.name: str | None = None
        self.failure: IctusError | None = None
        self._warn = warn
        self._saved = saved
        self._lock = threading.RLock()
        self._journal: Journal | None = Journal()
        self._piece: OpenPiece | None = None
        self._fingerprint = 0
        self._unkept: tuple[Journal, OpenPiece] | None = None
        self._saving: threading.Thread | None = None

    def __call__(self, update: Update) -> None:
        with self._lock:
            piece, at_rest = update.piece, update.finished or update.status.transport == "stopped"
            if self._piece and self._piece.index != piece.index:
                self._end_take()
            if self._piece is None or self._piece.compiled is not piece.compiled:
                self._fingerprint = fingerprint_of(piece.compiled)
            self._piece = piece
            self._write(Page(piece.layer.name, self._fingerprint, update.moves, _sent(update), update.status.mode))
            if at_rest:
                self._end_take()

    def record(self, piece: OpenPiece, name: str | None) -> None:
        """Record from now on, or raise if the take could not be saved."""
        self._require_room(piece, name)
        with self._lock:
            if self._journal and self._journal.has_notes:
                self._end_take()
            journal = self._journal or Journal()
            journal.keep(Heading(self.homes[piece.index], name or DEFAULT_NAME))
            self._journal, self._piece, self.name = journal, piece, name or DEFAULT_NAME
            self._fingerprint = fingerprint_of(piece.compiled)

    def toggle(self, piece: OpenPiece, name: str | None) -> None:
        if self.name:
            self.stop()
        else:
            self.record(piece, name)

    def stop(self) -> None:
        """Stop recording, and save what there is."""
        with self._lock:
            self._end_take()
            self.name = None

    def keep(self, name: str | None) -> None:
        """Save the take under way, as far as it has come, or else the last one, though it was not being recorded."""
        with self._lock:
            if self._journal and self._journal.has_notes:
                self._end_take()
                if self.name:
                    return
            unkept, self._unkept = self._unkept, None
        if unkept is None:
            raise IctusError("there is no unsaved take", "Play something first.")
        journal, piece = unkept
        try:
            self._require_room(piece, name)
            journal.keep(Heading(self.homes[piece.index], name or DEFAULT_NAME))
        except IctusError:
            self._unkept = self._unkept or unkept
            raise
        with self._lock:
            self._save_in_turn(journal, piece.index)

    def close(self) -> None:
        """Waits until all is saved."""
        self.stop()
        self._forget_unkept()
        if self._saving:
            self._saving.join()

    def _require_room(self, piece: OpenPiece, name: str | None) -> None:
        # Imported only now, since most performances save nothing and all want to be ready soon.
        from .saving import require_room

        require_room(piece.file, self.homes[piece.index], name)

    def _write(self, page: Page) -> None:
        """A journal that fails is given up until the next take. What it holds so far is still saved."""
        if self._journal is None or self._piece is None or not (page.moves or page.sent):
            return
        try:
            if self.name and self._journal.path is None:
                self._journal.keep(Heading(self.homes[self._piece.index], self.name))
            self._journal.write(page)
        except IctusError as error:
            self._end_take()
            self._journal = None
            if self.name:
                self._fail(error)

    def _end_take(self) -> None:
        journal, self._journal = self._journal, Journal()
        if journal is None or self._piece is None:
            return
        if not journal.has_notes:
            journal.discard()
            return
        self._forget_unkept()
        if journal.path:
            self._save_in_turn(journal, self._piece.index)
        else:
            self._unkept = journal, self._piece

    def _forget_unkept(self) -> None:
        if self._unkept:
            self._unkept[0].discard()
        self._unkept = None

    def _save_in_turn(self, journal: Journal, index: int) -> None:
        self._saving = threading.Thread(target=self._save, args=(self._saving, journal, index), name="ictus-take")
        self._saving.start()

    def _save(self, earlier: threading.Thread | None, journal: Journal, index: int) -> None:
        from .saving import save_take

        if earlier:
            earlier.join()
        assert journal.path
        try:
            name = save_take(journal.path)
        except Exception as error:
            journal.close()
            remedy = f"It stays in {journal.path}, and is tried again when this score is next performed."
            self._fail(IctusError(f"the take was not saved ({str(error).rstrip('.')})", remedy, self.homes[index]))
            return
        journal.discard()
        if name:
            self._saved(index, name)

    def _fail(self, error: IctusError) -> None:
        self.failure = self.failure or error
        self._warn(str(error))


def _sent(update: Update) -> list[Sent]:
    heard = [
        Sent(row.time_ms, row.port, row.message, row.due_ms or 0, row.track, row.entry, row.score_ms)
        for row in update.traffic
        if row.direction == "out"
    ]
    return heard + [
        Sent(each.time_ms, each.port, each.message, each.time_ms, each.track, each.entry, each.score_ms)
        for each in update.unheard
    ]
