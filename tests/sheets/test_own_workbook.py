"""A workbook that the program wrote is read back, tables and all."""

import pytest

from fieldkit.changes.importing import import_file
from fieldkit.export import export
from fieldkit.project.kinds import KINDS
from fieldkit.schema.record import content
from tests.review import work
from tests.support import import_text

JACKS = """jack,gauge unit,ram area (cm2),calibrated,point,gauge,force (kN)
J1,bar,300,2026-01-05,1,100,290
J1,bar,300,2026-01-05,2,300,880
J1,bar,300,2026-01-05,3,500,1470
J2,psi,,2026-01-05,1,1000,50
J2,psi,,2026-01-05,2,5000,255
J1,bar,300,2026-06-05,1,100,291
J1,bar,300,2026-06-05,2,500,1475
J3,MPa,40,2026-01-05,,,
"""


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize("kind", ["jacks", "tendons"])
def test_records_come_back_with_their_parts(new_job, tmp_path, kind, units):
    job, other = new_job(units=units), new_job()
    import_text(job, "jacks", JACKS)
    work.tendon(job, segments=[{"length": "8 m", "angle": "0.1"}, {"length": "12 m"}])
    work.tendon(job, "C2")
    export(job, tmp_path / "all.xlsx")
    result = import_file(other, KINDS[kind], tmp_path / "all.xlsx")
    assert result.faults == []
    assert not [note for note in result.notes if note.startswith("Warning")]
    before, after = (sorted(work.stored(one, kind), key=repr) for one in (job, other))
    assert [one.describe() for one in after] == [one.describe() for one in before]
    for first, second in zip(before, after, strict=True):
        assert content(first).keys() == content(second).keys()
        if kind == "jacks":
            assert second.force(400) == pytest.approx(first.force(400), rel=1e-6)
        else:
            assert (second.length, second.total_angle) == pytest.approx((20, first.total_angle))
