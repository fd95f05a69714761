"""The one relation from tendons to the concrete that they stress, and to the steel before them.

A tendon stresses its own member, unless it is a bed's strand or says what it runs `through`. The
member that lists the tendon is its holder, and each member that it stresses is one of its pours.
"""

from collections.abc import Iterator, Sequence

from fieldkit.schema import fields as f
from fieldkit.schema.names import name_key, natural_order, same_name
from fieldkit.schema.record import Kind, Record, Role, Source, fingerprint, record
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.schedule import Tendon


@record(Kind("links", "Links", "link", Role.BOOKKEEPING, scope="member", internal=True))
class MemberLink(Record):
    """An index of the members that have named one another in their tendons. It is never undone."""

    member: str = f.member_name()
    other: str = f.name(refers="members")
    named_by_other: bool | None = f.flag("The tendon is the other member's.")


def links_of(tendon: Tendon) -> Iterator[MemberLink]:
    """Yield the links that let a tendon's member and the members that it names find each other."""
    for named in filter(None, (*tendon.through, tendon.continues)):
        if not same_name(named, tendon.member):
            yield _make_link(tendon.member, named, None)
            yield _make_link(named, tendon.member, True)


def _make_link(member: str, other: str, named_by_other: bool | None) -> MemberLink:
    id = fingerprint(MemberLink.kind.name, name_key(member), name_key(other), named_by_other)
    link = MemberLink(member=member, other=other, named_by_other=named_by_other)
    return link.changed(id=id, root=id)


def pour_names(tendon: Tendon, bed: Bed | None) -> Sequence[str]:
    """Return the members whose concrete a tendon stresses. `bed` is its member's, if any."""
    return tendon.through or (bed.casts if bed else ()) or (tendon.member,)


def possible_beds(source: Source, member: str) -> list[str]:
    """Return the beds that a member is cast on, or once was."""
    beds = source.versions(Bed)
    return sorted({bed.member for bed in beds if any(same_name(one, member) for one in bed.casts)})


def possible_holders(source: Source, member: str) -> list[str]:
    """Return the other members whose tendons stress this one or continue its own, or once did."""
    linked = (link.other for link in source.load(MemberLink, member) if link.named_by_other)
    names = {name_key(name): name for name in (*possible_beds(source, member), *linked)}
    names.pop(name_key(member), None)
    return sorted(names.values(), key=natural_order)


def related_members(source: Source, member: str) -> list[str]:
    """Return the keys of the member and of all whose records have ever borne on its own."""
    named = (link.other for link in source.load(MemberLink, member) if not link.named_by_other)
    related = set(map(name_key, (member, *named)))
    for bed in source.versions(Bed):
        together = set(map(name_key, (bed.member, *bed.casts)))
        if name_key(member) in together:
            related |= together
    return sorted(related)
