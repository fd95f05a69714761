"""The records that are printed and signed, and the card for the day the laptop fails."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from fieldkit.chain.records import Release
from fieldkit.chain.review import Review
from fieldkit.chain.settling import implied_total
from fieldkit.diagnosis.bias import deviation_plot
from fieldkit.grouting.records import Batch, Grouting
from fieldkit.maintenance.history import Entry
from fieldkit.maintenance.records import Attachment
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.project import pages, tables
from fieldkit.project.attachments import for_print, is_photo
from fieldkit.project.jacks import jack_and_method
from fieldkit.project.status import neighbours_in
from fieldkit.schema.names import listed
from fieldkit.store.store import Store
from fieldkit.stressing import working
from fieldkit.stressing.expected import Outcome
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.pull_checks import elongation_limit
from fieldkit.stressing.result import Round
from fieldkit.stressing.targets import Turn, gauge_target, planned_turns, target_for
from fieldkit.transfer.page import transfer_blocks
from fieldkit.units import dimensions as d
from fieldkit.views.blocks import Cell, Checks, Column, Facts, Note, Table, Working, dated
from fieldkit.views.records import facts_of, table_of
from fieldkit.workbook.model import Blanks, NewPage, PageSheet, Part, Photos, Signatures

_STRESSING_COLUMNS = (
    *map(Column, ("Tendon", "End", "Date", "Jack")),
    Column("Force G", d.FORCE),
    Column("Gauge target C"),
    Column("Datum gauge M"),
    Column("Datum read M", d.SHORT),
    Column("Final gauge M"),
    Column("Final read M", d.SHORT),
    Column("Draw in M", d.SHORT),
    Column("Set M", d.SHORT),
    Column("Calc. C", d.SHORT),
    Column("Net M", d.SHORT),
    Column("Dev. C", d.PERCENT),
    *(column for column in tables.STRESSING.columns if column.label.endswith("% flag")),
    Column("Verdict"),
)
_KEY = (
    "G given, C calculated, M measured. Gauges are in their jack's unit. Calc. is the elongation "
    "expected at the gauge's force, and Net the one measured. A tendon's total governs."
)
_GROUTING_TOPICS = ("grouting", "hold point")


def _subtitle(review: Review, project: str) -> str:
    member = review.file.member
    facts = (
        ("Project", project),
        ("Structure", member.structure),
        ("Drawing", member.drawing or "not given"),
        ("Rules", review.file.rules.title),
    )
    return "     ".join(f"{label}: {value}" for label, value in facts if value)


def member_record(review: Review, project: str, sheet: str) -> PageSheet:
    file, parts = review.file, list[Part]()
    if file.stressings():
        parts += [NewPage("Stressing record"), *_stressing_record(review)]
    if file.strength.tests or file.strength.estimates:
        cast = Facts("", [("Cast", dated(file.member.cast) or "not recorded")])
        parts += [NewPage("Strength record"), cast, *pages.strength_blocks(review), Signatures()]
    if ducts := [duct for tendon in file.tendons if (duct := review.grouted(tendon))]:
        log = Table("", tables.GROUTING.columns, list(tables.GROUTING.rows(review)))
        batches = list(
            {
                batch.key() if batch.batch else id(batch): batch
                for duct in ducts
                for batch in duct.batches
            }.values()
        )
        pumped = table_of(
            "As pumped", Grouting, [one for duct in ducts for one in duct.records], file.rules.show
        )
        detail = (
            "Tendon",
            "Passage test",
            "Steady flow",
            "Leaks",
            "Hold pressure",
            "Hold time",
            "Water added later",
            "By",
            "Hold point reason",
        )
        empty = [t.tendon for t in file.tendons if t.type == "bonded" and not review.grouted(t)]
        parts += [
            NewPage("Grouting record"),
            log.only([column.label for column in log.columns[1:-2]]),
            pumped.only(
                [label for label in detail if label in [column.label for column in pumped.columns]]
            ),
            table_of("Batches", Batch, batches, file.rules.show),
            Note(
                f"Not grouted: {listed(empty, 100)}."
                if empty
                else "Every bonded tendon is grouted."
            ),
            pages.flag_table(
                review, (flag for flag in review.flags if flag.topic in _GROUTING_TOPICS)
            ),
            Signatures(),
        ]
    if file.member.shape or file.member.use or any(tendon.plate_area for tendon in file.tendons):
        parts += [NewPage("At transfer, and after"), *transfer_blocks(file.prestress(), file.rules)]
    return PageSheet(sheet, f"Member {file.name}", _subtitle(review, project), parts)


def _stressing_record(review: Review) -> Iterator[Part]:
    file, rules = review.file, review.file.rules
    rounds = [(one, done) for one in file.stressings() for done in (*one.earlier, one.governing)]
    outcomes = [outcome for _, done in rounds for outcome in done.outcomes]
    yield _jack_table({outcome.jacked.jack for outcome in outcomes})
    rows = [
        row
        for one, done in rounds
        for row in _round_rows(review, one.tendon.tendon, done, done is one.governing)
    ]
    yield Table("Pulls", _STRESSING_COLUMNS, rows)
    limit = elongation_limit(outcomes[0].plan, rules) if outcomes else None
    yield Note(_KEY + (f" Limit {limit.value:g}%, {limit.clause}." if limit else ""))
    if waiting := [tendon.tendon for tendon in file.tendons if not file.is_stressed(tendon)]:
        yield Note(f"Not fully stressed: {listed(waiting, 100)}.")
    yield pages.flag_table(review, (flag for flag in review.flags if flag.topic != "grouting"))
    if reasons := [reason for outcome in outcomes if (reason := outcome.pull.given("reason"))]:
        yield Note(f"Reasons given for passing a hold point: {listed(reasons, 20)}")
    if not file.pretensioned:
        yield pages.approval_note(review)
    else:
        yield Note(
            next((f"Released on {one.date}." for one in file.records(Release)), "Not released.")
        )
    yield Signatures()
    yield NewPage("Stressing record: the working")
    if len(pulls := neighbours_in(review)) > 1:
        yield deviation_plot(pulls)
    yield implied_total(file)
    if file.bed:
        yield Facts("Bed", facts_of(file.bed, file.source, ("member",)))
    yield from _workings(review, outcomes)
    yield Checks(
        "Checklists, tests and events",
        [
            check._replace(end=f"{tendon} {check.end}".strip())
            for tendon, _, check in tables.other_checks(review)
        ],
    )


def _jack_table(jacks: Iterable[Jack]) -> Table:
    columns = [
        *map(Column, ("Jack", "Gauge", "Gauge unit", "Calibrated", "Calibration")),
        Column("Ram area", d.RAM_AREA),
    ]
    columns += [Column("Efficiency", d.PERCENT), Column("In jack", d.SHORT), Column("Certificate")]
    rows: list[list[Cell]] = [
        [
            j.jack,
            j.gauge_number,
            j.gauge_unit,
            dated(j.calibrated),
            j.calibration_form,
            j.ram_area,
            j.efficiency if j.calibration_form == "ram area" else None,
            j.length_in_jack,
            j.certificate,
        ]
        for j in sorted(jacks, key=Jack.key)
    ]
    return Table("", columns, rows)


def _round_rows(
    review: Review, tendon: str, done: Round, governs: bool
) -> Iterator[Sequence[Cell]]:
    judged = (done.deviation, *tables.flag_words(done), done.verdict if governs else "restressed")
    for outcome in done.outcomes:
        pull, jacked, first = outcome.pull, outcome.jacked, outcome.pull.readings[0]
        target = gauge_target(outcome.plan, review.file.rules, jacked.jack, jacked.required)
        end = (
            pull.end
            + (f" #{pull.last.strand}" if pull.last.strand else "")
            + (f" {pull.stage:g}%" if pull.stage < 100 else "")
        )
        yield (
            tendon,
            end,
            dated(pull.date[:10]),
            jacked.jack.jack,
            jacked.required,
            target,
            *((first.gauge, first.reading) if jacked.by_ram else ("mark", None)),
            pull.last.gauge,
            pull.last.reading,
            pull.given("draw_in"),
            outcome.measured_set,
            outcome.expected,
            pull.measured,
            *(judged if len(done.outcomes) == 1 else [None] * len(judged)),
        )
    if len(done.outcomes) != 1:
        yield (
            tendon,
            "mean" if len(done.seated) > 1 else "total",
            *[None] * 10,
            done.expected,
            done.measured,
            *judged,
        )


def _workings(review: Review, outcomes: Sequence[Outcome]) -> Iterator[Part]:
    """Once for each set of tendons whose working reads the same."""
    rules = review.file.rules
    alike: dict[object, list[Outcome]] = defaultdict(list)
    for outcome in outcomes:
        plan = outcome.plan
        alike[
            plan.duct,
            plan.force,
            plan.area,
            plan.modulus_source,
            plan.modulus,
            plan.anchor_set,
            plan.scale,
            plan.tendon.ends,
            plan.tendon.stages,
        ].append(outcome)
    for group in alike.values():
        names = listed((outcome.plan.tendon.tendon for outcome in group), 12)
        steps = list(working.plan_working(group[0].plan, rules).steps)
        for outcome in {
            (one.pull.end, one.pull.stage, one.jacked.by_ram): one for one in reversed(group)
        }.values():
            where = f", {outcome.plan.tendon.tendon} {outcome.pull.end}"
            steps += [
                step._replace(label=step.label + where)
                for step in working.pull_working(outcome, rules).steps[:2]
            ]
        yield Working(f"Targets for {names}", steps)


def field_card(review: Review) -> list[Part]:
    """Targets and bands for what is still to be stressed, with room to write."""
    file, rules = review.file, review.file.rules
    plans = [
        plan
        for tendon in file.tendons
        if not file.is_stressed(tendon) and (plan := file.plan(tendon))
    ]
    by_jack: dict[tuple[Jack | None, str], list[Plan]] = defaultdict(list)
    for plan in plans:
        by_jack[jack_and_method(file, plan)].append(plan)
    parts: list[Part] = []
    for (jack, method), own in by_jack.items():
        parts.append(NewPage(f"Member {file.name}"))
        if not jack:
            parts.append(
                Note(f"No jack in the project suits {listed(plan.tendon.tendon for plan in own)}.")
            )
            continue
        read = (
            "the ram's travel from the datum, less draw-in"
            if method == "ram"
            else "a paint mark after seating"
        )
        parts.append(
            Note(
                f"For jack {jack.jack} only, calibrated {jack.calibrated[:10] or 'never'}, gauge in {jack.gauge_unit}. Elongation is {read}. Nobody stands behind, over or under the jack."
            )
        )
        if not file.pretensioned:
            strength = file.may_be_stressed()
            parts.append(Note(strength.message, strength.verdict))
        rows = [
            _card_row(review, plan, jack, method, turn)
            for plan in own
            for turn in planned_turns(plan)
        ]
        unit = rules.show.unit(d.SHORT)
        headings = (
            "Tendon",
            "End",
            "Gauge targets",
            "Final gauge band",
            f"Elongation ({unit})",
            f"Within 5% ({unit})",
            f"Within limit ({unit})",
        )
        written = ("Gauges read", "Elongations read", "Date, time, initials")
        parts.append(
            Blanks(
                Table(
                    "",
                    list(map(Column, (*headings, *written))),
                    [[*row, *[" " * 24] * len(written)] for row in rows],
                )
            )
        )
    return parts


def _card_row(review: Review, plan: Plan, jack: Jack, method: str, turn: Turn) -> list[Cell]:
    rules = review.file.rules
    target, show = target_for(plan, rules, jack, method, turn), rules.show
    total = bool(target.so_far)
    bands = [
        " to ".join(map(show.tape, show.inward(*band)))
        for band in (target.total_band(inner=True), target.total_band())
    ]
    elongations = [
        show.tape(target.elongation) + (" more" if total else ""),
        *(f"total {band}" if total else band for band in bands),
    ]
    return [
        plan.tendon.tendon,
        turn.end + (f" {turn.stage:g}%" if turn.stage < 100 else ""),
        " / ".join(f"{step.gauge:g}" for step in target.steps),
        "{:g} to {:g}".format(*target.gauge_band),
        *(["hidden"] * 3 if rules.settings.hide_target else elongations),
    ]


def structure_record(
    file: StructureFile, construction: Iterable[Entry], store: Store, project: str, sheet: str
) -> PageSheet:
    parts: list[Part] = [
        *pages.structure_page(file, construction),
        *pages.trend_blocks(file, rooted=False),
    ]
    photos = [item for item in file.records(Attachment) if is_photo(item.file)]
    pictures = [
        (picture, ", ".join(filter(None, (item.date[:10], item.defect, item.caption, item.file))))
        for item in photos
        if (picture := for_print(store.file(item.digest) or b""))
    ]
    parts += [NewPage("Inspection photos"), Photos(pictures)] if pictures else []
    subtitle = f"Project: {project}     Maintenance record to BNBC 9.6, as of {file.as_of}"
    return PageSheet(
        sheet, file.name, subtitle, [*parts, Signatures(("Inspector", "Engineer", "Owner"))]
    )
