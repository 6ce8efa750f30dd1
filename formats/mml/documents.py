"""MML files: the songs in one, the files that it links to, and the order of an album or a playlist."""

from collections.abc import Iterator
from pathlib import Path

from ...model.errors import IctusError, Warn
from ...model.limits import MAX_EVENTS, require_at_most, require_text_size
from ..decoding import decode
from ..files import beside, read_bytes
from ..xml import root_name
from .markup import Document, End, Place, Tag, Token, read_tokens
from .reader import read_song
from .roots import is_mml
from .song import Song
from .unfolding import unfold
from .values import with_values

_TUNING_SUFFIXES = (".tun", ".tuning", ".mmm")
_MOST_SONGS = 1000


def read_songs(data: bytes, path: Path, warn: Warn) -> tuple[str, list[Song]]:
    """A title, and the songs of a file or those that it lists."""
    tokens = _tokens(data, path, warn)
    listed = _listed(tokens, path, warn)
    if listed is None:
        songs = _own_songs(tokens, warn)
        return (songs[0].title if len(songs) == 1 else _title(tokens)), songs
    songs = []
    for each in listed:
        songs += _songs_in(each, warn)
        require_at_most(sum(len(part.events) for song in songs for part in song.parts), MAX_EVENTS, "notes")
    return _title(tokens), songs


def read_album(path: Path, warn: Warn) -> list[Path] | None:
    """The song files that an album or a playlist lists, in order. None for a file that is neither."""
    return _listed(_tokens(read_bytes(path), path, warn), path, warn)


def _songs_in(path: Path, warn: Warn) -> list[Song]:
    def warn_of_song(text: str) -> None:
        warn(f"{path.name}: {text}")

    try:
        songs = _own_songs(_tokens(read_bytes(path), path, warn_of_song), warn_of_song)
    except IctusError as error:
        raise error.within(path) from None
    for song in songs:
        song.title = song.title or path.stem
    return songs


def _own_songs(tokens: list[Token], warn: Warn) -> list[Song]:
    """Each `song` is read with the head that stands before the first."""
    items = unfold(tokens)
    starts = [index for index, item in enumerate(items) if isinstance(item, Tag) and item.name == "song"] or [0]
    require_at_most(len(starts), _MOST_SONGS, "songs")
    require_at_most(len(starts) * starts[0], MAX_EVENTS, "notes")
    ends = [*starts[1:], len(items)]
    songs = [read_song(items[: starts[0]] + items[start:end], warn) for start, end in zip(starts, ends, strict=True)]
    return [song for song in songs if any(part.events for part in song.parts)]


def _tokens(data: bytes, path: Path, warn: Warn, *, follow_links: bool = True) -> list[Token]:
    require_text_size(data)
    require_at_most(data.count(b"<"), MAX_EVENTS, "tags")
    tokens: list[Token] = []
    links = 0
    for token in with_values(read_tokens(decode(data), path)):
        if not isinstance(token, Tag) or not _reference(token):
            tokens.append(token)
        elif follow_links:
            links += 1
            require_at_most(links, _MOST_SONGS, "links", token.place.line)
            tokens += _linked(token, path, warn)
            require_at_most(len(tokens), MAX_EVENTS, "elements", token.place.line)
        else:
            warn(f"{path.name}: line {token.place.line}: a link in a linked file is not followed")
    return tokens


def _reference(tag: Tag) -> str:
    if tag.name == "tuning" and tag.value.lower().endswith(_TUNING_SUFFIXES):
        return tag.value
    return tag.get("href", "src", "rel") if tag.name in ("link", "lyric") else ""


def _linked(link: Tag, source: Path, warn: Warn) -> list[Token]:
    """What a linked file holds, as if it stood in the place of the link."""
    path = _find(link, _reference(link), source, warn)
    if path is None:
        return []
    data = read_bytes(path)
    if root_name(data):
        return _tokens(data, path, warn, follow_links=False)
    suffix = path.suffix.lower()
    name = "tuning" if suffix in _TUNING_SUFFIXES else {".lyr": "lyric", ".ins": "instrument"}.get(suffix)
    if name is None:
        warn(
            f'line {link.place.line}: "{path.name}" is not a tuning, a lyric, an instrument or MML, and is passed over'
        )
        return []
    require_text_size(data)
    text = decode(data)
    return [Tag(name, Place(Document(text, path), 0), link.attributes, value=text.strip())]


def _find(tag: Tag, reference: str, source: Path, warn: Warn) -> Path | None:
    """MML wants what cannot be found to be passed over."""
    try:
        if (path := beside(source, reference)).is_file():
            return path
        problem = f'there is no file "{reference}"'
    except IctusError as error:
        problem = error.problem
    except OSError:
        problem = f'"{reference:.60}" cannot be opened'
    warn(f"line {tag.place.line}: {problem}, so it is passed over")
    return None


def _listed(tokens: list[Token], path: Path, warn: Warn) -> list[Path] | None:
    """A playlist overrides the order of an album."""
    entries = list(_entries(tokens))
    if not entries:
        return None
    by_id = {tag.get("id"): tag for tag, _, _ in entries if tag.get("src", "href")}
    paths = []
    for tag, album, _ in [entry for entry in entries if entry[2]] or entries:
        if tag.name == "device":
            warn(f"line {tag.place.line}: a {tag.get('type')} device cannot be played, so it is passed over")
            continue
        reference = tag.get("src", "href") or _source_of(tag, album, by_id, path, warn)
        folder = Path(album.get("href")).parent if album else Path()
        song = reference and _find(tag, reference if "://" in reference else str(folder / reference), path, warn)
        # Only MML: a list from someone else must not name a script for us to run.
        if song and is_mml(root_name(read_bytes(song)) or ""):
            paths.append(song)
        elif song:
            warn(f'line {tag.place.line}: "{song.name}" is not MML, so it is passed over')
    require_at_most(len(paths), _MOST_SONGS, "songs")
    if not paths:
        raise IctusError("none of the songs in this list was found", "Put their files in its folder.", path)
    return paths


def _source_of(tag: Tag, album: Tag | None, by_id: dict[str, Tag], path: Path, warn: Warn) -> str:
    if album and album.get("href") and (file := _find(album, album.get("href"), path, warn)):
        listed = _entries(_tokens(read_bytes(file), file, warn, follow_links=False))
        by_id = {each.get("id"): each for each, _, _ in listed}
    if tag.get("id") not in by_id:
        warn(f'line {tag.place.line}: no album has a song with the id "{tag.get("id")}", so it is passed over')
        return ""
    return by_id[tag.get("id")].get("src", "href")


def _entries(tokens: list[Token]) -> Iterator[tuple[Tag, Tag | None, bool]]:
    """Each song or device that is only referred to, with its album, and whether it is in a playlist."""
    album: Tag | None = None
    in_playlist = False
    for token in tokens:
        if isinstance(token, End):
            album = None if token.tag is album else album
            in_playlist &= token.tag.name not in ("playlist", "head")
        elif isinstance(token, Tag):
            album = token if token.name == "album" else album
            in_playlist |= token.name == "playlist"
            refers = token.name == "song" and (in_playlist or token.get("src", "href"))
            if refers or (token.name == "device" and (album or in_playlist)):
                yield token, album, in_playlist


def _title(tokens: list[Token]) -> str:
    tags = (token for token in tokens if isinstance(token, Tag) and token.name in ("title", "playlist", "album"))
    return next(filter(None, (tag.value or tag.get("name", "title") for tag in tags)), "")
