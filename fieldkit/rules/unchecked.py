"""A note that a check could not be made. It is no flag: a required check is `incomplete`."""

from collections.abc import Iterable

from fieldkit.rules.check import NOT_CHECKED, PASS, Check, Verdict

NO_LIMIT = "the project sets no limit for the "


def not_checked(id: str, why: str, clause: str = "", end: str = "") -> Check:
    """Return the note for check `id`. `why` names the missing input."""
    return Check(id, PASS, f"{NOT_CHECKED}{why}.", clause, end=end)


def shown_verdict(check: Check) -> Verdict | None:
    """Return the verdict to print beside a check. One that was not made has none."""
    return check.verdict if check.was_made else None


def describe_unchecked(checks: Iterable[Check]) -> str:
    """Return one sentence for all the checks that could not be made, or nothing."""
    notes = (one.message for one in checks if one.message.startswith(NOT_CHECKED))
    whys = dict.fromkeys(note.removeprefix(NOT_CHECKED).removesuffix(".") for note in notes)
    told = [why for why in whys if not why.startswith(NO_LIMIT)]
    if unlimited := [why.removeprefix(NO_LIMIT) for why in whys if why not in told]:
        told.append(NO_LIMIT + ", ".join(unlimited))
    return f"{NOT_CHECKED}{'; '.join(told)}." if told else ""
