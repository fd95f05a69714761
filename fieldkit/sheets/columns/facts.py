"""Lifts the facts above a table's header, such as `Jack No.: J-14`, which hold for every row."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

from fieldkit.errors import UnreadableValue
from fieldkit.schema.names import same_name
from fieldkit.schema.parsing import ParseOptions, parse_value
from fieldkit.schema.record import Record, Role
from fieldkit.sheets.columns.headers import Match, is_unit, takes_unit
from fieldkit.sheets.columns.matching import most_exact
from fieldkit.sheets.columns.vocabulary import vocabulary_of, words_of
from fieldkit.sheets.columns.wording import has_unit, interpret_header, split_repeat
from fieldkit.sheets.files.grid import RawCell
from fieldkit.sheets.layout import Fact, SheetLayout
from fieldkit.units.dates import DAY_FIRST, MONTH_FIRST, day_text, parse_date

_LABELLED = re.compile(r"([^\W\d][^:=]{0,60}?) ?(?::-?|=)\s*(.*)", re.DOTALL)
_NAMED_IN_BRACKETS = re.compile(r"\(([^()]{1,30}?)[ :]+([^\s():]*\d[^\s():]*)\)")
_TENDON_MARK = re.compile(r"[^\W\d]{1,2}-?\d+\w?")  # "C1", and not "Sheet1".
_UNFILLED = re.compile(r"[-_.…/ :]*|n/?a", re.IGNORECASE)
_DESCRIBING = ("text", "name", "names", "date")  # Types of field that change no figure.
_UNIT_WORDS = {"unit", "units"}
_UNIT_IN_TITLE = re.compile(
    r"([^()]*?)(?:\((?:in )?([^()]*)\)|\bin (mm|cm|m|ft|inches|feet)\b)", re.I
)


def labelled_values(cls: type[Record], row: Sequence[RawCell]) -> Iterator[tuple[str, RawCell]]:
    """Yield each (label, value) of a row, whether they share a cell or stand side by side."""
    cells: list[RawCell] = []
    for cell in row:
        if isinstance(cell, str) and cell.count(":") > 1:  # Several facts, typed in one cell.
            cells += re.split(
                r"(?<=[^:\s])(?:\s{2,}|\s*[\n;|]\s*|, )(?=[^\W\d][^:]{0,30}:)", cell[:500]
            )
        elif cell not in ("", ":", ":-", "="):
            cells.append(cell)
    at = 0
    while at < len(cells):
        cell, at = cells[at], at + 1
        if not isinstance(cell, str):
            continue
        found = _LABELLED.fullmatch(cell)
        value: RawCell
        label, value = (found[1], found[2]) if found else (cell, "")
        if value:
            yield label, value
        elif at < len(cells) and _is_label(cls, cell) and not _is_label(cls, cells[at]):
            yield label, _with_unit_beside(cls, cells[at : at + 2])
            value, at = cells[at], at + 1
        while at < len(cells) and _are_alike(value, cells[at]):  # "Jack No:", "J1", "J3".
            yield label, _with_unit_beside(cls, cells[at : at + 2])
            at += 1


def _are_alike(value: RawCell, other: RawCell) -> bool:
    """Say whether two cells have digits, and the same pattern of letters and digits."""
    one, two = (
        re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", str(cell)[:100])) for cell in (value, other)
    )
    return "0" in one and one == two


def _is_label(cls: type[Record], cell: RawCell) -> bool:
    if not (isinstance(cell, str) and cell[:1].isalpha()):
        return False
    if _LABELLED.fullmatch(cell) and not re.search(r"\d:\d\d", cell):
        return True
    meaning = interpret_header(cls, cell)
    is_field = isinstance(meaning, Match) and not meaning.step
    return is_field or not words_of(cell).isdisjoint(_UNIT_WORDS)


def _with_unit_beside(cls: type[Record], cells: Sequence[RawCell]) -> RawCell:
    """Return the first cell, joined to the second if that is its unit."""
    is_number = bool(re.fullmatch(r"[\d.,/ ]+", str(cells[0])))
    has_unit_cell = is_number and len(cells) > 1 and is_unit(str(cells[1]).strip("()"))
    has_unit_cell = has_unit_cell and not _is_label(cls, cells[1])
    return f"{cells[0]} {str(cells[1]).strip('()')}" if has_unit_cell else cells[0]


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


def _with_ends(cls: type[Record], facts: list[Fact], ends: Sequence[str]) -> Iterator[Fact]:
    """Yield a row's facts, giving two rival values the ends that head them, in order."""
    for fact in facts:
        pair = [one for one in facts if one.match.key == fact.match.key]
        is_pair = len(pair) == len(ends) == 2 and not is_same_value(pair[0], pair[1])
        if is_pair and fact.match.key in vocabulary_of(cls).per_end:
            yield fact._replace(match=fact.match._replace(end=ends[pair.index(fact)]))
        else:
            yield fact


def _find_ends(cls: type[Record], row: Sequence[RawCell]) -> list[str]:
    """Return the ends of a row that says only `End A` and `End B`, or else nothing."""
    parts = [split_repeat(cls, str(cell)[:40]) for cell in row if cell != ""]
    ends = [end for rest, end, _ in parts if not words_of(rest)]
    return ends if len(parts) == 2 and set(ends) == {"A", "B"} else []


