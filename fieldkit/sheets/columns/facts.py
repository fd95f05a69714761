"""Lifts the facts above a table's header, such as `Jack No.: J-14`, which hold for every row."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

from fieldkit.errors import UnreadableValue
from fieldkit.schema.names import same_name
from fieldkit.schema.parsing import ParseOptions, parse_value
from fieldkit.schema.record import Record
from fieldkit.sheets.columns.headers import Match, is_unit
from fieldkit.sheets.columns.matching import is_misnamed, most_exact
from fieldkit.sheets.columns.vocabulary import vocabulary_of, words_of
from fieldkit.sheets.columns.wording import interpret_header, split_repeat
from fieldkit.sheets.files.grid import RawCell, filled_cells
from fieldkit.sheets.layout import Fact, SheetLayout
from fieldkit.units.dates import DAY_FIRST, MONTH_FIRST, day_text, parse_date

UNIT_WORDS = frozenset({"unit", "units", "uom", "scale"})
_LABELLED = re.compile(r"([^\W\d][^:=]{0,60}?) ?(?::-?|=)\s*(.*)", re.DOTALL)
_BETWEEN_FACTS = re.compile(r"(?<=[^:\s])(?:\s{2,}|\s*[\n;|]\s*|, )(?=[^\W\d][^:]{0,30}:)")
_NAMED_IN_BRACKETS = re.compile(r"\(([^()]{1,30}?)[ :]+([^\s():]*\d[^\s():]*)\)")
_TENDON_MARK = re.compile(r"[^\W\d]{1,2}-?\d+\w?")  # "C1", and not "Sheet1".
_UNFILLED = re.compile(r"[-_.…/ :]*|n/?a", re.IGNORECASE)
_DESCRIBING = ("text", "name", "names", "date")  # Types of field that change no figure.


def labelled_values(cls: type[Record], row: Sequence[RawCell]) -> Iterator[tuple[str, RawCell]]:
    """Yield each (label, value) of a row, whether they share a cell or stand side by side."""
    left: list[RawCell] = []  # The cells that are still to be read.
    for cell in row:
        if isinstance(cell, str) and cell.count(":") > 1:
            left += _BETWEEN_FACTS.split(cell[:500])
        elif cell not in ("", ":", ":-", "="):
            left.append(cell)
    while left:
        cell = left.pop(0)
        if not isinstance(cell, str):
            continue
        found = _LABELLED.fullmatch(cell)
        label = found[1] if found else cell
        value: RawCell = found[2] if found else ""
        if value:
            yield label, value
        elif left and _is_label(cls, cell) and not _is_label(cls, left[0]):
            yield label, _with_unit_beside(cls, left)
            value = left.pop(0)
        while left and _are_alike(value, left[0]):  # "Jack No:", "J1", "J3".
            yield label, _with_unit_beside(cls, left)
            left.pop(0)


def add_colon(cell: RawCell) -> str:
    """Return a cell as a label, so that the cell after it is taken for its value."""
    return f"{str(cell).rstrip(' :-')}:"


def _are_alike(value: RawCell, other: RawCell) -> bool:
    """Return whether two cells have digits, and the same pattern of letters and digits."""
    shapes = {re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", str(c)[:100])) for c in (value, other)}
    return len(shapes) == 1 and "0" in shapes.pop()


def _is_label(cls: type[Record], cell: RawCell) -> bool:
    if not (isinstance(cell, str) and cell[:1].isalpha()):
        return False
    if _LABELLED.fullmatch(cell) and not re.search(r"\d:\d\d", cell):
        return True
    meaning = interpret_header(cls, cell)
    is_field = isinstance(meaning, Match) and not meaning.step
    return is_field or not words_of(cell).isdisjoint(UNIT_WORDS)


def _with_unit_beside(cls: type[Record], cells: Sequence[RawCell]) -> RawCell:
    """Return the first cell, joined to the second if that is its unit."""
    unit = str(cells[1]).strip("()") if len(cells) > 1 else ""
    if re.fullmatch(r"[\d.,/ ]+", str(cells[0])) and is_unit(unit) and not _is_label(cls, cells[1]):
        return f"{cells[0]} {unit}"
    return cells[0]


def facts_in_row(cls: type[Record], row: Sequence[RawCell], number: int) -> Iterator[Fact]:
    """Yield the filled-in facts of one row that are about the kind's own fields."""
    vocabulary = vocabulary_of(cls)
    for label, value in labelled_values(cls, row):
        match = interpret_header(cls, label)
        if not isinstance(match, Match) or _UNFILLED.fullmatch(str(value)):
            continue
        if match.field.name not in (*vocabulary.measures, *vocabulary.not_facts, "notes"):
            value = value.strip("_ ") if isinstance(value, str) else value
            for choice, said in vocabulary.said_in_headers.get(match.key, {}).items():
                is_size = str(value)[:1].isdigit() and not re.search(said, str(value), re.I)
                if is_size and re.search(said, label, re.I):  # "Cube size: 150 mm"
                    value = f"{choice} {str(value).removesuffix('.0')}"
            yield Fact(match, label, value, number)


