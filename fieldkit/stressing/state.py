"""A tendon's pulls and events in one order, and what they leave of its steel."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from math import ceil
from typing import NamedTuple

from fieldkit.mechanics.force import Curve, SlackError, area, force_at, unstressed_curve
from fieldkit.mechanics.stressing import seat_ends
from fieldkit.rules.check import FAIL, INCOMPLETE, WATCH, Check
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import format_count
from fieldkit.stressing.events import BROKEN, DETENSIONED, REPLACED, SLIP, Event
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.pulls import Pull
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import day_text, has_time, is_no_later
from fieldkit.units.dimensions import SHORT


class Slip(NamedTuple):
    length: float  # mm, averaged over the strands in hand.
    end: str  # Blank if nobody said.
    is_final: bool  # No pull has followed it.
    longest: float = 0.0  # mm, of the strands that slipped.


def broken_strands(tendon: Tendon, events: Iterable[Event]) -> float:
    """Return how many strands are broken and not replaced. A wire is a part of one."""
    broken = 0.0
    for _, of_day in groupby(
        sorted(events, key=lambda one: one.date), lambda one: day_text(one.date)
    ):
        day = [one for one in of_day if one.event in (BROKEN, REPLACED)]
        untimed = [one for one in day if not has_time(one.date)]
        # With no time, a replacement mends the oldest break, and a break is the day's last event.
        spare = sum(one.strands_affected(tendon) for one in untimed if one.event == REPLACED)
        broken, spare = max(broken - spare, 0.0), max(spare - broken, 0.0)
        timed = (one for one in day if has_time(one.date))
        for event in (*timed, *(one for one in untimed if one.event == BROKEN)):
            change = event.strands_affected(tendon) * (1 if event.event == BROKEN else -1)
            broken = max(broken + change, 0.0)
        broken = min(max(broken - spare, 0.0), tendon.strands)
    return round(broken, 9)


class Timeline:
    """Places each event between two of a tendon's pulls, which are given in order.

    An event with no time on the day of a pull is taken to follow it, which is the worse. Only a
    restress is taken to follow the event, as its cure, and the record then says so.
    """

    def __init__(self, tendon: Tendon, pulls: Sequence[Pull], events: Iterable[Event]) -> None:
        self._tendon = tendon
        self._pulls = pulls
        self._place = {pull: place for place, pull in enumerate(pulls)}
        # For each event, how many pulls came before it.
        self._after = {event: self._pulls_before(event) for event in events}

    def _is_restress(self, pull: Pull) -> bool:
        return any(
            (done.end, done.stage >= pull.stage) == (pull.end, True)
            and (
                done.last.strand == pull.last.strand or not (done.last.strand and pull.last.strand)
            )
            for done in self._pulls[: self._place[pull]]
        )

    def _pulls_before(self, event: Event) -> int:
        for place, pull in enumerate(self._pulls):
            is_same_time = is_no_later(pull.date, event.date)
            if is_no_later(event.date, pull.date) and (not is_same_time or self._is_restress(pull)):
                # Steel cannot slip before its first lock-off, whatever the dates say.
                return max(place, 1) if event.event == SLIP else place
        return len(self._pulls)

    def was_let_down(self, earlier: Pull, later: Pull) -> bool:
        """Tell whether all the steel was replaced or detensioned between two pulls."""
        slack = sum(
            event.strands_affected(self._tendon)
            for event, after in self._after.items()
            if event.leaves_slack and self._place[earlier] < after <= self._place[later]
        )
        return slack >= self._tendon.strands

    def earlier_pulls_of_same_steel(self, pull: Pull) -> list[Pull]:
        """Return the pulls before this one that stretched its steel, the latest first.

        A strand that is pulled alone after any replacement is taken to be the new one.
        """
        strand = pull.last.strand if self._tendon.strands > 1 else None
        replaced = 0.0
        same = []
        for place in reversed(range(self._place[pull])):
            between = (event for event, after in self._after.items() if after == place + 1)
            replacements = (event for event in between if event.event == REPLACED)
            replaced += sum(event.strands_affected(self._tendon) for event in replacements)
            if replaced and (strand or replaced >= self._tendon.strands):
                break
            earlier = self._pulls[place]
            if self._tendon.strands == 1 or earlier.last.strand in (None, strand):
                same.append(earlier)
        return same

    def follows_replacement(self, pull: Pull) -> bool:
        """Return whether all the steel that an earlier pull stretched had since been replaced."""
        replaced = sum(
            event.strands_affected(self._tendon)
            for event, after in self._after.items()
            if event.event == REPLACED and 0 < after <= self._place[pull]
        )
        return replaced >= self._tendon.strands

    def intact_share(self, pull: Pull) -> float:
        """Return the share of the steel that a pull had to stretch."""
        before = [event for event, after in self._after.items() if after <= self._place[pull]]
        broken = broken_strands(self._tendon, before) if before else 0.0
        return 1 - broken / self._tendon.strands or 1.0

    def slips(self, pulls: Sequence[Pull], until: Pull | None, strand: int | None) -> list[Slip]:
        """Return the slips between a round's start and the next round, for one strand or all."""
        first = self._place[pulls[0]]
        last = self._place[pulls[-1]]
        end = self._place[until] if until else len(self._pulls)
        slips: dict[object, Slip] = {}
        for event, after in self._after.items():
            if event.event == SLIP and event.slip and first < after <= end:
                slip = Slip(
                    event.slip * self._share(event, strand), event.end, after > last, event.slip
                )
                # Each reading is since lock-off, so a later one at the same end includes the first.
                live_ends = self._tendon.live_ends
                at_end = event.end or (live_ends[0] if len(live_ends) == 1 else "")
                place: object = (after, at_end) if at_end and not event.strands else None
                place = place or (event.date, event.end, event.strands, event.slip)
                slips[place] = max(slips.get(place, slip), slip)
        return list(slips.values())

    def _share(self, slip: Event, strand: int | None) -> float:
        """Return how much of a slip falls on one strand.

        The strands that were pulled again afterwards are the ones that slipped.
        """
        total = self._tendon.strands
        slipped = slip.strands_affected(self._tendon)
        later = (pull.last.strand for pull in self._pulls[self._after[slip] :])
        known = [*dict.fromkeys(filter(None, later))][: int(slipped)] if strand else []
        return 1.0 if strand in known else (slipped - len(known)) / (total - len(known))

    @cached_property
    def broken(self) -> float:
        """How many strands are broken now."""
        return broken_strands(self._tendon, self._after)

    def slack(self, from_slack: Iterable[Pull]) -> int:
        """Return how many strands await a pull, given the pulls that each began a round."""
        fresh = set(from_slack)
        total = self._tendon.strands
        pulled: set[int] = set()
        slack = 0
        cured = set[int]()
        for place, pull in enumerate(self._pulls, 1):
            strand = pull.last.strand if total > 1 else None
            if pull in fresh and not strand:
                slack = 0
            elif pull in fresh and strand in pulled - cured:
                slack = max(slack - 1, 0)
                cured = cured | {strand}
            pulled |= {strand} if strand else set(range(1, total + 1))
            for event in (one for one, after in self._after.items() if after == place):
                if event.leaves_slack:
                    slack = min(slack + ceil(event.strands_affected(self._tendon)), len(pulled))
                    cured = set()
        return slack

    @property
    def ends_as_planned(self) -> bool:
        """Whether the tendon is temporary, and only its detensioning has left steel slack."""
        since_last_pull = (one for one, after in self._after.items() if after == len(self._pulls))
        causes = {one.event for one in since_last_pull if one.leaves_slack}
        return bool(self._tendon.temporary) and causes == {DETENSIONED}

    def slack_check(self, slack: int) -> Check:
        event = max((one for one in self._after if one.leaves_slack), key=lambda one: one.date)
        steel = format_count(slack, "strand") if slack < self._tendon.strands else "The tendon"
        message = f"{steel} must be pulled from slack: {event.event} on {day_text(event.date)}."
        if self._shares_its_time(event):
            message += " If that was before the pull of that day, give both their times."
        return Check("slack", INCOMPLETE, message, "the schedule")

    def _shares_its_time(self, event: Event) -> bool:
        return any(_is_unordered(event, pull) for pull in self._pulls)

    def order_checks(self, from_slack: Iterable[Pull]) -> Iterator[Check]:
        """Say where a restress was taken to follow an event only because both share a day.

        A lone replacement must have been followed by a pull. Anything else may have come after it.
        """
        for pull in from_slack:
            place = self._place[pull]
            causes = [one for one, after in self._after.items() if after == place]
            causes = [one for one in causes if one.leaves_slack or one.slip]
            for event in (one for one in causes if _is_unordered(one, pull)):
                message = (
                    f"The restress of {day_text(pull.date)} and the {event.event} event of that "
                    "day cannot be put in order: give both their times."
                )
                is_alone = sum(one.event == event.event for one in causes) == 1
                is_plain = event.event == REPLACED and is_alone
                yield Check("event_order", WATCH if is_plain else INCOMPLETE, message)


