"""A small job's work, step by step, with usual values that a test can replace.

Every tendon is straight and 20 m long, at 120 kN on each 100 mm² strand with E = 200 GPa and
K = 0.002/m. It draws 120 / 20000 × (1 − exp(−0.04)) / 0.002 m = 117.6 mm, or 111.6 mm after a
6 mm set. The jack is a load cell, so its gauge is the force.
"""

from datetime import date

from fieldkit.changes.change import Change
from fieldkit.project.kinds import KINDS
from fieldkit.project.status import status
from fieldkit.review.gate import Work
from fieldkit.review.records import CHECKLISTS
from fieldkit.rules.settings import parse_settings
from fieldkit.schema.parsing import format_fields, parse
from fieldkit.units.dates import day_text
from tests.support import add

CAST, TESTED, PULLED, APPROVED, GROUTED = (f"2026-03-{day}" for day in "01 09 10 11 16".split())
GOOD, WATCHED, SHORT = "112 mm", "105 mm", "100 mm"  # +0.3%, −5.9% and −10.4%.


def given(typed):
    return {name: value for name, value in typed.items() if value is not None}


def member(job, name="G1", **typed):
    usual = {"cast": CAST, "specified_transfer_strength": "30 MPa"}
    return add(job, "members", member=name, **given(usual | typed))


def tendon(job, name="C1", member="G1", **typed):
    usual = {
        "type": "bonded",
        "strands": "1",
        "area": "100 mm2",
        "modulus": "200 GPa",
        "fpu": "1860 MPa",
        "jacking_force": f"{120 * int(typed.get('strands', 1))} kN",
        "mu": "0.15",
        "wobble": "0.002 /m",
        "anchor_set": "6 mm",
        "segments": [{"length": "20 m"}],
    }
    return add(job, "tendons", member=member, tendon=name, **given(usual | typed))


def jack(job, **typed):
    usual = {"jack": "J", "gauge_unit": "kN", "calibrated": "2026-02-01"}
    return add(job, "jacks", **given(usual | typed))


def break_specimens(job, *strengths, member="G1", **typed):
    usual = {"date": TESTED, "specimen": "cylinder 150x300", "curing": "field"}
    return [add(job, "strength", member=member, strength=one, **usual | typed) for one in strengths]


def girder(job, *tendons, strong=True, **typed):
    """Cast, with a calibrated jack, and ready to stress."""
    member(job)
    jack(job)
    for name in tendons or ["C1"]:
        tendon(job, name, **typed)
    if strong:
        break_specimens(job, "33 MPa", "35 MPa")
    return job


def pull(job, name="C1", reading=GOOD, member="G1", **typed):
    usual = {"date": PULLED, "jack": "J", "method": "mark", "gauge": "120", "reading": reading}
    return add(job, "pulls", member=member, tendon=name, **given(usual | typed))


def approve(job, date=APPROVED, member="G1"):
    return add(job, "approvals", member=member, date=date, by="Engineer")


def approved_girder(job, *tendons, **typed):
    girder(job, *tendons, **typed)
    for name in tendons or ["C1"]:
        pull(job, name, gauge=str(120 * int(typed.get("strands", 1))))
    approve(job)
    return job


def dispose(job, tendon="C1", topic="stressing", decision="accept", member="G1", **typed):
    usual = {"cause": "friction", "reason": "Checked", "by": "Engineer"}
    of_topic = job.review(member).flags_on(tendon, topic)
    usual["date"] = max([APPROVED, *(day_text(flag.last_reading) for flag in of_topic[:1])])
    place = {"member": member, "tendon": tendon, "topic": topic}
    return add(job, "dispositions", decision=decision, **place, **usual | typed)


def grout(job, name="C1", member="G1", **typed):
    usual = {
        "date": GROUTED,
        "cement": "200 kg",
        "water": "84 L",
        "grout_temperature": "25 C",
        "member_temperature": "20 C",
        "calcium_chloride": "no",
        "added_water": "no",
    }
    return add(job, "grout", member=member, tendon=name, **given(usual | typed))


def cube(job, strength="20 MPa", **typed):
    usual = {"grouted": GROUTED, "date": "2026-03-19", "curing": "field"}
    return add(job, "cubes", strength=strength, **usual | typed)


def finish(job, step, date, member="G1"):
    return add(job, "finishing", member=member, step=step, date=date)


def event(job, what, tendon="C1", date="2026-03-12", **typed):
    return add(job, "events", member="G1", tendon=tendon, event=what, date=date, **typed)


def answer_checklist(job, name, date, no=()):
    return {
        item: add(
            job,
            "checklists",
            member="G1",
            item=item,
            answer="no" if item in no else "yes",
            date=date,
        )
        for item in CHECKLISTS[name]["items"]
    }


def bed(job, casts=("P1", "P2"), **typed):
    """Two 20 m strands. With no seating each draws 120 / 20000 × 20 m = 120 mm."""
    usual = {"length": "20 m", "cutting_points": "Both ends", "cutting_sequence": "T1, T2"}
    add(job, "beds", member="Bed", casts=", ".join(casts), **given(usual | typed))
    jack(job)
    for name in ("T1", "T2"):
        tendon(
            job,
            name,
            "Bed",
            type="pretensioned",
            segments=None,
            mu=None,
            wobble=None,
            anchor_set=None,
        )
    return job


def correct(job, record, why="A typing slip", **typed):
    change, options = Change(job), job.rules.parse_options
    text = format_fields(record, options, job.store) | typed
    made = change.correct(record, parse(type(record), text, options, change.staged, record), why)
    change.save()
    return made


def void(job, record):
    change = Change(job)
    change.void([record], "Entered in error")
    change.save()


def stored(job, kind, scope=None):
    return list(job.store.load(KINDS[kind], scope))


def set_settings(job, **typed):
    change, before, options = Change(job), job.rules.settings, job.rules.parse_options
    change.set_settings(parse_settings(format_fields(before, options) | typed, options, before))
    change.save()


def override(job, limit, value):
    return add(job, "overrides", limit=limit, value=value, reason="Spec 5.2")


def verdicts(checks):
    return {check.id: check.verdict.word for check in checks}


def pull_checks(job, name="C1", member="G1"):
    file = job.review(member).file
    return {check.id: check for check in file.stressing(file.tendon(name)).governing.checks}


def duct(job, name="C1", member="G1"):
    review = job.review(member)
    return review.work.grouting_result(review.file.tendon(name))


def flags(job, member="G1"):
    """(topic, tendons, verdict, state) of each."""
    review = job.review(member)
    return sorted(
        (f.topic, " ".join(f.tendons), f.verdict.word, review.state(f)) for f in review.flags
    )


def items(job, day="2026-03-20", id=""):
    return [item for item in status(job, date.fromisoformat(day)) if id in ("", item.id)]


def item_ids(job, day="2026-03-20"):
    return sorted({item.id for item in items(job, day)})


def gate(job, work="stress", member="G1"):
    """The worst of the gate's checks."""
    return max(job.review(member).clearance(Work(work)), key=lambda check: check.verdict)
