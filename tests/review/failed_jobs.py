"""For each kind of record that is judged, a small job in which one such record is bad.

A row is a kind and its columns' text. The tendons are those of `work`: 112 mm passes.
"""

import csv
import io
from typing import NamedTuple

from fieldkit.changes.importing import import_file
from fieldkit.project.kinds import KINDS
from fieldkit.rules.check import FAIL, WATCH


class Row(NamedTuple):
    kind: str
    cells: dict

    def but(self, **cells):
        return Row(self.kind, self.cells | cells)


def row(kind, **cells):
    return Row(kind, cells)


def rule(name, value):
    return row("specification", rule=name, value=value, clause="Spec 1")


def enter(job, *rows):
    """Import rows of one kind as a file. Return whether it was taken."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list({name: 0 for one in rows for name in one.cells}))
    writer.writeheader()
    writer.writerows(one.cells for one in rows)
    path = job.path.with_name(f"{rows[0].kind}.csv")
    path.write_text(text.getvalue(), encoding="utf-8", newline="")
    return not import_file(job, KINDS[rows[0].kind], path).faults


G1, C1 = {"member": "G1"}, {"member": "G1", "tendon": "C1"}
MEMBER = row("members", **G1, cast="2026-03-01", transfer_strength="30", expected_camber="20")
TENDON = row(
    "tendons",
    **C1,
    type="bonded",
    strands="1",
    area="100",
    E="200000",
    fpu="1860",
    jacking_force="120",
    mu="0.15",
    K="0.002",
    anchor_set="6",
    length="20",
)
JACK = row("jacks", jack="J", gauge_unit="kN", calibrated="2026-02-01")
SPECIMEN = row(
    "strength", **G1, date="2026-03-09", specimen="cylinder 150x300", curing="field", strength="33"
)
PULL = row(
    "pulls", **C1, end="A", date="2026-03-10", jack="J", method="mark", gauge="120", reading="112"
)
APPROVAL = row("approvals", **G1, date="2026-03-11", by="Engineer")
AMOUNTS = {"cement": "200", "water": "84", "calcium_chloride": "no"}
WARM = {"grout_temperature": "25", "member_temperature": "20", "added_water": "no"}
BATCH = row("batches", batch="1", date="2026-03-16", **AMOUNTS)
DUCT = row("grout", **C1, date="2026-03-16", batch="1", **WARM)
CUBE = row("cubes", grouted="2026-03-16", date="2026-03-23", curing="field", strength="30")
VOID = row("vents", **C1, date="2026-03-18", place="cap A", found="void")
ANSWER = row("checklists", **G1, item="no voids", answer="yes", date="2026-03-09")
SLIP = row("events", **C1, date="2026-03-11", event="slip", slip="4")
LIFT_OFF = row("liftoffs", **C1, date="2026-03-10", jack="J", gauge="98", losses="0")
FRICTION = row("friction", **C1, date="2026-03-09", live_force="100", dead_force="80")
CAMBER = row("camber", **G1, date="2026-03-11", camber="10")
FROST = row("temperatures", **G1, date="2026-03-17 04:00", temperature="-3")
MIX = row("mixes", mix="M1", basis="trial", **AMOUNTS)
BED = row("beds", member="G1", length="20", cutting_points="Both ends", cutting_sequence="C1")

# G2 and C2 are there to be named by mistake.
PLAN = [JACK, MEMBER, MEMBER.but(member="G2"), TENDON, TENDON.but(member="G2")]
TESTS = [SPECIMEN, SPECIMEN.but(strength="35")]
STRESSED = [*PLAN, *TESTS, PULL]
APPROVED = [*STRESSED, APPROVAL]
GROUTED = [*APPROVED, BATCH, DUCT]


class Case(NamedTuple):
    """A job whose `bad` row raises a flag."""

    before: list
    bad: Row
    topic: str
    holds: str  # The first work that waits for an answer. A watch holds none.
    easing: Row | None  # A change of criteria that would clear it.
    after: list = []  # The rows that follow before the flag shows.
    worse: Row | None = None  # Later evidence that an answer to the first must not cover.
    verdict: int = FAIL

    @property
    def rows(self):
        return [*self.before, self.bad, *self.after]


WETTER = rule("water cement", "0.7")
CASES = {
    "members": Case(
        [JACK],
        MEMBER.but(transfer_strength="40"),
        "strength",
        "approve",
        MEMBER,
        [TENDON, *TESTS, PULL],
    ),
    "tendons": Case(
        [JACK, MEMBER, *TESTS],
        TENDON.but(jacking_force="142"),
        "plan",
        "approve",
        rule("anchorage fpu", "0.8"),
        [PULL.but(gauge="142", reading="133")],
    ),
    "jacks": Case(
        [MEMBER, TENDON, *TESTS],
        JACK.but(calibrated="2025-06-01"),
        "calibration",
        "approve",
        rule("calibration valid", "24 months"),
        [PULL],
    ),
    "strength": Case(
        [*STRESSED, SPECIMEN.but(date="2026-03-12", strength="24")],
        SPECIMEN.but(date="2026-03-12", strength="22"),
        "strength",
        "approve",
        MEMBER.but(transfer_strength="20"),
        worse=SPECIMEN.but(date="2026-03-25", strength="18"),
    ),
    "temperatures": Case(
        GROUTED,
        FROST,
        "grouting",
        "seal",
        rule("member temperature", "-10 C"),
        worse=FROST.but(date="2026-03-25 04:00", temperature="-6"),
    ),
    "checklists": Case(
        [*PLAN, *TESTS, rule("hold before stressing", "yes")]
        + [ANSWER.but(item=item) for item in ("patches strong", "shoring")],
        ANSWER.but(answer="no"),
        "checklist",
        "approve",
        rule("hold before stressing", "no"),
        [PULL],
    ),
    "pulls": Case(
        [*PLAN, *TESTS],
        PULL.but(reading="100"),
        "stressing",
        "approve",
        rule("elongation post tensioned", "15%"),
        worse=PULL.but(date="2026-03-25", reading="80", pull="2", top_up="no"),
    ),
    "events": Case(
        [*STRESSED, rule("slip allowed", "2 mm")],
        SLIP,
        "event",
        "approve",
        rule("slip allowed", "10 mm"),
        worse=SLIP.but(date="2026-03-25", slip="5"),
    ),
    "liftoffs": Case(
        STRESSED,
        LIFT_OFF,
        "lift-off",
        "approve",
        rule("liftoff tolerance", "25%"),
        worse=LIFT_OFF.but(date="2026-03-25", gauge="90"),
    ),
    "friction": Case(
        STRESSED,
        FRICTION,
        "friction test",
        "",
        TENDON.but(K="0.011"),
        worse=FRICTION.but(date="2026-03-25", dead_force="70"),
        verdict=WATCH,
    ),
    "camber": Case(
        [*STRESSED, rule("camber tolerance", "25%")],
        CAMBER,
        "camber",
        "",
        rule("camber tolerance", "60%"),
        worse=CAMBER.but(date="2026-03-25", camber="5"),
        verdict=WATCH,
    ),
    "releases": Case(
        [JACK, MEMBER.but(transfer_strength="40"), BED, *TESTS]
        + [TENDON.but(type="pretensioned", anchor_set="0"), PULL.but(reading="120")],
        row("releases", **G1, date="2026-03-12", as_planned="yes", reason="The crane had come"),
        "release",
        "",
        MEMBER,
    ),
    "finishing": Case(
        [*PLAN, *TESTS],
        row("finishing", **G1, step="cut", date="2026-03-09", reason="In the way"),
        "hold point",
        "",
        None,
    ),
    "mixes": Case(
        APPROVED,
        MIX.but(calcium_chloride="yes"),
        "grouting",
        "seal",
        MIX,
        [BATCH.but(mix="M1"), DUCT],
    ),
    "batches": Case(APPROVED, BATCH.but(water="120"), "grouting", "seal", WETTER, [DUCT]),
    "grout": Case(
        [*APPROVED, BATCH],
        DUCT.but(grout_temperature="38"),
        "grouting",
        "seal",
        rule("grout temperature", "40 C"),
    ),
    "cubes": Case(
        [rule("grout cube strength", "25 MPa"), rule("grout cube age", "7 days"), *GROUTED]
        + [CUBE.but(strength="15"), CUBE.but(strength="16")],
        CUBE.but(strength="14"),
        "grouting",
        "seal",
        rule("grout cube strength", "10 MPa"),
    ),
    "vents": Case(GROUTED, VOID, "grouting", "seal", None, worse=VOID.but(date="2026-03-25")),
}


def fill(job, rows):
    """Import the rows in order, those of one kind together."""
    while rows:
        count = next((at for at, one in enumerate(rows) if one.kind != rows[0].kind), len(rows))
        assert enter(job, *rows[:count]), rows[:count]
        rows = rows[count:]
    return job


def flags_of(job, case, member="G1"):
    """The flags that the case's bad row should raise."""
    flags = job.review(member).flags
    return [one for one in flags if (one.topic, one.verdict) == (case.topic, case.verdict)]
