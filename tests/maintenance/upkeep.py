"""A bridge's maintenance records, with usual values that a test can replace."""

from tests.review.work import given, items
from tests.support import add


def structure(job, name="Bridge", inspected="2020-01-15", **typed):
    usual = {
        "category": "A",
        "completed": "2020-01-01",
        "routine_interval": "600",
        "regular_interval": "600",
    }
    add(job, "structures", structure=name, **given(usual | typed))
    if inspected:
        inspect(job, "initial", inspected, structure=name)
    return job


def inspect(job, kind, date, **typed):
    usual = {"structure": "Bridge", "finding": "none"}
    return add(job, "inspections", inspection=kind, date=date, **usual | typed)


def crack(job, kind, date, width="0.2", **typed):
    return inspect(job, kind, date, finding="crack", location="web", crack_width=width, **typed)


def evaluate(job, inspected, decision="none", **typed):
    usual = {"structure": "Bridge", "reason": "Judged", "date": inspected, "by": "Engineer"}
    return add(job, "evaluations", inspected=inspected, decision=decision, **usual | typed)


def act(job, measure, name="Work", **typed):
    return add(job, "actions", structure="Bridge", name=name, measure=measure, **given(typed))


def repair(job, **typed):
    usual = {
        "defects": "crack at web",
        "planned": "2021-03-01",
        "method": "epoxy injection",
        "materials": "Epoxy",
        "tests_planned": "Cores",
        "started": "2021-04-01",
        "finished": "2021-04-10",
        "tests_passed": "yes",
    }
    return act(job, "repair", **usual | typed)


def due(job, day):
    return {item.id: item.due and item.due.isoformat() for item in items(job, day)}
