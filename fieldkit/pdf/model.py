"""What a PDF holds, before any of it is laid out."""

from collections.abc import Sequence
from typing import NamedTuple

from fieldkit.units.display import Display
from fieldkit.workbook.model import Part


class Section(NamedTuple):
    """A run of pages with one bookmark. Its title, status and code repeat on each of them."""

    title: str
    subtitle: str
    parts: Sequence[Part]
    status: str = ""
    code: str = ""
    most_pages: int = 0  # If it takes one more, it is set tighter.


class Document(NamedTuple):
    """A whole PDF."""

    kind: str
    project: str
    footer: str
    paper: str
    show: Display
    sections: Sequence[Section]
    landscape: bool = False
    has_contents: bool = False
