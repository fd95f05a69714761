"""Puts a tendon's pulls in order, and parts them where it was let down and stressed afresh."""

from collections import Counter
from collections.abc import Callable, Sequence

from fieldkit.stressing.plan import Plan
from fieldkit.stressing.pulls import Pull
from fieldkit.units.dates import day_text, has_time, is_no_later

# A restress that does not say whether it was a top-up is one if it moved less than this share of
# a fresh pull. A top-up draws out little more than the set, so the two are far apart.
TOP_UP_SHARE = 0.25


def pull_numbers(pulls: Sequence[Pull]) -> dict[Pull, int]:
    """Return the number of each pull.

    An unnumbered pull belongs with the latest numbered one that is known to come before it. So does
    an end's only pull, whatever its number: the other end was restressed before it.
    """
    if not any(pull.last.pull for pull in pulls):
        return dict.fromkeys(pulls, 1)
    at_end = Counter((pull.end, pull.stage, pull.last.strand) for pull in pulls)
    restresses = [pull for pull in pulls if (pull.last.pull or 1) > 1]

    def number(pull: Pull) -> int:
        own = pull.last.pull
        if own and at_end[pull.end, pull.stage, pull.last.strand] > 1:
            return own
        before = (one.last.pull or 1 for one in restresses if not is_no_later(pull.date, one.date))
        return max([own or 1, *before])

    return {pull: number(pull) for pull in pulls}


def sort_pulls(plan: Plan, pulls: Sequence[Pull]) -> list[Pull]:
    """Sort pulls by number, then by date, and as planned where the dates cannot say."""
    if len(pulls) == 1:
        return list(pulls)
    numbers = pull_numbers(pulls)
    timed = all(has_time(pull.date) for pull in pulls)
    first_end = plan.tendon.live_ends[0]

    def turn(pull: Pull) -> tuple[object, ...]:
        moment = pull.date if timed else ""
        typed = pull.last.pull or 0
        return numbers[pull], day_text(pull.date), pull.stage, moment, pull.end != first_end, typed

    return sorted(pulls, key=turn)


def rounds_of(
    plan: Plan, pulls: Sequence[Pull], was_let_down: Callable[[Pull, Pull], bool]
) -> list[list[Pull]]:
    """Part pulls that are in order into rounds. Each starts from slack, and the last governs.

    A top-up makes a round of its own that repeats the pulls it adds to, so that the verdict from
    before it is not lost.
    """
    numbers = pull_numbers(pulls)
    rounds: list[list[Pull]] = []
    for pull in pulls:
        current = rounds[-1] if rounds else []
        if not current or was_let_down(current[-1], pull):
            rounds.append([pull])
        elif not _is_restress(pull, current, numbers[pull] > numbers[current[-1]]):
            current.append(pull)
        elif not _is_top_up(plan, pull):
            rounds.append([pull])
        elif (numbers[pull], day_text(pull.date)) == (
            numbers[current[-1]],
            day_text(current[-1].date),
        ):
            current.append(pull)  # The other end of the same top-up.
        else:
            rounds.append([*current, pull])
    return rounds


def _is_restress(pull: Pull, current: Sequence[Pull], renumbered: bool) -> bool:
    """Return whether a pull starts a new round.

    Some sheets number every pull, so a new number alone does not make a restress.
    """
    if renumbered and pull.given("top_up") is False:
        return True
    return any(
        done.end == pull.end
        and done.stage >= pull.stage
        and not (done.doubled and done.last.occasion == pull.last.occasion)
        for done in current
    )


def _is_top_up(plan: Plan, pull: Pull) -> bool:
    said: bool | None = pull.given("top_up")
    if said is not None or pull.measured is None:
        return bool(said)
    whole = sum(plan.elongation(end) for end in plan.tendon.live_ends)
    fresh = plan.elongation(pull.end) if plan.tendon.ends == "both" else whole
    return pull.measured < TOP_UP_SHARE * fresh * pull.stage / 100
