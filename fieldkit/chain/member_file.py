"""One member's records, each judged when first asked for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from fieldkit.chain import checklists
from fieldkit.chain.records import ChecklistAnswer, Event, KeptVerdict, Release
from fieldkit.errors import InputError
from fieldkit.members.records import Member
from fieldkit.rules.check import PASS, WATCH, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import listed, name_key, natural_order, same_name
from fieldkit.schema.record import R, Record
from fieldkit.schema.source import Source, find
from fieldkit.strength.evidence import END_OF_TIME, StrengthEvidence
from fieldkit.stressing.expected import Jacked
from fieldkit.stressing.plan import Plan, plan_for
from fieldkit.stressing.pulls import Reading, pulls_of
from fieldkit.stressing.result import Stressing, judge_stressing, unjudged
from fieldkit.stressing.schedule import Bed, Tendon
from fieldkit.transfer.prestress import LockedOff, Prestress
from fieldkit.units.dates import no_later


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

    @property
    def pretensioned(self) -> bool:
        own = bool(self.tendons) and all(tendon.pretensioned for tendon in self.tendons)
        return own or bool(self.bed or self.cast_on)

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

    def is_stressed(self, tendon: Tendon) -> bool:
        stressing = self.stressing(tendon)
        return bool(stressing and stressing.governing.complete)

    def kept(self, tendon: str, topic: str, basis: str) -> list[KeptVerdict]:
        return [
            one
            for one in self.of_tendon(KeptVerdict, tendon)
            if (one.topic, one.basis) == (topic, basis)
        ]

    def may_be_stressed(self, when: str = END_OF_TIME, share: float = 100.0) -> Check:
        """For the member as a whole. For pretensioned work, whether it may be released."""
        return self.strength.check((self.cast_on or self).tendons, when, share)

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
        if not tendon.pretensioned:
            key = (when, share, tendon.strands == 1, tendon.steel_form, tendon.stages)
            if key not in self._strengths:
                self._strengths[key] = self.strength.check([tendon], when, share)
            yield self._strengths[key]
            yield from self._patch_checks(tendon, when, restress)
        answers = self.source.load(ChecklistAnswer, self.name)
        yield from checklists.hold_checks("before stressing", answers, self.rules, when)
        yield from self._order_checks(tendon, when, share)

    def _patch_checks(self, tendon: Tendon, when: str, restress: bool) -> Iterator[Check]:
        for event in (*self.of_tendon(Event, tendon.tendon), *self.of_tendon(Event, "")):
            # With no times, a first pull on the day of a blow-out is the one that caused it.
            follows = not no_later(when, event.date) or (restress and no_later(event.date, when))
            if event.event in ("void", "blow-out") and follows:
                check = self.patches.check([tendon], when, since=event.date)
                message = f"Patch of the {event.event}: {check.message}"
                yield check._replace(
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
        owner, locked, dates = self.cast_on or self, [], []
        for stressing in owner.stressings():
            done = stressing.governing
            if done.outcomes and no_later(done.date, by):
                alone = done.outcomes[0].plan.strands < stressing.tendon.strands
                plan = owner.plan(stressing.tendon) if alone else done.outcomes[0].plan
                peak = max(outcome.jacked.force for outcome in done.outcomes) * len(done.seated)
                locked += [LockedOff(plan, done.seated, peak)] if plan else []
                dates.append(done.date)
        if self.pretensioned:
            tested = [test.date for test in self.strength.latest()]
            dates = [release.date for release in owner.records(Release)][:1] or tested
        when = max(dates, default=END_OF_TIME)
        return Prestress(self.member, locked, self.strength.cylinder_strength(when), when)


def _pulled_by(readings: Iterable[Reading], when: str, share: float) -> bool:
    return any(no_later(item.date, when) and (item.stage or 100) >= int(share) for item in readings)
