import itertools

import pytest

from fieldkit.project.job import Job
from tests.support import import_samples


@pytest.fixture(autouse=True)
def own_home(tmp_path_factory, monkeypatch):
    """Keeps the app's recent files and drafts out of the real user's folder."""
    monkeypatch.setenv("FIELDKIT_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture
def new_job(tmp_path):
    """Makes empty projects. Its arguments are settings, as typed."""
    jobs, numbers = [], itertools.count(1)

    def make(**settings):
        jobs.append(Job.create(tmp_path / f"job{next(numbers)}.fieldkit", settings))
        return jobs[-1]

    yield make
    for made in jobs:
        made.close()


@pytest.fixture
def job(new_job):
    return new_job()


@pytest.fixture
def samples(new_job):
    return import_samples(new_job())
