import pytest

from fieldkit.project.job import Job
from tests.support import import_samples
from tests.workbook.reading import exported


@pytest.fixture(scope="session")
def sample_book(tmp_path_factory):
    with Job.create(
        tmp_path_factory.mktemp("book") / "samples.fieldkit", {"name": "Bypass"}
    ) as job:
        return exported(import_samples(job))


@pytest.fixture
def samples(copied_samples):
    return copied_samples
