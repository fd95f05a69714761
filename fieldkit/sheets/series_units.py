"""Refuses monitoring readings whose header gives another unit than their series has."""

from collections.abc import Iterable

from fieldkit.maintenance.records import MonitoredSeries, MonitorReading
from fieldkit.schema.names import same_name
from fieldkit.schema.record import Record, Source
from fieldkit.sheets.columns.headers import is_unit
from fieldkit.sheets.layout import SheetLayout
from fieldkit.sheets.rows.unfolding import units_by_field
from fieldkit.units.dimensions import BY_NAME


def refuse_other_unit(layout: SheetLayout, records: Iterable[Record], source: Source) -> None:
    """Refuse a column `value (in)` for a series in mm, since a reading is a bare number."""
    unit = units_by_field(layout).get("value", "")
    if not is_unit(unit):
        return
    readings = (one for one in records if isinstance(one, MonitorReading))
    for structure, name in dict.fromkeys((one.structure, one.series) for one in readings):
        for series in source.load(MonitoredSeries, structure):
            if same_name(series.series, name) and is_unit(series.unit):
                meanings = ((one.find(unit), one.find(series.unit)) for one in BY_NAME.values())
                if not any(given and given == kept for given, kept in meanings):
                    cause = (
                        f"has the unit {unit}, and the series {name} is kept in {series.unit}. "
                        f"Give its values in {series.unit}"
                    )
                    layout.refuse("value", cause)
