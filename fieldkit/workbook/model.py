"""What a workbook holds, before any of it is laid out."""

from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from types import MappingProxyType
from typing import NamedTuple

from fieldkit.units.display import Display
from fieldkit.views.blocks import Block, Facts, Table

WRITE = "write"  # The source of a form's column that is filled in by hand.


class Signatures(NamedTuple):
    roles: Sequence[str] = ("Contractor", "Inspector", "Engineer")
    choices: Sequence[str] = ()  # Boxes to tick above them, with room for comments.
    labels: Sequence[str] = ("Name", "Signature", "Date")


class TitleBlock(Facts):
    """Whose job a document is, and what it is about. It is drawn in a frame."""


class Photos(NamedTuple):
    pictures: Sequence[tuple[bytes, str]]  # JPEG, caption.


class NewPage(NamedTuple):
    """A page break, with the next page's title."""

    title: str
    may_follow: bool = False  # It shares the page before, unless that would split it.
    # All up to the next title stays on one page if it can. It may end in a table with its plot,
    # which then stand side by side.
    is_one_piece: bool = False


class Form(NamedTuple):
    """A table with a word under each heading that says where its figures come from."""

    table: Table
    sources: Sequence[str]
    by_hand: bool = False  # Its rows are tall enough to write in.


Part = Block | Signatures | Photos | NewPage | Form


class TabGroup(IntEnum):
    """The groups of sheets, in the order of their tabs, whatever order they are written in."""

    OVERVIEW = 0
    LOGS = 1
    RECORDS = 2
    ENTERED = 3


class FormColumn(NamedTuple):
    """A column of a set width, in a sheet that the reader fills in. It may have a drop-down."""

    width: float
    choices: Sequence[str] = ()
    takes_others: bool = False


class ListSheet(NamedTuple):
    """One table, with its heading in the first row, frozen and filtered."""

    name: str
    tabs: TabGroup
    table: Table
    keys: int = 1  # How many of the first columns say what a row is about.
    may_split: bool = False  # If too wide to read in print, it goes on to further sheets.
    form_columns: Mapping[str, FormColumn] = MappingProxyType({})  # By the column's label.


class PageSheet(NamedTuple):
    """A printed record. Its title and subtitle repeat on every page."""

    name: str
    tabs: TabGroup
    title: str
    subtitle: str
    parts: Sequence[Part]


Sheet = ListSheet | PageSheet


class Book(NamedTuple):
    """A whole workbook. Its sheets may be generated one at a time."""

    title: str
    footer: str
    paper: str
    show: Display
    sheets: Iterable[Sheet]
    parties: Sequence[tuple[str, str]] = ()  # Such as ("Client", its name), to head every page.
