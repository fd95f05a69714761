"""A member's camber readings, as a table and a plot."""

from collections.abc import Sequence

from fieldkit.members.concrete import MissingInput
from fieldkit.review.camber import Level, level_check, levels_of
from fieldkit.review.member_file import MemberFile
from fieldkit.rules.unchecked import describe_unchecked, shown_verdict
from fieldkit.transfer.elastic_camber import elastic_camber
from fieldkit.units.dates import day_number
from fieldkit.units.dimensions import SHORT
from fieldkit.views.blocks import Block, Cell, Column, Note, Plot, Series, Table, date_cell

_COLUMNS = (
    Column("Read"),
    Column("Stage"),
    *(Column(label, SHORT) for label in ("Level", "Rise", "Expected", "Elastic")),
    Column("Verdict"),
)


def camber_blocks(file: MemberFile) -> list[Block]:
    """Return the table of readings with its notes and plot, or nothing if there are none."""
    levels = levels_of(file)
    if not levels:
        return []
    rows: list[list[Cell]] = []
    notes: dict[str, None] = {}
    checks = [level_check(level, file.rules) for level in levels]
    for level, check in zip(levels, checks, strict=True):
        elastic = None
        if level.rise is not None and file.member.shape:
            try:
                elastic = elastic_camber(file.prestress(level.when), file.rules).net
                notes["Elastic is from the seated forces and the self-weight, with no creep."] = (
                    None
                )
            except MissingInput as lacking:
                notes[f"The elastic camber {lacking}."] = None
        figures = [level.reading.camber, level.rise, level.expected, elastic]
        verdict = shown_verdict(check) if check else None
        rows.append([date_cell(level.reading.date), level.stage, *figures, verdict])
    told = " ".join([*notes, describe_unchecked(filter(None, checks))]).strip()
    table = Table("Camber", _COLUMNS, rows).without_blanks()
    return [table, *([Note(told)] if told else []), *_plots(file, levels)]


def _plots(file: MemberFile, levels: Sequence[Level]) -> list[Plot]:
    """Return a plot of the rise against time, from the last zero, if there is enough to plot."""
    risen = [(day_number(one.reading.date), one) for one in levels if one.rise is not None]
    if len(levels) < 2 or not risen:
        return []
    zeros = [(day_number(one.reading.date), 0.0) for one in levels if one.rise is None][-1:]
    measured = [*zeros, *((day, one.rise or 0.0) for day, one in risen)]
    expected = [(day, one.expected) for day, one in risen if one.expected is not None]
    series = [Series("measured", measured, "points")]
    if expected:
        series.insert(0, Series("expected", [*zeros, *expected], "limit"))
    return [Plot(f"Camber, {file.name}", Column("date"), Column("rise", SHORT), series, True)]
