"""The one relation from tendons to the concrete that they stress.

A tendon stresses its own member, unless it is a bed's strand. The member that lists the tendon is
its holder, and each member whose concrete it stresses is one of its pours.
"""

from collections.abc import Sequence

from fieldkit.schema.names import name_key, same_name
from fieldkit.schema.record import Source
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.schedule import Tendon


def pour_names(tendon: Tendon, bed: Bed | None) -> Sequence[str]:
    """Return the members whose concrete a tendon stresses. `bed` is its member's, if any."""
    return (bed.casts if bed else ()) or (tendon.member,)


def possible_beds(source: Source, member: str) -> list[str]:
    """Return the beds that a member is cast on, or once was."""
    beds = source.versions(Bed)
    return sorted({bed.member for bed in beds if any(same_name(one, member) for one in bed.casts)})


def possible_holders(source: Source, member: str) -> list[str]:
    """Return the other members whose tendons stress this one, or once did."""
    return [name for name in possible_beds(source, member) if not same_name(name, member)]


def related_members(source: Source, member: str) -> list[str]:
    """Return the keys of the member and of all whose records have ever borne on its own."""
    related = {name_key(member)}
    for bed in source.versions(Bed):
        together = set(map(name_key, (bed.member, *bed.casts)))
        if name_key(member) in together:
            related |= together
    return sorted(related)
