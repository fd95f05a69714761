"""Only what cannot be true is refused, beside its field."""

import pytest

from fieldkit.changes.change import Change
from fieldkit.errors import InputError
from fieldkit.project.kinds import KINDS
from fieldkit.schema.parsing import parse
from tests.maintenance.upkeep import act, crack, evaluate, inspect, repair, structure
from tests.review import work
from tests.review.work import break_specimens, cube, dispose, event, grout
from tests.support import add

# The field at fault, and the attempt.
IMPOSSIBLE = [
    ("date", lambda job: break_specimens(job, "30", date="2026-02-28")),
    ("strength", lambda job: break_specimens(job, "")),
    ("strength", lambda job: break_specimens(job, "-3")),
    ("strength", lambda job: break_specimens(job, "4000")),
    ("strength", lambda job: break_specimens(job, "600 kN")),
    ("load", lambda job: break_specimens(job, "", load="60000")),
    ("load", lambda job: break_specimens(job, "30", load="900")),
    ("specimen", lambda job: break_specimens(job, "", load="600", specimen="cube")),
    ("member", lambda job: break_specimens(job, "30", member="G9")),
    (
        "cast",
        lambda job: work.correct(job, work.stored(job, "members", "G1")[0], cast="2026-03-10"),
    ),
    ("points", lambda job: add(job, "concretes", concrete="C", datum_temperature="0")),
    ("cement", lambda job: add(job, "mixes", mix="M", water="42")),
    ("cement", lambda job: add(job, "mixes", mix="M", cement="0", water="42")),
    ("cement", lambda job: grout(job, cement="0")),
    ("grout_temperature", lambda job: grout(job, grout_temperature="320")),
    ("tendon", lambda job: grout(job, "C9")),
    ("mix", lambda job: grout(job, mix="M9")),
    ("mixed", lambda job: grout(job, mixed="2026-03-17 09:00")),
    ("water", lambda job: grout(job, batch="1", water="90")),
    ("date", lambda job: grout(job, batch="1", date="2026-03-16 08:00")),
    ("mixed", lambda job: add(job, "batches", batch="2", date="2026-03-16", mixed="2026-03-17")),
    ("date", lambda job: cube(job, date="2026-03-15")),
    ("slip", lambda job: event(job, "slip")),
    ("slip", lambda job: event(job, "void", slip="3")),
    ("strands", lambda job: event(job, "broken")),
    ("strands", lambda job: event(job, "broken", strands="2")),
    ("wires", lambda job: event(job, "broken", wires="8")),
    ("wires", lambda job: event(job, "void", wires="1")),
    ("tendon", lambda job: event(job, "broken", "", wires="1")),
    (
        "dead_force",
        lambda job: add(
            job,
            "friction",
            member="G1",
            tendon="C1",
            date="2026-03-10",
            live_force="90",
            dead_force="99",
        ),
    ),
    ("member", lambda job: add(job, "releases", member="G1", date="2026-03-10", as_planned="yes")),
    ("member", lambda job: add(job, "releases", member="P1", date="2026-03-10", as_planned="yes")),
    ("casts", lambda job: add(job, "beds", member="Bed 2", length="20", casts="P1")),
    ("casts", lambda job: add(job, "beds", member="Bed 2", length="20", casts="Bed 2")),
    ("member", lambda job: work.approve(job, member="Bed")),
    ("date", lambda job: work.approve(job, "2026-03-09")),
    ("topic", dispose),
    ("reason", lambda job: dispose(job, reason="")),
    ("reading", work.pull),
    ("strand", lambda job: work.pull(job, strand="2")),
    ("crack_width", lambda job: crack(job, "routine", "2021-02-01", "-0.2")),
    ("finding", lambda job: inspect(job, "routine", "2021-02-01", hazard="yes")),
    ("structure", lambda job: inspect(job, "routine", "2021-02-01", structure="Pier")),
    ("inspected", lambda job: evaluate(job, "2021-02-01")),
    ("inspection", lambda job: evaluate(job, "2021-01-10")),
    ("date", lambda job: evaluate(job, "2021-01-10", date="2021-01-09")),
    ("finished", lambda job: repair(job, finished="2021-03-31")),
    ("started", lambda job: repair(job, started=None)),
    ("defects", lambda job: repair(job, defects="spall")),
    ("plan", lambda job: act(job, "usage restriction")),
    ("interval", lambda job: act(job, "intensified inspection")),
    (
        "structures",
        lambda job: add(job, "incidents", incident="fire", date="2021-01-01", structures="Pier"),
    ),
    (
        "file",
        lambda job: add(
            job,
            "attachments",
            structure="Bridge",
            date="2021-01-10",
            file=str(job.path.with_name("none.jpg")),
        ),
    ),
]


def test_impossible_input_is_refused_on_its_field_and_nothing_is_saved(job):
    work.pull(work.girder(work.bed(job)))
    add(job, "batches", batch="1", date=work.GROUTED, water="84", mixed="2026-03-16 09:00")
    crack(structure(job), "routine", "2021-01-10")
    inspect(job, "regular", "2021-01-10")
    before, refused = job.path.read_bytes(), []
    for _, attempt in IMPOSSIBLE:
        with pytest.raises(InputError) as error:
            attempt(job)
        refused.append(error.value.faults[0].field)
    assert refused == [field for field, _ in IMPOSSIBLE]
    assert job.path.read_bytes() == before


@pytest.mark.parametrize(
    ("kind", "typed", "warning"),
    [
        ("strength", {"date": "2199-01-01", "specimen": "cube", "curing": "lab"}, "in the future"),
        ("members", {"member": "G2", "cast": "2199-01-01"}, "in the future"),
        (
            "cubes",
            {"grouted": "2026-03-15", "date": "2026-03-19", "curing": "lab"},
            "no duct grouted",
        ),
    ],
)
def test_what_is_only_doubtful_is_saved_with_a_warning(job, kind, typed, warning):
    work.member(job)
    change = Change(job)
    saved = change.add(
        parse(KINDS[kind], {"member": "G1", "strength": "30"} | typed, job.rules.parse_options)
    )
    change.save()
    assert any(warning in told for told in change.staged.warnings)
    assert saved.id in [one.id for one in work.stored(job, kind)]
