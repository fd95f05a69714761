"""What importing a file would do: how it is read, and the verdicts that would result."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fieldkit.changes.importing import STAYS_ON_RECORD, ImportResult, import_file
from fieldkit.forms.import_form import reword_for_form
from fieldkit.forms.import_kind import propose_kind
from fieldkit.progress import Progress, track_progress
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.review.registry import check_record
from fieldkit.rules.check import FAIL, PASS, WATCH, Verdict, select_flagged, worst
from fieldkit.schema.names import format_count
from fieldkit.schema.record import Record, fingerprint
from fieldkit.sheets.columns.headers import IGNORE, header_key
from fieldkit.sheets.columns.wording import describe_match
from fieldkit.sheets.layout import ImportOptions, SheetLayout, Weight
from fieldkit.units.display import Display
from fieldkit.views.blocks import Block, Note, Table, columns_of
from fieldkit.views.records import describe_fields

MEMORY_PREFIX = "layout "
_SHOWN_RECORDS = 20
_SHOWN_FAULTS = 500
_SHOWN_FLAGS = 50


@dataclass
class ImportPreview:
    """A dry run of an import."""

    result: ImportResult
    verdicts: dict[str, tuple[Verdict, str]]  # With the worst message, by what was judged.
    memory_key: str  # Names the file's layout, as it was read before any choice.
    is_recalled: bool = False  # Choices were taken from the last file with this layout.

    @property
    def layout(self) -> SheetLayout:
        """The layout of the first tab that is read."""
        return self.result.layouts[0]

    @property
    def questions(self) -> frozenset[str]:
        """The keys of the doubts that a yes would answer. Trouble is for the engineer."""
        doubts = (doubt for layout in self.result.layouts for doubt in layout.doubts)
        keys = {doubt.key for doubt in doubts if doubt.weight is not Weight.TELLS_OF_TROUBLE}
        return frozenset(keys - {""})

    def choices_to_remember(self) -> dict[str, Any]:
        """Return what will hold for the next file with this layout. Its subject and date won't."""
        cls = self.layout.cls
        options = self.layout.options
        ignored = {key for key, pick in options.columns.items() if pick == IGNORE}
        answered = (doubt for layout in self.result.layouts for doubt in layout.answered)
        one_off = {doubt.key for doubt in answered if doubt.is_one_off}
        changing = {cls.kind.scope, "tendon", *cls.kind.key}
        changing |= {name for name, spec in cls.fields.items() if spec.type == "date"}
        return {
            "kind": cls.kind.name,
            "columns": dict(options.columns),
            "fixed": {name: text for name, text in options.fixed.items() if name not in changing},
            "confirmed": sorted((options.confirmed | ignored) - one_off),
            "date_order": options.date_order,
            "decimal_mark": options.decimal_mark,
        }


def preview_import(
    job: Job,
    cls: type[Record] | None,
    path: Path,
    options: ImportOptions,
    remembered: Mapping[str, Any],
    progress: Progress,
) -> ImportPreview:
    """Return a file's preview. With no `cls`, the kind is proposed from the headers.

    `remembered` holds earlier choices by their memory key, and those for this layout are applied.
    """
    kind = cls or propose_kind(KINDS.values(), path, options)
    result = import_file(job, kind, path, options, dry_run=True, progress=progress)
    first = result.layouts[0]
    key = MEMORY_PREFIX + fingerprint(kind.kind.name, list(map(header_key, first.headers)))
    earlier = _recall(remembered.get(key), first)
    is_recalled = bool(earlier and earlier != (kind, options) and cls in (None, earlier[0]))
    if earlier and is_recalled:
        result = import_file(job, earlier[0], path, earlier[1], dry_run=True, progress=progress)
    verdicts = {} if result.faults else _judge_records(job, result, progress)
    return ImportPreview(result, verdicts, key, is_recalled)


