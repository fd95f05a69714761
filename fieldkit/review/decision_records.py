"""The engineer's approvals and dispositions."""

from fieldkit.review.registry import list_topics
from fieldkit.schema import fields as f
from fieldkit.schema.record import Kind, Record, Role, record

ACCEPT = "accept"
DECISIONS = (ACCEPT, "restress", "replace")  # From the mildest to the strictest.
CAUSES = (
    "friction",
    "blocked duct",
    "wedge slip",
    "strand missing or broken",
    "wrong length",
    "wrong E or area",
    "wrong gauge unit",
    "jack bias",
    "missed stroke",
    "wrong datum",
    "typing slip",
    "as designed",
    "evidence came late",
    "workmanship",
    "other",
)


@record(Kind("approvals", "Approvals", "approval", Role.DECISION, scope="member"))
class Approval(Record):
    """The engineer's approval of a member's stressing, which releases tail cutting and grouting."""

    member: str = f.member_name()
    group: str = f.group_name("If blank, all the member's tendons.")
    date: str = f.event_date("When it was approved.")
    by: str = f.person(required=True)
    notes: str = f.remarks()
    basis: str = f.text("A digest of what was approved, for each group.", hidden=True)


@record(Kind("dispositions", "Dispositions", "disposition", Role.DECISION, scope="member"))
class Disposition(Record):
    """The engineer's cause and decision for a flag. The flag stays visible."""

    member: str = f.member_name()
    tendon: str = f.tendon_name(required=False)
    topic: str = f.choice(
        list_topics(), "As the list of flags names it.", label="flag", default="stressing"
    )
    cause: str = f.choice(CAUSES, "Or your own words.", other=True, required=True)
    decision: str = f.choice(
        DECISIONS,
        "Restress and replace stay open until they are done.",
        required=True,
        aliases="disposition",
    )
    reason: str = f.text("Why this is the right decision.", required=True)
    date: str = f.event_date("When it was decided.")
    by: str = f.person(required=True)
    covers: tuple[str, ...] = f.names("Digests of the checks that it answers.", hidden=True)
    pulls: int | None = f.count("How many restresses its tendon had had.", hidden=True)
    turn: int | None = f.count("Its place among its laptop's.", hidden=True, low=-100_000)
    overrules: tuple[str, ...] = f.names(
        "The roots of those that it saw, and replaces.", hidden=True
    )
    yields_to: tuple[str, ...] = f.names("The roots of later ones that it saw.", hidden=True)
    by_sight: bool | None = f.flag(
        "It lists what it saw. Formats 1 and 2 went by the turn.", hidden=True, unidentifying=True
    )
