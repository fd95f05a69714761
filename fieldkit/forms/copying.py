"""One tendon copied into a numbered run, or into another member."""

import re
from collections.abc import Iterator

from fieldkit.changes.change import Change
from fieldkit.errors import refuse
from fieldkit.project.job import Job
from fieldkit.schema import fields as f
from fieldkit.schema.ranges import LONGEST_RUN, count_between
from fieldkit.schema.record import Fields, declare_fields
from fieldkit.stressing.schedule import Tendon

_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})([^0-9]*)")


def _letters(numbered: re.Match[str]) -> str:
    return (numbered[1] + numbered[3]).casefold()


@declare_fields
class CopyRequest(Fields):
    """The member and the run of names that a tendon is copied to."""

    member: str = f.member_name(creates=True)
    first: str = f.name("The first copy's name, such as S2.", required=True)
    last: str = f.name("Such as S40, or just 40. If blank, one copy.")

    def faults(self) -> Iterator[tuple[str, str]]:
        if not self.last:
            return
        first = _NUMBERED.fullmatch(self.first)
        last = _NUMBERED.fullmatch(self.last)
        if not first:
            yield "first", "needs a number to count from, such as S2"
        elif not last or _letters(last) not in ("", _letters(first)):
            yield "last", f"must differ from {self.first} only in its number"
        elif not 0 <= int(last[2]) - int(first[2]) < LONGEST_RUN:
            yield "last", f"must come after {self.first}, by fewer than {LONGEST_RUN:,}"

    @property
    def names(self) -> list[str]:
        return count_between(self.first, self.last) or [self.first]


def next_name(name: str) -> str:
    found = _NUMBERED.fullmatch(name)
    return f"{found[1]}{int(found[2]) + 1:0{len(found[2])}}{found[3]}" if found else ""


def copy_tendon(job: Job, tendon: Tendon, run: CopyRequest) -> list[str]:
    """Save the copies and return their names. The original is skipped if it is in the run."""
    change = Change(job)
    made = list[str]()
    for name in run.names:
        copy = Tendon.of({**tendon.values(), "member": run.member, "tendon": name})
        if copy.key() == tendon.key():
            continue
        if change.staged.find_by_key(copy):
            raise refuse("first", f"{run.member} already has a tendon {name}")
        made.append(name)
        if tendon.order:
            first, *later = (turn + len(made) for turn in tendon.turns)
            copy = copy.changed(order=first, later_turns=", ".join(map(str, later)))
        change.add(copy)
    if not made:
        raise refuse("first", "is the tendon being copied")
    change.save()
    return made
