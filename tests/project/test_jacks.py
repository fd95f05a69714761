import pytest

from fieldkit.project.jacks import current_jacks, jack_and_method
from tests.support import add, import_samples


@pytest.fixture
def scheduled(job):
    return import_samples(job, ("tendons", "jacks"))


def suggested(job, member, tendon):
    file = job.review(member).file
    jack, method = jack_and_method(file, file.plan(file.tendon(tendon)))
    return jack and jack.jack, method


def pull(job, tendon, jack, date):
    typed = {"member": "G1", "end": "A", "method": "mark", "gauge": "340", "reading": "260"}
    add(job, "pulls", tendon=tendon, jack=jack, date=date, **typed)


def test_only_the_latest_calibration_of_each_jack_is_current(scheduled):
    add(scheduled, "jacks", jack="M20", gauge_unit="MPa", ram_area="41", calibrated="2026-01-01")
    jacks = [(jack.jack, jack.ram_area) for jack in current_jacks(scheduled.store)]
    assert jacks == [("J250", 500), ("J251", 500), ("M20", 40)]


def test_before_any_pull_a_jack_of_the_right_size_is_suggested(scheduled):
    assert suggested(scheduled, "G1", "C1") == ("J250", "ram")
    assert suggested(scheduled, "L2", "S1") == ("M20", "mark")


def test_with_no_jack_there_is_no_suggestion(job):
    assert suggested(import_samples(job, ("tendons",)), "G1", "C1") == (None, "ram")


def test_a_tendon_keeps_its_own_jack_and_the_next_takes_the_members_latest(scheduled):
    pull(scheduled, "C1", "J251", "2026-03-11")
    pull(scheduled, "C2", "J250", "2026-03-10")
    assert suggested(scheduled, "G1", "C2") == ("J250", "mark")
    assert suggested(scheduled, "G1", "C4") == ("J251", "mark")
