"""Where a printed record's pages break."""

from collections.abc import Callable, Iterator, Sequence

from fieldkit.views.blocks import Plot, Working
from fieldkit.workbook.layout import GAP, Layout, Line
from fieldkit.workbook.model import NewPage, Part, Photos, Signatures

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
        elif lines and (under_chart or (isinstance(part, Photos) and part.pictures)):
            # A chart stays with its working, and a finding with its photos.
            lines[-1] = lines[-1]._replace(keep=True)
        lines += layout.lines(part)
    yield opening, lines


def _pages(title: str, lines: Sequence[Line], layout: Layout, room: float) -> list[Page]:
    """At their usual heights, unless pressing the rows saves a page."""
    continued = [layout.title(f"{title}, continued", "page")] if title else []
    groups = list(_groups(lines, room * 0.8))
    return min((_filled(groups, continued, room, height) for height in (_usual, _lowest)), key=len)


def _filled(
    groups: Sequence[Page], continued: Page, room: float, height: Callable[[Page], float]
) -> list[Page]:
    pages: list[Page] = []
    used = 0.0
    for group in groups:
        if not pages or used + height(group) > room:
            pages.append([*continued, *group[0].headings] if pages else [])
            used = height(pages[-1])
        pages[-1] += group
        used += height(group)
    return pages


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
