"""A form's text as a record: staged and judged, but not yet saved."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from fieldkit.changes.change import REASON, Change
from fieldkit.changes.shorthand import ShorthandReader, add_typed
from fieldkit.changes.staging import StagedProject
from fieldkit.errors import InputError, UnreadableValue
from fieldkit.project.job import Job
from fieldkit.project.judging import checks_of
from fieldkit.rules.check import Check
from fieldkit.schema.parsing import ParseOptions, format_fields, parse, parse_value, part_key
from fieldkit.schema.record import Field, Fields, Record, Role
from fieldkit.stressing.events import Event
from fieldkit.units.dates import read_time_alone
from fieldkit.units.numbers import normalise_text

# Kinds whose form closes after one record.
_ONCE = ("releases", "finishing", "incidents")
# Each has an alternative under More, or leaves the verdict incomplete if it is blank.
_USUALLY_NEEDED = {
    "tendons": "size jacking_force mu wobble anchor_set segments",
    "jacks": "ram_area calibrated",
    "strength": "strength",
    "concretes": "points",
    "mixes": "cement",
    "grout": "cement water calcium_chloride grout_temperature member_temperature added_water",
}


class PendingRecord(NamedTuple):
    """A record that is staged in a change, so that it can be judged before it is saved."""

    change: Change
    record: Record
    others: int = 0  # The rest of a range.

    def checks(self) -> list[Check]:
        return checks_of(self.change.job, self.record, self.change.staged)


def stage_record(
    job: Job, cls: type[Record], typed: Mapping[str, str], old: Record | None
) -> PendingRecord:
    """Stage a form's text as a new record, or a correction of `old`. Raises InputError."""
    change = Change(job)
    if old:
        record = parse(cls, nest_parts(cls, typed), job.rules.parse_options, change.staged, old)
        return PendingRecord(change, change.correct(old, record, typed.get(REASON, "")))
    reader = ShorthandReader(job.rules.parse_options, change.staged, change.staged.warn)
    first, *others = add_typed(change, reader, cls, nest_parts(cls, typed))
    return PendingRecord(change, first, len(others))


def stage_if_valid(
    job: Job, cls: type[Record], typed: Mapping[str, str], old: Record | None
) -> PendingRecord | None:
    """Stage half-typed text for a live verdict, or return None if it is not valid yet."""
    if any(spec.type == "file" for spec in cls.fields.values()):
        return None
    try:
        return stage_record(job, cls, {**typed, REASON: "being typed"}, old)
    except InputError:
        return None


def field_fault(spec: Field, key: str, text: str, options: ParseOptions) -> str:
    """Return what is wrong with one field's text by itself, or ""."""
    text = text.strip()
    if not text:
        return "is needed" if spec.required and "." not in key else ""
    if spec.sibling or (spec.type == "date" and spec.name != "date" and read_time_alone(text)):
        return ""
    try:
        if not (spec.notation and spec.notation(normalise_text(text), "")):
            parse_value(spec, text, options)
    except UnreadableValue as error:
        return str(error)
    return ""


def nest_parts(cls: type[Fields], typed: Mapping[str, str]) -> dict[str, Any]:
    """Return a form's flat values with each list of parts gathered into rows."""
    values: dict[str, Any] = dict(typed)
    for name, spec in cls.fields.items():
        if spec.part:
            values[name] = [
                {own: typed.get(part_key(name, at, own), "") for own in spec.part.fields}
                for at in range(count_parts(name, typed))
            ]
    return values


def count_parts(name: str, typed: Mapping[str, str]) -> int:
    filled = (key for key, text in typed.items() if key.startswith(f"{name}.") and text.strip())
    return max((int(key.split(".")[1]) + 1 for key in filled), default=0)


def to_form_text(item: Fields, job: Job) -> dict[str, str]:
    """Return the text that a form would hold for a saved record."""
    flat: dict[str, str] = {}
    for name, typed in format_fields(item, job.rules.parse_options, job.store).items():
        if isinstance(typed, list):
            for at, part in enumerate(typed):
                flat |= {part_key(name, at, own): text for own, text in part.items()}
        elif not item.fields[name].hidden:
            flat[name] = typed
    return flat


def find_existing(job: Job, cls: type[Record], typed: Mapping[str, str]) -> Record | None:
    """Return the record that already has the typed names, if there is one."""
    if not cls.kind.key or not all(typed.get(name) for name in cls.kind.key):
        return None
    return StagedProject(job, None).find_by_key(
        cls.of({name: typed[name] for name in cls.kind.key})
    )


def form_repeats(cls: type[Record]) -> bool:
    """Return whether the form stays open for another record once one is saved."""
    return not (cls.kind.key or cls.kind.role is Role.DECISION or cls.kind.name in _ONCE)


def needed_fields(cls: type[Record], typed: Mapping[str, str]) -> set[str]:
    """Return the fields that need a value although they may be blank in some records."""
    if cls is Event:
        return {name for name, _ in Event.of({"event": typed.get("event", "")}).faults()}
    return set(_USUALLY_NEEDED.get(cls.kind.name, "").split())
