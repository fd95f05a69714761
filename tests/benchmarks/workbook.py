"""The export's speed and memory: `python -m tests.benchmarks.workbook [FOLDER]`.

FOLDER keeps the two projects between runs. Times are CPU seconds. Memory needs Linux or macOS.
"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from copy import copy
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from openpyxl import Workbook, load_workbook
from openpyxl.cell import WriteOnlyCell

from fieldkit.export import export
from fieldkit.export.book import build_book
from fieldkit.export.selection import Selection
from fieldkit.project.job import Job
from fieldkit.workbook.writer import write_workbook
from tests.benchmarks.big_job import build

USUAL, BIG = 2_000, 20_000
MOST_WRITING_RATIO, MOST_GROWTH, MOST_MEGABYTES = 1.5, 12, 500
FORMATS = ("font", "fill", "border", "alignment", "number_format")


def timed(work, *arguments):
    start = time.process_time()
    result = work(*arguments)
    return time.process_time() - start, result


def cells_of(path):
    """Each sheet's rows of (value, style number), and each style's formats."""
    workbook, styles, sheets = load_workbook(path, read_only=True), {}, {}

    def described(cell):
        style = getattr(cell, "_style_id", None)  # A cell that was never written has none.
        if style is not None and style not in styles:
            styles[style] = {name: copy(getattr(cell, name)) for name in FORMATS}
        return None if style is None else (cell.value, style)

    for sheet in workbook:
        sheets[sheet.title] = [[described(cell) for cell in row] for row in sheet.iter_rows()]
    workbook.close()
    return sheets, styles


def write_plainly(sheets, styles, path):
    """The cells alone, each style resolved once: no sizes, merges, links, charts or set-up."""
    workbook, resolved = Workbook(write_only=True), {}

    def cell(sheet, value, style):
        made = WriteOnlyCell(sheet, value)
        if style not in resolved:
            for name, part in styles[style].items():
                setattr(made, name, part)
            resolved[style] = made._style
        made._style = resolved[style]
        return made

    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append([one and cell(sheet, *one) for one in row])
        sheet.close()
    workbook.save(path)


def against_openpyxl(project, folder):
    with Job.open(project) as job:
        book = build_book(job, Selection())
        judging, sheets = timed(list, book.sheets)
    writing, _ = timed(write_workbook, book._replace(sheets=sheets), folder / "ours.xlsx")
    del sheets
    cells, styles = cells_of(folder / "ours.xlsx")
    baseline, _ = timed(write_plainly, cells, styles, folder / "plain.xlsx")
    count = sum(one is not None for rows in cells.values() for row in rows for one in row)
    return judging, writing, baseline, count


def whole_export(project, folder):
    """CPU seconds, peak megabytes, and the most CPU seconds between two reports of progress."""
    import resource

    reports = [time.process_time()]
    with Job.open(project) as job:
        export(job, folder / "whole.xlsx", progress=lambda *_: reports.append(time.process_time()))
    reports.append(time.process_time())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    gap = max(later - earlier for earlier, later in zip(reports, reports[1:], strict=False))
    return reports[-1] - reports[0], peak / (2**20 if sys.platform == "darwin" else 2**10), gap


def alone(work, *arguments):
    """In a new process, whose peak memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def main(kept):
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        projects = {size: Path(kept or scratch, f"{size}.fieldkit") for size in (USUAL, BIG)}
        for size, project in projects.items():
            if not project.exists():
                alone(build, project, size)
        judging, writing, baseline, count = alone(against_openpyxl, projects[USUAL], folder)
        print(f"{USUAL:,} tendons, {count:,} cells. Reading and judging: {judging:.1f} s.")
        print(f"Writing: {writing:.1f} s, {writing / baseline:.2f}x openpyxl's {baseline:.1f} s.")
        usual, big = (alone(whole_export, project, folder) for project in projects.values())
    for size, (seconds, megabytes, gap) in ((USUAL, usual), (BIG, big)):
        print(f"{size:,} tendons: {seconds:.1f} s, {megabytes:.0f} MB, longest step {gap:.1f} s.")
    growth = big[0] / usual[0], big[1] / usual[1]
    print("Growth: {:.1f}x the time, {:.1f}x the memory.".format(*growth))
    quick = writing <= baseline * MOST_WRITING_RATIO and max(growth) <= MOST_GROWTH
    return 0 if quick and big[1] < MOST_MEGABYTES else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1] if len(sys.argv) > 1 else None))
