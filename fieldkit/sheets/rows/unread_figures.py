"""The one rule for figures that were not read: doubt those that could bear on a verdict."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from fieldkit.rules.trouble import trouble_pattern
from fieldkit.sheets.columns.facts import add_colon, labelled_values
from fieldkit.sheets.columns.headers import Match, header_key, is_unit
from fieldkit.sheets.columns.vocabulary import WORDS, find_phrase, words_of
from fieldkit.sheets.columns.wording import FIRST_STAGE, LAST_STAGE, NotRead, interpret_header
from fieldkit.sheets.files.grid import RawCell, column_letter, name_cell
from fieldkit.sheets.layout import SheetDoubt, SheetLayout, Weight
from fieldkit.sheets.rows.rules import split_rows
from fieldkit.sheets.rows.stated_results import StatedResults
from fieldkit.units.dates import is_clock_time

_PATTERNS = {key: re.compile(text, re.I) for key, text in WORDS["unread"]["patterns"].items()}


class Unread(NamedTuple):
    """A column that is not read, or one labelled value above or below the records."""

    label: str
    cells: Mapping[int, RawCell]  # By their row.
    column: int | None = None
    is_on_top: bool = False

    @property
    def words(self) -> frozenset[str]:
        return words_of(self.label.lower().replace("re-", "re"))


def list_unread(layout: SheetLayout) -> list[Unread]:
    """Return the unread columns, and each labelled figure, yes or no round the records."""
    body, outside = split_rows(layout)
    found = [
        Unread(header[:100], {number: layout.cell(number, at) for number in body}, at)
        for at, header in layout.unread.items()
    ]
    used = {(fact.row, fact.label) for fact in layout.facts}
    labels = {n: {str(cell).lower().strip(" .:") for cell in row} for n, row in outside.items()}
    has_minimum = any(own & {"min", "minimum"} for own in labels.values())
    for number, row in outside.items():
        is_on_top = number < layout.header_row
        cells = [add_colon(cell) if _is_bare_label(layout, cell) else cell for cell in row]
        values = list(labelled_values(layout.cls, cells))
        if labels[number] & {"max", "maximum"} and not (is_on_top or has_minimum):
            gauges = [at for at, match in layout.columns.items() if match.field.name == "gauge"]
            values += [("Max gauge", layout.cell(number, at)) for at in gauges]
        for label, value in values:
            is_answer = any(_PATTERNS[key].fullmatch(str(value)) for key in ("yes", "no", "ratio"))
            is_figure = _is_figure(value, may_have_words=_is_bare_label(layout, label))
            if (is_answer or is_figure) and (number, label) not in used:
                found.append(Unread(label, {number: value}, None, is_on_top))
    return found


def _is_bare_label(layout: SheetLayout, cell: RawCell) -> bool:
    """Return whether a cell is a weighty label, such as `Slip`, that has no colon."""
    weighty = {**layout.vocabulary.never_ignored, **layout.vocabulary.checked}
    is_short = isinstance(cell, str) and re.fullmatch("[^:=]{1,60}", cell)
    return bool(is_short and find_phrase(Unread(str(cell), {}).words, weighty))


def doubt_figures(layout: SheetLayout, unread: list[Unread], results: StatedResults) -> None:
    """Doubt the figures and bad answers that were not read, unless they can change nothing."""
    trouble = re.compile(rf"\b(?:{trouble_pattern(layout.cls.kind.name)})\b", re.IGNORECASE)
    lacks_finish = layout.gives("started") and not layout.gives("finished")
    for one in unread:
        timed = [n for n, cell in one.cells.items() if lacks_finish and is_clock_time(str(cell))]
        if timed and one.column is not None:  # Without it, working time stops at the start.
            _doubt(layout, one, timed, "was not read", "", Weight.MAY_MATTER)
        if _PATTERNS["reference"].search(one.label) or _is_accounted_for(layout, one, unread):
            continue
        check = find_phrase(one.words, layout.vocabulary.checked)
        advice = find_phrase(one.words, layout.vocabulary.never_ignored)
        is_trouble = trouble.search(one.label)
        is_weighty = bool(check or advice or is_trouble)
        numbers = list(_find_bad_answers(layout, one, is_weighty))
        is_observed = not _is_limit(layout, one, unread)
        if is_observed and check:
            numbers = results.find_disagreements(check, one.label, one.cells)
        elif is_observed and (is_weighty or _could_matter(layout, one)):
            numbers += [n for n, cell in one.cells.items() if _is_figure(cell, is_weighty)]
        outcome = "the readings do not bear out" if check else "was not read"
        if is_trouble:
            for number in numbers:
                _doubt(layout, one, [number], outcome, advice, Weight.TELLS_OF_TROUBLE)
        elif numbers:
            # A script that approves from a tidy table must still do so.
            holds = is_weighty and not layout.is_tidy
            weight = Weight.CHANGES_VERDICT if holds else Weight.MAY_MATTER
            _doubt(layout, one, numbers, outcome, advice, weight)


def _doubt(
    layout: SheetLayout, one: Unread, rows: list[int], outcome: str, advice: str, weight: Weight
) -> None:
    """Add a doubt that quotes an unread figure, and says how to settle it."""
    place = f"row {rows[0]}"
    key = header_key(one.label)
    name = one.label
    if one.column is not None:
        place = name_cell(rows[0], one.column)
        key = layout.key_of_column(one.column)
        name = one.label if key == header_key(one.label) else f"column {column_letter(one.column)}"
    under = f'for "{one.label}"' if one.label else "with no header"
    finding = f'has "{str(one.cells[rows[0]])[:40]}" {under}, which {outcome}'
    advice = f'{advice or "Check it"}, or confirm that it does not matter with --column "{name}="'
    layout.doubt(SheetDoubt(place, finding, key, advice, rows, weight))


def _find_bad_answers(layout: SheetLayout, one: Unread, is_weighty: bool) -> Iterator[int]:
    """Yield the rows that say no to a question such as `OK?`, or yes to one such as `Slip?`."""
    wants_yes = len(_PATTERNS["reversing"].findall(one.label)) % 2
    if is_weighty or (wants_yes and layout.asks):
        bad_answer = _PATTERNS["no" if wants_yes else "yes"]
        yield from (number for number, cell in one.cells.items() if bad_answer.fullmatch(str(cell)))


def _is_limit(layout: SheetLayout, one: Unread, unread: list[Unread]) -> bool:
    """Return whether a label is a plan or a limit, as a maximum is on top or beside its minimum."""
    if one.words & words_of(WORDS["measured"]):
        return False
    if one.words & words_of(WORDS["unread"]["plan"]) or _PATTERNS["limit"].search(one.label):
        return True
    if one.is_on_top and isinstance(interpret_header(layout.cls, one.label), Match):
        return True  # There, an anchorage slip is the design's.
    has_minimum = any(other.words == one.words ^ {"max", "min"} for other in unread)
    return "max" in one.words and (one.is_on_top or has_minimum)


def _is_accounted_for(layout: SheetLayout, one: Unread, unread: list[Unread]) -> bool:
    """Return whether what is read already includes a label's figures."""
    if "efficiency" in one.words:
        return layout.gives("efficiency") or layout.gives("force")
    if "ice" in one.words:
        return layout.water_includes_ice
    # With both marks unread, the elongation that is read is their difference.
    marks = {FIRST_STAGE, LAST_STAGE}
    return bool(one.words & marks) and marks <= {word for other in unread for word in other.words}


