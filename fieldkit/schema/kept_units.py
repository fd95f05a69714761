"""Keeps a reading in the unit that it was given in, when its jack or series changes unit."""

from collections.abc import Sequence

from fieldkit.schema.record import CORRECTION, R, Record
from fieldkit.units.convert import from_base, to_base
from fieldkit.units.dimensions import Dimension


def was_unit_a_slip(versions: Sequence[Record], current: Record, field: str, given: str) -> bool:
    """Return whether a jack or series once had the `given` unit, and was corrected from it."""
    units = {one.id: getattr(one, field) for one in versions}
    return any(
        (one.root, one.action) == (current.root, CORRECTION)
        and units.get(one.replaces) == given != getattr(one, field)
        for one in versions
    )


def convert_kept_value(record: R, field: str, unit: str, dimension: Dimension | None) -> R:
    """Return the record with a value in the present `unit`, or as it is if none can be given."""
    given = getattr(record, "given_unit", "")
    old = dimension.find(given) if dimension else None
    new = dimension.find(unit) if dimension else None
    if not (dimension and old and new):
        return record
    value = from_base(to_base(getattr(record, field), old.label, dimension), new.label, dimension)
    return record.changed(**{field: round(value, 9)}, given_unit=unit, unit_stated=True)
