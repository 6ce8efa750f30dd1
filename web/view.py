"""What a viewer is shown of a performance. It is only read from the session, so a viewer can change nothing."""

import gzip
import secrets
import threading
from weakref import WeakKeyDictionary

from ..formats.svg.reader import ScoreFile
from ..perform.session.session import Session
from ..perform.session.updates import Update
from .page import drawing


class View:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._keys: WeakKeyDictionary[ScoreFile, str] = WeakKeyDictionary()
        self._drawn: tuple[ScoreFile, bytes] | None = None
        self._drawing = threading.Lock()

    def state(self) -> dict[str, object]:
        """`score` changes when there is another drawing to fetch."""
        update = self._session.update
        file, status = update.piece.file, update.status
        return {
            "score": self._keys.setdefault(file, secrets.token_hex(4)),
            "title": file.title,
            "composer": file.composer,
            "layer": status.layer,
            "transport": status.transport,
            "position": status.position._asdict(),
            "seconds": int(status.score_ms // 1000),
            "current": _current(update),
            "next": status.next_ids,
        }

    def gzipped_drawing(self) -> bytes:
        """Made when it is first asked for, and once for all viewers."""
        with self._drawing:
            file = self._session.piece.file
            if self._drawn is None or self._drawn[0] is not file:
                self._drawn = file, gzip.compress(drawing(file).encode(), compresslevel=3)
            return self._drawn[1]


def _current(update: Update) -> list[tuple[int, str]]:
    """The current symbols with their onsets, since the cursor stands at those that began last."""
    layer = update.piece.compiled
    covering = (layer.entries.at(update.status.score_ms, track.entries) for track in layer.tracks)
    onsets = {layer.entries.event_id(entry): layer.entries.onsets[entry] for entry in covering if entry is not None}
    return [(onsets.get(event_id, 0), event_id) for event_id in update.status.current_ids]
