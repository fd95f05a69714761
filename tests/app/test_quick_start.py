"""The manual's quick start works in an empty folder, exactly as its page gives it."""

import fieldkit
from tests.app.driving import using
from tests.app.manual import follow_quick_start


async def test_the_quick_start_ends_in_an_approved_record(tmp_path):
    async with using() as user:
        await follow_quick_start(user)

    with fieldkit.Project(tmp_path / "depot.fieldkit") as project:
        assert [pull["verdict"] for pull in project.report("pulls")] == ["pass", "pass", "watch"]
        assert [item["id"] for item in project.status()] == ["tails_uncut"]
    assert (tmp_path / "depot-L1-record.pdf").read_bytes().startswith(b"%PDF")
