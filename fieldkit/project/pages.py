"""The pages about one tendon, one member or one structure."""

from collections.abc import Iterable, Iterator, Sequence

from fieldkit.chain.flags import Flag, standing_checks
from fieldkit.chain.member_file import MemberFile
from fieldkit.chain.member_force import implied_total
from fieldkit.chain.progress import chain_of
from fieldkit.chain.records import Approval
from fieldkit.chain.review import Review
from fieldkit.diagnosis.evidence import Neighbour
from fieldkit.diagnosis.ranking import Diagnosis, diagnose, diagnosis_blocks
from fieldkit.maintenance import history
from fieldkit.maintenance.prediction import predict, prediction_working, tracks, trend_plot
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.project import tables
from fieldkit.project.job import Job
from fieldkit.project.status import digest, neighbours_in
from fieldkit.rules.check import INCOMPLETE, WATCH, Check, flagged
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import listed, same_name
from fieldkit.strength.page import TEST_COLUMNS, gain_plot, maturity_blocks, strength_rows
from fieldkit.stressing import working
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.plan_checks import plan_checks
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.result import Round, Stressing
from fieldkit.stressing.schedule import Tendon
from fieldkit.views.blocks import Block, Checks, Facts, Note, Table, columns_of
from fieldkit.views.records import facts_of, table_of

_RECENT_READINGS, _OTHER_MEMBERS = 300, 4


def telling(checks: Sequence[Check]) -> list[Check]:
    """What did not pass, without what only repeats the elongation's own check."""
    told = tables.remarks(checks)
    awaited = ("jacking_force", INCOMPLETE)
    return [c for c in flagged(checks) if c.message in told and (c.id, c.verdict) != awaited]


def plan_page(plan: Plan, rules: Rules) -> list[Block]:
    blocks: list[Block] = [
        working.plan_working(plan, rules),
        Checks("Plan", plan_checks(plan, rules)),
    ]
    return [working.force_plot(plan), *blocks] if plan.has_profile and not plan.bed else blocks


def tendon_page(review: Review, tendon: Tendon) -> list[Block]:
    file, blocks = review.file, list[Block]()
    if stressing := file.stressing(tendon):
        blocks += _round_blocks(review, stressing, stressing.governing, "Stressing")
        for done in reversed(stressing.earlier):
            blocks += _round_blocks(review, stressing, done, f"Earlier stressing, {done.date[:10]}")
    if duct := review.grouted(tendon):
        blocks.append(Checks(f"Grouting, {duct.date[:10]}", duct.checks))
    others = [
        check for name, _, check in tables.other_checks(review) if same_name(name, tendon.tendon)
    ]
    blocks += [
        Checks("Tests and events", others),
        flag_table(review, review.flags_on(tendon.tendon)),
    ]
    plan = file.plan(tendon)
    blocks += (
        plan_page(plan, file.rules) if plan else [Note(str(file.plan_or_fault(tendon)), INCOMPLETE)]
    )
    blocks.append(Facts("Schedule", facts_of(tendon, file.source, ("member", "tendon"))))
    if tendon.segments:
        blocks.append(
            table_of(
                "Profile from end A", type(tendon.segments[0]), tendon.segments, file.rules.show
            )
        )
    return blocks


def _round_blocks(review: Review, stressing: Stressing, done: Round, title: str) -> Iterator[Block]:
    rules = review.file.rules
    checks = standing_checks(review.file, stressing, done)
    told = telling(checks)
    yield Checks(
        title, [one for one in checks if one in told or not one.id.endswith("implied_force")]
    )
    verdict = tables.recorded_stressing(review, stressing, done)
    if verdict is not None:
        yield Note(f"When it was recorded, its verdict was {verdict.word}.", WATCH)
    if target := tables.recorded_target(review, stressing, done):
        yield Note(target, WATCH)
    for outcome in done.outcomes:
        yield working.pull_working(outcome, rules)
        if reason := outcome.pull.given("reason"):
            yield Note(f"Past a hold point: {reason}")
        if outcome.jacked.by_ram and len(outcome.pull.travel) > 2:
            yield working.stage_table(outcome)
            if outcome.from_slack and len(done.outcomes) <= 2:
                yield working.stage_plot(outcome, rules)


def flag_table(review: Review, flags: Iterable[Flag]) -> Table:
    rows: list[tables.Row] = []
    for flag in flags:
        decided = review.disposition(flag)
        answer = (
            f" Cause: {decided.cause}. {decided.reason} ({decided.by}, {decided.date[:10]})"
            if decided
            else ""
        )
        rows.append(
            [
                listed(flag.tendons, 3),
                flag.topic,
                flag.verdict,
                review.state(flag),
                tables.remarks(flag.checks) + answer,
            ]
        )
    return Table("Flags", columns_of("Tendons", "Flag", "Verdict", "Disposition", "Finding"), rows)


def diagnosis_of(job: Job, review: Review, done: Round, widely: bool = True) -> Diagnosis | None:
    """Its neighbours are its member's pulls and, `widely`, those of the members worked on last."""
    others: list[Neighbour] = neighbours_in(review)
    recent = (
        dict.fromkeys(one.member for one in reversed(job.store.latest(Reading, _RECENT_READINGS)))
        if widely
        else {}
    )
    for member in [name for name in recent if not same_name(name, review.file.name)][
        :_OTHER_MEMBERS
    ]:
        others += digest(job, member).pulls
    return diagnose(done, others, job.rules)


