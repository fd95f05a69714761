"""Reads CSV and TSV files, with any usual separator."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice

from fieldkit.errors import FileError
from fieldkit.sheets.files.encodings import decode_text
from fieldkit.sheets.files.grid import (
    HEADER_WITHIN,
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_ROWS,
    Grid,
    HeaderScore,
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
    """Return a text file's cells, split at the separator that gives the best header."""
    for signature, what in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise FileError(f"{name} is not a table of records: it is {what}.")
    text, notes = decode_text(content, name, encoding)
    text = _without_wrapping(text, name)
    if declared := re.match(r'"?sep=(.)"?[,;]*(?=[\r\n])', text, re.IGNORECASE):
        delimiter = declared[1]
        text = text[declared.end() :]
    else:
        start = text[:100_000]
        present = [one for one in _DELIMITERS if one == "," or one in start]
        delimiter = ","
        if len(present) > 1:
            delimiter = max(present, key=lambda one: _score_delimiter(start, one, score))
    if delimiter not in _DELIMITERS:
        raise FileError(f'{name} is separated by "{delimiter}". Use commas, semicolons or tabs.')
    rows = _read_rows(text, delimiter, name)
    return Grid(rows, delimiter, notes=notes, has_quotes='"' in text)


def _without_wrapping(text: str, name: str) -> str:
    """Return the text without padding or a code fence. Refuse what is not a table."""
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text and "\x00" in text.partition("\n")[0]:
        raise FileError(f"{name} is not a text file or a spreadsheet.")
    if _MARKUP.match(text):
        raise FileError(f"{name} is a web page or XML. Open it and save it as xlsx or CSV.")
    if text.startswith("```"):
        text = _CODE_FENCE.sub("", text)
    return text.replace("\x00", "")  # Fixed-width exports pad with it.


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    # StringIO would hold four bytes for each character.
    stream = io.BytesIO(text.encode("utf-8", "surrogatepass"))
    lines = io.TextIOWrapper(stream, "utf-8", "surrogatepass", newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _refuse_oversize_text(text: str, delimiter: str, name: str) -> None:
    """Measure a text that may be past the limits, before its cells take up any memory."""
    lines = max(text.count("\n"), text.count("\r"))
    if lines >= MOST_ROWS or text.count(delimiter) + lines > MOST_CELLS:
        with suppress(csv.Error):
            for count, row in enumerate(_split(text, delimiter), 1):
                refuse_oversize(name, count, min(len(row), MOST_COLUMNS))


def _read_rows(text: str, delimiter: str, name: str) -> list[tuple[str, ...]]:
    """Return the rows. Each keeps its empty last cells, which can show a misplaced comma."""
    _refuse_oversize_text(text, delimiter, name)
    rows = []
    tidy = lru_cache(maxsize=4096)(
        _tidy_cell if "=" in text else str.strip
    )  # Repeats share memory.
    # An open quote swallows every row after it, and so would swallow this one.
    end = "end of the file"
    try:
        for row in _split(f"{text}\n{end}" if text[-1:] != "\n" else text + end, delimiter):
            if len(row) > MOST_COLUMNS:
                if not "".join(row[MOST_COLUMNS:]).strip():
                    del row[MOST_COLUMNS:]
                refuse_oversize(name, 0, len(row))
            rows.append(tuple(map(tidy, row)))
    except csv.Error as error:
        cause = "a cell is far too long, or a quote is opened and never closed"
        raise FileError(f"{name}, row {len(rows) + 1}: {cause}.") from error
    refuse_oversize(name, len(rows) - 1, max(map(len, rows), default=0))
    if rows.pop() != (end,):
        raise FileError(f"{name}, row {len(rows) + 1}: a quote is opened and never closed.")
    return rows


def _tidy_cell(text: str) -> str:
    kept = text[:1] == "=" and _KEPT_AS_TEXT.fullmatch(text)
    return (kept[1] if kept else text).strip()


def _score_delimiter(text: str, delimiter: str, score: HeaderScore) -> tuple[float, int]:
    """Return the best header's score with this separator, then its count of words."""
    best = (0.0, 0)
    with suppress(csv.Error):
        for row in islice(_split(text, delimiter), HEADER_WITHIN):
            cells = [cell.strip() for cell in row[:MOST_COLUMNS]]
            best = max(best, (round(score(cells)), sum(cell[:1].isalpha() for cell in cells)))
    return best
