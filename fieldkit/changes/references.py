"""The names by which one record points at another."""

from collections.abc import Callable, Mapping
from typing import Any

from fieldkit.changes.staging import StagedProject
from fieldkit.errors import Fault, InputError
from fieldkit.maintenance.records import Structure
from fieldkit.project.dependents import reference_fields
from fieldkit.project.kinds import KINDS
from fieldkit.project.structure_names import find_by_title
from fieldkit.schema.names import join_names, tidy_name
from fieldkit.schema.record import Field, R, Record
from fieldkit.store.renames import own_name_field


def resolve_references(record: R, staged: StagedProject, create: Callable[[Record], None]) -> R:
    """Return the record with names as the project spells them.

    Unknown ones are created or refused.
    """
    record = staged.job.store.names.apply_renames(record)
    faults: list[Fault] = []
    member, changes = getattr(record, "member", ""), {}

    def spell(spec: Field, name: str) -> str:
        cls = KINDS[spec.refers]
        if found := staged.find_by_name(cls, name, member):
            return str(getattr(found, cls.kind.name_field))
        if cls is Structure and (titled := find_by_title(staged.job.store, name)):
            return titled.structure
        if spec.creates:
            create(cls.of({cls.kind.name_field: name}))
        else:
            faults.append(Fault(spec.name, _unknown(cls, name, member, staged), label=spec.label))
        return name

    for spec in reference_fields(type(record)):
        if (given := getattr(record, spec.name)) and not (faults and spec.refers == "tendons"):
            is_list = spec.type == "names"
            spelt = tuple([spell(spec, one) for one in given]) if is_list else spell(spec, given)
            if spelt != given:
                changes[spec.name] = spelt
    if faults:
        raise InputError(faults)
    own = own_name_field(type(record))
    if own and (known := staged.find_by_name(type(record), getattr(record, own), member)):
        changes[own] = getattr(known, own)
    return record.changed(**changes) if changes else record


def unknown_names(
    cls: type[Record], typed: Mapping[str, Any], staged: StagedProject
) -> list[Fault]:
    """Return a fault for each unknown name in an unreadable row, so that all are told at once."""
    names = {
        spec.name: tidy_name(str(typed.get(spec.name, "")))
        for spec in reference_fields(cls)
        if spec.type == "name"
    }
    if not all(names[name] for name in names.keys() & {"member", cls.kind.scope}):
        return []
    try:
        resolve_references(cls.of(names), staged, create=lambda record: None)
    except InputError as error:
        return error.faults
    return []


def _unknown(cls: type[Record], name: str, member: str, staged: StagedProject) -> str:
    if cls.kind.name == "tendons":
        return f'{member} has no tendon "{name}"'
    known = join_names(
        (getattr(one, cls.kind.name_field) for one in staged.job.store.latest(cls, 7)), 6
    )
    cause = f'unknown {cls.kind.singular} "{name}": add it first'
    return f"{cause}. Known: {known}" if known else cause
