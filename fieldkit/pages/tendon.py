"""The pages about one tendon: its plan, its pulls, and why one is out."""

from collections.abc import Iterator, Sequence

from fieldkit.diagnosis.ranking import Diagnosis, diagnose, diagnosis_blocks
from fieldkit.pages.findings import checks_to_show, flag_table
from fieldkit.pages.grout_tables import attachment_table
from fieldkit.pages.recorded_verdicts import recorded_stressing, recorded_target
from fieldkit.pages.tables import neighbours_in
from fieldkit.project.job import Job
from fieldkit.project.judging import other_checks
from fieldkit.review.review import Review
from fieldkit.rules.check import INCOMPLETE, WATCH, Check
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import same_name
from fieldkit.stressing import working
from fieldkit.stressing.path import Point, Segment
from fieldkit.stressing.path_view import list_pieces, plot_path
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.plan_checks import plan_checks
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.result import Round, StressingResult
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import day_text
from fieldkit.views.blocks import Block, BoldText, Checks, Facts, Note
from fieldkit.views.records import capitalise_label, facts_of, table_of

_RECENT_READINGS = 300
_OTHER_MEMBERS = 4


def plan_page(plan: Plan, rules: Rules) -> list[Block]:
    blocks: list[Block] = [*plot_path(plan.tendon)]
    if plan.has_profile and not plan.bed:
        blocks.append(working.force_plot(plan))
    blocks += working.plan_working(plan, rules), Checks("Plan", plan_checks(plan, rules))
    return [*blocks, list_pieces(plan.tendon)] if plan.tendon.points else blocks


def tendon_page(review: Review, tendon: Tendon) -> list[Block]:
    """Return a tendon's page: open flags, then its pulls, grouting, tests and plan."""
    file = review.file
    name = tendon.tendon
    blocks = list[Block]()
    # These come first, since a break or a bad duct would be lost below a page of passes.
    flags = review.flags_on(name)
    beyond_pulls = [one for one in flags if not one.of_pull and review.is_unsettled(one)]
    blocks += (Note(flag.message, flag.verdict) for flag in beyond_pulls)
    if stressing := file.stressing(tendon):
        blocks += _round_blocks(review, stressing, stressing.governing, "Stressing")
        for done in reversed(stressing.earlier):
            blocks += _round_blocks(
                review, stressing, done, f"Earlier stressing, {day_text(done.date)}"
            )
    if duct := review.work.grouting_result(tendon):
        blocks.append(Checks(f"Grouting, {day_text(duct.date)}", duct.checks))
    blocks.append(attachment_table(file, name))
    others = [check for owner, _, check in other_checks(review) if same_name(owner, name)]
    blocks += Checks("Tests and events", others), flag_table(review, flags)
    if plan := file.plan(tendon):
        blocks += plan_page(plan, file.rules)
    else:
        blocks.append(Note(str(file.plan_or_fault(tendon)), INCOMPLETE))
    blocks.append(Facts("Schedule", facts_of(tendon, file.source, ("member", "tendon"))))
    if tendon.segments:
        blocks.append(table_of("Profile from end A", Segment, tendon.segments, file.rules.show))
    if tendon.points:
        blocks.append(table_of("Ordinates", Point, tendon.points, file.rules.show))
    return blocks


def _round_blocks(
    review: Review, stressing: StressingResult, done: Round, title: str
) -> Iterator[Block]:
    """Yield one round of pulls: its checks, its verdict when recorded, and each pull's working."""
    rules = review.file.rules
    checks = review.standing_checks(done)
    told = checks_to_show(checks)
    yield Checks(
        title, [one for one in checks if one in told or not one.id.endswith("implied_force")]
    )
    verdict = recorded_stressing(review, stressing, done)
    if verdict is not None:
        yield Note(f"When it was recorded, its verdict was {verdict.word}.", WATCH)
    if target := recorded_target(review, stressing, done):
        yield Note(target, WATCH)
    for outcome in done.outcomes:
        yield working.pull_working(outcome, rules)
        if reason := outcome.pull.given("reason"):
            yield Note(f"Past a hold point: {reason}")
        if outcome.jacked.by_ram and len(outcome.pull.travel) > 2:
            yield working.stage_table(outcome)
            if outcome.from_slack and len(done.outcomes) <= 2:
                yield working.stage_plot(outcome, rules)


def diagnosis_of(job: Job, review: Review, done: Round, widely: bool = True) -> Diagnosis | None:
    """Rank a flag's causes against its member's pulls and, if `widely`, recent members'."""
    others = neighbours_in(review)
    if widely:
        latest = reversed(job.store.latest(Reading, _RECENT_READINGS))
        recent = dict.fromkeys(reading.member for reading in latest)
        members = [name for name in recent if not same_name(name, review.file.name)]
        for member in members[:_OTHER_MEMBERS]:
            others += neighbours_in(job.review(member))
    return diagnose(done, others, job.rules)


def steps_after_fail(job: Job, review: Review, done: Round, fails: Sequence[Check]) -> Facts:
    """Return what the crew should do now about a failed pull, in order."""
    diagnosis = diagnosis_of(job, review, done)
    checks = list[str]()
    if any(one.id.startswith("jacking") for one in fails):
        checks.append("Gauge: read its figure and unit again, and the jack's number.")
    for cause in diagnosis.groups[0].causes if diagnosis and diagnosis.groups else ():
        checks.append(f"{capitalise_label(cause.title)}? {cause.next_check}")
    first, *others = checks[:3] or ["Read the figures again, and look at the wedges."]
    steps = [
        ("1 Hold", "Do not pull it further or let it down. Keep clear of both ends."),
        ("2 Do not cut", "Leave the tails, and do not grout, so it can be pulled again."),
        ("3 Check", first),
        *(("", other) for other in others),
        ("4 Call", "Tell the engineer, who finds the cause and decides."),
    ]
    return Facts("What to do now", [(BoldText(step), told) for step, told in steps])


def why_page(job: Job, review: Review, done: Round) -> list[Block]:
    """Return the likely causes of a round's flagged elongation, with a plot of its steps."""
    diagnosis = diagnosis_of(job, review, done)
    if not diagnosis:
        return [
            Checks("", checks_to_show(done.checks)),
            Note("The elongation itself is not flagged."),
        ]
    own = ("elongation", "first_end", "jacking_force", "jacking_stress")
    out = [one for one in checks_to_show(done.checks) if one.id.endswith(own)]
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
