"""The names by which one record points at another."""

from collections.abc import Callable, Mapping
from typing import Any

from fieldkit.changes.staging import StagedProject
from fieldkit.errors import Fault, InputError
from fieldkit.project.kinds import KINDS
from fieldkit.schema.fields import Field
from fieldkit.schema.names import format_count, join_names, same_name, tidy_name
from fieldkit.schema.record import R, Record, cache_per_class
from fieldkit.schema.source import Source
from fieldkit.store.renames import own_name_field


@cache_per_class
def _references(cls: type[Record]) -> list[Field]:
    """The member comes first, since a tendon is looked for within it."""
    return sorted(
        (spec for spec in cls.fields.values() if spec.refers),
        key=lambda spec: spec.name != "member",
    )


def resolve_references(record: R, staged: StagedProject, create: Callable[[Record], None]) -> R:
    """Each name spelt as the project spells it today. An unknown one is created or refused."""
    record = staged.job.store.names.apply_renames(record)
    member, changes, faults = getattr(record, "member", ""), {}, list[Fault]()
    for spec in _references(type(record)):
        given, cls = getattr(record, spec.name), KINDS[spec.refers]
        if not given or (spec.refers == "tendons" and faults):
            continue
        spelt = []
        for name in given if isinstance(given, tuple) else (given,):
            found = staged.find_by_name(cls, name, member)
            if not found and spec.creates:
                create(cls.of({cls.kind.name_field: name}))
            elif not found:
                faults.append(
                    Fault(spec.name, _unknown(cls, name, member, staged), label=spec.label)
                )
            spelt.append(getattr(found, cls.kind.name_field) if found else name)
        changes[spec.name] = tuple(spelt) if isinstance(given, tuple) else spelt[0]
    if faults:
        raise InputError(faults)
    own = own_name_field(type(record))
    if own and (known := staged.find_by_name(type(record), getattr(record, own), member)):
        changes[own] = getattr(known, own)
    return record.changed(**changes)


def unknown_names(
    cls: type[Record], typed: Mapping[str, Any], staged: StagedProject
) -> list[Fault]:
    """For a row that cannot be read, so that all its faults are told at once."""
    names = {
        spec.name: tidy_name(str(typed.get(spec.name, "")))
        for spec in _references(cls)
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


def describe_dependents(record: Record, source: Source) -> str:
    """The records that would be left pointing at nothing if this one were voided."""
    cls, member = type(record), getattr(record, "member", "")
    is_tendon = cls.kind.name == "tendons"
    if not any(
        spec.refers == cls.kind.name for other in KINDS.values() for spec in _references(other)
    ):
        return ""
    name = getattr(record, cls.kind.name_field)
    if not is_tendon and len(source.load(cls, name)) > 1:
        return ""  # A jack's other calibrations remain.
    found = []
    for other in KINDS.values():
        for spec in (spec for spec in _references(other) if spec.refers == cls.kind.name):
            scope = member if is_tendon else name if spec.name == other.kind.scope else None
            values = (getattr(one, spec.name) for one in source.load(other, scope))
            names = (
                named
                for value in values
                for named in (value if isinstance(value, tuple) else (value,))
            )
            if count := sum(same_name(named, name) for named in names):
                found.append(format_count(count, other.kind.singular, other.kind.title.lower()))
    return ", ".join(found)
