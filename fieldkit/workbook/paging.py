"""Where a printed record's pages break."""

from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest

from fieldkit.views.blocks import Plot, Table, Working
from fieldkit.workbook.layout import GAP, Layout, Line
from fieldkit.workbook.model import NewPage, Part, Photos, Signatures

Page = list[Line]


def paginate(parts: Sequence[Part], layout: Layout, room: float) -> list[Page]:
    """Lay the parts out on pages that each have `room` points of height."""
    pages: list[Page] = []
    for opening, lines in _sections(parts, layout):
        if pages and opening.may_follow and _least_height([*pages[-1], GAP, *lines]) <= room:
            pages[-1] += GAP, *lines
        elif pages and opening.may_follow and _least_height(lines) > room:
            # It has to break anyway, so it need not leave the page before half empty.
            pages += _break_into_pages(opening.title, [*pages.pop(), GAP, *lines], layout, room)
        else:
            pages += _break_into_pages(opening.title, lines, layout, room)
    return [_shrink_to_fit(page, room) for page in pages]


def _sections(parts: Sequence[Part], layout: Layout) -> Iterator[tuple[NewPage, list[Line]]]:
    """Yield each page heading with the lines under it, marked where no page may break."""
    opening = NewPage("")
    lines = list[Line]()
    under_chart = False
    for part, following in zip_longest(parts, parts[1:]):
        if opening.is_one_piece and isinstance(part, Table) and isinstance(following, Plot):
            lines += layout.table_beside_chart(part, following)
            continue
        if opening.is_one_piece and isinstance(part, Plot):
            continue
        under_chart = isinstance(part, Plot) or (under_chart and isinstance(part, Working))
        if isinstance(part, NewPage):
            yield opening, lines
            opening = part
            lines = [layout.title(part.title, "page")]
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


def _break_into_pages(title: str, lines: Sequence[Line], layout: Layout, room: float) -> list[Page]:
    """Break lines into pages at their usual heights, or at their least if that saves a page."""
    continued = [layout.title(f"{title}, continued", "page")] if title else []
    groups = list(_groups(lines, room * 0.8))
    return min(
        (_fill_pages(groups, continued, room, height) for height in (_usual_height, _least_height)),
        key=len,
    )


def _fill_pages(
    groups: Sequence[Page], continued: Page, room: float, height: Callable[[Page], float]
) -> list[Page]:
    """Pack groups of lines into pages. A later page repeats `continued` and a table's headings."""
    pages: list[Page] = []
    used = 0.0
    for group in groups:
        needed = height(group)
        if not pages or used + needed > room:
            pages.append([*continued, *group[0].headings] if pages else [])
            used = height(pages[-1])
        pages[-1] += group
        used += needed
    return pages


def _groups(lines: Sequence[Line], tallest: float) -> Iterator[list[Line]]:
    """Yield runs of lines that must share a page, splitting any run taller than `tallest`."""
    group: list[Line] = []
    height = 0.0
    for line in lines:
        least = line.height - line.shrink
        if group and (not group[-1].keep or height + least > tallest):
            yield group
            group = []
            height = 0.0
        group.append(line)
        height += least
    if group:
        yield group


def _least_height(lines: Sequence[Line]) -> float:
    return sum([line.height - line.shrink for line in lines])


def _usual_height(lines: Sequence[Line]) -> float:
    """Return the height in points with charts at their smallest and text at full height."""
    return sum([line.height - line.shrink if line.drawings else line.height for line in lines])


def _shrink_to_fit(page: Page, room: float) -> Page:
    """Shrink a page's lines in proportion, as far as they allow, to fit `room`."""
    over = sum(line.height for line in page) - room
    if over <= 0:
        return page
    share = min(over / (sum(line.shrink for line in page) or 1.0), 1.0)
    return [line._replace(height=line.height - line.shrink * share) for line in page]
