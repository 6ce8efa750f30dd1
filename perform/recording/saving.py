"""Putting a journalled take into its score, now or after a crash."""

import os
import stat
from collections.abc import Collection, Iterable, Iterator
from itertools import count
from pathlib import Path

from ...formats.files import read_bytes
from ...formats.svg.editing import add_layer, require_free_name, save
from ...formats.svg.output import write_score
from ...formats.svg.reader import ScoreFile, open_score_file
from ...model.errors import IctusError, Warn
from ...model.limits import MAX_LAYERS, MAX_SCORE_BYTES, require_at_most
from ..engine.compiler import compile_layer
from .journal import Page, claimed, fingerprint_of, journal_folder, read_journal
from .passages import Source
from .take import layer_of_take


def require_room(played: ScoreFile, home: Path, name: str | None) -> None:
    """Refuse a take that could not be saved in `home`, which for a source is not the file that is played."""
    file = played if home == played.path or not home.exists() else open_score_file(home)
    if file is not played and file.layer_at(0).tracks != played.layer_at(0).tracks:
        remedy = "Perform this score in place of its source, or render the source again."
        raise IctusError("takes of the source belong in this score, but it has other music", remedy, home)
    try:
        if name is not None:
            require_free_name(file, name)
        require_at_most(len(file.layer_names) + 1, MAX_LAYERS, "layers")
    except IctusError as error:
        raise error.within(home) from None
    target = home.resolve()
    if not all(map(_is_writable, (target.parent, target) if target.exists() else (target.parent,))):
        raise IctusError("a take cannot be saved here", "Make the score and its folder writable, or copy it.", home)
    if not target.exists():
        write_score(home, read_bytes(played.path, MAX_SCORE_BYTES))


def save_take(journal: Path, reserved: Collection[str] = ()) -> str | None:
    """Add a take to its score, and give its name there, which is numbered if need be. None if it has no notes."""
    heading, pages = read_journal(journal)
    file = open_score_file(heading.score)
    name = next(name for name in _numbered(heading.name) if name not in (*file.layer_names, *reserved))
    sources = _sources(file, pages)
    if any((each.track or 0) >= len(sources[page.layer].layer.tracks) for page in pages for each in page.sent):
        raise IctusError("this take has tracks that its layer does not", "Delete it.", journal)
    layer = layer_of_take(name, pages, sources)
    if layer is None:
        return None
    save(add_layer(file, layer))
    return name


def recover_takes(scores: Iterable[Path], warn: Warn, reserved: Collection[str] = ()) -> None:
    """Save the takes of these scores that a crash has left in their journals. One that fails stays for next time."""
    wanted = {score.resolve() for score in scores}
    for journal in sorted(journal_folder().glob("*.jsonl"), key=_age):
        try:
            with claimed(journal) as heading:
                if heading is None or heading.score not in wanted:
                    continue
                if name := save_take(journal, reserved):
                    warn(f'{heading.score}: an unsaved take has been recovered as the layer "{name}"')
            journal.unlink(missing_ok=True)
        except (IctusError, OSError) as error:
            warn(f"the take in {journal} was not recovered: {error}")


def _age(journal: Path) -> float:
    return journal.stat().st_mtime if journal.exists() else 0


def _numbered(name: str) -> Iterator[str]:
    yield name
    yield from (f"{name}-{number}" for number in count(2))


def _sources(file: ScoreFile, pages: list[Page]) -> dict[str, Source]:
    sources = {}
    for name, fingerprint in {page.layer: page.fingerprint for page in pages}.items():
        layer = file.layer(name)
        compiled = compile_layer(layer, (), file.layer_at(0))
        if fingerprint_of(compiled) != fingerprint:
            problem = f'the layer "{name}" has changed since the take was played from it'
            raise IctusError(problem, "Put the earlier score back, or delete the take's journal.", file.path)
        sources[name] = Source(layer, compiled)
    return sources


def _is_writable(path: Path) -> bool:
    """A file that is marked read-only is respected even by a user who could overrule that."""
    return os.access(path, os.W_OK) and bool(path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
