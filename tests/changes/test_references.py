import pytest

from fieldkit.errors import InputError
from fieldkit.project.dependents import describe_dependents
from fieldkit.project.kinds import KINDS
from tests.support import add

PULL = {"date": "2026-03-12", "method": "mark", "gauge": "35", "reading": "37"}


def test_a_name_is_stored_as_the_project_spells_it(samples):
    saved = add(samples, "pulls", member=" l২", tendon="s4", jack="m20", **PULL)
    assert (saved.member, saved.tendon, saved.jack) == ("L2", "S4", "M20")


def test_each_unknown_name_is_refused_on_its_own_field(samples):
    with pytest.raises(InputError) as refusal:
        add(samples, "pulls", member="L2", tendon="C1", jack="M21", **PULL)
    tendon, jack = refusal.value.faults
    assert (tendon.field, tendon.cause) == ("tendon", 'L2 has no tendon "C1"')
    assert jack.field == "jack" and "M21" in jack.cause and "M20" in jack.cause


def test_a_member_creates_its_unknown_structure(job):
    add(job, "members", member="G1", structure="River Bridge")
    assert job.structure_names() == ["River Bridge"]


def test_what_would_be_left_pointing_at_nothing(samples):
    tendons = {one.tendon: one for one in samples.store.load(KINDS["tendons"], "G1")}
    assert describe_dependents(tendons["C1"], samples.store) == "3 pull readings, 1 grouted duct"
    assert describe_dependents(tendons["C2"], samples.store) == ""
