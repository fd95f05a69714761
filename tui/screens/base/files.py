"""Choosing a file: by typing the start of its name, or in a picker."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from string import ascii_uppercase
from typing import Any

from fieldkit.errors import refuse
from fieldkit.forms.suggestions import Suggestions
from fieldkit.schema.names import natural_order
from fieldkit.schema.record import Field
from fieldkit.units.display import Display
from fieldkit.views.blocks import columns_of
from tui.screens.base.list_screen import Batch, ListScreen
from tui.screens.base.page import Shell
from tui.widgets.rows import Row

_MOST_LISTED = 2000


def path_of(typed: str) -> Path:
    """Return a typed path as an absolute one, without the quotes that Windows may add."""
    text = typed.strip().strip('"')
    if not text or "\0" in text:
        raise refuse("file", "is needed")
    return Path(os.path.expanduser(text)).absolute()  # noqa: PTH111  Path's raises on "~x".


def short_path(path: Path) -> str:
    """Return a path relative to the working folder, if it is inside it."""
    try:
        return str(path.relative_to(Path.cwd()))
    except (ValueError, OSError):
        return str(path)


def _list_folder(folder: Path) -> list[str]:
    """Return the visible names in a folder, with a slash after each subfolder. Raises OSError."""
    entries = (one for one in islice(folder.iterdir(), _MOST_LISTED) if one.name[0] != ".")
    return sorted((one.name + os.sep * one.is_dir() for one in entries), key=natural_order)


def file_offers(spec: Field, typed: str) -> Suggestions:
    """Return the files in the folder that has been typed so far."""
    folder = typed[: max(typed.rfind("/"), typed.rfind(os.sep)) + 1]
    try:
        names = _list_folder(Path(folder).expanduser())
    except (OSError, ValueError, RuntimeError):
        names = []
    return Suggestions(spec, [folder + name for name in names])


def browse(app: Shell, picked: Callable[[str], object]) -> None:
    """Open the file picker. `picked` is given the path that was chosen."""
    app.open_page(FilePicker(picked))


class FilePicker(ListScreen):
    """Enter opens a folder or chooses a file. The two dots lead up a folder, and on Windows the
    drives are listed last. Type a few letters of a name to find it."""

    def __init__(self, picked: Callable[[str], object]) -> None:
        super().__init__("Choose a file", columns_of(""))
        self._picked = picked
        self._folder = Path.home()
        with suppress(OSError):  # The working folder may have been on a stick.
            self._folder = Path.cwd()

    @property
    def show(self) -> Display:
        return Display()

    def batches(self) -> Iterator[Batch]:
        self.heading = f"Choose a file in {self._folder}"
        rows = [Row([".." + os.sep], self._folder.parent)]
        try:
            rows += (Row([name], self._folder / name) for name in _list_folder(self._folder))
        except OSError as error:
            self.show_error(f"This folder cannot be read: {error.strerror}. Is the stick still in?")
        drives = (f"{letter}:\\" for letter in ascii_uppercase if os.name == "nt")
        rows += (Row([drive], Path(drive)) for drive in drives if os.access(drive, os.F_OK))
        yield rows, 1.0

    def choose(self, subject: Any) -> None:
        if self.rows.current and str(self.rows.current.cells[0]).endswith(os.sep):
            self._folder = subject
            self.rows.search("")
            self.refill()
        else:
            self.kit.back_then(lambda: self._picked(short_path(subject)))
