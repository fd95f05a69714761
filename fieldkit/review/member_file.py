"""One member's records, each judged when first asked for."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import cached_property

from fieldkit.errors import InputError
from fieldkit.grouting.records import Grouting, VentCheck
from fieldkit.grouting.vents import VentEvidence
from fieldkit.members.groups import TendonGroup, in_sequence
from fieldkit.members.records import Member
from fieldkit.review.accounts import Accounts
from fieldkit.review.judged_source import JudgedSource
from fieldkit.review.pours import possible_beds, possible_holders, pour_names
from fieldkit.review.pull_holds import PullHolds
from fieldkit.review.records import Release
from fieldkit.review.sequence_checks import is_group_due
from fieldkit.rules.check import (
    FAIL,
    HOLD_POINT,
    Check,
)
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import join_names, name_key, natural_order, same_name
from fieldkit.schema.record import R, Record, Source
from fieldkit.schema.source import FilteredSource, find
from fieldkit.strength.evidence import StrengthEvidence
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.events import DETENSIONED, Event
from fieldkit.stressing.judging import HoldChecks, judge_stressing
from fieldkit.stressing.plan import Plan, plan_for
from fieldkit.stressing.plan_checks import plan_checks
from fieldkit.stressing.pulls import Pull, Reading, pulls_of
from fieldkit.stressing.result import Round, StressingResult, unjudged_round
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.state import broken_strands
from fieldkit.transfer.prestress import Prestress, SeatedTendon
from fieldkit.transfer.shortening import PlannedRelease
from fieldkit.units.dates import END_OF_TIME, day_of, is_after, is_no_later, now


class MemberFile:
    """A member's records, and what is worked out from them.

    It remembers what it has worked out, so make a new one after anything is saved. Nothing that
    it remembers may refer back to it, or its memory would wait for the garbage collector.
    """

    def __init__(
        self, name: str, source: Source, rules: Rules, accepted: Container[str] | None = ()
    ) -> None:
        """Take a member's records. Given another file's source and rules, it shares them.

        `accepted` has the tokens of the queries that are settled. With None, none is raised.
        """
        is_shared = isinstance(source, JudgedSource)
        self.rules = rules if is_shared else rules.watched()
        if not isinstance(source, JudgedSource):
            source = JudgedSource(source, rules, accepted)
        self.source = source
        self.member = find(self.source, Member, name) or Member(member=name)
        self.name = self.member.member
        self.accounts = Accounts(self.source.base, self.name)
        self._relatives: dict[str, MemberFile] = {}
        self._evidence: dict[tuple[str, bool], StrengthEvidence] = {}
        self._plans: dict[Tendon, Plan | InputError] = {}
        self._plan_checks: dict[Tendon, list[Check]] = {}
        self._stressings: dict[Tendon, StressingResult | None] = {}
        self._reached: dict[tuple[Tendon, str], str] = {}
        self._hold_checks: dict[object, list[Check]] = {}
        self._by_tendon: dict[type[Record], dict[str, list[Record]]] = {}

    def relative(self, name: str) -> "MemberFile":
        """Return the file of another member, or this one if the name is its own."""
        if same_name(name, self.name):
            return self
        if name not in self._relatives:
            self._relatives[name] = MemberFile(name, self.source, self.rules)
        return self._relatives[name]

    @property
    def strength(self) -> StrengthEvidence:
        """The tests of its own concrete."""
        return (self.cast_on or self).evidence_in(self)

    @property
    def patches(self) -> StrengthEvidence:
        """The tests of the patches in its own concrete."""
        return self.evidence_in(self, patch=True)

    def evidence_in(self, pour: "MemberFile", patch: bool = False) -> StrengthEvidence:
        """Return a pour's tests, to be judged for this member's tendons."""
        if (pour.name, patch) not in self._evidence:
            holder = None if self.is_pour or pour is self else self.member
            split = pour.accounts.split_by_source_sheet
            evidence = StrengthEvidence(
                pour.member, self.source, self.rules, split, patch, holder, self.groups
            )
            self._evidence[pour.name, patch] = evidence
        return self._evidence[pour.name, patch]

    @property
    def holds(self) -> PullHolds:
        return PullHolds(self, self._hold_checks)

    def keeping(self, keeps: Callable[[Record], bool]) -> "MemberFile":
        """Return this member with only the records that pass a test."""
        return MemberFile(
            self.name, FilteredSource(self.source.base, keeps), self.rules, self.source.accepted
        )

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
    def groups(self) -> list[TendonGroup]:
        """Its groups of tendons, in the order of the work. Most members have none."""
        return in_sequence(self.source.load(TendonGroup, self.name))

    @cached_property
    def tendons(self) -> list[Tendon]:
        """The tendons: by group, then in stressing order, then by name."""
        places = {name_key(group.group): at for at, group in enumerate(self.groups)}

        def place(tendon: Tendon) -> tuple[object, ...]:
            group = places.get(name_key(tendon.group), -1)
            return group, tendon.order is None, tendon.order, natural_order(tendon.tendon)

        return sorted(self.source.load(Tendon, self.name), key=place)

    @cached_property
    def tendons_by_group(self) -> dict[str, list[Tendon]]:
        """The tendons by their group's key, which is "" for those in no group."""
        grouped: dict[str, list[Tendon]] = defaultdict(list)
        for tendon in self.tendons:
            grouped[name_key(tendon.group)].append(tendon)
        return dict(grouped)

    def group(self, name: str) -> TendonGroup | None:
        return next((group for group in self.groups if same_name(group.group, name)), None)

    def tendons_in(self, group: str) -> list[Tendon]:
        """Return a group's tendons. A blank stands for all the member's."""
        return self.tendons_by_group.get(name_key(group), []) if group else self.tendons

    def tendons_in_turn(self, when: str) -> list[Tendon]:
        """Return the tendons of the groups whose turn it is, or of all once none is waiting."""
        if not self.groups:
            return self.tendons
        waiting = [own for own in self.tendons_by_group.values() if self.unstressed_names(own)]
        free = [own for own in waiting if is_group_due(self, own[0], when)]
        return [tendon for own in free or waiting[:1] for tendon in own] or self.tendons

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
    def holders(self) -> list["MemberFile"]:
        """The other members whose tendons stress this one."""
        others = map(self.relative, possible_holders(self.source, self.name))
        return [one for one in others if name_key(self.name) in one._pour_keys]

    @cached_property
    def cast_on(self) -> "MemberFile | None":
        """The bed whose strands run through this member."""
        beds = map(self.relative, () if self.bed else possible_beds(self.source, self.name))
        return next(
            (bed for bed in beds if bed.bed and name_key(self.name) in bed._pour_keys), None
        )

    @cached_property
    def _pour_keys(self) -> dict[str, str]:
        """The name of each member that its tendons stress, by its key."""
        names = [*(self.bed.casts if self.bed else ())]
        names += (name for tendon in self.tendons for name in pour_names(tendon, self.bed))
        return {name_key(name): name for name in names or [self.name]}

    @property
    def pours(self) -> list["MemberFile"]:
        """The members whose concrete its tendons stress. With no tendons, itself."""
        return [self.relative(name) for name in self._pour_keys.values()]

    @property
    def is_pour(self) -> bool:
        """Whether it is concrete, and does not only hold tendons that stress other members."""
        return name_key(self.name) in self._pour_keys

    def pours_of(self, tendon: Tendon) -> list["MemberFile"]:
        """Return the members whose concrete one of its tendons stresses."""
        return [self.relative(name) for name in pour_names(tendon, self.bed)]

    @property
    def has_concrete(self) -> bool:
        """Whether it is cast. A member may only hold tendons that run through others."""
        return self.is_pour or self.bed is not None

    def continued_by(self, tendon: Tendon) -> Tendon | None:
        """Return the length that carries on from a tendon, if there is one."""
        return self._continuations.get(tendon.key())

    @cached_property
    def _continuations(self) -> dict[tuple[str, ...], Tendon]:
        others = map(self.relative, possible_holders(self.source, self.name))
        every = (tendon for file in (self, *others) for tendon in file.tendons)
        return {tendon.continued_key: tendon for tendon in every if tendon.continues}

    def has_tail_to_cut(self, tendon: Tendon) -> bool:
        return not (tendon.temporary or self.continued_by(tendon))

    @cached_property
    def post_tensioned(self) -> list[Tendon]:
        return [tendon for tendon in self.tendons if not tendon.pretensioned]

    @property
    def bonded(self) -> list[Tendon]:
        return [tendon for tendon in self.tendons if tendon.takes_grout]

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
            for one in self.pours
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
        self,
        tendon: Tendon,
        readings: Sequence[Reading],
        by: str = END_OF_TIME,
        holds: HoldChecks | None = None,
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
            if self.accounts.were_saved_together(pull.readings)
            else Pull(pull.readings, doubled=True)
            for pull in pulls_of(readings)
        ]
        return judge_stressing(
            plan, pulls, events, self.source, self.rules, holds or self.holds.at_pull
        )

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

    def shortfall(self, tendon: Tendon, when: str) -> str:
        """Return why a tendon was not at its final force by then, or "" if it was.

        Its own hold points are left out, since two tendons may wait for each other.
        """
        readings = self.of_tendon(Reading, tendon.tendon)
        made = [one for one in readings if is_no_later(one.date, when)]
        events = self.of_tendon(Event, tendon.tendon)
        if len(made) == len(readings) and all(is_no_later(one.date, when) for one in events):
            when = END_OF_TIME
        if (tendon, when) not in self._reached:
            judged = self.judge(tendon, made, when, holds=lambda *_: ())
            self._reached[tendon, when] = _describe_shortfall(judged)
        return self._reached[tendon, when]

    def broken_share(self, tendon: Tendon) -> float:
        """Return the share of a tendon's steel that is broken and not replaced."""
        return broken_strands(tendon, self.of_tendon(Event, tendon.tendon)) / tendon.strands

    def repairs(self, tendon: Tendon) -> list[Event]:
        """Return the replacements and detensionings that start a tendon's chain again."""
        events = [event for event in self.of_tendon(Event, tendon.tendon) if event.leaves_slack]
        return [event for event in events if not (tendon.temporary and event.event == DETENSIONED)]

    def repairs_before(self, tendon: Tendon, grouting: Grouting) -> int:
        """Return how many times the tendon had been repaired when this grout went in."""
        return sum(is_after(grouting.date, repair.date) for repair in self.repairs(tendon))

    def is_grouted(self, tendon: Tendon) -> bool:
        """Return whether there is grout round the steel that is in the duct now."""
        records = self.of_tendon(Grouting, tendon.tendon)
        if not records:
            return False
        return self.repairs_before(tendon, records[-1]) == len(self.repairs(tendon))

    def vents_of(self, tendon: Tendon) -> VentEvidence:
        """Return what was found at a duct's caps and vents."""
        name = tendon.tendon
        return VentEvidence(self.of_tendon(VentCheck, name), self.of_tendon(Grouting, name))

    def ungrouted_names(self) -> list[str]:
        return [tendon.tendon for tendon in self.bonded if not self.is_grouted(tendon)]

    def grout_due(self, tendon: Tendon, when: str = END_OF_TIME) -> date | None:
        """Return the last day for grouting the steel that was in the duct at that time."""
        settings = self.rules_for(tendon.tendon).settings
        stressing = self.stressing_by(tendon, when)
        start = min(pull.date for pull in stressing.governing.pulls) if stressing else ""
        repairs = [one.date for one in self.repairs(tendon) if is_no_later(one.date, when)]
        if settings.days_to_grout_from == "installing":
            start = tendon.installed or start
        start = max([start, *repairs]) if start else ""
        days = settings.days_to_grout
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
        """Return the check on its own concrete, for the tendons whose turn it is to stress it."""
        holder = self if self.tendons or self.has_strands else next(iter(self.holders), self)
        in_turn = (one for one in holder.tendons_in_turn(now()) if not one.pretensioned)
        tendons = [one for one in in_turn if holder is self or self.name in one.through]
        evidence = self.strength if holder is self else holder.evidence_in(self)
        return evidence.check(tendons or self.strands, when, share)

    def pour_strength_checks(self) -> list[Check]:
        """Return the check on each of its pours today, for the tendons whose turn it is."""
        if self.bed or self.pours == [self]:
            return [pour.strength_check() for pour in self.pours]
        in_turn = self.tendons_in_turn(now())
        return [
            self.strength_in(pour, tendons, END_OF_TIME)
            for pour in self.pours
            if (tendons := [one for one in in_turn if pour in self.pours_of(one)])
        ]

    def strength_in(
        self, pour: "MemberFile", tendons: Sequence[Tendon], when: str, share: float = 100.0
    ) -> Check:
        """Check one pour's strength for these tendons. A weak test of a holder's counts too."""
        evidence = self.evidence_in(pour)
        check = evidence.check(tendons, when, share)
        if evidence.holder and not check.verdict:
            return evidence.check_against(self.strength, tendons, when) or check
        return check

    def prestress(self, by: str = END_OF_TIME, without: Container[Tendon] = ()) -> Prestress:
        """Return the prestress locked off so far, with the strength tested at its transfer."""
        rounds = []
        for owner in filter(None, (self.cast_on, self)):
            for tendon in owner.tendons:
                stressing = None if tendon in without else owner.stressing_by(tendon, by)
                if stressing and stressing.governing.seated:
                    rounds.append(stressing.governing)
        transferred = self._last_transfer(rounds)
        pours = [self] if self.has_concrete else self.pours
        weakest = min(pour.strength.cylinder_strength(transferred) or 0.0 for pour in pours)
        return Prestress(
            self.member, list(map(SeatedTendon.of, rounds)), weakest or None, transferred
        )

    def _last_transfer(self, rounds: Sequence[Round]) -> str:
        """Return when the concrete last took prestress: at a pull, a release, or its last test."""
        dates = [done.date for done in rounds if not done.outcomes[0].plan.tendon.pretensioned]
        if dates or not self.has_strands:
            return max(dates, default=END_OF_TIME)
        tested = [test.date for test in self.strength.latest()]
        return self.transfer_date or max(tested, default=END_OF_TIME)


def _describe_shortfall(stressing: StressingResult | None) -> str:
    if not stressing:
        return "is not stressed"
    if not stressing.governing.complete:
        return "is not fully stressed"
    forces = (one for one in stressing.governing.checks if one.id == "jacking_force")
    is_low = any(one.verdict == FAIL and (one.value or 0) < 0 for one in forces)
    return "is under its force" if is_low else ""
