"""Why elongations are out: each flagged pull's likely causes, and the bias that many share."""

from collections.abc import Iterator, Sequence

from fieldkit.diagnosis.bias import GROUPINGS, bias_table, deviation_plot
from fieldkit.diagnosis.evidence import Neighbour
from fieldkit.diagnosis.ranking import CLAUSE, MOST_NEIGHBOURS, Diagnosis, diagnose
from fieldkit.export.selection import ExportFilter
from fieldkit.pages.tables import neighbours_in
from fieldkit.review.friction_tests import friction_fits
from fieldkit.review.member_file import MemberFile
from fieldkit.review.records import FrictionTest
from fieldkit.review.review import OPEN, Review
from fieldkit.rules.ruleset import Rules
from fieldkit.units.dates import day_text
from fieldkit.views.blocks import BoldText, Cell, Note, Table, columns_of
from fieldkit.workbook.model import PageSheet, Part, Sheet, TabGroup

_MOST_CHARTED = 120
_GROUPS_SHOWN = 3
_CAUSE_COLUMNS = columns_of("Rank", "Cause", "Evidence", "What to check")


class Analysis:
    """The likely causes and deviations, gathered a member at a time."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self._pulls: list[Neighbour] = []
        self._causes: list[Part] = []
        self._friction_tested: list[MemberFile] = []

    def add(self, review: Review, selected: ExportFilter) -> None:
        """Take in a member's pulls, and the likely causes of each of its open stressing flags."""
        file = review.file
        own = neighbours_in(review)
        nearby = [*own, *self._pulls[-MOST_NEIGHBOURS:]]
        for stressing in file.stressings():
            done = stressing.governing
            flags = review.flags_on(stressing.tendon.tendon, "stressing")
            if all(review.state(flag) != OPEN for flag in flags):
                continue
            if found := diagnose(done, nearby, self.rules):
                title = f"{file.name} {stressing.tendon.tendon}, {day_text(done.date)}"
                if done.deviation is not None:
                    title += f": {done.deviation:+.1f}%"
                self._causes.append(_cause_table(title, found))
        self._pulls += (pull for pull in own if selected.includes_date(pull.date))
        if file.records(FrictionTest):
            self._friction_tested.append(file)

    def sheets(self) -> Iterator[tuple[Sheet, str]]:
        """Yield the sheets of causes and of deviations that have content, each with its use."""
        if self._causes:
            about = (
                f"Suggestions for each open elongation flag. The cause must be found ({CLAUSE})."
            )
            yield (
                PageSheet("Likely causes", TabGroup.LOGS, "Likely causes", about, self._causes),
                about,
            )
        if parts := [
            *deviation_charts(self._pulls),
            *friction_fits(self._friction_tested, self.rules),
        ]:
            about = "Measured against expected elongation, by tendon, jack, coil and member."
            yield (
                PageSheet("Deviations", TabGroup.LOGS, "Elongation deviations", about, parts),
                about,
            )


def deviation_charts(pulls: Sequence[Neighbour]) -> Iterator[Part]:
    """Yield charts of the latest pulls by tendon, and by whatever else differs among them."""
    if len(pulls) < 2:
        return
    latest = sorted(pulls, key=lambda pull: pull.date)[-_MOST_CHARTED:]
    if len(latest) < len(pulls):
        yield Note(f"The charts show the latest {len(latest)} of {len(pulls)} tendons.")
    for by in GROUPINGS:
        if by == "tendon":
            yield deviation_plot(latest)
        elif len({getattr(pull, by) for pull in pulls}) > 1:
            yield from (deviation_plot(latest, by), bias_table(pulls, by))


def _cause_table(title: str, diagnosis: Diagnosis) -> Table:
    """Return the likely causes. Those that the readings cannot tell apart share a rank."""
    rows: list[list[Cell]] = []
    for rank, group in enumerate(diagnosis.groups[:_GROUPS_SHOWN], 1):
        rows += ([rank, cause.title, cause.evidence, cause.next_check] for cause in group.causes)
        if group.to_separate:
            rows.append(
                [rank, BoldText("to tell these apart"), f"{group.pattern}.", group.to_separate]
            )
    return Table(f"{title}. {diagnosis.line}", _CAUSE_COLUMNS, rows)
