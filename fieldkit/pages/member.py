"""The page about one member, and its answers at each hold point."""

from collections.abc import Iterator

from fieldkit.pages import grout_tables, tables
from fieldkit.pages.camber import camber_blocks
from fieldkit.pages.findings import flag_table, withdrawn_table
from fieldkit.pages.stages import stage_blocks
from fieldkit.project.job import Job
from fieldkit.project.judging import other_checks
from fieldkit.review.gate import Work, describe_kept_tails, is_free
from fieldkit.review.group_record import GroupRecord
from fieldkit.review.member_file import MemberFile
from fieldkit.review.member_force import implied_total
from fieldkit.review.progress import chain_of
from fieldkit.review.review import OPEN, Review
from fieldkit.rules.check import FAIL
from fieldkit.schema.names import format_count, join_names
from fieldkit.strength.page import TEST_COLUMNS, gain_plot, maturity_blocks, strength_rows
from fieldkit.units.dates import day_text, now
from fieldkit.views.blocks import Block, Cell, Checks, Facts, Note, Table, TendonMap
from fieldkit.views.records import capitalise_label, facts_of


def next_work(file: MemberFile) -> Work | None:
    """Return the work that waits for the member's concrete, unless that has been done."""
    if file.has_strands and not file.releases:
        return Work.RELEASE
    is_done = file.stressings() and not file.unstressed_names(file.post_tensioned)
    return None if file.pretensioned or is_done else Work.STRESS


def needs_approval(file: MemberFile) -> bool:
    """Return whether a member has stressing of its own to approve. A bed's is only released."""
    return not file.pretensioned and bool(file.tendons or not file.holders)


def gate_answer(review: Review) -> Note:
    """Return whether the member may be stressed or released. Once it has been, its strength."""
    file = review.file
    if not (work := next_work(file)):
        check = max(file.pour_strength_checks(), key=lambda one: one.verdict)
        return Note(f"Concrete today. {check.message} ({check.clause})", check.verdict)
    tendons = file.tendons_in_turn(now()) if work is Work.STRESS else []
    check = max(review.clearance(work, tendons or None), key=lambda one: one.verdict)
    subject = f"{file.name} {join_names(filter(None, (one.group for one in tendons)))}".strip()
    done = "released" if work is Work.RELEASE else "stressed"
    answer = f"may be {done}" if is_free([check]) else f"may NOT be {done} yet"
    if work is Work.STRESS and not file.tendons and file.holders:  # The holder has the gate.
        answer = "is strong enough" if is_free([check]) else "is NOT strong enough yet"
    return Note(f"{subject} {answer}. {check.message} ({check.clause})", check.verdict)


def _strength_blocks(file: MemberFile, is_one_of_several: bool) -> list[Block]:
    """Return the tests of one pour's concrete."""
    blocks: list[Block] = []
    part = file.rules.limit("strength_floor_waiver").value
    is_weak = next_work(file) is Work.STRESS and not is_free([file.strength_check()])
    if is_weak and is_free([file.strength_check(share=part)]):
        blocks.append(Note(f"It is strong enough for a first stage of up to {part:g}%."))
    title = f"Strength tests of {file.name}" if is_one_of_several else "Strength tests"
    blocks.append(Table(title, TEST_COLUMNS, strength_rows(file.strength)))
    blocks.append(Table("Patch tests", TEST_COLUMNS, strength_rows(file.patches)))
    plot = gain_plot(file.strength, (file.cast_on or file).tendons)
    plots = [plot] if plot and not (is_one_of_several and not file.cast_on) else []
    return [*blocks, *maturity_blocks(file.strength), *plots]


def approval_notes(review: Review) -> list[Note]:
    """Return whether the stressing is approved, with a note for each group."""
    notes = [Note(_describe_approval(review, record)) for record in review.group_records]
    return notes or [Note("Not approved: it has no tendons.")]


def _describe_approval(review: Review, record: GroupRecord) -> str:
    """Return whether a group is approved, and so whether its tails may be cut."""
    file = review.file
    if approval := record.approval:
        told = [
            f"{record.name or 'Stressing'} approved by {approval.by} on {day_text(approval.date)}."
        ]
        told += ["Tails may be cut."] if any(map(file.has_tail_to_cut, record.tendons)) else []
        return " ".join([*told, describe_kept_tails(file, record.tendons)]).strip()
    state = "changed since it was approved" if record.approvals else "not approved"
    opening = capitalise_label(f"{record.name} {state}".strip())
    obstacle = review.obstacle_to_approving(record.tendons)
    return f"{opening}: do not cut tails" + (f" ({obstacle})." if obstacle else ".")


