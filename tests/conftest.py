import gc
import itertools
import shutil
from pathlib import Path
from tempfile import mkdtemp

import pytest

from fieldkit.changes.demo import create_demo
from fieldkit.project.job import Job
from fieldkit.store import database
from tests.support import import_samples


def pytest_collection_finish():
    """Keep the collector off the thousands of collected tests, which took a sixth of the run."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@pytest.fixture(scope="session", autouse=True)
def unflushed():
    """Saves do not wait for the disk. The tests that kill a save run in processes of their own."""
    with pytest.MonkeyPatch.context() as patch:
        as_released = database.FLUSHING
        patch.setattr(database, "FLUSHING", "OFF")
        patch.setattr("os.fsync", lambda descriptor: None)
        yield as_released


@pytest.fixture(scope="session", autouse=True)
def compiled_once():
    """Processes that the tests start keep their bytecode, and do not each compile the program."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
        yield


@pytest.fixture(scope="session")
def built_demo(tmp_path_factory):
    """The demo's file, to be copied and never opened."""
    path = tmp_path_factory.mktemp("demo") / "demo.fieldkit"
    create_demo(path).close()
    return path


@pytest.fixture(scope="session")
def open_demo(built_demo, tmp_path_factory):
    """Opens a new copy of the demo."""
    return lambda: Job.open(Path(shutil.copy(built_demo, tmp_path_factory.mktemp("demo"))))


@pytest.fixture
def tmp_path(tmp_path_factory):
    """As pytest's, which lists every earlier test's folder in order to number the next."""
    return Path(mkdtemp(dir=tmp_path_factory.getbasetemp()))


@pytest.fixture(autouse=True)
def own_home(tmp_path_factory, monkeypatch):
    """Keeps the app's recent files and drafts out of the real user's folder."""
    monkeypatch.setenv("FIELDKIT_HOME", mkdtemp(dir=tmp_path_factory.getbasetemp()))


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


@pytest.fixture(scope="session")
def built_samples(tmp_path_factory):
    """The samples' file, to be copied and never opened."""
    path = tmp_path_factory.mktemp("samples") / "samples.fieldkit"
    import_samples(Job.create(path, {})).close()
    return path


@pytest.fixture
def copied_samples(built_samples, tmp_path):
    """The samples, for a test that does not care which file they were first saved in."""
    with Job.open(Path(shutil.copy(built_samples, tmp_path))) as job:
        yield job


@pytest.fixture
def samples(new_job):
    return import_samples(new_job())
