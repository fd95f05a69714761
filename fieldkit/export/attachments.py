"""Photos and documents as the parts of a printed page."""

from collections.abc import Iterable, Iterator

from fieldkit.maintenance.records import Attachment
from fieldkit.project.attachments import read_for_print
from fieldkit.project.job import Job
from fieldkit.units.dates import day_text
from fieldkit.views.blocks import Note
from fieldkit.workbook.model import Part, Photos


def attachment_parts(attached: Iterable[tuple[Attachment, str]], job: Job) -> Iterator[Part]:
    """Yield the photos, then a note of each file that cannot be printed.

    Each attachment comes with what it shows, such as a defect or a duct, for its caption.
    """
    pictures = []
    others = []
    for item, subject in attached:
        caption = ", ".join(filter(None, (day_text(item.date), subject, item.caption, item.file)))
        if picture := read_for_print(job.store, item):
            pictures.append((picture, caption))
        else:
            others.append(caption)
    if pictures:
        yield Photos(pictures)
    yield from (Note(f"In the project file, and not printed: {caption}") for caption in others)
