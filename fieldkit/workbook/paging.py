"""Where a printed record's pages break."""

from collections.abc import Iterator, Sequence

from fieldkit.views.blocks import Plot
from fieldkit.workbook.layout import Layout, Line
from fieldkit.workbook.model import NewPage, Part, Signatures

Page = list[Line]


def pages_of(parts: Sequence[Part], layout: Layout, room: float) -> Iterator[Page]:
    title, lines = "", list[Line]()
    for part in parts:
        if isinstance(part, NewPage):
            yield from _pages(title, lines, layout, room)
            title, lines = part.title, [layout.title(part.title, "page")]
            continue
        if isinstance(part, Signatures | Plot) and lines:
            # Nobody should sign a page that holds nothing else. A chart keeps only its figures.
            lines[-1] = lines[-1]._replace(keep=isinstance(part, Signatures) or len(lines) == 1)
        lines += layout.lines(part)
    yield from _pages(title, lines, layout, room)


def _pages(title: str, lines: Sequence[Line], layout: Layout, room: float) -> Iterator[Page]:
    continued = [layout.title(f"{title}, continued", "page")] if title else []
    page: Page = []
    used, lowest, to_come = 0.0, 0.0, _lowest(lines)
    for group in _groups(lines, room * 0.8):
        ends_here = lowest + to_come <= room
        if page and not ends_here and used + _usual(group) > room:
            yield _pressed(page, room)
            page = [*continued, *group[0].headings]
            used, lowest = _usual(page), _lowest(page)
        page += group
        used, lowest = used + _usual(group), lowest + _lowest(group)
        to_come -= _lowest(group)
    if page:
        yield _pressed(page, room)


def _groups(lines: Sequence[Line], tallest: float) -> Iterator[list[Line]]:
    """Runs of lines that must share a page, unless no page could hold them."""
    group: list[Line] = []
    for line in lines:
        if group and _lowest([*group, line]) > tallest:
            yield group
            group = []
        group.append(line)
        if not line.keep:
            yield group
            group = []
    if group:
        yield group


def _lowest(lines: Sequence[Line]) -> float:
    return sum(line.height - line.give for line in lines)


def _usual(lines: Sequence[Line]) -> float:
    """A chart always gives way. Rows of text do so only to save a page."""
    charts = (line for line in lines if line.spans and line.spans[0].drawing)
    return sum(line.height for line in lines) - sum(line.give for line in charts)


def _pressed(page: Page, room: float) -> Page:
    over = sum(line.height for line in page) - room
    if over <= 0:
        return page
    share = min(over / (sum(line.give for line in page) or 1.0), 1.0)
    return [line._replace(height=line.height - line.give * share) for line in page]
