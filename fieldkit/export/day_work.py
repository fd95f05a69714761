"""The work of a day or a few, gathered into a line for each member or structure."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import pandas

from fieldkit.grouting.records import Cube, Grouting
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.project.kinds import KINDS
from fieldkit.review.review import Review
from fieldkit.rules.check import Verdict
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import format_count, join_names
from fieldkit.schema.record import Source
from fieldkit.strength.records import Specimen
from fieldkit.stressing.pull_checks import format_deviation
from fieldkit.stressing.pulls import Reading
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_text

STRESSED = "Stressed"
TESTED = "Tested"
GROUTED = "Grouted"
INSPECTED = "Inspected"
KINDS_OF_WORK = (STRESSED, TESTED, GROUTED, INSPECTED)
_WITH_LINES_OF_THEIR_OWN = (Reading, Specimen, Grouting)
_MOST_NAMED = 6


class WorkLine(NamedTuple):
    """What was done to one member or structure, and the worst verdict on it."""

    work: str
    subject: str
    done: str
    verdict: Verdict | None = None


class _OnTendon(NamedTuple):
    work: str
    member: str
    tendon: str
    verdict: int
    deviation: float | None


class DayWork:
    """Collects the work whose date passes a test."""

    def __init__(self, is_within: Callable[[str], bool], rules: Rules) -> None:
        self._is_within = is_within
        self._show = rules.show
        self._on_tendons: list[_OnTendon] = []
        self._lines: list[WorkLine] = []
        self.other_records = Counter[str]()  # By the title of their kind.

    def add_member(self, review: Review) -> None:
        """Collect what was stressed, grouted, tested or otherwise recorded on the day."""
        file = review.file
        for stressing in file.stressings():
            for done in stressing.rounds:
                if any(self._is_within(pull.date) for pull in done.pulls):
                    name = stressing.tendon.tendon
                    result = _OnTendon(STRESSED, file.name, name, done.verdict, done.deviation)
                    self._on_tendons.append(result)
        for duct in review.work.ducts:
            if any(self._is_within(one.date) for one in duct.records):
                name = duct.tendon.tendon
                self._on_tendons.append(_OnTendon(GROUTED, file.name, name, duct.verdict, None))
        self._lines += self._strength_lines(review)
        for cls in KINDS.values():
            is_dated_work = cls.kind.scope == "member" and "date" in cls.fields
            if is_dated_work and cls not in _WITH_LINES_OF_THEIR_OWN:
                dates = (getattr(one, "date", "") for one in file.records(cls))
                self.other_records[cls.kind.title] += sum(map(self._is_within, dates))

    def _strength_lines(self, review: Review) -> Iterator[WorkLine]:
        """Yield a line for each of the day's strength tests, of the member or its patches."""
        file = review.file
        for evidence, what in ((file.strength, ""), (file.patches, "patch, ")):
            for test in (one for one in evidence.tests if self._is_within(one.date)):
                specimens = f"{len(test.specimens)} × {test.last.specimen}"
                mean = self._show(test.mean, d.STRENGTH)
                done = f"{what}{specimens}, {test.last.curing}-cured: {mean}"
                if not (what or file.groups) and (required := file.strength_check(test.date).limit):
                    needed = self._show(required / evidence.factor(test), d.STRENGTH)
                    done += f", with {needed} required"
                if objection := evidence.why_not_counted(test):
                    done += f"; does not count: {objection}"
                yield WorkLine(TESTED, file.name, done)

    def add_grout_cubes(self, source: Source, is_wanted: Callable[[Cube], bool]) -> None:
        results: dict[tuple[str, str], list[str]] = {}
        for cube in filter(is_wanted, source.load(Cube)):
            key = cube.member or "Grout", cube.scope()
            results.setdefault(key, []).append(self._show.number(cube.strength, d.STRENGTH))
        for (subject, grouted), own in results.items():
            done = f"grout cubes of {grouted}: {', '.join(own)} {self._show.unit(d.STRENGTH)}"
            self._lines.append(WorkLine(TESTED, subject, done))

    def add_structure(self, file: StructureFile) -> None:
        for inspection in file.inspections_made:
            if self._is_within(inspection.day):
                found = join_names(one.finding for one in inspection.defects)
                done = f"{inspection.kind} inspection of {day_text(inspection.day)}"
                done += f": {found}" if found else ""
                self._lines.append(WorkLine(INSPECTED, file.structure.full_name, done))

    def lines(self) -> list[WorkLine]:
        """Return the lines by kind of work, and within each the worst first."""
        lines = [*self._tendon_lines(), *self._lines]
        return sorted(lines, key=lambda one: (KINDS_OF_WORK.index(one.work), -(one.verdict or 0)))

    def _tendon_lines(self) -> Iterator[WorkLine]:
        frame = pandas.DataFrame(self._on_tendons, columns=_OnTendon._fields)
        for (work, member), own in frame.groupby(["work", "member"], sort=False):
            count = format_count(own.tendon.nunique(), "duct" if work == GROUTED else "tendon")
            done = f"{count}: {join_names(own.tendon, _MOST_NAMED)}"
            if len(deviations := own.deviation.dropna()):
                ends = map(format_deviation, (deviations.min(), deviations.max()))
                done += f"; elongation {' to '.join(dict.fromkeys(ends))}"
            if len(counts := own.verdict.value_counts().sort_index()) > 1:
                done += "; " + ", ".join(f"{n} {Verdict(one).word}" for one, n in counts.items())
            yield WorkLine(work, member, done, Verdict(own.verdict.max()))
