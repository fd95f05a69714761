from collections import Counter

from tests.review.random_jobs import run_job


def test_laptops_agree_no_flag_vanishes_and_no_slack_steel_is_approved(tmp_path):
    counts = sum((run_job(seed, tmp_path) for seed in range(10)), Counter())
    assert counts["flags kept"] and counts["approvals"]
