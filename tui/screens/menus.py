"""The menus behind the home screen's keys. Screens are imported when opened, for a quick start."""

from functools import partial
from typing import TYPE_CHECKING

from fieldkit.project.kinds import KINDS
from tui.screens.base.list_screen import Menu, Option

if TYPE_CHECKING:
    from tui.app import FieldkitApp


def _for_each_kind(app: "FieldkitApp", heading: str, screen: str) -> None:
    options = ((cls.kind.title, cls.kind.about, app.opener(screen, cls)) for cls in KINDS.values())
    app.open_page(Menu(heading, sorted(options, key=lambda one: not one[0].startswith("Tendons"))))


def menus(app: "FieldkitApp") -> dict[str, list[Option]]:
    opens = app.opener

    def form(label: str, kind: str, note: str = "") -> Option:
        return label, note or KINDS[kind].kind.about, app.opener("record_routes.add", kind)

    def records(kind: str, note: str = "") -> Option:
        cls = KINDS[kind]
        return cls.kind.title, note or cls.kind.about, opens("record_log.RecordLog", cls)

    def log(title: str, note: str) -> Option:
        return title, note, app.opener("verdict_log.VerdictLog", title)

    def by_kind(label: str, note: str, screen: str) -> Option:
        return label, note, partial(_for_each_kind, app, label, screen)

    return {
        "Strength": [
            form(
                "Log cylinders or cubes", "strength", "And see whether the member may be stressed"
            ),
            log("Strength log", "Every test, against what its member needs"),
            records("members", "Casting dates, and the strength that the drawings require"),
            form(
                "Answer a checklist", "checklists", "Before the pour, before stressing, or sealing"
            ),
            form("Log a temperature", "temperatures"),
            form("Release a bed", "releases"),
            records("concretes"),
        ],
        "Grout": [
            form("Grout ducts", "grout", "One after another: the common values are typed once"),
            ("Batch calculator", "Most water, volume and bags", opens("members.batch.Calculator")),
            form("Log a batch", "batches"),
            form("Log grout cubes", "cubes"),
            form("Log a temperature", "temperatures"),
            form("Cut tails or seal", "finishing"),
            log("Grouting log", "Every duct, with its verdict"),
            records("mixes"),
        ],
        "Inspect": [
            form("Inspect a structure", "inspections", "With its checklist and its open defects"),
            records("structures", "Each one's plan, defects, trends and history"),
            ("Add a finding", "To an inspection", opens("maintenance.walk_round.FindingForm", {})),
            form("Attach a photo", "attachments"),
            form("Log a monitoring reading", "monitoring"),
            form("Evaluate an inspection", "evaluations"),
            records("actions"),
            form("Record an incident", "incidents"),
            records("series"),
        ],
        "Logs": [
            log("Stressing log", "Every tendon pulled, with both flags"),
            log("Flags", "For the engineer: give each its cause and disposition"),
            log("Strength log", "Every test, against what its member needs"),
            log("Grouting log", "Every duct, with its verdict"),
            ("Deviations", "Plotted by tendon, jack, coil or member", opens("stressing.bias.Bias")),
            ("Friction fit", "mu and K from friction tests", opens("stressing.bias.FrictionFit")),
            ("Corrections", "What was changed or voided, and why", opens("record_log.Corrections")),
            ("Conflicts", "Rival versions from two laptops", opens("conflicts.Conflicts")),
            by_kind("Records as entered", "To correct or void one", "record_log.RecordLog"),
        ],
        "Set-up": [
            records("tendons", "The schedule: add, copy or change a tendon"),
            *map(records, ("jacks", "members", "coils", "beds")),
            by_kind("Import a file", "CSV or Excel, of any kind of record", "importing.Import"),
            (
                "Settings",
                "Rule set, units and the project's figures",
                opens("settings.SettingsForm"),
            ),
            records("overrides"),
            ("Limits", "The limits in force, with their clauses", opens("settings.Limits")),
            ("Merge another laptop", "From a USB stick", opens("safekeeping.Merge")),
            ("Back up", "A copy of the project file", opens("safekeeping.Backup")),
            ("Verify", "Look for damage or outside changes", opens("safekeeping.Verify")),
            (
                "Calculator",
                "For a tendon not in the schedule",
                opens("stressing.calculator.Calculator"),
            ),
            ("Theme", "Daylight or dark: Ctrl+T on any screen", app.switch_theme),
            ("Close the project", "Everything is saved", app.leave_project),
            ("Quit", "Ctrl+Q on any screen", app.finish),
        ],
    }


def open_menu(app: "FieldkitApp", name: str) -> None:
    app.open_page(Menu(name, menus(app)[name]))
