"""The names by which one record points at another."""

from collections.abc import Callable, Mapping
from typing import Any

from fieldkit.changes.staging import StagedProject
from fieldkit.errors import Fault, InputError, UnreadableValue, refuse
from fieldkit.project.dependents import reference_fields
from fieldkit.project.kinds import KINDS
from fieldkit.schema.counted_names import read_counts, write_counts
from fieldkit.schema.names import join_names, name_key, tidy_name
from fieldkit.schema.ranges import expand_names
from fieldkit.schema.record import Field, R, Record
from fieldkit.store.renames import own_name_field


def resolve_references(record: R, staged: StagedProject, create: Callable[[Record], None]) -> R:
    """Return the record with names as the project spells them.

    Unknown ones are created or refused.
    """
    record = staged.job.store.names.apply_renames(_expand_ranges(record, staged))
    faults: list[Fault] = []
    changes: dict[str, Any] = {}

    def spell(spec: Field, name: str) -> str:
        cls = KINDS[spec.refers]
        member = changes.get(spec.within) or getattr(record, spec.within, "")
        if found := staged.find_by_name(cls, name, member):
            return str(getattr(found, cls.kind.name_field))
        if spec.creates:
            within = {"member": member} if cls.kind.named_in_member else {}
            create(cls.of({**within, cls.kind.name_field: name}))
        elif not spec.may_be_unknown:
            faults.append(Fault(spec.name, _unknown(cls, name, member, staged), label=spec.label))
        return name

    for spec in reference_fields(type(record)):
        given = getattr(record, spec.name)
        if not given or (faults and KINDS[spec.refers].kind.named_in_member):
            continue
        spelt: object
        if spec.type == "names":
            spelt = tuple([spell(spec, one) for one in given])
        elif spec.takes_counts and not staged.find_by_name(KINDS[spec.refers], given):
            spelt = write_counts([(spell(spec, name), n) for name, n in read_counts(given)])
            spelt = spelt or spell(spec, given)
        else:
            spelt = spell(spec, given)
        if spelt != given:
            changes[spec.name] = spelt
    if faults:
        raise InputError(faults)
    own = own_name_field(type(record))
    member = getattr(record, "member", "")
    if own and (known := staged.find_by_name(type(record), getattr(record, own), member)):
        changes[own] = getattr(known, own)
    return record.changed(**changes) if changes else record


def _expand_ranges(record: R, staged: StagedProject) -> R:
    """Return the record with each "S1 to S9" spelt out. A name that exists is never a range."""
    for spec in reference_fields(type(record)):
        if not (spec.takes_ranges and getattr(record, spec.name)):
            continue
        names: list[str] = []
        for given in getattr(record, spec.name):
            is_known = staged.find_by_name(KINDS[spec.refers], given)
            try:
                names += [given] if is_known else expand_names(given)
            except UnreadableValue as error:
                raise refuse(spec.name, str(error)) from None
        distinct = {name_key(name): name for name in names}
        record = record.changed(**{spec.name: tuple(distinct.values())})
    return record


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
    if cls.kind.named_in_member:
        return f'{member} has no {cls.kind.singular} "{name}"'
    known = join_names(
        (getattr(one, cls.kind.name_field) for one in staged.job.store.latest(cls, 7)), 6
    )
    cause = f'unknown {cls.kind.singular} "{name}": add it first'
    return f"{cause}. Known: {known}" if known else cause
