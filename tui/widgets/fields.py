"""Declared fields as the lines of a form, and the hint for the one in hand."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace

from rich.cells import cell_len
from rich.text import Text

from fieldkit.forms.pending_record import count_parts
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import tidy_name
from fieldkit.schema.parsing import MOST_PARTS, dimension_of, format_value, part_key
from fieldkit.schema.record import Field, Source
from fieldkit.schema.source import Overlay
from fieldkit.views.records import capitalise_label
from tui.widgets.form import Form, Line, Slot
from tui.widgets.text_widget import fit_text, plain

_WIDTHS = {
    "number": 14,
    "count": 14,
    "shares": 20,
    "flag": 14,
    "date": 20,
    "choice": 36,
    "name": 36,
}
_WIDEST_LABEL = 36
# Columns shown before More is pressed.
_USUAL_PART_FIELDS = 3
_USUAL_ORDINATES = 2


def label_of(spec: Field, values: Mapping[str, str], rules: Rules, source: Source | None) -> str:
    """Return a field's label with its unit."""
    known = {name: tidy_name(text) for name, text in values.items() if text}
    try:
        dimension = dimension_of(spec, known, source or Overlay())
    except LookupError:  # The field that decides the unit is only half typed.
        dimension = None
    return rules.show.heading(
        capitalise_label(spec.label), dimension if spec.type != "count" else None
    )


def in_form_order(specs: Sequence[Field]) -> list[Field]:
    """Return the visible fields, with each alternative straight after the field it stands for."""
    places = {spec.name: at for at, spec in enumerate(specs)}
    visible = (spec for spec in specs if not spec.hidden)
    return sorted(visible, key=lambda spec: places.get(spec.instead_of, places[spec.name]))


def needless_fields(specs: Sequence[Field], filled: set[str]) -> set[str]:
    """Return the fields whose alternative is filled in, or that describe an empty list."""
    needless = {spec.name for spec in specs if spec.describes and spec.describes not in filled}
    for spec in specs:
        if spec.instead_of in filled:
            needless.add(spec.name)
        elif spec.instead_of and spec.name in filled:
            needless.add(spec.instead_of)
    return needless


def field_lines(
    specs: Sequence[Field],
    values: Mapping[str, str],
    rules: Rules,
    source: Source | None,
    unfolded: bool,
    least_width: int = 0,
    needed: Container[str] = (),
) -> list[Line]:
    """Return a form's lines. A star marks each field that is required or `needed`."""
    stars = {spec.name: "*" * (spec.required or spec.name in needed) for spec in specs}
    labels = [label_of(spec, values, rules, source) + stars[spec.name] for spec in specs]
    width = min(max([least_width, *map(cell_len, labels)]), _WIDEST_LABEL)
    lines: list[Line] = []
    for spec, label in zip(specs, labels, strict=True):
        if spec.part:
            lines += _part_lines(spec, values, rules, width + 1, unfolded, stars[spec.name])
            continue
        if cell_len(label) > width:
            lines.append([plain(label)])
            label = ""
        slot = Slot(
            spec.name,
            spec,
            _WIDTHS.get(spec.type, 0),
            format_value(spec, spec.default, rules.parse_options),
        )
        lines.append([fit_text(plain(label), width + 1), slot])
    return lines


def _part_lines(
    spec: Field, values: Mapping[str, str], rules: Rules, indent: int, unfolded: bool, star: str
) -> Iterator[Line]:
    """Yield the lines of a grid of parts, with a spare row at its foot."""
    assert spec.part
    count = min(count_parts(spec.name, values) + 1, MOST_PARTS)
    columns = [
        own
        for at, own in enumerate(spec.part.fields.values())
        if unfolded
        or at < (_USUAL_ORDINATES if spec.marker else _USUAL_PART_FIELDS)
        or any(values.get(part_key(spec.name, row, own.name)) for row in range(count))
    ]
    ending = f"{spec.help} Enter on an empty row ends the list.".strip()
    columns[0] = replace(columns[0], help=f"{columns[0].help} {ending}".strip())
    narrow = len(columns) > _USUAL_PART_FIELDS
    indent, width = (len(spec.label) + 5, 8) if narrow else (indent, 14)
    headings = [rules.show.heading(own.label, own.dimension).split(" ") for own in columns]
    headings = [h[::-1] if narrow else [" ".join(h)] for h in headings]
    for up in reversed(range(max(map(len, headings)))):
        words = (
            fit_text(plain(h[up] if up < len(h) else "", "faint"), width + 1) for h in headings
        )
        yield [Text(" " * indent), *words]
    for row in range(count):
        line: list[Text | Slot] = [
            fit_text(
                plain(f"{capitalise_label(spec.label)} {row + 1}{'' if row else star}"), indent
            )
        ]
        for own in columns:
            line += [Slot(part_key(spec.name, row, own.name), own, width), Text(" ")]
        yield line


def hint_lines(form: Form, width: int) -> Iterator[Text]:
    """Yield the help for the field in hand, and the values that it offers."""
    if not form.key:
        return
    spec = form.slot.spec
    offers = form.offers
    if spec.help:
        yield plain(spec.help, "faint")
    text = form.editing.text
    values = (form.editing.touched and offers.matching(text)) or list(offers.values)
    if values:
        yield _offers_line(values, form.offer or text, width, "←→" if offers.by_arrows else "F3")


def _offers_line(values: Sequence[str], current: str, width: int, keys: str) -> Text:
    start = values.index(current) if current in values else 0
    while start and cell_len("  ".join(values[start - 1 : values.index(current) + 2])) < width - 8:
        start -= 1
    line = Text.assemble((f"{keys} ", "heading"), "… " if start else "")
    for value in values[start : start + width]:
        line.append_text(plain(value, "chosen" if value == current else "")).append(" · ", "faint")
    line.right_crop(3)
    return fit_text(line, width)
