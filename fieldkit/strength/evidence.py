"""Whether a member's concrete was strong enough to stress, on the evidence at a given time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from fieldkit.mechanics import maturity
from fieldkit.members.groups import TendonGroup
from fieldkit.members.records import Member, Temperature
from fieldkit.rules.check import (
    FAIL,
    INCOMPLETE,
    WATCH,
    Check,
    doubt_checks,
    exceeds,
)
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit
from fieldkit.schema.record import Source
from fieldkit.schema.source import find
from fieldkit.strength.probe import LogEntry, check_log, screen_log
from fieldkit.strength.records import SHAPES, Concrete, Specimen, StrengthTest, form_tests
from fieldkit.strength.required import RequiredStrength, required_strength
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import END_OF_TIME, day_text, has_time, is_no_later
from fieldkit.units.dimensions import STRENGTH
from fieldkit.units.display import format_significant

_LARGE_CYLINDER = 150
_WAIT = "wait and test again"
_NO_FACTOR = "cubes need a cube factor or a specified cube strength"


class Estimate(NamedTuple):
    """The maturity in °C·h at a time, and the strength in MPa that it suggests."""

    date: str
    maturity: float
    strength: float | None


class StrengthEvidence:
    """A member's tests and temperature log. With `patch`, the tests of its patches instead.

    `holder` has tendons in it but no concrete, as a bed has, and `groups` are the tendons'.
    `split_by_sheet`
    parts the specimens of two accounts of one test, which must not be averaged together.
    """

    def __init__(
        self,
        member: Member,
        source: Source,
        rules: Rules,
        split_by_sheet: Callable[[Sequence[Specimen], float], list[tuple[Specimen, ...]]],
        patch: bool = False,
        holder: Member | None = None,
        groups: Sequence[TendonGroup] = (),
    ) -> None:
        self.member = member
        self.source = source
        self.rules = rules
        self.patch = patch
        self.holder = holder
        self.groups = groups
        self._split_by_sheet = split_by_sheet

    def required(self, tendons: Sequence[Tendon], share: float = 100.0) -> RequiredStrength:
        """Return the strength needed to stress these tendons to `share` percent of their force."""
        return required_strength(self.member, tendons, self.rules, share, self.holder, self.groups)

    @cached_property
    def tests(self) -> list[StrengthTest]:
        specimens = self.source.load(Specimen, self.member.member)
        own = (item for item in specimens if bool(item.patch) == self.patch)
        return [
            StrengthTest(account)
            for test in form_tests(own, self._specimens_per_test)
            for account in self._split_by_sheet(test.specimens, self._specimens_per_test(test.last))
        ]

    def _specimens_per_test(self, specimen: Specimen) -> float:
        if specimen.is_cube:
            return self.rules.settings.cubes_per_test
        large = (SHAPES[specimen.specimen].width or 0) >= _LARGE_CYLINDER
        return self.rules.limit(f"{'large' if large else 'small'}_cylinders_per_test").value

    @property
    def _specifies_cubes(self) -> bool:
        specified = (one and one.specified_cube_strength for one in (self.member, self.holder))
        return any(specified) or any(group.cube_strength for group in self.groups)

    @property
    def is_cube_job(self) -> bool:
        """Whether all its tests are of cubes or, before any, its drawings speak of cubes."""
        return all(one.last.is_cube for one in self.tests) if self.tests else self._specifies_cubes

    @property
    def shown_factor(self) -> float:
        """What a cylinder strength is divided by to show it in this job's own terms."""
        return (self.rules.settings.cube_factor or 1.0) if self.is_cube_job else 1.0

    @property
    def _cubes_count(self) -> bool:
        return bool(self.rules.settings.cube_factor) or self._specifies_cubes

    def why_not_counted(self, test: StrengthTest) -> str:
        """Return why a test does not count as evidence, or "" if it does."""
        specimen = test.last
        needed = self._specimens_per_test(test.last)
        if specimen.curing != "field":
            return "lab-cured, and only field-cured specimens count"
        if not is_no_later(self.member.cast, test.date):
            return "dated before the casting"
        if any(one.is_dated_at_casting(self.member.cast) for one in test.specimens):
            return "dated on the casting day, though its age says that it was broken later"
        if specimen.is_cube and not self._cubes_count:
            return _NO_FACTOR
        if len(test.specimens) < needed:
            return f"only {len(test.specimens)} of the {needed:g} specimens that make a test"
        return ""

    def factor(self, test: StrengthTest) -> float:
        """Return the factor that converts a test's result to a cylinder strength."""
        return (self.rules.settings.cube_factor or 1.0) if test.last.is_cube else 1.0

    def _tests_between(self, when: str, since: str) -> list[StrengthTest]:
        return [t for t in self.tests if is_no_later(t.date, when) and is_no_later(since, t.date)]

    def latest(self, when: str = END_OF_TIME, since: str = "") -> list[StrengthTest]:
        """Return the latest tests that count. There are several if their order is unknown."""
        tests = [
            test for test in self._tests_between(when, since) if not self.why_not_counted(test)
        ]
        return [
            test for test in tests if all(is_no_later(other.date, test.date) for other in tests)
        ]

    def cylinder_strength(self, when: str = END_OF_TIME) -> float | None:
        """Return the lowest of the latest tests as a cylinder strength in MPa, or None."""
        convertible = self.rules.settings.cube_factor
        tests = [test for test in self.latest(when) if convertible or not test.last.is_cube]
        return min((test.mean * self.factor(test) for test in tests), default=None)

    def check(
        self,
        tendons: Sequence[Tendon],
        when: str = END_OF_TIME,
        share: float = 100.0,
        since: str = "",
    ) -> Check:
        """Check the strength for stressing the tendons to `share` percent of their force.

        Only tests made between `since` and `when` are used.
        """
        required = self.required(tendons, share)
        name = self.member.member
        clause = self.rules.clause("strength")
        if not (required.cylinder or required.cube):
            message = f"{name} has no specified transfer strength: enter it on the member."
            return Check("strength", INCOMPLETE, message, clause, dimension=STRENGTH)
        tests = self.latest(when, since)
        judged = [self._judge_test(test, required, when) for test in tests]
        # Where tests of one day cannot be put in order, the worst governs.
        check = max(judged, key=lambda c: (c.verdict, -(c.value or 0)), default=None)
        check = check or self._no_test_check(required, when, since)
        if check.verdict > WATCH and self.rules.settings.allow_estimates and not self.patch:
            check = self._judge_estimate(required, when, tests) or check
        if tests and not check.verdict:
            doubts = self._weak_cube_checks(self._tests_between(when, tests[0].date), required)
            check = next(doubts, check)._replace(end="", date="")
        if check.verdict > WATCH:
            made = self._tests_between(when, tests[0].date if tests else since)
            check = check._replace(readings=self._list_weak_specimens([*tests, *made], required))
        specimens = (specimen for test in self.tests for specimen in test.specimens)
        rivals = doubt_checks(
            (self.member, self.holder, *self.groups, self.rules.disputed, *specimens)
        )
        if rivals and check.verdict < INCOMPLETE:
            return check._replace(
                verdict=INCOMPLETE, message=rivals[0].message, query=rivals[0].query
            )
        return check

    def check_against(
        self, holder: "StrengthEvidence", tendons: Sequence[Tendon], when: str
    ) -> Check | None:
        """Return a fail if a test under its holder's name, no older than its own, is too weak."""
        since = min((test.date for test in self.latest(when)), default="")
        what = f"{holder.member.member}'s own test. "
        required = self.required(tendons)
        checks = (holder._judge_test(test, required, when) for test in holder.latest(when, since))
        weak = next((check for check in checks if check.verdict == FAIL), None)
        return weak._replace(message=what + weak.message) if weak else None

    def later_checks(
        self, tendons: Sequence[Tendon], since: str, share: float = 100.0
    ) -> list[Check]:
        """Return a flag for each test that was broken after `since`, and is too weak.

        `since` is when the tendons were stressed to `share` percent of their force, or released.
        """
        later = [test for test in self.tests if not is_no_later(test.date, since)]
        if not later:
            return []
        required = self.required(tendons, share)
        advice = f"it took prestress on {day_text(since)}, so tell the engineer"
        checks = (
            self._judge_test(test, required, END_OF_TIME, advice)._replace(
                end=test.date, date=test.date
            )
            for test in later
            if not self.why_not_counted(test)
        )
        doubts = self._weak_cube_checks(later, required)
        weak = [check for check in checks if check.verdict == FAIL]
        flagged = [*weak, *doubts, *self._weak_short_set_checks(later, required)]
        readings = self._list_weak_specimens(later, required) if flagged else ()
        return [check._replace(readings=readings) for check in flagged]

    def _list_weak_specimens(
        self, tests: Iterable[StrengthTest], required: RequiredStrength
    ) -> tuple[str, ...]:
        """Return a key for each weak field-cured specimen, which an acceptance must have seen."""
        limit = required.cylinder or required.cube
        weak = {
            f"{specimen.root} {specimen.result:.1f}"
            for test in tests
            for specimen in test.specimens
            if limit and specimen.curing == "field"
            if exceeds(limit.value, specimen.result * self.factor(test))
        }
        return tuple(sorted(weak))

    def weak_lab_checks(
        self, tendons: Sequence[Tendon], since: str, share: float
    ) -> Iterator[Check]:
        """Yield a watch for each lab-cured test after `since` that is under the transfer strength.

        Such a test proves nothing when it is strong, but the member is unlikely to be stronger.
        """
        advice = f"it is lab-cured, but the member took prestress on {day_text(since)}"
        for test in self.tests:
            if test.last.curing != "lab" or is_no_later(test.date, since):
                continue
            check = self._judge_test(test, self.required(tendons, share), "", advice)
            if check.verdict == FAIL:
                yield check._replace(
                    id="lab_strength", verdict=WATCH, end=test.date, date=test.date
                )

    def _weak_short_set_checks(
        self, tests: Sequence[StrengthTest], required: RequiredStrength
    ) -> Iterator[Check]:
        """Doubt each weak set of field-cured specimens that has too few to be a test."""
        for test in tests:
            is_short = len(test.specimens) < self._specimens_per_test(test.last)
            if (
                is_short
                and test.last.curing == "field"
                and (self._cubes_count or not test.last.is_cube)
            ):
                advice = "they are too few for a test, so break more or tell the engineer"
                check = self._judge_test(test, required, "", advice)
                if check.verdict == FAIL:
                    yield check._replace(verdict=INCOMPLETE, end=test.date, date=test.date)

    def _weak_cube_checks(
        self, tests: Sequence[StrengthTest], required: RequiredStrength
    ) -> Iterator[Check]:
        """Yield a watch for cubes that do not count, but would be too weak under any factor."""
        if self._cubes_count or not required.cylinder:
            return
        for test in tests:
            if test.last.is_cube and test.last.curing == "field":
                what = f"Cubes of {day_text(test.date)}:"
                advice = "break cylinders to check them"
                check = self._at_least(what, test.mean, required.cylinder, advice)
                if check.verdict:
                    yield check._replace(verdict=WATCH, end=test.date, date=test.date)

    def log_checks(self) -> list[Check]:
        """Return a watch if the temperature log has readings that concrete cannot give."""
        return check_log(self.log, self.rules)

    def _at_least(
        self, what: str, value: float, limit: Limit, advice: str = _WAIT, factor: float = 1.0
    ) -> Check:
        """Compare a result with a limit. Cubes, which have a `factor`, are told of as cubes."""
        check = self.rules.at_least("strength", what, value * factor, limit, STRENGTH, advice)
        if factor == 1:
            return check
        in_cubes = limit._replace(value=float(format_significant(limit.value / factor, 4)))
        if exceeds(in_cubes.value, value) != bool(check.verdict):  # Too near to be rounded.
            in_cubes = limit._replace(value=limit.value / factor)
        told = self.rules.at_least("strength", what, value, in_cubes, STRENGTH, advice)
        return check._replace(message=told.message, cube_factor=factor)

    def _judge_test(
        self, test: StrengthTest, required: RequiredStrength, when: str, advice: str = _WAIT
    ) -> Check:
        """Judge one test's mean and then its lowest specimen, for work that is done at `when`."""
        rules = self.rules
        factor = self.factor(test)
        limit = required.cube if test.last.is_cube and required.cube else required.cylinder
        if limit is None:
            message = "Only a cube strength is specified: enter the cylinder strength too."
            return Check(
                "strength", INCOMPLETE, message, rules.clause("strength"), dimension=STRENGTH
            )
        what = f"Test of {day_text(test.date)}:" + (" cubes" if test.last.is_cube else "")
        check = self._at_least(what, test.mean, limit, advice, factor)
        if factor != 1 and not self._specifies_cubes:
            in_cylinders = rules.show.exact(limit.value, STRENGTH)
            check = _add_note(check, f" That is {in_cylinders} in cylinders, at {factor:g}.")
        if check.verdict:
            return check
        lowest = min(item.result for item in test.specimens) * factor
        least_share = (rules.settings.lowest_specimen or 0) / 100
        least = Limit(limit.value * least_share, rules.source_of("lowest_specimen"))
        if exceeds(least.value, lowest):
            return self._at_least("The lowest specimen", lowest / factor, least, advice, factor)
        if exceeds(limit.value, lowest) and (note := self._describe_spread(test)):
            check = _add_note(check, note)._replace(verdict=WATCH)
        return self._qualify_pass(check, test, required, limit, when)

    def _qualify_pass(
        self, check: Check, test: StrengthTest, required: RequiredStrength, limit: Limit, when: str
    ) -> Check:
        """Return the check on a strong test, with whatever still puts it in doubt."""
        show = self.rules.show
        if limit is required.cube and required.unconverted_floor:
            floor = show.exact(required.unconverted_floor.value, STRENGTH)
            note = f" The {floor} floor is for cylinders: set a cube factor to check it."
            check = _add_note(check, note)._replace(
                verdict=WATCH, lacks_cube_factor=not check.verdict
            )
        if day_text(test.date) == day_text(when) and not (has_time(test.date) and has_time(when)):
            check = _add_note(check, " Tested the same day: the order is unknown.")
        if weak := self._find_later_weak_set(test, limit, when):
            note = (
                f" Broken since, but too few for a test: {show(weak.mean, STRENGTH)}. Break more."
            )
            check = _add_note(check, note)._replace(verdict=INCOMPLETE)
        return check

    def _describe_spread(self, test: StrengthTest) -> str:
        """Return a sentence if a specimen is too far from the mean, or else nothing."""
        allowed = self.rules.settings.specimen_spread
        results = [specimen.result for specimen in test.specimens]
        spread = max(abs(result / test.mean - 1) for result in results) * 100
        if allowed is None or not exceeds(spread, allowed):
            return ""
        source = self.rules.source_of("specimen_spread")
        return (
            f" But a specimen is over {allowed:g}% from the mean ({source}), and the "
            f"weakest is {self.rules.show(min(results), STRENGTH)}: break more."
        )

    def _find_later_weak_set(
        self, test: StrengthTest, limit: Limit, when: str
    ) -> StrengthTest | None:
        """Return a later weak set of the same kind that does not count, which doubts a pass."""
        for later in self._tests_between(when, test.date):
            alike = later.last.curing == "field" and later.last.is_cube == test.last.is_cube
            weak = exceeds(limit.value, later.mean * self.factor(later))
            if alike and weak and self.why_not_counted(later):
                return later
        return None

    def _no_test_check(self, required: RequiredStrength, when: str, since: str) -> Check:
        """Return an incomplete check that says why no test counts."""
        limit = required.cylinder or required.cube
        made = self._tests_between(when, since)
        assert limit
        nearest = max(made, key=lambda test: (test.last.curing == "field", test.date), default=None)
        why = self.why_not_counted(nearest) if nearest else "break field-cured specimens"
        by = (
            f" by {day_text(when)}"
            if any(not is_no_later(t.date, when) for t in self.tests)
            else ""
        )
        factor = self.shown_factor
        needed = self.rules.show.exact(limit.value / factor, STRENGTH) + " in cubes" * (factor != 1)
        message = f"No test{by} shows {needed}: {why}."
        check = Check("strength", INCOMPLETE, message, limit.clause, None, limit.value, STRENGTH)
        return check._replace(cube_factor=factor, lacks_cube_factor=why == _NO_FACTOR)

    def _estimate_by(self, when: str) -> Estimate | None:
        return next((one for one in reversed(self.estimates) if is_no_later(one.date, when)), None)

    def _judge_estimate(
        self, required: RequiredStrength, when: str, tests: Sequence[StrengthTest]
    ) -> Check | None:
        """Check the maturity estimate, or return None if it cannot be used.

        It must be later than the tests, and is reduced by as much as it overstated them.
        """
        estimate = self._estimate_by(when)
        if not (estimate and estimate.strength and required.cylinder):
            return None
        if any(is_no_later(estimate.date, test.date) for test in tests):
            return None
        overstated = max([0.0, *map(self._overstatement, tests)])
        what = f"Maturity estimate at {estimate.date}:"
        if overstated:
            what += f" less the {self.rules.show(overstated, STRENGTH)} it overstated the test by,"
        clause = f"{self.rules.clause('estimate')}, allowed by project setting"
        limit = Limit(required.cylinder.value, clause)
        check = self._at_least(what, estimate.strength - overstated, limit)
        if check.verdict:
            return None if tests else check
        concrete = find(self.source, Concrete, self.member.concrete)
        for doubt in doubt_checks((concrete, *self.source.load(Temperature, self.member.member))):
            return check._replace(verdict=INCOMPLETE, message=doubt.message, query=doubt.query)
        start_of_day = self._estimate_by(f"{when} 00:00") if not has_time(when) else estimate
        if not start_of_day or exceeds(limit.value, (start_of_day.strength or 0.0) - overstated):
            note = " It was reached during that day: give the time of the work."
            return check._replace(verdict=WATCH, message=check.message + note)
        return check

    def _overstatement(self, test: StrengthTest) -> float:
        estimate = self._estimate_by(test.date)
        return (estimate and estimate.strength or 0.0) - test.mean * self.factor(test)

    @cached_property
    def log(self) -> list[LogEntry]:
        """The timed temperature readings since casting."""
        readings = (
            item
            for item in self.source.load(Temperature, self.member.member)
            if has_time(item.date)
            and is_no_later(self.member.cast, item.date)
            and not item.disputed
        )
        counts = bool(self.member.concrete and self.rules.settings.allow_estimates)
        return screen_log(readings, self.rules.settings, counts)

    @cached_property
    def estimates(self) -> list[Estimate]:
        """The running estimate at each entry of the log. A faulty reading adds nothing."""
        concrete = find(self.source, Concrete, self.member.concrete)
        if not concrete or not self.member.cast or concrete.disputed:
            return []
        curve = [(point.maturity, point.strength) for point in concrete.points]
        datum = concrete.datum_temperature
        gap = self.rules.settings.maturity_gap
        estimates = []
        reached = 0.0
        for start, end in pairwise(self.log):
            if not (start.faulty or end.faulty):
                step = [(entry.hour, entry.degrees) for entry in (start, end)]
                reached += maturity.maturity(step, datum, gap)
            estimates.append(Estimate(end.date, reached, maturity.strength_at(curve, reached)))
        return estimates


def _add_note(check: Check, note: str) -> Check:
    return check._replace(message=check.message + note)
