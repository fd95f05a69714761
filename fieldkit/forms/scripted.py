"""What a script does in place of a form: adding, correcting and voiding one record by its id."""

import math
import re
from collections.abc import Mapping
from typing import Any

from fieldkit.changes.change import REASON, Change
from fieldkit.errors import Fault, FieldkitError, InputError, refuse
from fieldkit.forms.pending_record import PendingRecord, stage_record, to_form_text
from fieldkit.project.job import Job
from fieldkit.project.kinds import ANSWERED_BY_VOIDING, KINDS, STORED
from fieldkit.schema.parsing import part_key
from fieldkit.schema.record import Field, Fields, Record
from fieldkit.store.rows import column_name
from fieldkit.units.display import format_significant
from fieldkit.units.numbers import COMMA, POINT

_UNIT_IN_NAME = re.compile(r"(.*?)\s*\(([^()]*)\)")


def add_record(job: Job, cls: type[Record], values: Mapping[str, Any]) -> PendingRecord:
    """Save a new record from its columns' names and their text."""
    return _save(stage_record(job, cls, _as_form_text(job, cls, values), None))


def correct_record(job: Job, id: str, values: Mapping[str, Any], reason: str) -> PendingRecord:
    """Save a correction that changes only the columns given. A blank empties its column."""
    old = find_standing(job, id)
    if type(old) not in KINDS.values():
        raise FieldkitError(f"A {old.kind.singular} cannot be corrected.")
    typed = to_form_text(old, job)
    for name in (name for name in values if name in old.fields and old.fields[name].part):
        typed = {key: text for key, text in typed.items() if not key.startswith(f"{name}.")}
    typed |= _as_form_text(job, type(old), values)
    return _save(stage_record(job, type(old), {**typed, REASON: reason}, old))


def void_record(job: Job, id: str, reason: str) -> None:
    record = find_standing(job, id)
    if type(record) not in (*KINDS.values(), *ANSWERED_BY_VOIDING):
        raise FieldkitError(f"A {record.kind.singular} cannot be voided.")
    change = Change(job)
    change.void([record], reason)
    change.save()


def find_standing(job: Job, id: str) -> Record:
    """Return the record with this id. Raise FieldkitError unless that version stands."""
    job.reload_if_changed()
    for cls in STORED:
        for (scope,) in job.store.query(
            f"SELECT scope FROM {cls.kind.name} WHERE id = ?", [str(id)]
        ):
            standing = job.store.load(cls, scope if cls.kind.scope else None)
            if found := next((one for one in standing if one.id == id), None):
                return found
            raise FieldkitError(f"The {cls.kind.singular} {id} has been corrected or voided since.")
    raise FieldkitError(f'No record has the id "{id}".')


def _save(pending: PendingRecord) -> PendingRecord:
    pending.change.save()
    return pending


def _as_form_text(job: Job, cls: type[Fields], values: Mapping[str, Any]) -> dict[str, str]:
    """Return values under a form's keys. A table, such as `segments`, is a list of such dicts."""
    typed: dict[str, str] = {}
    for column, value in values.items():
        key, spec, unit = _find_column(cls, str(column))
        if spec.part and isinstance(value, list | tuple):
            for row, cells in enumerate(value):
                for name, text in _as_form_text(job, spec.part, cells).items():
                    typed[part_key(key, row, name)] = text
        elif spec.part and value:
            raise refuse(key, "is a table: give a list with a dict for each row")
        else:
            typed[key] = _as_text(job, value, unit)
    return typed


def _as_text(job: Job, value: Any, unit: str) -> str:
    """Return a script's value as it would be typed in this project, with a unit if given."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return ", ".join(_as_text(job, item, "") for item in value)
    text = str(value).strip()
    if isinstance(value, int | float):
        text = format_significant(value, 12) if math.isfinite(value) else text
        text = text.replace(POINT, COMMA) if job.rules.parse_options.mark == COMMA else text
    return f"{text} {unit}" if unit and text[-1:].isdigit() else text


def _find_column(cls: type[Fields], column: str) -> tuple[str, Field, str]:
    """Return the form's key, the field and the unit that a column's name stands for."""
    own = [
        (name, spec) for name, spec in {**cls.fields, **cls.shorthand}.items() if not spec.hidden
    ]
    of_first_rows = [
        (part_key(name, 0, inner), part_spec)
        for name, spec in own
        for inner, part_spec in (spec.part.fields.items() if spec.part else ())
    ]
    with_unit = _UNIT_IN_NAME.fullmatch(column.strip())
    name, unit = with_unit.groups() if with_unit else (column, "")
    wanted = _spelling(name)
    for key, spec in (*own, *of_first_rows):
        if wanted in (_spelling(spec.name), _spelling(spec.label)):
            return key, spec, unit
        if spec.dimension and wanted == _spelling(column_name(spec)):
            return key, spec, spec.dimension.base
    for key, spec in (*own, *of_first_rows):
        if wanted and wanted in map(_spelling, spec.aliases.split(",")):
            return key, spec, unit
    known = ", ".join(spec.label for _, spec in own)
    raise InputError([Fault(column, f"is not a column. They are: {known}", label=column)])


def _spelling(name: str) -> str:
    return re.sub(r"[\s_-]+", " ", name).strip().casefold()
