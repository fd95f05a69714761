"""Which records point at another by name."""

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
    cls = type(record)
    member = getattr(record, "member", "")
    is_in_member = bool(cls.kind.named_in_member)
    if not any(
        spec.refers == cls.kind.name for other in KINDS.values() for spec in reference_fields(other)
    ):
        return ""
    name = getattr(record, cls.kind.name_field)
    if not is_in_member and len(source.load(cls, name)) > 1:
        return ""  # A jack's other calibrations remain.
    found = []
    for other in KINDS.values():
        for spec in (spec for spec in reference_fields(other) if spec.refers == cls.kind.name):
            if spec.may_be_unknown:
                continue
            scope = member if is_in_member else name if spec.name == other.kind.scope else None
            is_photo = is_in_member and other is Attachment  # It is not fetched by its member.
            users = attachments_of_member(source, member) if is_photo else source.load(other, scope)
            values = (getattr(one, spec.name) for one in users)
            names = (named for value in values for named in spec.names_in(value))
            if count := sum(same_name(named, name) for named in names):
                found.append(format_count(count, other.kind.singular, other.kind.title.lower()))
    return ", ".join(found)
