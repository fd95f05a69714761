"""Which records point at another by name."""

from collections.abc import Sequence

from fieldkit.maintenance.records import Attachment
from fieldkit.project.kinds import KINDS
from fieldkit.project.member_attachments import attachments_of_member
from fieldkit.schema.names import format_count, same_name
from fieldkit.schema.record import Field, Record, Source, cache_per_class


@cache_per_class
def reference_fields(cls: type[Record]) -> list[Field]:
    """Return the fields that name other records.

    The member comes first, since a tendon is looked for within it.
    """
    return sorted(
        (spec for spec in cls.fields.values() if spec.refers),
        key=lambda spec: spec.name != "member",
    )


def describe_dependents(record: Record, source: Source) -> str:
    """Describe the records that would point at nothing if this one were voided."""
    kind = record.kind
    references = [
        (other, spec)
        for other in KINDS.values()
        for spec in reference_fields(other)
        if spec.refers == kind.name and not spec.may_be_unknown
    ]
    if not references:
        return ""
    name = getattr(record, kind.name_field)
    if not kind.named_in_member and len(source.load(type(record), name)) > 1:
        return ""  # A jack's other calibrations remain.
    found = []
    for other, spec in references:
        count = 0
        for user in _possible_users(record, other, spec, source):
            count += sum(same_name(one, name) for one in spec.names_in(getattr(user, spec.name)))
        if count:
            found.append(format_count(count, other.kind.singular, other.kind.title.lower()))
    return ", ".join(found)


def _possible_users(
    record: Record, other: type[Record], spec: Field, source: Source
) -> Sequence[Record]:
    """Return the records of another kind that might name this one in a field."""
    if record.kind.named_in_member:
        member = getattr(record, "member", "")
        if other is Attachment:  # It is not fetched by its member.
            return attachments_of_member(source, member)
        return source.load(other, member)
    if spec.name == other.kind.scope:
        return source.load(other, getattr(record, record.kind.name_field))
    return source.load(other)
