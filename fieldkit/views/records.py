"""Any record as cells, from its declared fields."""

from collections.abc import Collection, Sequence

from fieldkit.schema.parsing import ParseOptions, dimension_of, format_value
from fieldkit.schema.record import Field, Fields, Source, is_blank
from fieldkit.schema.source import Overlay
from fieldkit.units.dates import is_year
from fieldkit.units.dimensions import PLAIN
from fieldkit.units.display import Display
from fieldkit.views.blocks import Amount, Cell, Column, Table, cell_text, date_cell

_AS_STORED = ParseOptions()


def capitalise_label(label: str) -> str:
    """Return a label with a capital first letter, unless it is a symbol such as mu."""
    return label if label in ("mu", "fpu", "fpy") else label[:1].upper() + label[1:]


def field_column(spec: Field) -> Column:
    plain = spec.type != "number" or spec.find_dimension or spec.dimension is PLAIN
    return Column(capitalise_label(spec.label), None if plain else spec.dimension)


def field_cell(item: Fields, spec: Field, show: Display) -> Cell:
    """Return one field of a record as a table's cell."""
    value = getattr(item, spec.name)
    if is_blank(value):
        return None
    if spec.type == "date" and not is_year(value):
        return date_cell(value)
    if spec.type in ("number", "count"):
        return float(value)
    if spec.part:
        return " | ".join(describe_fields(part, show) for part in value)
    return format_value(spec, value, _AS_STORED)


def _shown(item: Fields, leaving_out: Collection[str]) -> list[Field]:
    return [
        spec
        for name, spec in item.fields.items()
        if not (spec.hidden or name in leaving_out or is_blank(getattr(item, name)))
    ]


def field_text(item: Fields, spec: Field, show: Display, source: Source | None = None) -> str:
    """Return a field's value with its unit, as exactly as it was given."""
    value = getattr(item, spec.name)
    if spec.type == "number" and value is not None:
        return show.exact(value, dimension_of(spec, item.values(), source or Overlay()) or PLAIN)
    return cell_text(field_cell(item, spec, show), show)


def describe_fields(item: Fields, show: Display, leaving_out: Collection[str] = ()) -> str:
    told = (spec for spec in _shown(item, leaving_out) if getattr(item, spec.name) != spec.default)
    return "; ".join(
        f"{spec.label}{':' if spec.type == 'text' else ''} {field_text(item, spec, show)}"
        for spec in told
    )


def facts_of(
    item: Fields, source: Source, leaving_out: Collection[str] = ()
) -> list[tuple[str, Cell]]:
    """Return the label and value of each field that is filled in, without tables of parts."""
    facts: list[tuple[str, Cell]] = []
    for spec in _shown(item, leaving_out):
        dimension = dimension_of(spec, item.values(), source) if spec.type == "number" else None
        if dimension and dimension is not PLAIN:
            facts.append(
                (capitalise_label(spec.label), Amount(getattr(item, spec.name), dimension))
            )
        elif not spec.part:
            facts.append((capitalise_label(spec.label), field_cell(item, spec, Display())))
    return facts


def fields_in_use(cls: type[Fields], items: Sequence[Fields]) -> list[Field]:
    """Return the fields that any of the records fills in."""
    given = {name for item in items for name, value in vars(item).items() if not is_blank(value)}
    return [spec for name, spec in cls.fields.items() if name in given and not spec.hidden]


def table_of(title: str, cls: type[Fields], items: Sequence[Fields], show: Display) -> Table:
    specs = fields_in_use(cls, items)
    rows = [[field_cell(item, spec, show) for spec in specs] for item in items]
    return Table(title, [field_column(spec) for spec in specs], rows)
