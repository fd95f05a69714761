"""Imports mangled sheets and reports any traceback or slow read.

`python -m tests.benchmarks.fuzz_sheets MINUTES [FIRST_SEED]`. A seed always makes the same file.
"""

import faulthandler
import random
import sys
import time
import traceback
import warnings
import zipfile
from collections import Counter
from datetime import datetime
from datetime import time as clock
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from openpyxl import load_workbook
from openpyxl.styles import Font

from fieldkit.changes.importing import import_file
from fieldkit.errors import FieldkitError
from fieldkit.forms.import_kind import propose_kind
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.sheets.columns.headers import header_key, importable_fields
from fieldkit.sheets.layout import ImportOptions
from tests.sheets.reading import sample_rows
from tests.sheets.site_forms import MAKERS, save
from tests.sheets.test_limits import FILES, mangled, repacked
from tests.support import SAMPLE_ORDER, import_samples

SLOW_SECONDS, HUNG_SECONDS = 5, 120
ODD_CELLS = [
    *(None, None, "", "-", "Total", "After locking", "End A", "2nd Pull", "Cube 7", "20%", "(mm)"),
    *("Date:", "Unit", "°F", "Actual", "Y", "=1/0", "#REF!", "-do-", '"', "1e999", "nan", "২৫"),
    *("Cable: C9", "a:b:c", "1,650", "7 1/4", "(" * 200, "9" * 400, " in " * 90, "Time", "x", "²"),
    *(0, -1, 1e300, 0.5, 46000, True, datetime(2026, 3, 4), datetime(1900, 1, 1), clock(9, 30)),
]
FORMATS = ['0 "kg/cm2"', "0%", "000", '0.0,"kN"', "# ?/?", "d-mmm", "[h]:mm", "@", '0\\"', ";;;"]


def scramble(rows, chance):
    rows = [list(row) for row in rows]
    for _ in range(chance.choice([0, 1, 1, 2, 4, 12])):
        row, other = chance.choice(rows), chance.choice(rows)
        at = chance.randint(0, len(row))
        cell = chance.choice([chance.choice(ODD_CELLS), chance.choice(other or [None])])
        match chance.randrange(6):
            case 0:
                rows.insert(chance.randrange(len(rows)), list(other))
            case 1:
                row.clear()
            case 2:
                row.insert(at, cell)
            case 3:
                row[at : at + 1] = [f"{''.join(map(str, row[at : at + 1]))} {cell}"]
            case _:
                row[at : at + 1] = [cell]
    return rows


def restyle(path, chance):
    book = load_workbook(path)
    sheet = chance.choice(book.worksheets)
    for _ in range(chance.randint(1, 4)):
        row, column = chance.randint(1, sheet.max_row), chance.randint(1, sheet.max_column)
        match chance.randrange(4):
            case 0:
                sheet.cell(row, column).number_format = chance.choice(FORMATS)
            case 1:
                sheet.cell(row, column).font = Font(strike=True)
            case 2:
                sheet.row_dimensions[row].hidden = True
            case _:
                sheet.merge_cells(None, row, column, row + chance.randrange(3), column + 1)
    book.save(path)


def make_file(chance, folder):
    """Return a kind, a mangled file of it, and some texts that are in the file."""
    if chance.random() < 0.8:
        kind, tabs, _ = chance.choice(MAKERS)(chance)
    else:
        kind = chance.choice(SAMPLE_ORDER)
        tabs = {"Sample": sample_rows(kind)}
    tabs = {title: scramble(rows, chance) for title, rows in tabs.items()}
    path, luck = save(tabs, folder / "form.xlsx", chance.random() < 0.7), chance.random()
    if luck < 0.02:
        path.write_bytes(mangled((FILES / "site.xls").read_bytes(), chance))
    elif luck < 0.04:
        repacked(FILES / "site.ods", path, "content.xml", lambda xml: mangled(xml, chance))
    elif luck < 0.2:
        path.write_bytes(mangled(path.read_bytes(), chance))
    elif zipfile.is_zipfile(path) and luck < 0.8:
        restyle(path, chance)
        if luck < 0.45:
            part = chance.choice(["worksheets/sheet1", "styles", "workbook", "sharedStrings"])
            path = repacked(path, folder / "b", f"xl/{part}.xml", lambda xml: mangled(xml, chance))
    return (
        kind,
        path,
        [str(cell) for rows in tabs.values() for row in rows for cell in row] or ["x"],
    )


def make_options(cls, texts, chance):
    if chance.random() < 0.7:
        return ImportOptions()
    names, rows = list(importable_fields(cls)), range(1, 15)
    headers = [header_key(chance.choice(texts)), f"column{chance.choice('abcdefg')}"]
    repeat = chance.choice(["", "", ",end B", ",20%", ",cube 2", " (mm)"])
    return ImportOptions(
        columns={chance.choice(headers): chance.choice(names) + repeat},
        fixed={chance.choice(names): chance.choice(texts)},
        skip_rows=frozenset(chance.sample(rows, chance.randrange(2))),
        keep_rows=frozenset(chance.sample(rows, chance.randrange(2))),
    )


def try_seed(job, seed, folder):
    chance = random.Random(seed)
    kind, path, texts = make_file(chance, folder)
    cls = KINDS[kind if chance.random() < 0.9 else chance.choice(list(KINDS))]
    options = make_options(cls, texts, chance)
    try:
        if chance.random() < 0.05:
            propose_kind(KINDS.values(), path, options)
        return "faults" if import_file(job, cls, path, options, dry_run=True).faults else "read"
    except FieldkitError:
        return "refused"


def main(minutes, first=0):
    warnings.simplefilter("ignore")
    outcomes, places, slowest, end = Counter(), set(), 0.0, time.monotonic() + 60 * minutes
    with TemporaryDirectory() as folder, Job.create(Path(folder) / "p.fieldkit", {}) as job:
        import_samples(job)
        for seed in count(int(first)):
            if time.monotonic() > end:
                break
            faulthandler.dump_traceback_later(HUNG_SECONDS, exit=True)
            start = time.process_time()
            try:
                outcomes[try_seed(job, seed, Path(folder))] += 1
            except Exception as error:  # noqa: BLE001 (finding them is the point)
                outcomes["traceback"] += 1
                place = traceback.extract_tb(error.__traceback__)[-1][:2]
                if place not in places:
                    places.add(place)
                    print(f"Seed {seed}: {traceback.format_exc(-3)}", flush=True)
            slowest = max(slowest, taken := time.process_time() - start)
            if taken > SLOW_SECONDS:
                print(f"Seed {seed} took {taken:.0f} s", flush=True)
    print(f"{outcomes.total()} files: {dict(outcomes)}. The slowest took {slowest:.1f} s.")
    return bool(outcomes["traceback"])


if __name__ == "__main__":
    sys.exit(main(*map(float, sys.argv[1:])))