def lift_facts(layout: SheetLayout) -> None:
    """Take values such as "Girder: G1" from above the header, for fields that no column gives."""
    facts_by_key: dict[str, list[Fact]] = defaultdict(list)
    for fact in _find_facts_above(layout):
        if _is_wanted(layout, fact):
            facts_by_key[fact.match.key].append(fact)
    column_keys = {match.key for match in layout.columns.values()}
    for fact in _find_facts_in_headers(layout):
        # Beside a fact or a column for that end, "(Jack 2)" only counts the jacks.
        is_given = fact.match.key in facts_by_key or fact.match.key in column_keys
        if not (is_given and re.fullmatch(r"\d", str(fact.value))):
            facts_by_key[fact.match.key].append(fact)
    for rivals in facts_by_key.values():
        _keep_best_fact(layout, rivals)
    unused = set(range(1, layout.header_row)) - {fact.row for fact in layout.facts}
    skipped = [number for number in sorted(unused) if filled_cells(layout.grid.rows[number - 1])]
    layout.note_rows("Skipped above the header", skipped)


def _keep_best_fact(layout: SheetLayout, rivals: list[Fact]) -> None:
    """Keep the most exactly labelled fact for a field. Refuse an equal one that disagrees."""
    places = most_exact({at: fact.match for at, fact in enumerate(rivals)})
    best, *tied = [rivals[at] for at in places]
    layout.facts.append(best)
    field = best.match.field
    for other in tied:
        if not is_same_value(other, best):
            cause = f'differs from "{best.label}" in row {best.row}. Give --set "{field.label}=…"'
            layout.refuse(field.name, cause, other.row, other.label)


def _find_facts_above(layout: SheetLayout) -> Iterator[Fact]:
    """Yield each fact. Under a row `End A`, `End B`, two rival values are one for each end."""
    ends: list[str] = []
    for number, row in layout.visible_rows(range(1, layout.header_row)):
        facts = list(facts_in_row(layout.cls, row, number))
        if not facts:
            parts = [split_repeat(layout.cls, str(cell)[:40]) for cell in filled_cells(row)]
            ends = ["" if words_of(rest) else end for rest, end, _ in parts]
        for fact in facts:
            rivals = [one for one in facts if one.match.key == fact.match.key]
            is_pair = sorted(ends) == ["A", "B"] and len(rivals) == 2 and not is_same_value(*rivals)
            if is_pair and fact.match.key in layout.vocabulary.per_end:
                fact = fact._replace(match=fact.match._replace(end=ends[rivals.index(fact)]))
            yield fact


def _find_facts_in_headers(layout: SheetLayout) -> Iterator[Fact]:
    """Yield what a header says in brackets of its own end, as in `End B (Jack J3)`."""
    for at, column in layout.columns.items():
        for label, value in _NAMED_IN_BRACKETS.findall(layout.headers[at]):
            match = interpret_header(layout.cls, label)
            if column.end and isinstance(match, Match) and match.key in layout.vocabulary.per_end:
                match = match._replace(end=column.end)
                yield Fact(match, f"{label} {value}", value, layout.header_row)


def take_tendon_from_tab(layout: SheetLayout) -> None:
    """Take a tab's title, such as `Cable C1`, for the tendon if nothing else names one."""
    spec = next((one for one in layout.missing if one.name == "tendon" and one.refers), None)
    label, _, name = layout.grid.sheet.strip().rpartition(" ")
    said = interpret_header(layout.cls, label)
    is_labelled = isinstance(said, Match) and said.field is spec
    if spec and (is_labelled or (not label and _TENDON_MARK.fullmatch(name))):
        layout.facts.append(Fact(Match(spec), "the tab's title", name, layout.header_row))


def is_same_value(one: Fact, other: Fact) -> bool:
    """Return whether two facts agree, though one date may be text and the other not."""
    texts = (str(one.value), str(other.value))
    if one.match.field.type == "date":
        for order in (DAY_FIRST, MONTH_FIRST):
            with suppress(UnreadableValue):
                if len({day_text(parse_date(text, order)) for text in texts}) == 1:
                    return True
    return same_name(*texts)


def _is_wanted(layout: SheetLayout, fact: Fact) -> bool:
    """Return whether a fact is to be used. Note why not, unless a column gives its field."""
    spec = fact.match.field
    if any(match.field is spec for match in layout.columns.values()):
        return False
    why = ""
    if spec.name in layout.options.fixed:
        why = "you gave another"
    elif layout.is_tidy and (spec.type in _DESCRIBING or spec.name == "age"):
        is_safe = spec.unidentifying or spec.name == "valid_until"  # At most, it revises a jack.
        why = "" if is_safe else "the table is whole without it. --set adds it"
    elif spec.name == "stage" and "%" not in f"{fact.value}{fact.match.unit}":
        why = f"it is not a known {spec.label}"
    elif spec.sibling == "bags" and not re.search(r"^\d|\d ?(kg|lb|bag)", str(fact.value), re.I):
        why = "it is not an amount"  # "Cement: OPC 53"
    elif is_misnamed(layout, fact.match, str(fact.value)):
        why = f"it is not a {spec.label}"
    elif spec.choices:
        try:
            parse_value(spec, fact.value, ParseOptions())
        except UnreadableValue:
            why = f"it is not a known {spec.label}"
    if why:
        said = f"{fact.label}: {str(fact.value)[:40]}"
        layout.notes.append(f'Ignored "{said}" in row {fact.row}: {why}.')
    return not why
