"""Puts a tendon's pulls in order, and parts them where it was let down and stressed afresh."""

from collections.abc import Sequence

from fieldkit.stressing.plan import Plan
from fieldkit.stressing.pulls import Pull
from fieldkit.units.dates import has_time

# A restress that does not say whether it was a top-up is one if it moved less than this share of
# a fresh pull. A top-up draws out little more than the set, so the two are far apart.
TOP_UP_SHARE = 0.25


def pull_numbers(pulls: Sequence[Pull]) -> dict[Pull, int]:
    """An unnumbered pull belongs with the latest numbered one of an earlier day."""
    return {
        pull: pull.last.pull
        or max((p.last.pull or 1 for p in pulls if p.date[:10] < pull.date[:10]), default=1)
        for pull in pulls
    }


def in_order(plan: Plan, pulls: Sequence[Pull]) -> list[Pull]:
    """By number, then as dated, and as planned where the dates cannot say."""
    numbers, timed = pull_numbers(pulls), all(has_time(pull.date) for pull in pulls)
    first_end = plan.tendon.live_ends[0]

    def turn(pull: Pull) -> tuple[object, ...]:
        moment = pull.date if timed else ""
        return numbers[pull], pull.date[:10], pull.stage, moment, pull.end != first_end

    return sorted(pulls, key=turn)


def rounds_of(plan: Plan, pulls: Sequence[Pull]) -> list[list[Pull]]:
    """Each round starts from slack, and the last one governs.

    A top-up makes a round of its own that repeats the pulls it adds to, so that the verdict from
    before it is not lost.
    """
    numbers = pull_numbers(pulls)
    rounds: list[list[Pull]] = []
    for pull in in_order(plan, pulls):
        current = rounds[-1] if rounds else []
        if not current:
            rounds.append([pull])
        elif not _is_restress(pull, current, numbers[pull] > numbers[current[-1]]):
            current.append(pull)
        elif not _is_top_up(plan, pull):
            rounds.append([pull])
        elif (numbers[pull], pull.date[:10]) == (numbers[current[-1]], current[-1].date[:10]):
            current.append(pull)  # The other end of the same top-up.
        else:
            rounds.append([*current, pull])
    return rounds


def _is_restress(pull: Pull, current: Sequence[Pull], renumbered: bool) -> bool:
    """Some sheets number every pull, so a new number alone does not make a restress."""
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
