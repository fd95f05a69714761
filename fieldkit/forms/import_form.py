"""The fields by which a user changes how a file is read, and the options that they stand for."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from fieldkit.errors import FieldkitError, refuse
from fieldkit.forms.import_choices import parse_column_choice, parse_row_numbers
from fieldkit.schema.record import Field, Record
from fieldkit.sheets.columns.headers import (
    IGNORE,
    has_unit,
    importable_fields,
    split_label_and_unit,
)
from fieldkit.sheets.columns.vocabulary import vocabulary_of
from fieldkit.sheets.columns.wording import describe_match
from fieldkit.sheets.files.grid import column_letter
from fieldkit.sheets.layout import TIME, ImportOptions, SheetLayout

# What each field's name starts with.
COLUMN = "column "
UNIT = "unit "
FIXED = "fixed "
CONFIRM = Field(
    "flag",
    "confirm",
    "leave them unread",
    "y if the warnings change no verdict. This layout is then not asked about again.",
    choices={"yes": ("y",), "no": ("n",)},
)
_LONGEST_LABEL = 40
_ROWS = {
    "skip_rows": ("leave out rows", "Row numbers, such as 7, 12-15."),
    "keep_rows": ("read rows anyway", "Rows that were left out and should not be, such as 7."),
}
# A command's option in a message, and the same choice in this form.
_OPTION_NAMES = (
    (r", or confirm that it does not matter with --column \"[^\"]*=\"", ""),
    (r', or if it reports nothing, ignore it with --column "cell \w+="', ""),
    ("--date-order", 'F4 "date order"'),
    (r'--column "(?:column )?([^"=]*)="', rf'F4 "\1: {IGNORE}"'),
    (r'--(?:column|set) "(?:column )?([^"=]*)=([^"]*)"', r'F4 "\1: \2"'),
    (r"--set (\w+)=(\w+)", r'F4 "\1: \2"'),
    ("--skip-rows", f'F4 "{_ROWS["skip_rows"][0]}"'),
    ("--keep-rows", f'F4 "{_ROWS["keep_rows"][0]}"'),
    ("--sheet", 'F4 "sheet"'),
    ("--(?:column|set)", "F4"),
)


def reword_for_form(message: str) -> str:
    """Return a message about a file with the form's fields in place of the command's options."""
    for option, field in _OPTION_NAMES:
        message = re.sub(option, field, message)
    return message


def layout_fields(layout: SheetLayout) -> Iterator[Field]:
    """Yield the form's fields. Only what is missing or not understood is unfolded."""
    if len(layout.grid.sheets) > 1:
        sheets: dict[str, tuple[str, ...]] = dict.fromkeys(layout.grid.sheets, ())
        yield Field("choice", "sheet", "sheet", "If blank, the likeliest.", choices=sheets)
    given = list(_fixed_fields(layout))
    yield from (spec for spec in given if not spec.folded)
    yield from _column_fields(layout)
    yield from (Field("text", name, *said, folded=True) for name, said in _ROWS.items())
    yield from (spec for spec in given if spec.folded)


def _column_fields(layout: SheetLayout) -> Iterator[Field]:
    """Yield a field to match each of a sheet's columns, and one for its unit if it has any."""
    cls = layout.cls
    vocabulary = layout.vocabulary
    specs = importable_fields(cls)
    ends = (specs[name].label for name in vocabulary.repeated if vocabulary.per_end)
    labels = [spec.label for spec in specs.values()]
    labels += [f"{label}, end {end}" for label in ends for end in "AB"]
    choices: dict[str, tuple[str, ...]] = dict.fromkeys((*labels, TIME, IGNORE), ())
    at_fault = {fault.label for fault in layout.faults if fault.row == layout.header_row}
    # Once a logger's readings are found, its other columns are not worth a question each.
    is_log_read = vocabulary.logged and all(map(layout.gives, ("date", *vocabulary.measures)))
    unknown = {} if is_log_read else layout.unknown
    for at, header in enumerate(layout.headers):
        match = layout.columns.get(at)
        letter = column_letter(at)
        is_settled = at not in unknown and header not in at_fault
        yield Field(
            "choice",
            f"{COLUMN}{at}",
            f'{letter} "{header[:_LONGEST_LABEL]}"',
            "What this column holds. If blank, it is read as shown.",
            default=describe_match(cls, match) if match else layout.companions.get(at, ""),
            folded=is_settled or not layout.faults,
            choices=choices,
            other=True,
        )
        if match and has_unit(match.field):
            help = "The unit of this column's bare numbers. If blank, it is read as shown."
            yield Field(
                "text", f"{UNIT}{at}", f"{letter} unit", help, default=match.unit, folded=True
            )


