"""The photos and documents of a member, such as its grouting photos and laboratory reports."""

from fieldkit.maintenance.records import Attachment
from fieldkit.schema.names import same_name
from fieldkit.schema.record import Source


def attachments_of_member(source: Source, member: str, tendon: str = "") -> list[Attachment]:
    """Return a member's attachments, or those of one of its tendons, oldest first."""
    own = (one for one in source.load(Attachment) if one.member and same_name(one.member, member))
    wanted = (one for one in own if not tendon or same_name(one.tendon, tendon))
    return sorted(wanted, key=lambda one: one.order_taken)