def _could_matter(layout: SheetLayout, one: Unread) -> bool:
    """Return whether figures are more than the job's particulars, a result, or a serial number."""
    harmless = words_of(f"{WORDS['unread']['harmless']} {layout.vocabulary.harmless}")
    if not layout.asks or one.is_on_top or _PATTERNS["identifier"].search(one.label):
        return False
    meaning = interpret_header(layout.cls, one.label)
    if isinstance(meaning, NotRead) or one.words & harmless:
        return False
    if isinstance(meaning, Match):
        is_figure = meaning.field.type in ("number", "count")
        return is_figure and (layout.vocabulary.logged or not layout.gives(meaning.field.name))
    serials = [int(str(c)) for c in one.cells.values() if re.fullmatch(r"[0-9]{1,9}", str(c))]
    is_long_enough = len(serials) > (0 if one.column == 0 else 2)
    return not (is_long_enough and all(after == last + 1 for last, after in pairwise(serials)))


def _is_figure(cell: RawCell, may_have_words: bool = False) -> bool:
    """Return whether a cell is a number other than zero, with or without a unit."""
    found = _PATTERNS["figure"].match(str(cell))
    if not found or may_have_words:
        return bool(found)
    return (not found["rest"] or is_unit(found["rest"])) and not _PATTERNS["date"].match(str(cell))
