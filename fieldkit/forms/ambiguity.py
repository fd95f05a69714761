"""Text that can be read in two ways until a project setting says which."""

from dataclasses import replace
from typing import NamedTuple

from fieldkit.errors import UnreadableValue
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.parsing import ParseOptions, parse_value
from fieldkit.schema.record import Field
from fieldkit.units.dates import DAY_FIRST, MONTH_FIRST, day_of, parse_date
from fieldkit.units.display import format_significant
from fieldkit.units.numbers import COMMA, POINT
from fieldkit.units.quantities import split_quantity


class Ambiguity(NamedTuple):
    """A setting, and what the text would mean under each of its values."""

    setting: str
    meanings: dict[str, str]


def find_ambiguity(spec: Field, text: str, rules: Rules) -> Ambiguity | None:
    """Return the setting that would make a field's text readable, if that is all it lacks."""
    options = rules.parse_options
    if spec.type not in ("date", "number") or _can_read(spec, text, options):
        return None
    if spec.type == "date":
        orders = (DAY_FIRST, MONTH_FIRST)
        if all(_can_read(spec, text, replace(options, date_order=one)) for one in orders):
            days = {order: day_of(parse_date(text, order)) for order in orders}
            return Ambiguity("date_order", {k: f"{day.day} {day:%B}" for k, day in days.items()})
    elif not rules.settings.decimal_mark:
        try:
            split_quantity(text, options.mark)
        except UnreadableValue:
            return _ambiguous_number(text)
    return None


def _ambiguous_number(text: str) -> Ambiguity | None:
    marks = {"point": POINT, "comma": COMMA}
    try:
        numbers = {name: split_quantity(text, mark)[0] for name, mark in marks.items()}
    except UnreadableValue:
        return None
    return Ambiguity("decimal_mark", {k: format_significant(v, 9) for k, v in numbers.items()})


def _can_read(spec: Field, text: str, options: ParseOptions) -> bool:
    try:
        parse_value(spec, text, options)
    except UnreadableValue:
        return False
    return True
