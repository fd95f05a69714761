"""What a member is waiting for."""

from collections.abc import Iterator
from datetime import date, timedelta

from fieldkit.chain.flags import Flag
from fieldkit.chain.records import SEALED, TAILS_CUT, Approval, Release
from fieldkit.chain.review import HOLD_POINT, OPEN, Review
from fieldkit.grouting.records import Grouting
from fieldkit.rules.check import FAIL, INCOMPLETE, PROJECT_SETTING, WATCH
from fieldkit.rules.open_item import OpenItem, Urgency
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import day_of
from fieldkit.units.dimensions import STRENGTH

URGENCY = {FAIL: Urgency.FAILED, INCOMPLETE: Urgency.MISSING, WATCH: Urgency.WATCH}


def member_items(review: Review, as_of: date) -> Iterator[OpenItem]:
    file = review.file
    for flag in review.flags:
        yield from _flag_items(review, flag)
    for tendon in file.tendons:
        if not file.is_stressed(tendon):
            message = "Stressing is not finished." if file.stressing(tendon) else "Not stressed."
            yield _item(review, "unstressed", Urgency.TO_DO, message, "pulls", tendon.tendon)
        if tendon.type == "bonded":
            yield from _duct_items(review, tendon, as_of)
    yield from _strength_items(review)
    yield from _release_items(review) if file.pretensioned else _finishing_items(review)
    named = {record.tendon for record in file.source.load(Reading, file.name)}
    named |= {record.tendon for record in file.source.load(Grouting, file.name)}
    for name in sorted(name for name in named if not file.tendon(name)):
        message = "It has records but is not in the schedule: add it again."
        yield _item(review, "unscheduled", Urgency.MISSING, message, "tendons", name)


def _item(
    review: Review,
    id: str,
    urgency: Urgency,
    message: str,
    remedy: str,
    tendon: str = "",
    clause: str = "",
    due: date | None = None,
    **prefill: str,
) -> OpenItem:
    member = review.file.member
    prefill = {"member": member.member, **({"tendon": tendon} if tendon else {}), **prefill}
    subject = f"{member.member} {tendon}".strip()
    return OpenItem(
        id,
        urgency,
        subject,
        message,
        remedy,
        prefill,
        due,
        clause,
        member.structure,
        member.member,
        tendon,
    )


def _flag_items(review: Review, flag: Flag) -> Iterator[OpenItem]:
    decided, tendon = review.disposition(flag), flag.tendons[0] if flag.tendons else ""
    if decided and review.awaits_restress(flag):
        message = (
            f"{decided.decision.capitalize()}, as decided on {decided.date[:10]}: {decided.reason}"
        )
        yield _item(review, "restress_due", Urgency.OVERDUE, message, "pulls", tendon)
    elif review.state(flag) == OPEN:
        id = f"{flag.topic.replace(' ', '_').replace('-', '_')}_flag"
        id = "out_of_tolerance" if flag.topic == "stressing" and flag.verdict == FAIL else id
        clause = flag.checks[0].clause
        item = _item(
            review,
            id,
            URGENCY[flag.verdict],
            flag.message,
            "dispositions",
            tendon,
            clause,
            topic=flag.topic,
        )
        yield item._replace(subject=flag.subject, tendon=tendon if len(flag.tendons) == 1 else "")


def _duct_items(review: Review, tendon: Tendon, as_of: date) -> Iterator[OpenItem]:
    rules, duct, stressing = (
        review.file.rules,
        review.grouted(tendon),
        review.file.stressing(tendon),
    )
    if duct:
        if not duct.hardened:
            limit = rules.limit("grout_hardened")
            message = f"Field-cured cubes of {rules.show.exact(limit.value, STRENGTH)} are awaited. Log member temperatures until then."
            yield _item(
                review,
                "cubes_awaited",
                Urgency.TO_DO,
                message,
                "cubes",
                tendon.tendon,
                limit.clause,
                grouted=duct.date[:10],
            )
        return
    installed = tendon.installed if rules.settings.days_to_grout_from == "installing" else ""
    start, days = (
        installed or (stressing.governing.date if stressing else ""),
        rules.settings.days_to_grout,
    )
    due = day_of(start) + timedelta(days=days) if start and days is not None else None
    if due and due < as_of:
        message = f"Grouting was due on {due}."
        yield _item(
            review,
            "grouting_overdue",
            Urgency.OVERDUE,
            message,
            "grout",
            tendon.tendon,
            PROJECT_SETTING,
            due,
        )
    elif review.approval:
        message = f"Grout by {due}." if due else "Ready to grout."
        yield _item(
            review,
            "grouting_due",
            Urgency.DUE,
            message,
            "grout",
            tendon.tendon,
            PROJECT_SETTING,
            due,
        )


def _strength_items(review: Review) -> Iterator[OpenItem]:
    file = review.file
    owner = file.cast_on or file
    if file.pretensioned:
        waiting = not owner.records(Release) and file in file.castings
    else:
        waiting = not all(map(file.is_stressed, file.tendons))
    if waiting and (file.member.cast or file.strength.tests):
        check = file.may_be_stressed()
        if check.verdict > WATCH:
            remedy = "members" if check.limit is None else "strength"
            yield _item(
                review,
                "awaiting_strength",
                Urgency.MISSING,
                check.message,
                remedy,
                clause=check.clause,
            )


def _release_items(review: Review) -> Iterator[OpenItem]:
    file = review.file
    ready = file.tendons and all(one.may_be_stressed().verdict <= WATCH for one in file.castings)
    if ready and not file.records(Release):
        message = "Strong enough: release the strands."
        yield _item(
            review,
            "release_due",
            Urgency.DUE,
            message,
            "releases",
            clause=file.rules.clause("release"),
        )


def _finishing_items(review: Review) -> Iterator[OpenItem]:
    file = review.file
    if not file.tendons or not all(map(file.is_stressed, file.tendons)):
        return
    if not review.approval:
        opening = "Changed since it was approved" if file.records(Approval) else "Stressed"
        message = f"{opening}: awaits the engineer's approval" + (
            ", once its flags are settled." if review.obstacle else "."
        )
        yield _item(
            review, "awaiting_approval", Urgency.DUE, message, "approvals", clause=HOLD_POINT
        )
    elif not review.tails_cut:
        yield _item(
            review,
            "tails_uncut",
            Urgency.TO_DO,
            "Approved: tails may be cut.",
            "finishing",
            step=TAILS_CUT,
        )
    if review.tails_cut and not review.finished(SEALED):
        clause = file.rules.clause("sealing")
        yield _item(
            review,
            "unsealed",
            Urgency.TO_DO,
            "Anchorages are not sealed.",
            "finishing",
            clause=clause,
            step=SEALED,
        )
