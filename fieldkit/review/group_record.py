"""What one approval covers: a group's tendons, and the flags that bear on them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fieldkit.review.decision_records import Approval
from fieldkit.review.flags import Flag
from fieldkit.review.member_file import MemberFile
from fieldkit.schema.names import name_key
from fieldkit.schema.record import fingerprint
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon


class GroupRecord(NamedTuple):
    """One group's stressing record. A member with no groups has one, with no name."""

    name: str
    tendons: Sequence[Tendon]
    flags: Sequence[Flag]
    approvals: Sequence[Approval]  # All that name it or the whole member, oldest first.
    basis: str  # A digest of what there is to approve, or "" while there is no approval.
    approval: Approval | None  # The one that stands today.

    @property
    def key(self) -> str:
        return name_key(self.name)


def digest_record(file: MemberFile, tendons: Sequence[Tendon], flags: Iterable[Flag]) -> str:
    """Return a digest of these tendons' readings, targets and flags, but not of their names.

    A query is left out: it holds an approval only while it is open. Stored approvals have this
    digest, so its form must not change.
    """
    pulls = []
    for stressing in filter(None, map(file.stressing, tendons)):
        tendon = stressing.tendon
        done = stressing.governing
        readings = sorted(reading.id for reading in file.of_tendon(Reading, tendon.tendon))
        forces = (
            force for one in done.outcomes for force in (one.jacked.force, one.jacked.required)
        )
        figures = [f"{figure or 0:.1f}" for figure in (done.expected, done.at_required, *forces)]
        pulls.append((readings, tendon.type, tendon.strands, figures))
    tokens = {token for flag in flags if not flag.query for token in flag.tokens}
    return fingerprint(len(tendons), sorted(pulls), sorted(tokens))
