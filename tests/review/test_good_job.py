from tests.benchmarks.good_job import raised, simulate


def test_sound_work_raises_only_the_flags_that_its_scatter_earns(job):
    earned = simulate(job, 300)
    assert earned
    assert raised(job) == earned
