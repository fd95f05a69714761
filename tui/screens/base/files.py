"""Choosing a file: by typing the start of its name, or in a picker."""

import os
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from fieldkit.errors import refuse
from fieldkit.forms.suggestions import Suggestions
from fieldkit.schema.names import natural_order
from fieldkit.schema.record import Field
from tui.screens.base.page import Shell

_MOST_LISTED = 2000


def path_of(typed: str) -> Path:
    """Windows' "Copy as path" adds quotes."""
    text = typed.strip().strip('"')
    if not text or "\0" in text:
        raise refuse("file", "is needed")
    return Path(os.path.expanduser(text)).absolute()  # noqa: PTH111  Path's raises on "~x".


def short_path(path: Path) -> str:
    """As it would be typed from the working folder."""
    try:
        return str(path.relative_to(Path.cwd()))
    except (ValueError, OSError):
        return str(path)


def file_offers(spec: Field, typed: str) -> Suggestions:
    folder = typed[: max(typed.rfind("/"), typed.rfind(os.sep)) + 1]
    try:
        entries = islice(Path(folder).expanduser().iterdir(), _MOST_LISTED)
        names = [one.name + os.sep * one.is_dir() for one in entries if one.name[0] != "."]
    except (OSError, ValueError, RuntimeError):
        names = []
    return Suggestions(spec, [folder + name for name in sorted(names, key=natural_order)])


def browse(app: Shell, picked: Callable[[str], object]) -> None:
    from textual_fspicker import FileOpen

    def closed(path: Path | None) -> None:
        if path:
            picked(short_path(path.absolute()))

    app.page.app.push_screen(
        FileOpen(title="Choose a file: arrows and Enter, or Esc", must_exist=False), closed
    )
