"""Known records, in random mixes of sites' layouts, read back the same or are refused by name.

`python -m tests.sheets.test_site_forms COUNT` prints the share of each form that is read.
"""

import random
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.sheets.reading import read
from tests.sheets.site_forms import MAKERS, save


def says(record, expected):
    def value(name):
        if name == "points":
            return [number for point in record.points for number in point.values().values()]
        return getattr(record, name)

    return all(value(name) == pytest.approx(wanted) for name, wanted in expected.items())


def read_back(maker, seed, folder):
    """Return the faults of a form that is refused. Fail if it is misread."""
    chance = random.Random(f"{maker.__name__} {seed}")
    form = maker(chance)
    found = read(form.kind, save(form.tabs, folder / "form", as_text=chance.random() < 0.6))
    if found.faults:
        assert all('column "' in fault for fault in found.faults), (seed, found.faults)
        return found.faults
    left = list(found.records)
    for expected in form.expected:
        same = [record for record in left if says(record, expected)]
        assert same, (seed, expected, left, form.tabs)
        left.remove(same[0])
    assert not found.weights, (seed, found.notes)
    assert not left, (seed, left, form.tabs)
    return []


@pytest.mark.parametrize("maker", MAKERS)
def test_no_form_is_misread_and_most_are_read(maker, tmp_path):
    refused = [faults for seed in range(40) if (faults := read_back(maker, seed, tmp_path))]
    assert len(refused) <= 12, refused


if __name__ == "__main__":
    count = int(sys.argv[1])
    with TemporaryDirectory() as folder:
        for maker in MAKERS:
            refused = sum(bool(read_back(maker, seed, Path(folder))) for seed in range(count))
            print(f"{maker.__name__}: {count - refused} of {count} read, {refused} refused")
