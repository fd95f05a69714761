"""Works out elongations and forces for tendons that belong to no project."""

from pathlib import Path
from typing import Any, NamedTuple

from fieldkit.changes.shorthand import ShorthandReader
from fieldkit.errors import Fault, InputError
from fieldkit.mechanics.force import force_at_end
from fieldkit.mechanics.stressing import stations
from fieldkit.pages.findings import remarks
from fieldkit.progress import Progress, ignore_progress, track_progress
from fieldkit.rules.check import worst
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import Settings
from fieldkit.schema.parsing import ParseOptions, parse
from fieldkit.schema.source import Overlay
from fieldkit.sheets.reader import ImportOptions, gather_faults, gather_notes, read_sheets
from fieldkit.stressing.plan import Plan, plan_for
from fieldkit.stressing.plan_checks import plan_checks
from fieldkit.stressing.schedule import Tendon
from fieldkit.units import dimensions as d
from fieldkit.views.blocks import Column, Table, columns_of


class Schedule(NamedTuple):
    """A file of tendons, with the notes on how it was read."""

    readable: list[Plan]
    faults: list[Fault]
    notes: list[str]

    def plans(self) -> list[Plan]:
        """Return every plan in the file's order, or raise InputError if the file has faults."""
        if self.faults:
            raise InputError(self.faults)
        return self.readable


def rules_for(rules: str, units: str) -> Rules:
    """Return the default rules of a rule set and a system of units."""
    return Rules(parse(Settings, {"rules": rules, "units": units}, ParseOptions()))


def read_schedule(
    path: Path,
    rules: Rules,
    choices: ImportOptions | None = None,
    progress: Progress = ignore_progress,
) -> Schedule:
    """Return the plan of each tendon in a file, with its faults and notes."""
    sheets = read_sheets(Tendon, path, rules.parse_options, choices or ImportOptions())
    plans = []
    for sheet in sheets:
        reader = ShorthandReader(sheet.parse_options, Overlay(), sheet.layout.notes.append)
        for entry in track_progress(sheet.entries, "Working out", progress):
            try:
                tendons = reader.parse(Tendon, entry.typed)
                sheet.note_odd_points(entry, tendons)
                plans += [plan_for(one, Overlay(), rules) for one in tendons]
            except InputError as error:
                sheet.refuse_entry(entry, error.faults)
    faults = gather_faults(sheets)
    notes = gather_notes(sheets)
    if any(plan.tendon.coil for plan in plans):
        notes.append(
            "Coil certificates belong to a project, so the schedule's E and area were used."
        )
    return Schedule(plans, faults, notes)


def plans_json(plans: list[Plan], rules: Rules) -> list[dict[str, Any]]:
    """Return what `fieldkit calc --json` prints."""
    return [_plan_json(plan, rules) for plan in plans]


def _plan_json(plan: Plan, rules: Rules) -> dict[str, Any]:
    """Return a plan's elongations, its force along the tendon and its checks, as JSON."""
    return {
        "member": plan.tendon.member,
        "tendon": plan.tendon.tendon,
        "ends": {
            end: {
                "elongation_mm": plan.elongation(end),
                "seated_elongation_mm": plan.seated_elongation(end),
            }
            for end in sorted(plan.tendon.live_ends)
        },
        "profile": [
            {"x_m": x, "peak_force_kn": peak, "seated_force_kn": seated}
            for x, peak, seated in (stations(plan.stressed) if plan.has_profile else ())
        ],
        "checks": [check.as_json() for check in plan_checks(plan, rules)],
    }


def plan_table(plans: list[Plan], rules: Rules) -> Table:
    """Return a row for each live end of each plan."""
    columns = [
        *columns_of("Member", "Tendon", "End"),
        Column("Force", d.FORCE),
        Column("Elongation", d.SHORT),
        Column("Seated", d.SHORT),
        Column("Seated force", d.FORCE),
        Column("Plan"),
        Column("Remarks"),
    ]
    rows = []
    for plan in plans:
        checks = plan_checks(plan, rules)
        seated = plan.stressed.seated
        for end in plan.tendon.live_ends:
            force = force_at_end(seated, end) if plan.has_profile else None
            rows.append(
                (
                    plan.tendon.member,
                    plan.tendon.tendon,
                    end,
                    plan.force_at(end),
                    plan.elongation(end),
                    plan.seated_elongation(end),
                    force,
                    worst(checks),
                    remarks(checks) if end == plan.tendon.live_ends[0] else "",
                )
            )
    return Table("", columns, rows)
