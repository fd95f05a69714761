"""Where a printed record's pages break."""

from collections.abc import Iterator, Sequence

from fieldkit.views.blocks import Plot, Working
from fieldkit.workbook.layout import GAP, Layout, Line
from fieldkit.workbook.model import NewPage, Part, Signatures

Page = list[Line]


def pages_of(parts: Sequence[Part], layout: Layout, room: float) -> list[Page]:
    pages: list[Page] = []
    for opening, lines in _sections(parts, layout):
        if pages and opening.may_follow and _lowest([*pages[-1], GAP, *lines]) <= room:
            pages[-1] += GAP, *lines
        else:
            pages += _pages(opening.title, lines, layout, room)
    return [_pressed(page, room) for page in pages]


def _sections(parts: Sequence[Part], layout: Layout) -> Iterator[tuple[NewPage, list[Line]]]:
    opening, lines, under_chart = NewPage(""), list[Line](), False
    for part in parts:
        under_chart = isinstance(part, Plot) or (under_chart and isinstance(part, Working))
        if isinstance(part, NewPage):
            yield opening, lines
            opening, lines = part, [layout.title(part.title, "page")]
            continue
        if isinstance(part, Plot) and len(lines) > 1:
            lines[-1] = lines[-1]._replace(keep=False)  # Two charts need not share a page.
        elif isinstance(part, Signatures):
            # Nobody should sign a page that holds nothing else, or only a closing remark.
            lines[-3:] = [line._replace(keep=True) for line in lines[-3:]]
        elif under_chart and lines:
            lines[-1] = lines[-1]._replace(keep=True)  # A chart stays with its working.
        lines += layout.lines(part)
    yield opening, lines


def _pages(title: str, lines: Sequence[Line], layout: Layout, room: float) -> Iterator[Page]:
    continued = [layout.title(f"{title}, continued", "page")] if title else []
    page: Page = []
    used, lowest, to_come = 0.0, 0.0, _lowest(lines)
    for group in _groups(lines, room * 0.8):
        ends_here = lowest + to_come <= room
        if page and not ends_here and used + _usual(group) > room:
            yield page
            page = [*continued, *group[0].headings]
            used, lowest = _usual(page), _lowest(page)
        page += group
        used, lowest = used + _usual(group), lowest + _lowest(group)
        to_come -= _lowest(group)
    if page:
        yield page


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
