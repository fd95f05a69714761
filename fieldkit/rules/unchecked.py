"""A note that a check could not be made. It is no flag: a required check is `incomplete`."""

from fieldkit.rules.check import PASS, Check

NOT_CHECKED = "Not checked: "


def not_checked(id: str, why: str, clause: str = "", end: str = "") -> Check:
    """Return the note for check `id`. `why` names the missing input."""
    return Check(id, PASS, f"{NOT_CHECKED}{why}.", clause, end=end)
