"""What a workbook holds, before any of it is laid out."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fieldkit.units.display import Display
from fieldkit.views.blocks import Block, Table


class Signatures(NamedTuple):
    roles: Sequence[str] = ("Contractor", "Inspector", "Engineer")


class Photos(NamedTuple):
    pictures: Sequence[tuple[bytes, str]]  # JPEG, caption.


class NewPage(NamedTuple):
    title: str


class Blanks(NamedTuple):
    """A table whose rows are tall enough to write in."""

    table: Table


Part = Block | Signatures | Photos | NewPage | Blanks


class ListSheet(NamedTuple):
    """One table, with its heading in the first row, frozen and filtered."""

    name: str
    table: Table


class PageSheet(NamedTuple):
    """A printed record. Its title and subtitle repeat on every page."""

    name: str
    title: str
    subtitle: str
    parts: Sequence[Part]


class Book(NamedTuple):
    title: str
    paper: str
    show: Display
    sheets: Iterable[ListSheet | PageSheet]


class SheetNames:
    """Hands out names that Excel accepts, each once."""

    def __init__(self, reserved: Iterable[str] = ()) -> None:
        self._taken = {name.casefold() for name in (*reserved, "History")}

    def claim(self, wanted: str) -> str:
        safe = "".join(
            "-" if c in "[]:*?/\\'" or not c.isprintable() or ord(c) > 0xFFFF else c for c in wanted
        )
        name, number = safe[:31].strip(), 1
        while name.casefold() in self._taken:
            number += 1
            name = f"{safe[:25].strip()} {number}"
        self._taken.add(name.casefold())
        return name