def why_page(job: Job, review: Review, done: Round) -> list[Block]:
    diagnosis = diagnosis_of(job, review, done)
    if not diagnosis:
        return [Checks("", telling(done.checks)), Note("The elongation itself is not flagged.")]
    own = ("elongation", "first_end", "jacking_force", "jacking_stress")
    out = [one for one in telling(done.checks) if one.id.endswith(own)]
    staged = (
        one
        for one in done.outcomes[:2]
        if one.jacked.by_ram and one.from_slack and len(one.pull.travel) > 2
    )
    return [
        Checks("", out),
        *diagnosis_blocks(diagnosis),
        *(working.stage_plot(one, job.rules) for one in staged),
    ]


def strength_answer(file: MemberFile) -> Note:
    check, verb = file.clearance(), "released" if file.pretensioned else "stressed"
    answer = f"may be {verb}" if check.verdict <= WATCH else f"may NOT be {verb} yet"
    return Note(f"{file.name} {answer}. {check.message} ({check.clause})", check.verdict)


def strength_blocks(review: Review) -> list[Block]:
    file = review.file
    check, blocks = file.clearance(), list[Block]([strength_answer(file)])
    part = file.rules.limit("strength_floor_waiver").value
    if check.verdict > WATCH and not file.pretensioned and file.clearance(part).verdict <= WATCH:
        blocks.append(Note(f"A first stage of up to {part:g}% of the force may go ahead."))
    blocks.append(Table("Strength tests", TEST_COLUMNS, strength_rows(file.strength)))
    blocks.append(Table("Patch tests", TEST_COLUMNS, strength_rows(file.patches)))
    plot = gain_plot(file.strength, (file.cast_on or file).tendons)
    return [*blocks, *maturity_blocks(file.strength), *([plot] if plot else [])]


def approval_note(review: Review) -> Note:
    if approval := review.approval:
        return Note(
            f"Stressing approved by {approval.by} on {approval.date[:10]}. Tails may be cut."
        )
    state = "Changed since it was approved" if review.file.records(Approval) else "Not approved"
    return Note(
        f"{state}: do not cut tails" + (f" ({review.obstacle})." if review.obstacle else ".")
    )


def member_page(review: Review) -> list[Block]:
    file = review.file
    blocks: list[Block] = [Note("  ".join(f"{link} {link.name}" for link in chain_of(review)))]
    if file.cast_on:
        blocks.append(Note(f"Cast on {file.cast_on.name}, which holds its strands."))
    if not file.pretensioned:
        blocks.append(approval_note(review))
    elif not file.releases:
        blocks.append(Note("Not released."))
    strengths = [strength_blocks(review if one is file else Review(one)) for one in file.castings]
    blocks += (answer for answer, *_ in strengths)
    blocks.append(flag_table(review, review.flags))
    log = Table("Stressing", tables.STRESSING.columns, list(tables.STRESSING.rows(review)))
    blocks.append(log.only(("Tendon", "Date", "Expected", "Measured", "Deviation", "Verdict")))
    if log.rows:
        blocks.append(implied_total(file))
    ducts = Table("Grouting", tables.GROUTING.columns, list(tables.GROUTING.rows(review)))
    blocks.append(ducts.only(("Tendon", "Date", "Water/cement", "Hardened", "Verdict")))
    blocks.append(
        Checks(
            "Checklists, tests and events", [check for _, _, check in tables.other_checks(review)]
        )
    )
    blocks += (block for _, *evidence in strengths for block in evidence)
    blocks.append(Facts("Member", facts_of(file.member, file.source, ("member",))))
    return (
        [*blocks, Facts("Bed", facts_of(file.bed, file.source, ("member",)))]
        if file.bed
        else blocks
    )


def construction_entries(review: Review) -> Iterator[history.Entry]:
    """What a structure's history keeps of one member's construction."""
    file = review.file
    if file.member.cast:
        yield history.Entry(file.member.cast, "cast", f"{file.name} was cast.")
    start = file.member.cast or min((one.governing.date for one in file.stressings()), default="")
    for flag in review.flags:
        when = flag.date or start
        yield history.Entry(
            when,
            f"{flag.topic} flag",
            f"{flag.subject}: {tables.remarks(flag.checks)}",
            flag.verdict,
        )
        for decided in review.dispositions(flag):
            why = f"Cause: {decided.cause}. {decided.reason} ({decided.by})"
            text = f"{flag.subject}: {decided.decision}. {why}"
            yield history.Entry(decided.date, "disposition", text)
    for approval in file.records(Approval):
        yield history.Entry(
            approval.date, "approved", f"The stressing of {file.name} ({approval.by})."
        )


def structure_page(file: StructureFile, construction: Iterable[history.Entry]) -> list[Block]:
    return [*structure_blocks(file), history.timeline(file, construction)]


def structure_blocks(file: StructureFile) -> list[Block]:
    columns = columns_of("First seen", "Last seen", "State", "Defect")
    rows = [
        [
            one.findings[0].date[:10],
            one.findings[-1].date[:10],
            "open" if one.is_open else "closed",
            one.label,
        ]
        for one in file.defects
    ]
    return [*history.structure_facts(file), Table("Defects", columns, rows)]


def trend_blocks(file: StructureFile, rooted: bool) -> Iterator[Block]:
    """Each track's plot on the chosen trend, with the working of both."""
    for track in tracks(file):
        if len(track.points) > 1:
            yield trend_plot(track, file, rooted)
        yield prediction_working(track, file, rooted)
        if predict(track, file, not rooted):
            yield prediction_working(track, file, not rooted)
