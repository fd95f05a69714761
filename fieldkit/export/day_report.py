"""The daily report: the work, what failed, what waits for whom, and progress, on one page."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, chain, groupby, zip_longest
from textwrap import shorten
from typing import NamedTuple

from fieldkit.export.day_work import DayWork
from fieldkit.export.selection import ExportFilter, Selection
from fieldkit.export.summary import waits_on_site
from fieldkit.pages.findings import remarks
from fieldkit.pdf.model import Section
from fieldkit.progress import Progress
from fieldkit.project import status
from fieldkit.project.job import Job
from fieldkit.review.progress import chain_of
from fieldkit.review.review import OPEN, Review
from fieldkit.rules.check import FAIL, Check
from fieldkit.rules.open_item import OpenItem
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import join_names
from fieldkit.units.dates import day_of, day_text, today
from fieldkit.views.blocks import Cell, Facts, Note, Table, columns_of
from fieldkit.workbook.cells import shorten_name
from fieldkit.workbook.model import Part, Signatures

_LINES_ON_THE_PAGE = 40  # Of the three tables together.
_LETTERS_IN_A_LINE = 90
_LONGEST_SUBJECT = 24
_LONGEST_FINDING = 150
_FAILS_BEFORE_ALL_ELSE = 6
# Each table's title and headings.
_WORK = "Work recorded", ("Work", "Worst", "Subject", "What was done")
_FAILS = "What failed", ("Answer", "Verdict", "Subject", "Finding")
_WAITING = "What waits", ("For", "State", "Subject", "What is needed")


class _Row(NamedTuple):
    kind: str
    state: Cell
    subject: str
    text: str


def day_sections(
    job: Job, selection: Selection, rules: Rules, progress: Progress
) -> Iterator[Section]:
    """Yield the report, as things stood at the end of its last day.

    With one date it is of that day, and with none, of today.
    """
    first = day_text(selection.since or selection.until) or today().isoformat()
    last = day_text(selection.until) or first
    selected = ExportFilter(job, selection.changed(since=first, until=last))
    if not (selected.members or selected.structures):
        return

    def is_within(when: str) -> bool:
        return bool(when) and selected.includes_date(when)

    as_of = day_of(last) if day_of(last) < today() else None
    work = DayWork(is_within, rules)
    fails: list[_Row] = []
    items: list[OpenItem] = []
    totals = _Progress()
    batches = status.gather_items(job, as_of, selected.members, rules, selected.structures)
    for own, done, total, review, _ in batches:
        items += own if review else filter(selected.includes_item, own)
        if review:
            progress("Judging members", done, total)
            work.add_member(review)
            totals.add_member(review)
            fails += _fail_rows(review, is_within)
    work.add_grout_cubes(job.store, selected.includes_record)
    for name in selected.structures:
        work.add_structure(job.structure(name, rules=rules))
    fails.sort(key=lambda row: row.kind != OPEN)
    parts: list[Part] = [*_tables(work, fails, items), totals.facts()]
    parts.append(Signatures(("Prepared by", "Engineer")))
    days = first if first == last else f"{first} to {last}"
    whole = selection.changed(since="", until="").describe()
    subtitle = f"It covers {whole}, as it stood at the end of {last}. Rules: {rules.title}."
    yield Section(f"Daily report, {days}", subtitle, parts)


def _row(kind: str, state: Cell, subject: str, text: str) -> _Row:
    subject = shorten_name(subject, _LONGEST_SUBJECT)
    return _Row(kind, state, subject, shorten(text, _LONGEST_FINDING, placeholder=" …"))


def _fail_rows(review: Review, is_within: Callable[[str], bool]) -> Iterator[_Row]:
    """Yield the flags that failed in those days, and the failed pulls that have been made good."""
    flagged = set[Check]()
    for flag in review.flags:
        if flag.verdict == FAIL and (is_within(flag.date) or is_within(flag.last_reading)):
            flagged.update(flag.checks)
            yield _row(review.state(flag), FAIL, flag.subject, remarks(flag.checks))
    for stressing in review.file.stressings():
        subject = f"{review.file.name} {stressing.tendon.tendon}"
        for done in (one for one in stressing.earlier if is_within(one.date)):
            if failed := [one for one in done.checks if one.verdict == FAIL and one not in flagged]:
                yield _row("restressed", FAIL, subject, remarks(failed))


def _tables(work: DayWork, fails: Sequence[_Row], items: Sequence[OpenItem]) -> Iterator[Part]:
    """Yield the work, the fails and what waits, with as many rows as fit the page."""
    done = [_row(one.work, one.verdict, one.subject, one.done) for one in work.lines()]
    waiting = [
        _row("site" if waits_on_site(one) else "engineer", one.urgency, one.subject, one.message)
        for one in status.condense_items(status.sort_worst_first(items))
    ]
    waiting.sort(key=lambda row: row.kind)
    lists = [list(own) for _, own in groupby((*done, *waiting), lambda row: row.kind)]
    in_turn = chain.from_iterable(zip_longest(fails[_FAILS_BEFORE_ALL_ELSE:], *lists))
    kept = _rows_that_fit([*fails[:_FAILS_BEFORE_ALL_ELSE], *filter(None, in_turn)])
    yield _table(*_WORK, done, kept)
    if others := [f"{title.lower()} ({n})" for title, n in work.other_records.items() if n]:
        yield Note(f"Also recorded: {join_names(others, 12)}.")
    yield _table(*_FAILS, fails, kept)
    yield _table(*_WAITING, waiting, kept)


def _rows_that_fit(rows: Sequence[_Row]) -> set[int]:
    """Return the identities of as many of the first rows as the page has lines for."""
    heights = accumulate(1 + len(row.text) // _LETTERS_IN_A_LINE for row in rows)
    return {id(row) for row, used in zip(rows, heights, strict=True) if used <= _LINES_ON_THE_PAGE}


def _table(title: str, labels: Sequence[str], rows: Sequence[_Row], kept: set[int]) -> Part:
    """Return a table of the rows that are kept. Its title says if any are left out."""
    if not rows:
        return Note(f"{title}: nothing.")
    shown = [row for row in rows if id(row) in kept]
    if len(shown) < len(rows):
        title += f" ({len(shown)} of {len(rows)}: the workbook has them all)"
    return Table(title, columns_of(*labels), shown).without_blanks()


class _Progress:
    """Counts what is done, and what there is to do."""

    def __init__(self) -> None:
        self._done = Counter[str]()
        self._of = Counter[str]()

    def add_member(self, review: Review) -> None:
        """Count a member's tendons, ducts and approval towards the job's progress."""
        file = review.file
        links = {link.name: link.complete for link in chain_of(review)}
        is_approved = any(map(links.get, ("approved", "released")))
        for what, states in (
            ("Tendons stressed", [file.is_stressed(one) for one in file.tendons]),
            ("Ducts grouted", [file.is_grouted(one) for one in file.bonded]),
            ("Members approved or released", [is_approved]),
            ("Members finished", [all(links.values())]),
        ):
            self._done[what] += sum(states)
            self._of[what] += len(states)

    def facts(self) -> Facts:
        counts = [(what, f"{self._done[what]} of {of}") for what, of in self._of.items() if of]
        return Facts("Progress", counts)
