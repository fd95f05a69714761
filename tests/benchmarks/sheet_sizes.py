"""Times the refusal of oversize sheets, and the reading of ten times the usual rows.

`python -m tests.benchmarks.sheet_sizes`. The cap on memory needs Linux.
"""

import gc
import os
import subprocess
import sys
import time
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.sheets.reading import read
from tests.sheets.site_forms import save

USUAL_ROWS, ROUNDS = 500, 5
CAPPED_READ = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (500 * 2**20,) * 2)
import fieldkit
try:
    fieldkit.calc(sys.argv[1])
except fieldkit.FieldkitError as error:
    print(f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB | {error}")
"""


def write_xlsx(path, rows, columns):
    """Write the XML directly, since openpyxl would take minutes."""
    small = save({"A": [["member"]]}, path.with_name("small.xlsx"))
    row = "".join(f'<c r="{chr(65 + at)}#"><v>#</v></c>' for at in range(columns))
    with (
        zipfile.ZipFile(small) as old,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, True, 1) as new,
    ):
        for name in old.namelist():
            with new.open(name, "w") as part:
                if not name.endswith("sheet1.xml"):
                    part.write(old.read(name))
                    continue
                part.write(b"<worksheet><sheetData>")
                for number in range(1, rows + 1):
                    part.write(f'<row r="#">{row}</row>'.replace("#", str(number)).encode())
                part.write(b"</sheetData></worksheet>")


def write_oversize_files(folder):
    with (folder / "rows.csv").open("w", encoding="utf-8") as file:
        file.writelines(",".join(str(n + at) for at in range(10)) + "\n" for n in range(600_000))
    with (folder / "cells.csv").open("w", encoding="utf-8") as file:
        file.writelines("12," * 399 + "12\n" for _ in range(30_000))
    write_xlsx(folder / "rows.xlsx", 510_000, 6)
    return [folder / name for name in ("rows.csv", "cells.csv", "rows.xlsx")]


def site_record(count):
    return [
        ["Pour:", "L2", "Date:", "2026-03-25", "Jack:", "J1", "Method:", "mark"],
        ["Tendon", "Gauge", "Calculated Elongation", "Measured Elongation (mm)"],
        [None, None, None, "End A", "End B"],
        *([f"T{n}", 300 + n % 90, 200, 100 + n / 100, 20 + n / 100] for n in range(count)),
    ]


def seconds_to_read(path):
    gc.collect()
    start = time.process_time()
    assert not read("pulls", path).faults
    return time.process_time() - start


def main():
    with TemporaryDirectory() as name:
        folder = Path(name)
        print("| File | Seconds | Peak | Message |\n|---|---|---|---|")
        for path in write_oversize_files(folder):
            start, command = time.monotonic(), [sys.executable, "-c", CAPPED_READ, path]
            one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
            done = subprocess.run(command, capture_output=True, text=True, env=one_thread)
            told = (done.stdout or done.stderr[-200:]).strip()
            print(f"| {path.name} | {time.monotonic() - start:.1f} | {told} |")
        for form in ("csv", "xlsx"):
            paths = [
                save({"A": site_record(rows)}, folder / f"{rows}.{form}", form == "csv")
                for rows in (USUAL_ROWS, 10 * USUAL_ROWS)
            ]
            rounds = [list(map(seconds_to_read, paths)) for _ in range(ROUNDS)]
            usual, large = map(min, zip(*rounds, strict=True))
            print(f"{form}: {usual:.3f} s, and {large / usual:.1f}x for ten times the rows")


if __name__ == "__main__":
    main()
