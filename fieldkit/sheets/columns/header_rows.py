"""Finds the rows that head a table, and joins them into one header for each column."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from fieldkit.schema.record import Record
from fieldkit.sheets.columns import headers
from fieldkit.sheets.columns.headers import Match, has_unit, header_key, is_unit, takes_unit
from fieldkit.sheets.columns.vocabulary import vocabulary_of
from fieldkit.sheets.columns.wording import AGE, Meaning, NotRead, Qualifier, interpret_header
from fieldkit.sheets.files.grid import HEADER_WITHIN, Grid, RawCell, cell_at, filled_cells

_HEADER_START = re.compile(r"\D|\d(st|nd|rd|th) ", re.IGNORECASE)  # Not a figure, but "1st Pull".
_MOST_ROWS = 3
_LIKELIEST = 3  # How many rows are tried with their neighbours.


class Header(NamedTuple):
    """A table's header. `top` and `bottom` are the indexes of its first and last rows."""

    top: int
    bottom: int
    parts: list[tuple[str, ...]]  # Each column's texts, from the top down.
    score: float = 0.0


def find_header(cls: type[Record], grid: Grid, chosen: Mapping[str, str]) -> Header | None:
    """Return the one to three rows that best name the kind's fields, or None if all are blank."""
    rows = grid.rows[: HEADER_WITHIN + _MOST_ROWS]
    filled = [at for at, row in enumerate(rows[:HEADER_WITHIN]) if filled_cells(row)]
    scores = {at: score_row(cls, rows[at], chosen) for at in filled}
    if not filled:
        return None
    if not any(scores.values()):
        wordiest = max(filled, key=lambda at: sum(map(_is_word, rows[at])))
        scores[wordiest] = 0.01
    likeliest = sorted(filter(scores.get, filled), key=lambda at: -scores[at])[:_LIKELIEST]
    first = likeliest[0]
    best = Header(first, first, _join_rows(grid, first, first), scores[first])
    spans = {
        (top, top + more)
        for at in likeliest
        for more in range(1, _MOST_ROWS)
        for top in range(max(at - more, 0), min(at + 1, len(rows) - more))
    }
    for top, bottom in sorted(spans, key=lambda span: (span[1] - span[0], span)):
        if _could_be_joined(cls, rows[top : bottom + 1]):
            parts = _join_rows(grid, top, bottom)
            score = _score_columns(cls, parts, chosen)
            if score > best.score:
                best = Header(top, bottom, parts, score)
    return best


def score_row(cls: type[Record], row: Sequence[RawCell], chosen: Mapping[str, str]) -> float:
    """Return about how many of the kind's fields a row names, if it is read as a header."""
    words = [(cell,) for cell in row if isinstance(cell, str) and _HEADER_START.match(cell)]
    score = _score_columns(cls, words, chosen)
    if score and vocabulary_of(cls).across == "specimen":  # Results at several ages.
        ages = {found[1] for cell in row if (found := AGE.search(str(cell)[:120]))}
        score += 2 * (len(ages) > 1)
    return min(score, 0.5) if score and _holds_facts(cls, row) else score


def interpret_column(cls: type[Record], parts: Sequence[str]) -> Meaning:
    """Return the meaning of a column's joined header, or failing that of its lower rows alone."""
    if (whole := interpret_header(cls, " ".join(parts))) or len(parts) < 2:
        return whole
    lower = interpret_column(cls, parts[1:])
    # "Date" or "Reading" under an unknown word could be of anything.
    if isinstance(lower, Match) and not (lower.is_vague or lower.field.type == "date"):
        vocabulary = vocabulary_of(cls)
        unit = headers.split_label_and_unit(parts[0])[1]  # "Water" under "°C" is no amount.
        fits = not is_unit(unit) or takes_unit(lower.field, unit, cls) or not has_unit(lower.field)
        if fits and lower.field.name not in (*vocabulary.measures, *vocabulary.repeated):
            return lower
    return None


