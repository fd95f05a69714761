"""Every reading of a member's grouting as tables: pumping, batches, cubes and vents."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from fieldkit.grouting.amounts import water_cement_of
from fieldkit.grouting.records import BATCH_FIELDS, Batch, Cube, Grouting, VentCheck
from fieldkit.grouting.result import GroutingResult
from fieldkit.pages.tables import Log, Row
from fieldkit.project.member_attachments import attachments_of_member
from fieldkit.review.member_file import MemberFile
from fieldkit.review.review import Review
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import join_names
from fieldkit.schema.record import Field, Record, content
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_text, days_between
from fieldkit.views.blocks import BoldText, Cell, Column, Table, columns_of, date_cell
from fieldkit.views.records import field_cell, field_column

WHILE_PUMPING = (
    "started finished air_temperature grout_temperature member_temperature peak_pressure volume"
).split()
AT_THE_OUTLET = (
    "passage drained outlet_flow_time outlet_density steady_flow hold_pressure hold_time leaks "
    "blocked added_water"
).split()
MIXING = (
    "mix cement_type cement bags water ice sand admixture admixture_dose calcium_chloride"
).split()
TESTING = [name for name in BATCH_FIELDS if name not in MIXING]
_WATER_CEMENT = Column("Water/cement", d.PLAIN)


def _specs(cls: type[Record], names: Sequence[str]) -> list[Field]:
    return [cls.fields[name] for name in names]


def _cells(record: Record, names: Sequence[str], rules: Rules) -> list[Cell]:
    """Return some fields of a record. A time on the record's own day is shown without the day."""
    cells = []
    for spec in _specs(type(record), names):
        day, _, clock = str(getattr(record, spec.name)).partition(" ")
        is_clock = spec.type == "date" and spec.name != "date" and clock
        is_same_day = day == day_text(getattr(record, "date", ""))
        cells.append(clock if is_clock and is_same_day else field_cell(record, spec, rules.show))
    return cells


def _columns(cls: type[Record], names: Sequence[str]) -> list[Column]:
    return [field_column(spec) for spec in _specs(cls, names)]


def fillings_of(review: Review) -> list[GroutingResult]:
    """Return each filling of each duct, with those round steel that was replaced since."""
    work = review.work
    return [duct for tendon in review.file.tendons for duct in work.grouting_results(tendon)]


def pumping_table(review: Review, title: str, names: Sequence[str]) -> Table:
    """Return some of the readings of each batch that went into each duct."""
    names = ["tendon", "date", "batch", *names]
    records = (one for duct in fillings_of(review) for one in duct.records)
    rows = [_cells(record, names, review.file.rules) for record in records]
    return Table(title, _columns(Grouting, names), rows).without_blanks()


def batch_table(review: Review, title: str, names: Sequence[str]) -> Table:
    """Return some fields of each batch, with its water/cement and the ducts that it filled."""
    rules = review.file.rules
    batches: dict[str, Batch] = {}
    filled: dict[str, list[str]] = defaultdict(list)
    for duct in fillings_of(review):
        for batch in duct.batches:
            key = str(sorted(content(batch).items()))
            batches[key] = batch
            filled[key].append(duct.tendon.tendon)
    names = ["batch", "date", *names]
    rows = [
        [*_cells(batch, names, rules), water_cement_of(batch, rules), join_names(filled[key], 12)]
        for key, batch in batches.items()
    ]
    columns = [*_columns(Batch, names), _WATER_CEMENT, Column("Ducts")]
    return Table(title, columns, rows).without_blanks()


def _reading_rows(review: Review) -> list[Row]:
    """Return a row for each batch that went into each duct, with every reading of both."""
    rules = review.file.rules
    return [
        [
            *_cells(record, _OF_DUCT, rules),
            *_cells(batch, (*MIXING, *TESTING), rules),
            water_cement_of(batch, rules),
            record.by,
            " ".join(filter(None, (record.reason, record.notes, batch.notes))),
        ]
        for duct in fillings_of(review)
        for record, batch in zip(duct.records, duct.batches, strict=True)
    ]


_OF_DUCT = ["member", "tendon", "date", "batch", *WHILE_PUMPING, *AT_THE_OUTLET]
READINGS = Log(
    "Grout readings",
    (
        *_columns(Grouting, _OF_DUCT),
        *_columns(Batch, (*MIXING, *TESTING)),
        _WATER_CEMENT,
        *columns_of("By", "Notes"),
    ),
    lambda review: iter(_reading_rows(review)),
)


def _cube_rows(review: Review) -> list[Row]:
    """Return a row for each set of cubes that speaks for some of the member's grout."""
    show = review.file.rules.show
    evidence = (one for duct in fillings_of(review) for one in duct.cubes)
    cubes = {cube.id: cube for one in evidence for cube in one.cubes}
    sets: dict[tuple[str, ...], list[Cube]] = defaultdict(list)
    for cube in cubes.values():
        sets[day_text(cube.grouted), cube.batch, day_text(cube.date), cube.curing].append(cube)
    return [
        [
            review.file.name,
            date_cell(grouted),
            batch,
            date_cell(broken),
            days_between(grouted, broken),
            curing,
            ", ".join(show.number(cube.strength, d.STRENGTH) for cube in own),
            fmean(cube.strength for cube in own),
            join_names(filter(None, (cube.notes for cube in own))),
        ]
        for (grouted, batch, broken, curing), own in sorted(sets.items())
    ]


CUBES = Log(
    "Grout cubes",
    (
        *columns_of("Member", "Grouted", "Batch", "Broken"),
        Column("Age", d.DAYS),
        *columns_of("Curing", "Each cube"),
        Column("Mean", d.STRENGTH),
        Column("Notes"),
    ),
    lambda review: iter(_cube_rows(review)),
    is_by_tendon=False,
)


def _outcome_of(vent: VentCheck, file: MemberFile) -> Cell:
    """Return what became of a faulty finding."""
    tendon = file.tendon(vent.tendon)
    if not (vent.is_faulty and tendon):
        return None
    vents = file.vents_of(tendon)
    regrouted = day_text(vents.regrouted_after(vent))
    if seen := vents.seen_full_after(vent):
        return f"Grouted again on {regrouted}, and seen full on {day_text(seen)}"
    return BoldText(f"Grouted again on {regrouted}: not seen full" if regrouted else "Not filled")


_OF_VENT = ["member", "tendon", "date", "place", "found", "length"]


def _vent_rows(review: Review) -> list[Row]:
    file = review.file
    return [
        [*_cells(vent, _OF_VENT, file.rules), _outcome_of(vent, file), vent.by, vent.notes]
        for tendon in file.tendons
        for vent in file.vents_of(tendon).vents
    ]


VENTS = Log(
    "Caps and vents",
    (*_columns(VentCheck, _OF_VENT), *columns_of("Since then", "By", "Notes")),
    lambda review: iter(_vent_rows(review)),
)


def table_for_member(log: Log, review: Review) -> Table:
    """Return one member's rows of a log, without its name or any empty column."""
    table = log.table(log.title, review)
    return table.at(range(1, len(table.columns))).without_blanks()


def attachment_table(file: MemberFile, tendon: str = "") -> Table:
    """Return the photos and reports of a member, or of one of its tendons."""
    attached = attachments_of_member(file.source.base, file.name, tendon)
    rows = [[one.tendon, date_cell(one.date), one.caption, one.file] for one in attached]
    columns = columns_of("Tendon", "Date", "Caption", "File")
    return Table("Photos and reports", columns, rows).without_blanks()
