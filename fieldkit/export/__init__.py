"""The project, or a part of it, as a workbook or a PDF."""

from pathlib import Path

from fieldkit.errors import FileError
from fieldkit.export.selection import Selection
from fieldkit.progress import Progress, ignore_progress
from fieldkit.project.job import Job

DOCUMENTS = ("record", "calculation", "card", "day", "inspection", "walk", "stock", "handover")


def export(
    job: Job,
    path: Path,
    selection: Selection | None = None,
    progress: Progress = ignore_progress,
    review: bool = False,
    document: str = "",
    language: str = "",
) -> list[str]:
    """Write the full workbook, the engineer's short one, or a PDF. Return any warnings.

    `language` is the code of a language to put beside the English on a card.
    """
    selection = selection or Selection()
    suffix = path.suffix.lower()
    if document and document not in DOCUMENTS:
        raise FileError(f'"{document}" is not a document. They are: {", ".join(DOCUMENTS)}.')
    if document and review:
        raise FileError("Ask for the review workbook or for a PDF document, not both.")
    if document and suffix != ".pdf":
        raise FileError(f"{path.name}: the {document} is a PDF, so its name ends in .pdf.")
    if language and document != "card":
        raise FileError("Only the card has a second language. Ask for that document.")
    # Typst and openpyxl are slow to import, and only an export needs them.
    if suffix == ".pdf" and not review:
        from fieldkit.export.documents import export_document

        return export_document(job, path, document or DOCUMENTS[0], selection, progress, language)
    if suffix != ".xlsx":
        other = "" if review else ", and a PDF's in .pdf"
        raise FileError(f"{path.name}: a workbook's name ends in .xlsx{other}.")
    from fieldkit.export.book import build_book
    from fieldkit.workbook.writer import write_workbook

    write_workbook(build_book(job, selection, progress, review), path, progress)
    return []
