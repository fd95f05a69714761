"""A note that a check could not be made. It is no flag: a required check is `incomplete`."""

from collections.abc import Iterable

from fieldkit.rules.check import PASS, PROJECT_SETTING, Check, Lack, Verdict

NOT_CHECKED = "Not checked: "
_NO_LIMIT = "the project sets no limit for the "


def not_checked(id: str, why: str, clause: str = "", end: str = "") -> Check:
    """Return the note for check `id`. `why` names the missing input."""
    return Check(id, PASS, f"{NOT_CHECKED}{why}.", clause, end=end, lack=Lack(why))


def no_limit_set(id: str, reading: str) -> Check:
    """Return the note for a reading that the project sets no limit for."""
    note = not_checked(id, _NO_LIMIT + reading, PROJECT_SETTING)
    return note._replace(lack=Lack(reading, is_limit=True))


def shown_verdict(check: Check) -> Verdict | None:
    """Return the verdict to print beside a check. One that was not made has none."""
    return check.verdict if check.was_made else None


def describe_unchecked(checks: Iterable[Check]) -> str:
    """Return one sentence for all the checks that could not be made, or nothing."""
    lacks = dict.fromkeys(check.lack for check in checks if check.lack)
    told = [lack.told for lack in lacks if not lack.is_limit]
    if unlimited := [lack.told for lack in lacks if lack.is_limit]:
        told.append(_NO_LIMIT + ", ".join(unlimited))
    return f"{NOT_CHECKED}{'; '.join(told)}." if told else ""