def group_to_approve(review: Review) -> str:
    """Return the first group that is not approved, or "" if the member has none."""
    waiting = (record.name for record in review.group_records if not record.approval)
    return next(waiting, "")


def record_status(review: Review) -> str:
    """Return the words that head every page of a member's record."""
    file = review.file
    reviews = review_with_bed(review)
    unsettled = [flag for one in reviews for flag in one.flags if one.is_unsettled(flag)]
    approved_groups = [one.name for one in review.group_records if one.approval and one.name]
    # A bed's approval does not cover tendons that are stressed later in a member cast on it.
    approver = review.of_bed if file.pretensioned else review
    if approver.approval:
        told = ["Stressing approved"]
    elif file.holders and not (file.tendons or file.cast_on):
        told = [f"Stressed by {join_names(one.name for one in file.holders)}"]
    elif file.pretensioned and file.releases and not (unsettled or approver.approval_obstacle):
        return "Strands released (a bed needs no approval)"
    elif approved_groups:
        told = [f"{join_names(approved_groups)} approved, the rest NOT APPROVED"]
    else:
        told = ["NOT APPROVED"]
    if file.releases:
        told.append("strands released")
    if fails := sum(flag.verdict == FAIL for flag in unsettled):
        told.append(f"{format_count(fails, 'fail')} open")
    if queries := sum(bool(flag.query) for flag in unsettled):
        told.append(f"{format_count(queries, 'query', 'queries')} open")
    if review.shared.losses:
        told.append("RECORDS LOST")
    return ", ".join(told)


def review_with_bed(review: Review) -> list[Review]:
    """Return a member's review, and its bed's if it was cast on one."""
    return [review, review.of_bed] if review.file.cast_on else [review]


def tendon_map(review: Review) -> TendonMap:
    """Return each tendon with the worst verdict that is still open on it."""
    file = review.file
    states = list[tuple[str, Cell]]()
    for tendon in file.tendons:
        stressing = file.stressing(tendon)
        # A flag on the plan is shared by all like tendons, and would hide how each pull went.
        flags = [flag for flag in review.flags_on(tendon.tendon) if flag.topic != "plan"]
        waiting = [f.verdict for f in flags if review.state(f) == OPEN or review.is_unsettled(f)]
        state: Cell = max(waiting, default=None)
        if not stressing:
            state = state if state == FAIL else "· not stressed"
        elif not waiting:
            verdict = stressing.governing.verdict
            state = "○ settled" if verdict and flags and file.is_stressed(tendon) else verdict
        states.append((tendon.tendon, state))
    return TendonMap("Tendons", states)


def member_page(job: Job, member: str) -> list[Block]:
    """Return a member's page: where it stands, then its flags, then its evidence."""
    review = job.review(member)
    file = review.file
    blocks: list[Block] = [Note("  ".join(f"{link} {link.name}" for link in chain_of(review)))]
    if file.cast_on:
        blocks.append(Note(f"Cast on {file.cast_on.name}, which holds its strands."))
    blocks += (Note(check.message, check.verdict) for check in review.shared.loss_checks())
    if needs_approval(file):
        blocks += approval_notes(review)
    elif file.has_strands and not file.releases:
        blocks.append(Note("Not released."))
    blocks += stage_blocks(review)
    flags: list[Block] = [
        tendon_map(review),
        flag_table(review, review.flags),
        withdrawn_table(job, member),
    ]
    answer = gate_answer(review)
    # Strong concrete comes after the flags, where its PASS cannot be taken for the member's.
    blocks += [answer, *flags] if answer.verdict else [*flags, answer]
    return [*blocks, *_evidence_blocks(review)]


def _evidence_blocks(review: Review) -> Iterator[Block]:
    """Yield a member's pulls, camber, ducts, other checks, concrete and particulars."""
    file = review.file
    pulls = tables.STRESSING.table("Stressing", review)
    yield pulls.select_columns(("Tendon", "Date", "Expected", "Measured", "Deviation", "Verdict"))
    if pulls.rows:
        yield implied_total(file)
    yield from camber_blocks(file)
    ducts = tables.GROUTING.table("Grouting", review)
    yield ducts.select_columns(("Tendon", "Date", "Water/cement", "Hardened", "Verdict"))
    yield grout_tables.table_for_member(grout_tables.VENTS, review)
    yield grout_tables.attachment_table(file)
    yield Checks("Checklists, tests and events", [check for _, _, check in other_checks(review)])
    for pour in file.pours:
        yield from _strength_blocks(pour, pour is not file)
    yield Facts("Member", facts_of(file.member, file.source, ("member",)))
    if file.bed:
        yield Facts("Bed", facts_of(file.bed, file.source, ("member",)))
