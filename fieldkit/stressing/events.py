"""What happens to a tendon's steel after lock-off, or to the concrete behind it."""

from collections.abc import Iterator

from fieldkit.schema import fields as f
from fieldkit.schema.record import Kind, Record, Role, record
from fieldkit.stressing.schedule import Tendon
from fieldkit.units import dimensions as d

SLIP = "slip"
BROKEN = "broken"
REPLACED = "replaced"
DETENSIONED = "detensioned"
_WIRES_IN_A_STRAND = 7


def wires_in_one(tendon: Tendon) -> int:
    """Return the number of wires in one of a tendon's strands. A bar or a wire counts as one."""
    return (tendon.wires_per_strand or _WIRES_IN_A_STRAND) if tendon.steel_form == "strand" else 1


@record(Kind("events", "Events", "event", Role.EVIDENCE, scope="member"))
class Event(Record):
    """What happened to a tendon after lock-off, or to the concrete behind it."""

    member: str = f.member_name()
    tendon: str = f.tendon_name(required=False)
    date: str = f.event_date()
    event: str = f.choice(
        {
            SLIP: (),
            BROKEN: ("broken strand", "broken wire"),
            REPLACED: (),
            DETENSIONED: ("detension", "detensioning", "de-stressed", "let down"),
            "void": (),
            "blow-out": (),
        },
        "Replaced or detensioned steel awaits a pull. A patch must reach strength first.",
        required=True,
        sticky=True,
    )
    slip: float | None = f.number(d.SHORT, "Since lock-off, usually read at 24 hours.", high=1000)
    strands: int | None = f.count(
        "Whole strands, wires or bars. For a slip or detensioning, blank is all.", high=500
    )
    wires: int | None = f.count("Single wires of a strand, broken or replaced.", high=3500)
    by: str = f.person()
    notes: str = f.remarks(folded=False)
    end: str = f.choice(
        {"A": ("end A",), "B": ("end B",)}, "Where it slipped. If blank, the worse.", folded=True
    )

    def faults(self) -> Iterator[tuple[str, str]]:
        counts_steel = self.event in (BROKEN, REPLACED)
        if self.event == SLIP and self.slip is None:
            yield "slip", "is needed: type 0 if there was none"
        if counts_steel and not (self.strands or self.wires):
            yield "strands", "say how many strands or wires"
        if not (self.needs_patch or self.tendon):
            yield "tendon", "is needed"
        if self.slip and self.event != SLIP:
            yield "slip", "needs an event of its own, or it would not be judged"
        if self.wires and not counts_steel:
            yield "wires", "needs a broken or replaced event"
        if self.strands and self.needs_patch:
            yield "strands", "needs a broken or replaced event"

    @property
    def needs_patch(self) -> bool:
        return self.event in ("void", "blow-out")

    @property
    def leaves_slack(self) -> bool:
        return self.event in (REPLACED, DETENSIONED)

    @property
    def changes_steel(self) -> bool:
        return self.leaves_slack or self.event == BROKEN

    def strands_affected(self, tendon: Tendon) -> float:
        """Return how many of the tendon's strands it concerns. A wire is a part of one."""
        counted = (self.strands or 0) + (self.wires or 0) / wires_in_one(tendon)
        return min(counted or tendon.strands, tendon.strands)
