"""Exports a PDF and reads its text back."""

import re

from pypdf import PdfReader

from fieldkit.export import export
from fieldkit.export.selection import Selection


def text_on(page):
    return " ".join(page.extract_text().split())


def pages_of(path):
    return [text_on(page) for page in PdfReader(path).pages]


def printed(job, document="record", **selection):
    """Return each page's text, with single spaces."""
    path = job.path.with_name(f"{document}.pdf")
    export(job, path, Selection(**selection), document=document)
    return pages_of(path)


def code_on(page):
    return re.search(r"Record code: ([A-Z0-9-]+)", page)[1]
