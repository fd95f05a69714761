"""The project, or a part of it, as a workbook."""

from pathlib import Path

from fieldkit.errors import FileError
from fieldkit.progress import Progress, quietly
from fieldkit.project.exporting.selection import Selection
from fieldkit.project.job import Job


def export(
    job: Job, path: Path, selection: Selection | None = None, progress: Progress = quietly
) -> None:
    # openpyxl is slow to import, and only an export needs it.
    from fieldkit.project.exporting.book import book_of
    from fieldkit.workbook.writer import write_workbook

    if path.suffix.lower() != ".xlsx":
        raise FileError(f"{path.name}: a workbook's name ends in .xlsx.")
    write_workbook(book_of(job, selection or Selection(), progress), path, progress)
