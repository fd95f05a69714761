"""The dispositions that answer a member's flags, and the work that they call for."""

from collections.abc import Iterable, Sequence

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
        # A hole in a pour raises the same flag there and here, so one answer serves both.
        of_pours = (one for pour in file.pours for one in pour.records(Disposition))
        on_holes = (one for one in of_pours if one.topic == "event" and not one.tendon)
        known = {one.id: one for one in (*shared, *on_holes, *file.records(Disposition))}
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
        return self._covering((*flag.tokens, flag.design_token))

    def _covering(self, tokens: Iterable[str]) -> list[Disposition]:
        places = {place for token in tokens for place in self._places.get(token, ())}
        return [self._all[place] for place in sorted(places)]

    def ever_given_for(self, flag: Flag) -> list[Disposition]:
        """Return a flag's dispositions, with those from before a revision changed its figures."""
        return self._covering((*flag.tokens, *flag.earlier_tokens, flag.design_token))

    def current_disposition(self, flag: Flag, when: str = END_OF_TIME) -> Disposition | None:
        """Return the disposition in force at a time.

        Every check of the flag must have been answered, unless some work is still due.
        """
        if self.awaits_work(flag, when):
            return self._standing_order(flag, when)
        given = _given_by(self.dispositions_for(flag), flag, when)
        covered = {token for one in given for token in one.covers}
        # An older format did not list the readings, so there only its date limits an answer.
        saw_readings = flag.reading_tokens <= covered or not all(one.by_sight for one in given)
        is_answered = (flag.tokens <= covered and saw_readings) or flag.design_token in covered
        return _strictest_standing(given) if is_answered else None

    def _standing_order(self, flag: Flag, when: str) -> Disposition | None:
        """Return the order to restress or replace that stands. No revision of a plan ends one."""
        decided = _strictest_standing(_given_by(self.ever_given_for(flag), flag, when))
        return decided if decided and decided.decision != ACCEPT else None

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
        decided = self._standing_order(flag, when)
        if not (decided and decided.decision == "replace" and can_be_closed_by_pull(flag)):
            return False
        events = self._file.of_tendon(Event, flag.tendons[0])
        return not any(e.event == REPLACED and is_no_later(flag.date, e.date) for e in events)

    def awaits_work(self, flag: Flag, when: str = END_OF_TIME) -> bool:
        """Return whether a restress or replacement was decided on, and is not yet recorded."""
        decided = self._standing_order(flag, when)
        if not decided:
            return False
        if self.awaits_replacement(flag, when):
            return True
        if flag.superseded:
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


def _given_by(dispositions: Iterable[Disposition], flag: Flag, when: str) -> list[Disposition]:
    """Return those that had been given by a time, and could have been of the flag's readings."""
    return [one for one in dispositions if is_no_later(one.date, when) and not predates(one, flag)]


def _strictest_standing(given: Sequence[Disposition]) -> Disposition | None:
    """Return the strictest that none overrules. One overrules another only if it saw that one."""
    standing = [one for one in given if not any(_overrules(other, one) for other in given)]
    in_force = reversed(standing or given)
    return max(in_force, key=lambda one: DECISIONS.index(one.decision), default=None)


def _overrules(one: Disposition, other: Disposition) -> bool:
    if other.root in one.overrules or one.root in other.yields_to:
        return True
    # An older format noted only a count, which shows sight at best if the dates agree with it.
    is_older_format = not (one.by_sight or other.by_sight)
    is_later = (one.turn or 0) > (other.turn or 0) and is_no_later(other.date, one.date)
    return is_older_format and is_later