def _is_unordered(event: Event, pull: Pull) -> bool:
    return is_no_later(event.date, pull.date) and is_no_later(pull.date, event.date)


def after_slips(plan: Plan, curve: Curve, slips: Iterable[Slip]) -> Curve:
    """Return the force left by the slips that no pull has put back. Each is a seating."""
    for slip in (one for one in slips if one.is_final):
        try:
            seated = [
                seat_ends(curve, end, slip.length, plan.stiffness) for end in slip.end or "AB"
            ]
        except SlackError:
            return unstressed_curve(plan.duct)
        # With no end given, it is the one that leaves less at midspan, and then at an anchorage.
        curve = min(seated, key=lambda c: (force_at(c, plan.length / 2), min(c[0][2], c[-1][3])))
    return curve


def slipped_out_checks(
    plan: Plan, curve: Curve, slips: Iterable[Slip], rules: Rules
) -> list[Check]:
    """Fail a slip that let some strands go slack, which their share of the total would hide."""
    stretch = area(curve) / plan.stiffness * 1000
    longest = max((one.longest for one in slips if one.is_final and one.length), default=0.0)
    if not longest or longest < stretch:
        return []
    message = (
        f"A slip of {rules.show(longest, SHORT)} takes all of a strand's "
        f"{rules.show(stretch, SHORT)} of stretch: pull it again."
    )
    return [Check("slipped_out", FAIL, message, "the schedule", longest, stretch, SHORT)]
