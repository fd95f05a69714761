"""Finds the unit of a column whose header has none, wherever else the sheet states it."""

import re
from collections.abc import Iterator, Sequence

from fieldkit.schema.record import Field, Role
from fieldkit.sheets.columns.facts import UNIT_WORDS, labelled_values
from fieldkit.sheets.columns.headers import CHOSEN, Match, column_option, has_unit, is_unit
from fieldkit.sheets.columns.vocabulary import WORDS, words_of
from fieldkit.sheets.columns.wording import NotRead, fits_field, interpret_header
from fieldkit.sheets.files.grid import RawCell, cell_at, column_letter, filled_cells
from fieldkit.sheets.layout import UNIT, SheetDoubt, SheetLayout
from fieldkit.units.dimensions import BY_NAME, TEMPERATURE, unit_key
from fieldkit.units.numbers import normalise_text

Statement = tuple[str, str]  # A unit, and where the sheet states it.
_FOOTER_ROWS = 20
_QUANTITIES = {"temperature", "pressure"}  # A remark on one is about every column of it.
_NO_UNIT = re.compile(r"|-+|nos?\.?|units?", re.IGNORECASE)
_SCALE = re.compile(WORDS["temperature_scale"], re.IGNORECASE)
_IN_TITLE = re.compile(WORDS["unit_in_title"], re.IGNORECASE)
_IN_SENTENCE = re.compile(WORDS["unit_in_sentence"], re.IGNORECASE)


def find_temperature_scale(text: str) -> str:
    """Return °C or °F if a text speaks of just one of them, and otherwise ""."""
    letters = {"".join(found)[0].upper() for found in _SCALE.findall(text)}
    return f"°{letters.pop()}" if len(letters) == 1 else ""


def is_same_unit(one: str, other: str) -> bool:
    meanings = ((dimension.find(one), dimension.find(other)) for dimension in BY_NAME.values())
    return unit_key(one) == unit_key(other) or any(own and own == its for own, its in meanings)


def _can_be_in(layout: SheetLayout, spec: Field, unit: str) -> bool:
    """Return whether a field takes a unit. A monitoring value takes any, as its series does."""
    if layout.vocabulary.logged and spec.type == "number" and not has_unit(spec):
        return is_unit(unit)
    return bool(unit) and fits_field(spec, unit, layout.cls)


def take_unit_row(layout: SheetLayout) -> None:
    """Take units from a row below the header, if it has a unit and no number or date."""
    rows = layout.grid.rows
    below = range(layout.first_row, min(layout.first_row + 3, len(rows)))
    index = next((at for at in below if filled_cells(rows[at])), None)
    if index is None:
        return
    texts = {}
    for at, match in layout.columns.items():
        text = normalise_text(str(cell_at(rows[index], at))).strip("()[] ")
        is_merged_header = cell_at(rows[index], at) == layout.cell(layout.first_row, at)
        if match.field.type in ("number", "count", "date") and not is_merged_header:
            texts[at] = text
    texts = {at: text for at, text in texts.items() if not _NO_UNIT.fullmatch(text)}
    others = [t for at, t in texts.items() if not _can_be_in(layout, layout.columns[at].field, t)]
    if len(others) == len(texts) or any(re.match(r"[-+.]?\d", text) for text in others):
        return
    layout.first_row = index + 1
    for at, unit in texts.items():
        match = layout.columns[at]
        if match.rank == CHOSEN and match.unit:
            continue
        if match.unit and match.field.dimension and not is_same_unit(match.unit, unit):
            layout.refuse(match.field.name, f'has another unit, "{unit}", in the row below')
        layout.columns[at] = match._replace(unit=unit)


def take_unit_columns(layout: SheetLayout) -> None:
    """Take units from a column of them: for the column on its left or, if it is alone, for any."""
    headed = [at for at, header in layout.unknown.items() if words_of(header) & UNIT_WORDS]
    for at in layout.unread if layout.vocabulary.across == "probe" else headed:
        units = sorted(map(str, layout.cells_below(at)))
        fitting = {
            place: match
            for place, match in layout.columns.items()
            if (match.field.name in layout.vocabulary.measures or place == at - 1)
            and (at in headed or all(map(is_unit, units)))
            and any(_can_be_in(layout, match.field, unit) for unit in units)
        }
        served = [at - 1] if at - 1 in fitting else []
        if headed == [at] and (not served or fitting[at - 1].is_repeated):
            served = [place for place, match in fitting.items() if not match.unit]
        for place in served:
            layout.companions[at] = UNIT
            layout.unit_columns[place] = at
            if len(units) == 1:
                layout.columns[place] = layout.columns[place]._replace(unit=units[0])


def take_stated_units(layout: SheetLayout) -> None:
    """Give each bare column the unit from the most direct statement of it."""
    named = (*layout.vocabulary.measures, *layout.vocabulary.title_words)
    for at, match in list(layout.columns.items()):
        spec = match.field
        is_evidence = layout.cls.kind.role is Role.EVIDENCE and has_unit(spec)
        if match.unit or at in layout.unit_columns or not (is_evidence or spec.name in named):
            continue
        stated, is_hint = _find_statements(layout, spec)
        if not stated:
            continue
        unit, source = stated[0]
        header = layout.headers[at]
        option = column_option(at, f"{spec.label} ({unit})")
        # Scripts rely on a tidy table's bare figures being in the project's unit.
        if is_hint and layout.is_tidy and not layout.vocabulary.logged:
            if spec.dimension and not is_same_unit(unit, spec.dimension.unit(layout.system)):
                finding = f"was read in the project's unit, though {source} suggests {unit}"
                place = f"column {column_letter(at)}"
                layout.doubt(SheetDoubt(place, finding, f"unit{at}", f"If so, give {option}"))
        elif other := next((one for one, _ in stated if not is_same_unit(one, unit)), ""):
            cause = f"has no unit, and the sheet speaks of {unit} and {other}. Say which: {option}"
            layout.refuse(spec.name, cause, header=header)
        else:
            layout.columns[at] = match._replace(unit=unit)
            layout.notes.append(f'Took {unit}, from {source}, for "{header}".')