def find_unknown_twins(cls: type[Record], columns: Sequence[Sequence[str]]) -> dict[int, str]:
    """Return the field of each reading that is repeated under unknown labels, such as `North`."""
    twins = {}
    unknown = {tuple(one) for one in columns if len(one) > 1 and not interpret_column(cls, one)}
    lowest = Counter(one[-1] for one in unknown)
    for at, parts in enumerate(columns):
        if tuple(parts) in unknown and lowest[parts[-1]] > 1:
            lower = interpret_header(cls, parts[-1])
            if isinstance(lower, Match) and lower.field.name in vocabulary_of(cls).measures:
                twins[at] = lower.field.label
    return twins


def _score_columns(
    cls: type[Record], columns: Sequence[Sequence[str]], chosen: Mapping[str, str]
) -> float:
    """Count the fields named. Columns that are known not to be read count a little too."""
    keys = set()
    extra = 0.55 * len(find_unknown_twins(cls, columns))
    for parts in filter(None, columns):
        meaning = interpret_column(cls, parts)
        if chosen and (pick := chosen.get(header_key(" ".join(parts)))):
            keys.add(f"{pick} {parts}")
        elif isinstance(meaning, Match):
            extra -= 0.01 * (meaning.key in keys)
            keys.add(meaning.key)
        elif isinstance(meaning, Qualifier):
            extra += 0.3
        elif isinstance(meaning, NotRead):
            extra += 1.05 if meaning.about and len(parts) > 1 else 0.02
    return len(keys) + extra


def _is_word(cell: RawCell) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha()


def _holds_facts(cls: type[Record], row: Sequence[RawCell]) -> bool:
    """Return whether most of a row's known labels are followed by a value, as in `Girder: G1`."""
    cells = filled_cells(row)
    labels = followed = 0
    for cell, following in zip(cells, [*cells[1:], ""], strict=True):
        if _is_word(cell) and interpret_header(cls, str(cell)):
            labels += 1
            text = str(following)
            if text in (":", ":-", "="):
                followed += 1
            elif text and not interpret_header(cls, text):
                is_label = str(cell).endswith(":") and not text.endswith(":")
                followed += is_label or bool(re.fullmatch(r"\S*\d[^()]{0,20}", text))
    return followed > labels / 2


def _could_be_joined(cls: type[Record], rows: Sequence[Sequence[RawCell]]) -> bool:
    """Return whether some rows may be one header. A title, a blank, facts or a record may not."""
    filled = [[at for at, cell in enumerate(row) if cell != ""] for row in rows]
    if not all(filled):
        return False
    is_title = filled[0] == [min(places[0] for places in filled)]
    has_date = any(isinstance(cell, date) for row in rows for cell in row)
    has_label = any(str(cell).endswith(":") or ": " in str(cell) for cell in rows[0])
    if is_title or has_date or has_label:
        return False
    # A record has a value under a name's header, where a header has a blank or more words.
    for above, cell in zip(rows[-2], rows[-1], strict=False):
        if cell not in ("", above) and re.search(r"\d", str(cell)) and not is_unit(str(cell)):
            meaning = interpret_header(cls, str(above))
            if isinstance(meaning, Match) and meaning.field.type in ("name", "date"):
                return bool(interpret_header(cls, f"{above} {cell}")) and _is_word(cell)
    return not _holds_facts(cls, rows[0]) or vocabulary_of(cls).across == "station"


def _join_rows(grid: Grid, top: int, bottom: int) -> list[tuple[str, ...]]:
    """Return each column's texts. An upper cell also heads the columns that it stretches over."""
    width = max(map(len, grid.rows[top : bottom + 1]))
    texts = [
        [" ".join(str(cell_at(row, at)).split()) for at in range(width)]
        for row in grid.rows[top : bottom + 1]
    ]
    for level, row in enumerate(texts[:-1]):
        merged = [(left, right) for at, left, right in grid.marks.across if at == top + level]
        for at in range(1, width):
            if merged:
                stretches = any(left < at <= right for left, right in merged)
            else:  # A CSV file saves a merged cell as its text and then blanks.
                below = texts[level + 1 :]
                cells = [[one[place] for one in below] for place in (at - 1, at)]
                has_subheads = all(set(own) - {"", row[at - 1]} for own in cells)
                stretches = has_subheads and all(up[at] == up[at - 1] for up in texts[:level])
            if stretches and not row[at]:
                row[at] = row[at - 1]
    return [tuple(dict.fromkeys(filter(None, column))) for column in zip(*texts, strict=True)]
