"""The project, or a part of it, as a workbook."""

from pathlib import Path

from fieldkit.errors import FileError
from fieldkit.export.selection import Selection
from fieldkit.progress import Progress, ignore_progress
from fieldkit.project.job import Job


def export(
    job: Job,
    path: Path,
    selection: Selection | None = None,
    progress: Progress = ignore_progress,
    review: bool = False,
) -> None:
    """Write the full workbook, or the engineer's short one."""
    # openpyxl is slow to import, and only an export needs it.
    from fieldkit.export.book import build_book
    from fieldkit.workbook.writer import write_workbook

    if path.suffix.lower() != ".xlsx":
        raise FileError(f"{path.name}: a workbook's name ends in .xlsx.")
    write_workbook(build_book(job, selection or Selection(), progress, review), path, progress)
