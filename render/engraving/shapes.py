"""The shapes that a score draws again and again, each defined once."""

from collections.abc import Collection


class Shapes:
    """The content of a score's `defs`."""

    def __init__(self, ids_in_use: Collection[str]) -> None:
        self._prefix = "_g"
        while any(name.startswith(self._prefix) for name in ids_in_use):
            self._prefix += "g"
        self._ids: dict[tuple[str, str], str] = {}

    def path(self, attributes: str) -> str:
        """The id of a path with these attributes."""
        return self._id_for("path", f' stroke="none" {attributes}/>')

    def group(self, content: str, transform: str) -> str:
        """The id of a group with this markup in it."""
        return self._id_for("g", f' stroke="none" transform="{transform}">{content}</g>')

    def markup(self) -> str:
        lines = [f'<{tag} id="{name}"{rest}\n' for (tag, rest), name in self._ids.items()]
        return f"<defs>\n{''.join(lines)}</defs>"

    def _id_for(self, tag: str, rest: str) -> str:
        return self._ids.setdefault((tag, rest), f"{self._prefix}{len(self._ids)}")
