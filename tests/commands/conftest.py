import shutil

import pytest
from click.testing import CliRunner

from fieldkit.project.job import Job
from tests.support import SAMPLES, import_samples
from tui.commands import main


@pytest.fixture(scope="session")
def site_folder(tmp_path_factory):
    folder = shutil.copytree(SAMPLES, tmp_path_factory.mktemp("site") / "site")
    import_samples(Job.create(folder / "bridge.fieldkit", {})).close()
    return folder


@pytest.fixture
def run(site_folder, tmp_path, monkeypatch):
    """Runs a command in a folder that has the sample files, and bridge.fieldkit made of them."""
    monkeypatch.chdir(shutil.copytree(site_folder, tmp_path / "site"))

    def running(command, *words, code=0):
        result = CliRunner().invoke(main, [*command.split(), *words], catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return running
