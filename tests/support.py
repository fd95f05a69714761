"""Projects for tests, filled the way a user would fill them."""

from pathlib import Path

from fieldkit.changes.change import Change
from fieldkit.changes.importing import import_file
from fieldkit.project.kinds import KINDS
from fieldkit.schema.parsing import parse

SAMPLES = Path(__file__).parent / "samples"
SAMPLE_ORDER = "tendons jacks members strength pulls grout structures inspections".split()


def add(job, kind, **typed):
    """Save one record from the text that its form would hold."""
    change = Change(job)
    record = change.add(parse(KINDS[kind], typed, job.rules.parse_options, change.staged))
    change.save()
    return record


def import_text(job, kind, text):
    path = job.path.with_name(f"{kind}.csv")
    path.write_text(text, encoding="utf-8")
    result = import_file(job, KINDS[kind], path)
    assert not result.faults, "\n".join(map(str, result.faults))
    return result


def import_samples(job, kinds=SAMPLE_ORDER):
    for kind in kinds:
        assert not import_file(job, KINDS[kind], SAMPLES / f"{kind}.csv").faults
    return job
