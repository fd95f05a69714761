"""One member's records, each judged when first asked for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from fieldkit.chain import checklists
from fieldkit.chain.records import BEFORE_STRESSING, ChecklistAnswer, Event, KeptVerdict, Release
from fieldkit.errors import InputError
from fieldkit.members.records import Member
from fieldkit.rules.check import FAIL, INCOMPLETE, PASS, WATCH, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import listed, name_key, natural_order, same_name
from fieldkit.schema.record import R, Record
from fieldkit.schema.source import Source, find
from fieldkit.strength.evidence import StrengthEvidence
from fieldkit.stressing.expected import Jacked
from fieldkit.stressing.plan import Plan, plan_for
from fieldkit.stressing.pulls import Reading, pulls_of
from fieldkit.stressing.result import Stressing, judge_stressing, unjudged
from fieldkit.stressing.schedule import Bed, Tendon
from fieldkit.transfer.prestress import LockedOff, Prestress
from fieldkit.units.dates import END_OF_TIME, no_later

HOLD_POINT = "hold point"


class MemberFile:
    """It remembers what it has worked out, so make a new one after anything is saved."""

    def __init__(self, name: str, source: Source, rules: Rules) -> None:
        self.member = find(source, Member, name) or Member(member=name)
        self.name, self.source, self.rules = self.member.member, source, rules
        self.strength = StrengthEvidence(self.member, source, rules)
        self.patches = StrengthEvidence(self.member, source, rules, patch=True)
        self._plans: dict[Tendon, Plan | InputError] = {}
        self._stressings: dict[Tendon, Stressing | None] = {}
        self._strengths: dict[object, Check] = {}
        self._by_tendon: dict[type[Record], dict[str, list[Record]]] = {}

    def records(self, cls: type[R]) -> list[R]:
        """Oldest first."""
        records = self.source.load(cls, self.name)
        return sorted(records, key=lambda record: (getattr(record, "date", ""), record.id))

    def of_tendon(self, cls: type[R], tendon: str) -> list[R]:
        if cls not in self._by_tendon:
            grouped = self._by_tendon[cls] = defaultdict(list)
            for record in self.records(cls):
                grouped[name_key(getattr(record, "tendon", ""))].append(record)
        return self._by_tendon[cls].get(name_key(tendon), [])  # type: ignore[return-value]

    @cached_property
    def tendons(self) -> list[Tendon]:
        """In stressing order, then by name."""
        tendons = self.source.load(Tendon, self.name)
        return sorted(tendons, key=lambda t: (t.order is None, t.order, natural_order(t.tendon)))

    @cached_property
    def _tendons_by_key(self) -> dict[str, Tendon]:
        return {name_key(tendon.tendon): tendon for tendon in self.tendons}

    def tendon(self, name: str) -> Tendon | None:
        return self._tendons_by_key.get(name_key(name))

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

    @cached_property
    def castings(self) -> list["MemberFile"]:
        """The concrete that these tendons prestress: a bed's members, or else this member."""
        names = self.bed.casts if self.bed else ()
        return [MemberFile(name, self.source, self.rules) for name in names] or [self]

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
        """And nothing else: a pretensioned girder may be post-tensioned later too."""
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
        """A merge, or a change to a coil or bed, can leave a plan that no longer works."""
        if tendon not in self._plans:
            try:
                self._plans[tendon] = plan_for(tendon, self.source, self.rules)
            except InputError as error:
                self._plans[tendon] = error
        return self._plans[tendon]

    def plan(self, tendon: Tendon) -> Plan | None:
        plan = self.plan_or_fault(tendon)
        return plan if isinstance(plan, Plan) else None

    def stressing(self, tendon: Tendon) -> Stressing | None:
        if tendon not in self._stressings:
            self._stressings[tendon] = self.judge(tendon, self.of_tendon(Reading, tendon.tendon))
        return self._stressings[tendon]

    def judge(self, tendon: Tendon, readings: Sequence[Reading]) -> Stressing | None:
        """Readings need not be saved, so the jack screen can judge while they are typed."""
        if not readings:
            return None
        plan = self.plan_or_fault(tendon)
        if isinstance(plan, InputError):
            return Stressing(tendon, unjudged(pulls_of(readings), f"Correct the plan. {plan}."))
        return judge_stressing(plan, readings, self.source, self.rules, self._pull_holds)

    def stressings(self) -> list[Stressing]:
        return [judged for tendon in self.tendons if (judged := self.stressing(tendon))]

    def next_pull_number(self, tendon: str) -> int:
        return max((one.pull or 1 for one in self.of_tendon(Reading, tendon)), default=0) + 1

    def stressing_by(self, tendon: Tendon, when: str) -> Stressing | None:
        """As it stood then, before any later pull."""
        readings = self.of_tendon(Reading, tendon.tendon)
        made = [reading for reading in readings if no_later(reading.date, when)]
        return self.stressing(tendon) if len(made) == len(readings) else self.judge(tendon, made)

    def is_stressed(self, tendon: Tendon, when: str = END_OF_TIME) -> bool:
        """Every end is at its final force, and was last pulled by that time."""
        done = stressing.governing if (stressing := self.stressing(tendon)) else None
        return bool(done and done.complete and no_later(done.date, when))

    def unstressed(self, tendons: Iterable[Tendon], when: str = END_OF_TIME) -> list[str]:
        return [tendon.tendon for tendon in tendons if not self.is_stressed(tendon, when)]

    def stressed_checks(self, tendons: Iterable[Tendon], when: str) -> Iterator[Check]:
        """Nothing, if they were all stressed by then."""
        if slack := self.unstressed(tendons, when):
            by = "" if when == END_OF_TIME else f" by {when}"
            yield Check("stressed", FAIL, f"Not fully stressed{by}: {listed(slack)}.", HOLD_POINT)

    def kept(self, tendon: str, topic: str, basis: str) -> list[KeptVerdict]:
        return [
            one
            for one in self.of_tendon(KeptVerdict, tendon)
            if (one.topic, one.basis) == (topic, basis)
        ]

    def may_be_stressed(self, when: str = END_OF_TIME, share: float = 100.0) -> Check:
        """The concrete's strength, for the member as a whole. See `clearance` for all else."""
        return self.strength.check(self.post_tensioned or self.strands, when, share)

    def release_holds(self, when: str = END_OF_TIME) -> Iterator[Check]:
        """What must be true before its strands are cut, in every member that they run through."""
        bed = self.cast_on or self
        for casting in bed.castings:
            check = casting.strength.check(bed.strands, when)
            named = f"{casting.name}: " if len(bed.castings) > 1 else ""
            yield check._replace(end=casting.name, message=named + check.message)
        if bed.strands:
            yield from bed.stressed_checks(bed.strands, when)
        else:
            yield Check("stressed", INCOMPLETE, f"{bed.name} has no strands: add them.", HOLD_POINT)

    def clearance(self, share: float = 100.0) -> Check:
        """May it be stressed now, or if pretensioned released? The worst of its hold points."""
        if self.pretensioned:
            checks = list(self.release_holds())
        else:
            checks = [self.may_be_stressed(share=share), *self._checklist_holds(END_OF_TIME)]
            checks += (
                self._patch_check(event, self.tendons)
                for event in self.records(Event)
                if event.needs_patch
            )
        return max(checks, key=lambda check: check.verdict)

    def _pull_holds(self, tendon: Tendon, jacked: Jacked) -> Iterator[Check]:
        reached = jacked.force / jacked.required * 100
        overshot = exceeds(reached - 100, self.rules.settings.force_tolerance)
        share = min(jacked.pull.stage * (reached / 100 if overshot else 1), 100.0)
        return self.holds(
            tendon, jacked.pull.date, share, restress=(jacked.pull.last.pull or 1) > 1
        )

    def holds(
        self, tendon: Tendon, when: str, share: float, restress: bool = False
    ) -> Iterator[Check]:
        """What must be true before this tendon is pulled."""
        if tendon.pretensioned:
            yield from self._casting_checks(when)
        else:
            key = (when, share, tendon.strands == 1, tendon.steel_form, tendon.stages)
            if key not in self._strengths:
                self._strengths[key] = self.strength.check([tendon], when, share)
            yield self._strengths[key]
            yield from self._patch_checks(tendon, when, restress)
        yield from self._checklist_holds(when)
        yield from self._order_checks(tendon, when, share)

    def _casting_checks(self, when: str) -> Iterator[Check]:
        for member in (casting.member for casting in self.castings):
            if member.cast and not no_later(when, member.cast):
                message = (
                    f"Pulled after {member.member} was cast, on {member.cast}: check the dates."
                )
                yield Check("cast", WATCH, message, HOLD_POINT)

    def _checklist_holds(self, when: str) -> Iterator[Check]:
        if checklists.is_hold_point(BEFORE_STRESSING, self.rules):
            answers = self.records(ChecklistAnswer)
            yield from checklists.hold_checks(BEFORE_STRESSING, answers, self.rules, when)

    def _patch_checks(self, tendon: Tendon, when: str, restress: bool) -> Iterator[Check]:
        for event in (*self.of_tendon(Event, tendon.tendon), *self.of_tendon(Event, "")):
            # With no times, a first pull on the day of a blow-out is the one that caused it.
            follows = not no_later(when, event.date) or (restress and no_later(event.date, when))
            if event.needs_patch and follows:
                yield self._patch_check(event, [tendon], when)

    def _patch_check(
        self, event: Event, tendons: Sequence[Tendon], when: str = END_OF_TIME
    ) -> Check:
        check = self.patches.check(tendons, when, since=event.date)
        message = f"Patch of the {event.event}: {check.message}"
        return check._replace(
            id="patch_strength", message=message, clause=self.rules.clause("patch")
        )

    def _order_checks(self, tendon: Tendon, when: str, share: float) -> Iterator[Check]:
        if tendon.order is None:
            return
        skipped = [
            other.tendon
            for other in self.tendons
            if other.order is not None
            and other.order < tendon.order
            and not _pulled_by(self.of_tendon(Reading, other.tendon), when, share)
        ]
        if skipped:
            message = f"Out of turn: {listed(skipped)} should be stressed first."
            yield Check("order", WATCH, message, "the schedule")
        else:
            yield Check("order", PASS, f"In turn: number {tendon.order}.", "the schedule")

    def prestress(self, by: str = END_OF_TIME) -> Prestress:
        """What is locked off so far, with the strength tested when it reached the concrete."""
        rounds = [
            stressing.governing
            for owner in filter(None, (self.cast_on, self))
            for tendon in owner.tendons
            if (stressing := owner.stressing_by(tendon, by)) and stressing.governing.outcomes
        ]
        dates = [done.date for done in rounds if not done.outcomes[0].plan.tendon.pretensioned]
        if self.has_strands and not dates:
            tested = [test.date for test in self.strength.latest()]
            dates = [release.date for release in self.releases][:1] or tested
        when, locked = max(dates, default=END_OF_TIME), [LockedOff.of(done) for done in rounds]
        return Prestress(self.member, locked, self.strength.cylinder_strength(when), when)


def _pulled_by(readings: Iterable[Reading], when: str, share: float) -> bool:
    return any(no_later(item.date, when) and (item.stage or 100) >= int(share) for item in readings)
