import random

import pytest

from tests.store.killing import Trial, lay_out
from tests.store.victim import WORK


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return lay_out(tmp_path_factory.mktemp("kills") / "site", tendons=30)


@pytest.mark.parametrize("work", WORK)
def test_a_kill_leaves_all_or_nothing(site, work):
    """Trial.kill makes the assertions. tests/benchmarks/kills.py does this many times."""
    Trial(work, site).kill(random.Random(1), while_writing=True)