def _recall(stored: Any, layout: SheetLayout) -> tuple[type[Record], ImportOptions] | None:
    """Return the stored kind and options. What today's sheet says wins over a stored value."""
    try:
        facts = {fact.match.field.name for fact in layout.facts}
        return KINDS[stored["kind"]], replace(
            layout.options,
            columns={key: str(pick) for key, pick in stored["columns"].items()},
            fixed={name: str(text) for name, text in stored["fixed"].items() if name not in facts},
            confirmed=frozenset(map(str, stored.get("confirmed", stored["columns"]))),
            date_order=layout.options.date_order or str(stored["date_order"]),
            decimal_mark=layout.options.decimal_mark or str(stored["decimal_mark"]),
        )
    except (KeyError, TypeError, AttributeError):  # Nothing is stored, or the file was damaged.
        return None


def _judge_records(
    job: Job, result: ImportResult, progress: Progress
) -> dict[str, tuple[Verdict, str]]:
    """Return the worst verdict on each tendon, member or other subject of the file."""
    by_member: dict[str, list[Record]] = {}
    for record in result.records:
        member = record.scope() if record.kind.scope == "member" else ""
        by_member.setdefault(member, []).append(record)
    verdicts: dict[str, tuple[Verdict, str]] = {}
    for member in track_progress(list(by_member), "Judging", progress):
        review = job.review(member, result.staged)
        for record in by_member[member]:
            if checks := check_record(review.work, record):
                names = (getattr(record, name, "") for name in ("member", "tendon"))
                subject = " ".join(filter(None, names)) or record.describe()
                message = next((one.message for one in select_flagged(checks)), "")
                found = (worst(checks), message)
                verdicts[subject] = max(found, verdicts.get(subject, found))
    return verdicts


def preview_blocks(preview: ImportPreview, show: Display) -> Iterator[Block]:
    """Yield the outcome first, then the verdicts, the columns, the notes and some records."""
    result = preview.result
    if result.faults:
        yield Note(
            f"{format_count(len(result.faults), 'fault')}, so nothing can be imported.", FAIL
        )
    else:
        yield Note(f"{result.summary(saved=False)} F10 imports them.")
    yield from (Note(reword_for_form(str(fault))) for fault in result.faults[:_SHOWN_FAULTS])
    yield from (Note(reword_for_form(warning), WATCH) for warning in result.warnings)
    if STAYS_ON_RECORD in result.notes:
        yield Note(STAYS_ON_RECORD)
    if preview.is_recalled:
        yield Note("Your choices for the last sheet with these headers were used again.")
    if preview.verdicts:
        counts = Counter(verdict for verdict, _ in preview.verdicts.values())
        told = ", ".join(
            f"{counts[one]} {one.name.lower()}" for one in sorted(counts, reverse=True)
        )
        yield Note(f"Verdicts once imported: {told}.", max(counts))
        flagged = [
            (v, f"{name}: {why}") for name, (v, why) in preview.verdicts.items() if v != PASS
        ]
        flagged.sort(key=lambda one: -one[0])
        yield from (Note(text, verdict) for verdict, text in flagged[:_SHOWN_FLAGS])
    if preview.layout.headers:
        yield _columns_table(preview.layout, show)
    shown = (*result.warnings, STAYS_ON_RECORD, *preview.layout.matching)
    notes = (note for note in result.notes if note not in shown)
    yield from (Note(reword_for_form(note), WATCH) for note in notes)
    yield from (Note(describe_fields(one, show)) for one in result.records[:_SHOWN_RECORDS])


def _columns_table(layout: SheetLayout, show: Display) -> Table:
    """Return a row for each column and fact: what it was taken for, and in what unit."""
    rows = []
    for match, header in layout.sources():
        spec = match.field
        assumed = spec.dimension.unit(show.system) if spec.dimension else ""
        unit = match.unit or ("the jack's" if spec.find_dimension else assumed)
        fact = next((one for one in layout.facts if one.match is match), None)
        said = f"{header}: {str(fact.value).removesuffix(' 00:00:00')}" if fact else header
        rows.append(
            (describe_match(layout.cls, match), unit if spec.type == "number" else "", said)
        )
    for at, header in enumerate(layout.headers):
        if at in layout.companions:
            rows.append((layout.companions[at], "", header))
        elif header and at not in layout.columns:
            rows.append(("not read", "", f"{header}: {layout.not_read.get(at, 'unknown')}"))
    title = f'Sheet "{layout.grid.sheet}"' if layout.grid.sheet else "Columns"
    return Table(
        f"{title}. F4 changes how it is read", columns_of("Taken for", "Unit", "In the file"), rows
    )
