"""The dispositions that answer a member's flags, and the work that they call for."""

from collections.abc import Iterable

from fieldkit.review.decision_records import ACCEPT, DECISIONS, Disposition
from fieldkit.review.flags import Flag
from fieldkit.review.member_file import MemberFile
from fieldkit.rules.check import WATCH
from fieldkit.stressing.events import BROKEN, REPLACED, Event
from fieldkit.stressing.pulls import Pull, Reading, pulls_of
from fieldkit.units.dates import END_OF_TIME, is_after, is_no_later

# Flags on a tendon that are not of a pull, but that a new pull puts right.
_MENDED_BY_A_PULL = ("event", "lift-off", "friction test")


class Decisions:
    """A member's dispositions, matched to its flags."""

    def __init__(self, file: MemberFile, shared: Iterable[Disposition]) -> None:
        """Gather a member's dispositions, with the `shared` ones that hold in every member."""
        self._file = file
        known = {one.id: one for one in (*shared, *file.records(Disposition))}
        undisputed = (one for one in known.values() if not one.disputed)
        self._all = sorted(undisputed, key=lambda one: (one.turn or 0, one.date, one.id))
        self._places: dict[str, list[int]] = {}
        for place, one in enumerate(self._all):
            for token in one.covers:
                self._places.setdefault(token, []).append(place)

    @property
    def next_turn(self) -> int:
        return (self._all[-1].turn or 0) + 1 if self._all else 1

    @property
    def orders_any_work(self) -> bool:
        return any(one.decision != ACCEPT for one in self._all)

    def dispositions_for(self, flag: Flag) -> list[Disposition]:
        """Return the dispositions that answer a flag, oldest first."""
        tokens = (*flag.tokens, flag.design_token)
        places = {place for token in tokens for place in self._places.get(token, ())}
        return [self._all[place] for place in sorted(places)]

    def current_disposition(self, flag: Flag, when: str = END_OF_TIME) -> Disposition | None:
        """Return the disposition in force at a time, once every check of the flag is answered.

        One overrules another only if it saw that one. Of those that are left, the strictest stands.
        """
        given = [
            one
            for one in self.dispositions_for(flag)
            if is_no_later(one.date, when) and not predates(one, flag)
        ]
        covered = {token for one in given for token in one.covers}
        if not (given and (flag.tokens <= covered or flag.design_token in covered)):
            return None
        standing = [one for one in given if not any(_overrules(other, one) for other in given)]
        return max(reversed(standing or given), key=lambda one: DECISIONS.index(one.decision))

    def needs_answer(self, flag: Flag) -> bool:
        """Tell whether a flag needs a disposition before approval."""
        return flag.verdict > WATCH or self.is_of_broken_steel(flag)

    def is_of_broken_steel(self, flag: Flag) -> bool:
        """Tell whether it reports a break that nobody has replaced."""
        tendon = self._file.tendon(flag.tendons[0]) if flag.checks[0].id == BROKEN else None
        return bool(tendon and self._file.broken_share(tendon))

    def restresses(self, tendon: str) -> list[Pull]:
        pulls = sorted(pulls_of(self._file.of_tendon(Reading, tendon)), key=lambda pull: pull.date)
        first = {(one.end, one.stage, one.last.strand): one for one in reversed(pulls)}.values()
        return [pull for pull in pulls if pull not in first and not pull.doubled]

    def awaits_replacement(self, flag: Flag, when: str = END_OF_TIME) -> bool:
        """Tell whether new steel was decided on, and none has been recorded since the flag."""
        decided = self.current_disposition(flag, when)
        if not (decided and decided.decision == "replace" and can_be_closed_by_pull(flag)):
            return False
        events = self._file.of_tendon(Event, flag.tendons[0])
        return not any(e.event == REPLACED and is_no_later(flag.date, e.date) for e in events)

    def awaits_work(self, flag: Flag, when: str = END_OF_TIME) -> bool:
        """Return whether a restress or replacement was decided on, and is not yet recorded."""
        decided = self.current_disposition(flag, when)
        if self.awaits_replacement(flag, when):
            return True
        if not decided or decided.decision == ACCEPT or flag.superseded:
            return False
        if flag.of_pull or not can_be_closed_by_pull(flag) or self.is_of_broken_steel(flag):
            return True
        again = [pull for pull in self.restresses(flag.tendons[0]) if is_no_later(pull.date, when)]
        is_dated_since = any(is_after(pull.date, decided.date) for pull in again)
        is_entered_since = len(again) > (decided.pulls or 0)
        follows_flag = any(is_no_later(flag.date, pull.date) for pull in again)
        return not (follows_flag and (is_dated_since or is_entered_since))


def can_be_closed_by_pull(flag: Flag) -> bool:
    """Return whether a new pull can close a flag. If not, the engineer must accept it."""
    return flag.of_pull or (bool(flag.tendons) and flag.topic in _MENDED_BY_A_PULL)


def predates(decided: Disposition, flag: Flag) -> bool:
    """Return whether an acceptance is dated before a reading, and so cannot have been of it."""
    return decided.decision == ACCEPT and is_after(flag.last_reading, decided.date)


def _overrules(one: Disposition, other: Disposition) -> bool:
    if other.root in one.overrules or one.root in other.yields_to:
        return True
    # An older format noted only a count, which shows sight at best if the dates agree with it.
    is_older_format = not (one.by_sight or other.by_sight)
    is_later = (one.turn or 0) > (other.turn or 0) and is_no_later(other.date, one.date)
    return is_older_format and is_later
