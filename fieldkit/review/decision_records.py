"""The engineer's approvals and dispositions."""

from fieldkit.review.registry import list_topics
from fieldkit.schema import fields as f
from fieldkit.schema.record import Kind, Record, Role, record

ACCEPT = "accept"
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
        (ACCEPT, "restress", "replace"),
        "Restress and replace stay open until they are done.",
        required=True,
        aliases="disposition",
    )
    reason: str = f.text("Why this is the right decision.", required=True)
    date: str = f.event_date("When it was decided.")
    by: str = f.person(required=True)
    covers: tuple[str, ...] = f.names("Digests of the checks that it answers.", hidden=True)
    pulls: int | None = f.count("How many restresses its tendon had had.", hidden=True)
    turn: int | None = f.count(
        "A later disposition of a flag overrules an earlier.", hidden=True, low=-100_000
    )