def _fixed_fields(layout: SheetLayout) -> Iterator[Field]:
    """Yield a field for each value that no column gives, and that could hold for every row."""
    in_columns = {match.field.name for match in layout.columns.values()}
    at_fault = {fault.field for fault in layout.faults}
    needed = {spec.name for spec in layout.missing if spec.name in at_fault}
    needed |= layout.options.fixed.keys()
    facts = {fact.match.field.name: str(fact.value) for fact in layout.facts}
    for name, spec in importable_fields(layout.cls).items():
        if not (name in in_columns or spec.part or name in vocabulary_of(layout.cls).measures):
            said = f'The sheet says "{facts[name]}".' if name in facts else "The file lacks this."
            yield Field(
                "text" if spec.type in ("number", "count", "file", "shares") else spec.type,
                FIXED + name,
                spec.label,
                f"{said} What you type goes for every row.",
                default=facts.get(name, "").removesuffix(" 00:00:00"),
                folded=name not in needed,
                choices=spec.choices,
                other=spec.other,
                refers=spec.refers,
            )


def options_to_text(layout: SheetLayout) -> dict[str, str]:
    """Return the form's text for the columns and values that the layout's options chose."""
    typed = {FIXED + name: text for name, text in layout.options.fixed.items()}
    for at in range(len(layout.headers)):
        if pick := layout.options.columns.get(layout.key_of_column(at)):
            label, unit = split_label_and_unit(pick)
            name, _, repeat = label.partition(",")
            spec = importable_fields(layout.cls).get(name)
            unmatched = TIME if pick == TIME else IGNORE
            typed[f"{COLUMN}{at}"] = f"{spec.label}, {repeat}".strip(", ") if spec else unmatched
            typed[f"{UNIT}{at}"] = unit if spec else ""
    return typed


def text_to_options(
    layout: SheetLayout, typed: Mapping[str, str], base: ImportOptions
) -> ImportOptions:
    """Return `base` with what the form says of this layout, or raise InputError."""
    columns = {}
    rows = {}
    for at in range(len(layout.headers)):
        text = typed.get(f"{COLUMN}{at}", "").strip()
        unit = typed.get(f"{UNIT}{at}", "").strip()
        if unit and not text and at in layout.columns:
            text = describe_match(layout.cls, layout.columns[at])
        if text:
            columns[layout.key_of_column(at)] = _parse_pick(layout.cls, at, text, unit)
    for name in _ROWS:
        try:
            rows[name] = parse_row_numbers(typed.get(name, ""))
        except FieldkitError as error:
            raise refuse(name, str(error)) from None
    return replace(
        base,
        sheet=typed.get("sheet", ""),
        columns=columns,
        fixed={
            key.removeprefix(FIXED): text.strip()
            for key, text in typed.items()
            if key.startswith(FIXED) and text.strip()
        },
        skip_rows=rows["skip_rows"],
        keep_rows=rows["keep_rows"],
    )


def _parse_pick(cls: type[Record], at: int, text: str, unit: str) -> str:
    try:
        pick = parse_column_choice(cls, text)
    except FieldkitError:
        raise refuse(f"{COLUMN}{at}", "is not a column that this kind of record has") from None
    return (
        f"{split_label_and_unit(pick)[0]} ({unit})" if unit and pick not in (IGNORE, TIME) else pick
    )
