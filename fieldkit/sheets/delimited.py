"""CSV and TSV, with any usual separator."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice

from fieldkit.errors import FileError
from fieldkit.sheets.encodings import decode_text
from fieldkit.sheets.grid import (
    HEADER_WITHIN,
    MOST_COLUMNS,
    Grid,
    HeaderScore,
    RawCell,
    refuse_oversize,
)

_DELIMITERS = ",;\t|"
_OTHER_FORMATS = {
    b"SQLite format 3": "a project file. To join projects, merge them",
    b"%PDF": "a PDF. Ask for the spreadsheet that it was printed from",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table)", re.IGNORECASE)
_CODE_FENCE = re.compile(r"^```\w*(?=\r?$)", re.MULTILINE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # How exports stop Excel from reading 007 as 7.


def read_delimited(content: bytes, name: str, score: HeaderScore, encoding: str = "") -> Grid:
    for start, what in _OTHER_FORMATS.items():
        if content.startswith(start):
            raise FileError(f"{name} is not a table of records: it is {what}.")
    text, notes = decode_text(content, name, encoding)
    text = _without_wrapping(text, name)
    if declared := re.match(r'"?sep=(.)"?[,;]*(?=[\r\n])', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda one: _score_delimiter(text[:100_000], one, score))
    if delimiter not in _DELIMITERS:
        raise FileError(f'{name} is separated by "{delimiter}". Use commas, semicolons or tabs.')
    return Grid(_rows(text, delimiter, name), delimiter, notes=notes)


def _without_wrapping(text: str, name: str) -> str:
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text and "\x00" in text.partition("\n")[0]:
        raise FileError(f"{name} is not a text file or a spreadsheet.")
    if _MARKUP.match(text):
        raise FileError(f"{name} is a web page or XML. Open it and save it as xlsx or CSV.")
    if text.startswith("```"):
        text = _CODE_FENCE.sub("", text)
    return text.replace("\x00", "")  # Fixed-width exports pad with it.


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _rows(text: str, delimiter: str, name: str) -> list[list[RawCell]]:
    """A row keeps its empty last cells, since their count can show a misplaced comma."""
    rows: list[list[RawCell]] = []
    tidy = lru_cache(maxsize=4096)(_cell)  # Repeated names and dates then share their memory.
    # An open quote swallows every row after it, and so would swallow this one.
    end = "end of the file"
    try:
        for row in _split(f"{text}\n{end}" if text[-1:] != "\n" else text + end, delimiter):
            if len(row) > MOST_COLUMNS and not "".join(row[MOST_COLUMNS:]).strip():
                del row[MOST_COLUMNS:]
            refuse_oversize(name, len(rows), len(row))
            rows.append(list(map(tidy, row)))
    except csv.Error as error:
        cause = "a cell is far too long, or a quote is opened and never closed"
        raise FileError(f"{name}, row {len(rows) + 1}: {cause}.") from error
    if rows.pop() != [end]:
        raise FileError(f"{name}, row {len(rows) + 1}: a quote is opened and never closed.")
    return rows


def _cell(text: str) -> str:
    kept = _KEPT_AS_TEXT.fullmatch(text)
    return (kept[1] if kept else text).strip()


def _score_delimiter(text: str, delimiter: str, score: HeaderScore) -> tuple[int, int]:
    best = (0, 0)
    with suppress(csv.Error):
        for row in islice(_split(text, delimiter), HEADER_WITHIN):
            cells = [cell.strip() for cell in row[:MOST_COLUMNS]]
            best = max(best, (score(cells), sum(cell[:1].isalpha() for cell in cells)))
    return best
