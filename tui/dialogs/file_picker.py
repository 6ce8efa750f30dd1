"""Choosing a file to perform."""

import os
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.content import Content
from textual.screen import Screen
from textual.widgets import OptionList

from ...render.sources import SOURCES
from ..spans import shortened

_EXTENSIONS = {".svg", ".svgz", ".toml", *(extension for source in SOURCES for extension in source.extensions)}
_NAME_WIDTH = 200


class FilePicker(Screen[Path | None]):
    """Lists a folder's scores, sources and show files, then its folders."""

    BINDINGS: ClassVar = [
        ("escape,q,ctrl+q,ctrl+c", "dismiss"),
        ("backspace,left", "leave_folder"),
        ("a", "show_all"),
    ]

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder
        self._paths: list[Path] = []
        self._all = False
        self._list = OptionList(classes="dialog")
        self._list.border_subtitle = "Enter opens · ← goes up · a shows all files · Esc quits"

    def compose(self) -> ComposeResult:
        yield self._list

    def on_mount(self) -> None:
        self._open(self._folder)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        path = self._paths[event.option_index]
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises where permission is denied)
            self._open(path)
        else:
            self.dismiss(path)

    def action_leave_folder(self) -> None:
        self._open(self._folder.parent)

    def action_show_all(self) -> None:
        self._all = not self._all
        self._open(self._folder)

    def _open(self, folder: Path) -> None:
        heading = f"Choose a score in {folder}"
        try:
            with os.scandir(folder) as entries:
                found = [(entry.is_dir(), entry.name) for entry in entries if not entry.name.startswith(".")]
        except OSError as error:
            heading, found = f"{folder} cannot be read ({error.strerror})", []
        rows = [
            (folder / name, f"{name}/" if is_folder else name)
            for is_folder, name in sorted(found, key=lambda entry: (entry[0], entry[1].casefold()))
            if is_folder or self._all or Path(name).suffix.lower() in _EXTENSIONS
        ]
        rows.append((folder.parent, "../"))
        self._paths = [path for path, _ in rows]
        self._list.border_title = Content(shortened(heading, _NAME_WIDTH))
        self._list.set_options(
            Content.styled(shortened(name, _NAME_WIDTH), "" if name.endswith("/") else "bold") for _, name in rows
        )
        self._list.highlighted = self._paths.index(self._folder) if self._folder in self._paths else 0
        self._folder = folder
