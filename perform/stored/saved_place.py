"""The last place in each set list, kept for `--resume`."""

import json
import os
import sys
import threading
import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...formats.files import read_bytes, write_bytes
from ...formats.toml import Table
from ...model.errors import IctusError, Warn
from ..engine.settings import MAX_SPEED, MAX_TRANSPOSITION, MIN_SPEED, Mix
from ..modes import MODES
from ..pieces import Piece
from ..session.updates import Update
from .folders import state_folder
from .show import mix_values, read_mix

VERSION = 1

_SAVE_SECONDS = 0.5


class SavedPlace(NamedTuple):
    """`piece` counts from 0. Before it has begun, `layer` and `place` are empty.

    The other fields hold only what was changed during the performance.
    """

    piece: int
    layer: str
    place: str
    mode: str | None = None
    lead: str | None = None
    speed: float | None = None
    transposition: int | None = None
    mix: tuple[Mix, ...] | None = None

    def applied_to(self, piece: Piece) -> Piece:
        """The piece as it was being performed. Going to `place` is left to the caller."""
        settings = piece.settings
        settings = replace(
            settings,
            lead=self.lead or settings.lead,
            speed=self.speed or settings.speed,
            transposition=settings.transposition if self.transposition is None else self.transposition,
            mix=settings.mix if self.mix is None else self.mix,
        )
        return replace(piece, layer=self.layer or piece.layer, mode=self.mode or piece.mode, settings=settings)


def place_path(set_list: Sequence[Path]) -> Path:
    """Each set list has its own file, so that trying another score after a crash loses nothing."""
    key = b"\0".join(os.fsencode(os.path.realpath(path)) for path in set_list)
    return state_folder() / "places" / f"{zlib.crc32(key):08x}.json"


def read_place(path: Path) -> SavedPlace | None:
    """The file is JSON, with the keys of a show's `[[piece]]` for what they have in common."""
    if not path.is_file():
        return None
    data = read_bytes(path)
    try:
        table = Table({**json.loads(data)}, path)
        if table.integer("version", 1, sys.maxsize) <= VERSION:
            return _place_in(table)
    except (IctusError, ValueError, TypeError, RecursionError):
        raise IctusError("the saved place is damaged", "Use --from instead of --resume.", path) from None
    raise IctusError("this place was saved by a later release", "Upgrade Ictus, or use --from.", path)


def _place_in(table: Table) -> SavedPlace:
    return SavedPlace(
        table.integer("piece", 1, sys.maxsize) - 1,
        table.text("layer"),
        table.text("place"),
        table.text("mode", choices=MODES) if "mode" in table else None,
        table.text("lead") if "lead" in table else None,
        table.number("speed", MIN_SPEED, MAX_SPEED) if "speed" in table else None,
        table.integer("transpose", -MAX_TRANSPOSITION, MAX_TRANSPOSITION) if "transpose" in table else None,
        tuple(map(read_mix, table.tables("mix"))) if "mix" in table else None,
    )


def write_place(path: Path, saved: SavedPlace) -> None:
    values = {
        "version": VERSION,
        "piece": saved.piece + 1,
        "layer": saved.layer,
        "place": saved.place,
        "mode": saved.mode,
        "lead": saved.lead,
        "speed": saved.speed,
        "transpose": saved.transposition,
        "mix": None if saved.mix is None else list(map(mix_values, saved.mix)),
    }
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_bytes(path, json.dumps({key: value for key, value in values.items() if value is not None}).encode())


class PlaceKeeper:
    """An observer of a session. It writes on a thread of its own, since a disk can take its time.

    Nothing is written until the music moves, and the place is forgotten when the last piece ends.
    """

    def __init__(self, path: Path, piece_count: int, warn: Warn, resumed: SavedPlace | None = None) -> None:
        self._path = path
        self._piece_count = piece_count
        self._warn = warn
        self._resumed = resumed
        self._latest: Update | None = None
        self._written: SavedPlace | None = None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._keep, name="ictus-place", daemon=True)
        self._thread.start()

    def __call__(self, update: Update) -> None:
        if self._latest or update.status.transport != "stopped":
            self._latest = update

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _keep(self) -> None:
        try:
            while not self._closing.wait(_SAVE_SECONDS):
                self._save()
            self._save()
        except IctusError as error:
            self._warn(f"--resume will not work: {error}")

    def _save(self) -> None:
        if (update := self._latest) is None:
            return
        if update.finished and update.piece.index + 1 == self._piece_count:
            self._written = None
            with suppress(OSError):
                self._path.unlink()
        elif (saved := self._place_of(update)) != self._written:
            self._written = saved
            write_place(self._path, saved)

    def _place_of(self, update: Update) -> SavedPlace:
        index, live = update.piece.index, update.status.settings
        if update.finished:
            return SavedPlace(index + 1, "", "")
        # What an earlier run changed is part of this run's starting settings, and must survive a second crash too.
        earlier = self._resumed if self._resumed and self._resumed.piece == index else SavedPlace(index, "", "")
        changed = {
            name: getattr(live, name)
            for name in ("mode", "lead", "speed", "transposition", "mix")
            if getattr(live, name) != getattr(update.piece.settings, name)
        }
        return earlier._replace(layer=update.piece.layer.name, place=update.status.place, **changed)
