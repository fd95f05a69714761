"""The records that join the trades: checklists, tests that settle a flag, and finishing."""

from collections.abc import Iterator
from typing import Self

from fieldkit.datafiles import load_data_table
from fieldkit.schema import fields as f
from fieldkit.schema.record import Kind, Record, Role, Source, record
from fieldkit.stressing.pulls import convert_gauge, end_field, gauge_field, jack_field
from fieldkit.units import dimensions as d

CHECKLISTS = load_data_table("checklists")
CHECKLIST_OF = {item: name for name, checklist in CHECKLISTS.items() for item in checklist["items"]}
ANSWERS = {"yes": ("y",), "no": ("n",), "not applicable": ("na", "n/a")}
BEFORE_POUR = "before the pour"
BEFORE_STRESSING = "before stressing"
SEALING = "sealing"
TAILS_CUT = "tails cut"
SEALED = "anchorages sealed"


@record(
    Kind(
        "checklists",
        "Checklist answers",
        "checklist answer",
        Role.CRITERIA,  # A no becomes yes once put right, which excuses no earlier pull.
        scope="member",
        key=("member", "item"),
    )
)
class ChecklistAnswer(Record):
    """One item of a member's checklist."""

    member: str = f.member_name()
    item: str = f.choice(list(CHECKLIST_OF), required=True)
    answer: str = f.choice(ANSWERS, "A no is a flag for the engineer.", required=True)
    date: str = f.event_date()
    by: str = f.person()
    notes: str = f.remarks()


@record(Kind("liftoffs", "Lift-off tests", "lift-off test", Role.EVIDENCE, scope="member"))
class LiftOff(Record):
    """The gauge at which a seated anchorage just lifts."""

    member: str = f.member_name()
    tendon: str = f.tendon_name()
    end: str = end_field()
    date: str = f.event_date()
    jack: str = jack_field()
    gauge: float = gauge_field("At lift-off, in the jack's unit.")
    losses: float | None = f.number(
        d.PERCENT,
        "To this age, from the engineer. If blank, they are calculated.",
        label="losses so far",
        high=50,
    )
    one_strand: bool | None = f.flag("Only one strand was lifted.", folded=True)
    by: str = f.person()
    notes: str = f.remarks()
    given_unit: str = f.given_unit()
    unit_stated: bool | None = f.unit_stated()

    def in_current_unit(self, source: Source) -> Self:
        return convert_gauge(self, source)


@record(Kind("friction", "Friction tests", "friction test", Role.EVIDENCE, scope="member"))
class FrictionTest(Record):
    """The force at the jack, and on a load cell at the dead end."""

    member: str = f.member_name()
    tendon: str = f.tendon_name()
    date: str = f.event_date()
    live_force: float = f.number(
        d.FORCE, "At the jack.", label="live-end force", required=True, low=0.1
    )
    dead_force: float = f.number(
        d.FORCE, "On the load cell.", label="dead-end force", required=True, low=0.01
    )
    by: str = f.person()
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.dead_force > self.live_force:
            yield "dead_force", "cannot be more than the live-end force"


@record(Kind("releases", "Releases", "release", Role.EVIDENCE, scope="member"))
class Release(Record):
    """Cutting a bed's strands, which puts the prestress into its members."""

    member: str = f.name(refers="members", label="bed", required=True)
    date: str = f.event_date()
    as_planned: bool = f.flag("Cut at the planned points, in the planned sequence?", required=True)
    cutting_points: str = f.text("If they differed from the plan.", folded=True)
    cutting_sequence: tuple[str, ...] = f.names("If it differed from the plan.", folded=True)
    by: str = f.person()
    reason: str = f.hold_reason()
    notes: str = f.remarks()


@record(Kind("finishing", "Tails and sealing", "finishing step", Role.EVIDENCE, scope="member"))
class Finishing(Record):
    """A member's tails cut, or its anchorages sealed."""

    member: str = f.member_name()
    group: str = f.group_name("If blank, all the member's tendons.")
    step: str = f.choice(
        {TAILS_CUT: ("cut",), SEALED: ("sealed",)},
        "Both wait for the engineer's approval.",
        required=True,
        sticky=True,
    )
    date: str = f.event_date()
    by: str = f.person()
    reason: str = f.hold_reason()
    notes: str = f.remarks()


@record(
    Kind(
        "verdicts",
        "Verdicts as recorded",
        "verdict",
        Role.BOOKKEEPING,
        scope="member",
        internal=True,
    )
)
class KeptVerdict(Record):
    """The verdict that format 1 stored with a record. It is read, and never written."""

    member: str = f.member_name()
    tendon: str = f.tendon_name(required=False)
    topic: str = f.text()
    basis: str = f.text("A digest of the readings that were judged.")
    verdict: str = f.text()
    expected: float | None = f.number(d.SHORT)
    checks: str = f.text("JSON.")
