"""One member's records, each judged when first asked for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import cached_property

from fieldkit.errors import InputError
from fieldkit.members.records import Member
from fieldkit.review.accounts import Accounts, DeduplicatedSource
from fieldkit.review.pull_holds import PullHolds
from fieldkit.review.records import Release
from fieldkit.rules.check import (
    FAIL,
    HOLD_POINT,
    INCOMPLETE,
    Check,
)
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import join_names, name_key, natural_order, same_name
from fieldkit.schema.record import R, Record, Source
from fieldkit.schema.source import find
from fieldkit.strength.evidence import StrengthEvidence
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.events import Event
from fieldkit.stressing.judging import judge_stressing
from fieldkit.stressing.plan import Plan, plan_for
from fieldkit.stressing.plan_checks import plan_checks
from fieldkit.stressing.pulls import Pull, Reading, pulls_of
from fieldkit.stressing.result import StressingResult, unjudged_round
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.state import broken_strands
from fieldkit.transfer.prestress import Prestress, SeatedTendon
from fieldkit.transfer.shortening import PlannedRelease
from fieldkit.units.dates import END_OF_TIME, day_of, is_no_later


class MemberFile:
    """A member's records, and what is worked out from them.

    It remembers what it has worked out, so make a new one after anything is saved. Nothing that
    it remembers may refer back to it, or its memory would wait for the garbage collector.
    """

    def __init__(self, name: str, source: Source, rules: Rules) -> None:
        self.member = find(source, Member, name) or Member(member=name)
        self.name, self.rules = self.member.member, rules
        self.source: Source = (
            source if isinstance(source, DeduplicatedSource) else DeduplicatedSource(source)
        )
        self._accounts = Accounts(source, self.name)
        self.patches = StrengthEvidence(
            self.member, self.source, rules, self._accounts.split_rivals, patch=True
        )
        self._plans: dict[Tendon, Plan | InputError] = {}
        self._plan_checks: dict[Tendon, list[Check]] = {}
        self._stressings: dict[Tendon, StressingResult | None] = {}
        self._hold_checks: dict[object, list[Check]] = {}
        self._by_tendon: dict[type[Record], dict[str, list[Record]]] = {}

    @cached_property
    def strength(self) -> StrengthEvidence:
        bed = self.cast_on.member if self.cast_on else None
        return StrengthEvidence(
            self.member, self.source, self.rules, self._accounts.split_rivals, bed=bed
        )

    @property
    def holds(self) -> PullHolds:
        return PullHolds(self, self._hold_checks)

    def with_source(self, source: Source) -> "MemberFile":
        """Return this member as another source has it."""
        return MemberFile(self.name, source, self.rules)

    def records(self, cls: type[R]) -> list[R]:
        """Return the member's records of a class, oldest first."""
        records = self.source.load(cls, self.name)
        return sorted(records, key=lambda record: (getattr(record, "date", ""), record.id))

    def of_tendon(self, cls: type[R], tendon: str) -> list[R]:
        if (grouped := self._by_tendon.get(cls)) is None:
            grouped = self._by_tendon[cls] = defaultdict(list)
            for record in self.records(cls):
                grouped[name_key(getattr(record, "tendon", ""))].append(record)
        return grouped.get(name_key(tendon), []) if grouped else []  # type: ignore[return-value]

    @cached_property
    def tendons(self) -> list[Tendon]:
        """The tendons, in stressing order and then by name."""
        tendons = self.source.load(Tendon, self.name)
        return sorted(tendons, key=lambda t: (t.order is None, t.order, natural_order(t.tendon)))

    @cached_property
    def _tendons_by_key(self) -> dict[str, Tendon]:
        return {name_key(tendon.tendon): tendon for tendon in self.tendons}

    def tendon(self, name: str) -> Tendon | None:
        return self._tendons_by_key.get(name_key(name))

    def rules_for(self, tendon: str) -> Rules:
        """Return the rules, with the specification's for that tendon's length."""
        found = self.tendon(tendon)
        return self.rules.for_length(self.bed.length if self.bed else found.length if found else 0)

    @cached_property
    def bed(self) -> Bed | None:
        """Its set-up, if this member is itself a bed."""
        return find(self.source, Bed, self.name)

    @cached_property
    def cast_on(self) -> "MemberFile | None":
        """The bed whose strands run through this member."""
        for bed in self.source.load(Bed):
            if any(same_name(cast, self.name) for cast in bed.casts) and not self.bed:
                return MemberFile(bed.member, self.source, self.rules)
        return None

    @property
    def castings(self) -> list["MemberFile"]:
        """The concrete that these tendons prestress: a bed's members, or else this member."""
        return self._cast_on_it or [self]

    @cached_property
    def _cast_on_it(self) -> list["MemberFile"]:
        names = self.bed.casts if self.bed else ()
        return [MemberFile(name, self.source, self.rules) for name in names]

    @cached_property
    def post_tensioned(self) -> list[Tendon]:
        return [tendon for tendon in self.tendons if not tendon.pretensioned]

    @property
    def bonded(self) -> list[Tendon]:
        return [tendon for tendon in self.tendons if tendon.type == "bonded"]

    @cached_property
    def strands(self) -> list[Tendon]:
        """The pretensioned strands that run through it: its bed's, or else its own."""
        return [tendon for tendon in (self.cast_on or self).tendons if tendon.pretensioned]

    @property
    def has_strands(self) -> bool:
        """Whether it waits for a release."""
        return bool(self.bed or self.cast_on or self.strands)

    @property
    def pretensioned(self) -> bool:
        """Whether all its tendons are pretensioned. A girder may be post-tensioned later too."""
        return self.has_strands and not self.post_tensioned

    @property
    def releases(self) -> list[Release]:
        return (self.cast_on or self).records(Release)

    @cached_property
    def cast_by(self) -> str:
        """Its casting date. If nobody gave one, the first record that proves a casting."""
        if self.member.cast:
            return self.member.cast
        pulled = (r.date for t in self.post_tensioned for r in self.of_tendon(Reading, t.tendon))
        return min((*(test.date for test in self.strength.tests), *pulled), default="")

    def plan_or_fault(self, tendon: Tendon) -> Plan | InputError:
        """Return a tendon's plan, or the reason that it has none.

        A merge, or a change to a coil or bed, can leave a plan that no longer works.
        """
        if tendon not in self._plans:
            try:
                self._plans[tendon] = plan_for(tendon, self.source, self.rules)
            except InputError as error:
                self._plans[tendon] = error
        return self._plans[tendon]

    @cached_property
    def _planned_release(self) -> PlannedRelease:
        tested = (
            (one.member, one.strength.cylinder_strength(one.transfer_date or END_OF_TIME))
            for one in self.castings
        )
        return PlannedRelease(filter(None, map(self.plan, self.strands)), tested, self.rules)

    def plan_checks(self, plan: Plan) -> list[Check]:
        """Return a plan's checks, with what is known of the concrete taken into account."""
        if plan.tendon not in self._plan_checks:
            checks = plan_checks(plan, self.rules)
            if plan.tendon.pretensioned:
                checks = self._planned_release.correct_checks(plan, checks)
            self._plan_checks[plan.tendon] = checks
        return self._plan_checks[plan.tendon]

    @property
    def transfer_date(self) -> str:
        """When its strands were released, if they have been."""
        return self.releases[0].date if self.releases else ""

    def plan(self, tendon: Tendon) -> Plan | None:
        plan = self.plan_or_fault(tendon)
        return plan if isinstance(plan, Plan) else None

    def stressing(self, tendon: Tendon) -> StressingResult | None:
        if tendon not in self._stressings:
            self._stressings[tendon] = self.judge(tendon, self.of_tendon(Reading, tendon.tendon))
        return self._stressings[tendon]

    def judge(
        self, tendon: Tendon, readings: Sequence[Reading], by: str = END_OF_TIME
    ) -> StressingResult | None:
        """Fold readings, and the events up to a time, into the tendon's state.

        Readings need not be saved, so the jack screen can judge while they are typed.
        """
        if not readings:
            return None
        plan = self.plan_or_fault(tendon)
        if isinstance(plan, InputError):
            return StressingResult(
                tendon, unjudged_round(pulls_of(readings), f"Correct the plan. {plan}.")
            )
        events = [one for one in self.of_tendon(Event, tendon.tendon) if is_no_later(one.date, by)]
        pulls = [
            pull
            if self._accounts.were_saved_together(pull.readings)
            else Pull(pull.readings, doubled=True)
            for pull in pulls_of(readings)
        ]
        return judge_stressing(plan, pulls, events, self.source, self.rules, self.holds.at_pull)

    def stressings(self) -> list[StressingResult]:
        return [judged for tendon in self.tendons if (judged := self.stressing(tendon))]

    def next_pull_number(self, tendon: str) -> int:
        return max((one.pull or 1 for one in self.of_tendon(Reading, tendon)), default=0) + 1

    def stressing_by(self, tendon: Tendon, when: str) -> StressingResult | None:
        """Return a tendon's state at a time, before any later pull or event."""
        if when == END_OF_TIME:
            return self.stressing(tendon)
        readings = self.of_tendon(Reading, tendon.tendon)
        dates = (one.date for one in self.of_tendon(Event, tendon.tendon))
        made = [one for one in readings if is_no_later(one.date, when)]
        if len(made) == len(readings) and all(is_no_later(day, when) for day in dates):
            return self.stressing(tendon)
        return self.judge(tendon, made, when)

    def is_stressed(self, tendon: Tendon, when: str = END_OF_TIME) -> bool:
        """Tell whether every end was at its final force at that time, with nothing slack."""
        stressing = self.stressing_by(tendon, when)
        return bool(stressing and stressing.governing.complete)

    def broken_share(self, tendon: Tendon) -> float:
        """Return the share of a tendon's steel that is broken and not replaced."""
        return broken_strands(tendon, self.of_tendon(Event, tendon.tendon)) / tendon.strands

    def repairs(self, tendon: Tendon) -> list[Event]:
        """Return the replacements and detensionings that start a tendon's chain again."""
        return [event for event in self.of_tendon(Event, tendon.tendon) if event.leaves_slack]

    def grout_due(self, tendon: Tendon, when: str = END_OF_TIME) -> date | None:
        """Return the last day for grouting the steel that was in the duct at that time."""
        settings, stressing = (
            self.rules_for(tendon.tendon).settings,
            self.stressing_by(tendon, when),
        )
        start = min(pull.date for pull in stressing.governing.pulls) if stressing else ""
        repairs = [one.date for one in self.repairs(tendon) if is_no_later(one.date, when)]
        if settings.days_to_grout_from == "installing":
            start = tendon.installed or start
        start, days = max([start, *repairs]) if start else "", settings.days_to_grout
        return day_of(start) + timedelta(days=days) if start and days is not None else None

    def unstressed_names(self, tendons: Iterable[Tendon], when: str = END_OF_TIME) -> list[str]:
        return [tendon.tendon for tendon in tendons if not self.is_stressed(tendon, when)]

    def stressed_checks(self, tendons: Iterable[Tendon], when: str) -> Iterator[Check]:
        """Yield the checks on any of these tendons that were not stressed by then."""
        if slack := self.unstressed_names(tendons, when):
            by = "" if when == END_OF_TIME else f" by {when}"
            yield Check(
                "stressed", FAIL, f"Not fully stressed{by}: {join_names(slack)}.", HOLD_POINT
            )

    def strength_check(self, when: str = END_OF_TIME, share: float = 100.0) -> Check:
        """Return the check on the concrete's strength, for the member as a whole."""
        return self.strength.check(self.post_tensioned or self.strands, when, share)

    def release_holds(self, when: str = END_OF_TIME) -> Iterator[Check]:
        """Yield the checks to pass before strands are cut, in each member they run through."""
        bed = self.cast_on or self
        for casting in bed.castings:
            check = casting.strength.check(bed.strands, when)
            if casting is not bed and not check.verdict:
                check = casting.strength.check_against(bed.strength, bed.strands, when) or check
            named = f"{casting.name}: " if len(bed.castings) > 1 else ""
            yield check._replace(end=casting.name, message=named + check.message)
        if bed.strands:
            yield from bed.stressed_checks(bed.strands, when)
        else:
            yield Check("stressed", INCOMPLETE, f"{bed.name} has no strands: add them.", HOLD_POINT)

    def clearance(self, share: float = 100.0) -> Check:
        """Return the worst hold point on stressing it now or, if pretensioned, on releasing it."""
        if self.pretensioned:
            checks = list(self.release_holds())
        else:
            checks = [self.strength_check(share=share), *self.holds.checklist_checks(END_OF_TIME)]
            checks += (
                self.holds.patch_check(event, self.tendons)
                for event in self.records(Event)
                if event.needs_patch
            )
        return max(checks, key=lambda check: check.verdict)

    def prestress(self, by: str = END_OF_TIME) -> Prestress:
        """Return the prestress locked off so far, with the strength tested at its transfer."""
        rounds = [
            stressing.governing
            for owner in filter(None, (self.cast_on, self))
            for tendon in owner.tendons
            if (stressing := owner.stressing_by(tendon, by)) and stressing.governing.seated
        ]
        dates = [done.date for done in rounds if not done.outcomes[0].plan.tendon.pretensioned]
        if self.has_strands and not dates:
            tested = [test.date for test in self.strength.latest()]
            dates = [release.date for release in self.releases][:1] or tested
        when, locked = max(dates, default=END_OF_TIME), [SeatedTendon.of(done) for done in rounds]
        return Prestress(self.member, locked, self.strength.cylinder_strength(when), when)