def _find_statements(layout: SheetLayout, spec: Field) -> tuple[list[Statement], bool]:
    """Return the most direct statements of a field's unit, and whether they only hint at it."""
    if labelled := next(_units_in_labels(layout, spec), None):
        return [labelled], False
    if remarked := list(units_in_remarks(layout, spec)):
        is_ordinate = spec.name in ("x", "height", "offset")
        return remarked, spec.name in layout.vocabulary.title_words and not is_ordinate
    if layout.is_tidy and spec.find_dimension:
        return [], False  # A bare gauge is in the jack's unit.
    headers = {layout.headers[at]: f'"{layout.headers[at]}"' for at in sorted(layout.not_read)}
    if calculated := list(_units_of_plans(layout, spec, headers)):
        return calculated, False
    if spec.dimension is TEMPERATURE:
        return _find_other_temperatures(layout), True
    lines = ((n, labelled_values(layout.cls, row)) for n, row in rows_round_table(layout))
    labels = {label: f"row {number}" for number, values in lines for label, _ in values}
    return list(_units_of_plans(layout, spec, labels))[:1], True


def rows_round_table(layout: SheetLayout) -> Iterator[tuple[int, list[RawCell]]]:
    """Yield the filled cells of each row above the header, and of each remark at the foot."""
    last = len(layout.grid.rows)
    footer = range(max(layout.first_row, last - _FOOTER_ROWS) + 1, last + 1)
    for number, row in layout.visible_rows((*range(1, layout.header_row), *footer)):
        if number not in footer or len(filled_cells(row)) <= 2:  # A record's remark is its own.
            yield number, filled_cells(row)


def _units_in_labels(layout: SheetLayout, spec: Field) -> Iterator[Statement]:
    """Yield the unit in `Unit: °F`, in `Temperature = °F`, or in a title over ordinates."""
    is_evidence = layout.cls.kind.role is Role.EVIDENCE
    is_measured = spec.name in layout.vocabulary.measures or not layout.vocabulary.measures
    for number, row in rows_round_table(layout):
        for label, value in labelled_values(layout.cls, row):
            about = interpret_header(layout.cls, " ".join(sorted(words_of(label) - UNIT_WORDS)))
            is_for_all = is_measured and words_of(label) & UNIT_WORDS
            is_about = about.field is spec if isinstance(about, Match) else is_for_all
            for unit in re.split(r" *(?:[,;&]|\band\b) *", str(value).strip("()[]")):
                if is_about and is_evidence and _can_be_in(layout, spec, unit):
                    yield unit, f"row {number}"
        unit = unit_in_title(row, layout.vocabulary.title_words.get(spec.name, ""))
        if _can_be_in(layout, spec, unit) and number < layout.header_row and not layout.is_tidy:
            yield unit, f"row {number}"


def unit_in_title(row: Sequence[RawCell], words: str) -> str:
    """Return the unit that follows one of these words in a title, or ""."""
    for cell in row:
        for before, bracketed, spelt in _IN_TITLE.findall(str(cell)[:200]):
            if words_of(before) & set(words.split()) and is_unit(bracketed or spelt):
                return str(bracketed or spelt)
    return ""


def units_in_remarks(layout: SheetLayout, spec: Field) -> Iterator[Statement]:
    """Yield the unit in each remark such as "All elongations are in cm"."""
    own_words = layout.vocabulary.title_words.get(spec.name, "").split()
    for number, row in rows_round_table(layout):
        for word, ending in _IN_SENTENCE.findall(" ; ".join(map(str, row))[:1000]):
            about = interpret_header(layout.cls, word)
            is_about = isinstance(about, Match) and about.field is spec
            is_about |= bool(words_of(word) & words_of(spec.label) & _QUANTITIES)
            is_about |= word.lower() in own_words or f"{word.lower()}s" in own_words
            if is_about and _can_be_in(layout, spec, ending.rstrip(".")):
                yield ending.rstrip("."), f"row {number}"


def _units_of_plans(layout: SheetLayout, spec: Field, where: dict[str, str]) -> Iterator[Statement]:
    """Yield the unit of each label that gives a calculated value, limit or total of a field."""
    for label, place in where.items():
        said = interpret_header(layout.cls, label)
        if isinstance(said, NotRead) and said.about is spec and _can_be_in(layout, spec, said.unit):
            yield said.unit, place


def _find_other_temperatures(layout: SheetLayout) -> list[Statement]:
    """Return the scale of the other temperatures, since a sheet uses one."""
    for match, header in layout.sources():
        if match.field.dimension is TEMPERATURE and match.unit:
            return [(match.unit, f'"{header}"')]
    texts = [(header, f'"{header}"') for header in layout.unread.values()]
    texts += [(" ".join(map(str, row)), f"row {n}") for n, row in rows_round_table(layout)]
    spoken = {scale: place for text, place in texts if (scale := find_temperature_scale(text))}
    return list(spoken.items()) if len(spoken) == 1 else []