def lift_facts(layout: SheetLayout) -> None:
    """Give the layout the facts and units above its header that no column or option gives."""
    by_key: dict[str, list[Fact]] = defaultdict(list)
    marks, skipped, ends = layout.grid.marks, [], list[str]()
    for at, cells in enumerate(layout.grid.rows[: layout.header_row - 1]):
        row = ["-" if (at, place) in marks.struck else cell for place, cell in enumerate(cells)]
        if at not in marks.hidden_rows and at + 1 not in layout.options.skip_rows:
            facts = list(facts_in_row(layout.cls, row, at + 1))
            ends = ends if facts else _find_ends(layout.cls, row)
            for fact in _with_ends(layout.cls, facts, ends):
                if _is_wanted(layout, fact):
                    by_key[fact.match.key].append(fact)
            _take_units(layout, row)
        skipped += [at + 1] if any(cell != "" for cell in cells) else []
    for fact in _facts_in_headers(layout):
        # Beside a fact or a column for that end, "(Jack 2)" only counts the jacks.
        is_given = fact.match.key in (*by_key, *(one.key for one in layout.columns.values()))
        if not (is_given and re.fullmatch(r"\d", str(fact.value))):
            by_key[fact.match.key].append(fact)
    for facts in by_key.values():
        first, *tied = (facts[at] for at in most_exact({n: f.match for n, f in enumerate(facts)}))
        layout.facts.append(first)
        for other in tied:
            if not is_same_value(other, first):
                name = first.match.field.label
                cause = f'differs from "{first.label}" in row {first.row}. Give --set "{name}=…"'
                layout.refuse(first.match.field.name, cause, other.row, other.label)
    used = {fact.row for fact in layout.facts}
    layout.note_rows("Skipped above the header", [row for row in skipped if row not in used])


def take_tendon_from_tab(layout: SheetLayout) -> None:
    """Take a tab's title, such as `Cable C1`, for the tendon if nothing else names one."""
    spec = next((one for one in layout.missing if one.name == "tendon" and one.refers), None)
    label, _, name = layout.grid.sheet.strip().rpartition(" ")
    said = interpret_header(layout.cls, label)
    is_labelled = isinstance(said, Match) and said.field is spec
    if spec and (is_labelled or (not label and _TENDON_MARK.fullmatch(name))):
        layout.facts.append(Fact(Match(spec), "the tab's title", name, layout.header_row))


def is_same_value(one: Fact, other: Fact) -> bool:
    """Say whether two facts agree, though one date may be text and the other not."""
    if one.match.field.type == "date":
        for order in (DAY_FIRST, MONTH_FIRST):
            with suppress(UnreadableValue):
                if (
                    len({day_text(parse_date(str(fact.value), order)) for fact in (one, other)})
                    == 1
                ):
                    return True
    return same_name(str(one.value), str(other.value))


def _facts_in_headers(layout: SheetLayout) -> Iterator[Fact]:
    """Yield what a header says in brackets of its own end, as in `End B (Jack J3)`."""
    for at, column in layout.columns.items():
        for label, value in _NAMED_IN_BRACKETS.findall(layout.headers[at]) if column.end else ():
            match = interpret_header(layout.cls, label)
            if isinstance(match, Match) and match.field.name in vocabulary_of(layout.cls).per_end:
                yield Fact(
                    match._replace(end=column.end), f"{label} {value}", value, layout.header_row
                )


def _is_wanted(layout: SheetLayout, fact: Fact) -> bool:
    """Say whether a fact is to be used. Note why not, unless a column gives its field."""
    spec = fact.match.field
    if any(match.field is spec for match in layout.columns.values()):
        return False
    why = ""
    if spec.name in layout.options.fixed:
        why = "you gave another"
    elif layout.is_tidy and (spec.type in _DESCRIBING or spec.name == "age"):
        why = "" if spec.unidentifying else "the table is whole without it. --set adds it"
    elif spec.choices or (spec.name == "stage" and "%" not in f"{fact.value}{fact.match.unit}"):
        try:
            parse_value(spec, fact.value if spec.choices else "?", ParseOptions())
        except UnreadableValue:
            why = f"it is not a known {spec.label}"
    if why:
        layout.notes.append(
            f'Ignored "{fact.label}: {str(fact.value)[:40]}" in row {fact.row}: {why}.'
        )
    return not why


def _take_units(layout: SheetLayout, row: Sequence[RawCell]) -> None:
    """Give columns that have no unit the one in `Unit: °F`, or in a title over ordinates."""
    cls, vocabulary = layout.cls, vocabulary_of(layout.cls)
    numbers = {name for name, spec in cls.fields.items() if has_unit(spec)}
    for label, value in labelled_values(cls, row):
        if words_of(label) & _UNIT_WORDS and cls.kind.role is Role.EVIDENCE:
            about = interpret_header(cls, " ".join(sorted(words_of(label) - _UNIT_WORDS)))
            names = {about.field.name} if isinstance(about, Match) else vocabulary.measures
            for unit in re.split(r" *(?:[,;&]|\band\b) *", str(value).strip("()[]")):
                _give_unit(layout, set(names or numbers), unit)
    for name, words in vocabulary.title_words.items() if not layout.is_tidy else ():
        if unit := unit_in_title(row, words):
            _give_unit(layout, {name}, unit)


def unit_in_title(row: Sequence[RawCell], words: str) -> str:
    """Return the unit that follows one of these words in a title, or ""."""
    for cell in row:
        for before, bracketed, spelt in _UNIT_IN_TITLE.findall(str(cell)[:200]):
            if words_of(before) & set(words.split()) and is_unit(bracketed or spelt):
                return str(bracketed or spelt)
    return ""


def _give_unit(layout: SheetLayout, names: set[str], unit: str) -> None:
    given = []
    for at, match in layout.columns.items():
        spec = match.field
        if spec.name in names and not match.unit and unit and takes_unit(spec, unit, layout.cls):
            layout.columns[at] = match._replace(unit=unit)
            given.append(spec.label)
    if given:
        fields = ", ".join(dict.fromkeys(given))
        layout.notes.append(f"Took {unit}, from above the header, as the unit of {fields}.")
