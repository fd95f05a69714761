"""The menus behind the home screen's keys."""

from collections.abc import Callable
from functools import partial

from fieldkit.project.kinds import KINDS
from fieldkit.schema.record import Record
from fieldkit.stressing.schedule import Tendon
from tui.screens.base.list_screen import Menu, Option
from tui.screens.base.page import Shell
from tui.screens.conflicts import Conflicts
from tui.screens.maintenance.walk_round import FindingForm
from tui.screens.members.batch import Calculator
from tui.screens.record_code import RecordCodeForm
from tui.screens.record_log import Corrections
from tui.screens.safekeeping import Backup, Merge, Verify, offer_undo
from tui.screens.settings import Limits, SettingsForm
from tui.screens.stressing.bias import Bias, FrictionFit


def _for_each_kind(app: Shell, heading: str, route: Callable[[type[Record]], None]) -> None:
    tendons_first = sorted(KINDS.values(), key=lambda cls: cls is not Tendon)
    options = [(cls.kind.title, cls.kind.about, partial(route, cls)) for cls in tendons_first]
    app.open_page(Menu(heading, options))


def menus(app: Shell) -> dict[str, list[Option]]:
    """Return the options of each menu, by its name."""

    def form(label: str, kind: str, note: str = "") -> Option:
        return label, note or KINDS[kind].kind.about, partial(app.routes.add_record, kind)

    def records(kind: str, note: str = "") -> Option:
        cls = KINDS[kind]
        return cls.kind.title, note or cls.kind.about, partial(app.routes.record_log, cls)

    def log(title: str, note: str) -> Option:
        return title, note, partial(app.routes.verdict_log, title)

    def by_kind(label: str, note: str, route: Callable[[type[Record]], None]) -> Option:
        return label, note, partial(_for_each_kind, app, label, route)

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
            form("Log a camber", "camber"),
        ],
        "Grout": [
            form("Grout ducts", "grout", "One after another: the common values are typed once"),
            (
                "Batch calculator",
                "Most water, volume and bags",
                lambda: app.open_page(Calculator()),
            ),
            form("Log a batch", "batches"),
            form("Log grout cubes", "cubes"),
            form("Log a temperature", "temperatures"),
            form("Cut tails or seal", "finishing"),
            form("Check caps and vents", "vents", "A member's, on one screen"),
            log("Grouting log", "Every duct, with its verdict"),
            records("mixes"),
            (
                "Attach a photo or report",
                "To a member or one of its ducts",
                partial(app.routes.add_record, "attachments", {"member": ""}),
            ),
        ],
        "Inspect": [
            form("Inspect a structure", "inspections", "With its checklist and its open defects"),
            ("Stock", "Every structure by rank, what is due, and the cost", app.routes.stock),
            records("structures", "Each one's plan, defects, trends and history"),
            ("Add a finding", "To an inspection", lambda: app.open_page(FindingForm({}))),
            form("Attach a photo", "attachments"),
            ("Attach a folder of photos", "", partial(app.routes.attach_folder, {})),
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
            (
                "Deviations",
                "Plotted by tendon, jack, coil or member",
                lambda: app.open_page(Bias()),
            ),
            ("Friction fit", "mu and K from friction tests", lambda: app.open_page(FrictionFit())),
            (
                "Corrections",
                "What was changed or voided, and why",
                lambda: app.open_page(Corrections()),
            ),
            ("Conflicts", "Rival versions from two laptops", lambda: app.open_page(Conflicts())),
            by_kind("Records as entered", "To correct or void one", app.routes.record_log),
        ],
        "Set-up": [
            records("tendons", "The schedule: add, copy or change a tendon"),
            *map(records, ("jacks", "members", "coils", "beds")),
            ("Import a file", "CSV or Excel, of any kind of record", app.routes.import_file),
            (
                "Settings",
                "Rule set, units and the project's figures",
                lambda: app.open_page(SettingsForm()),
            ),
            records("overrides"),
            records("groups", "For a member that is stressed in stages or bands"),
            ("Limits", "The limits in force, with their clauses", lambda: app.open_page(Limits())),
            ("Merge another laptop", "From a USB stick", lambda: app.open_page(Merge())),
            ("The engineer's reply", "A review workbook that was filled in", app.routes.reply),
            ("Bring from another project", "Jacks, coils and the specification", app.routes.borrow),
            ("Undo", "Take back the latest import or merge", lambda: offer_undo(app)),
            ("Back up", "A copy of the project file", lambda: app.open_page(Backup())),
            ("Verify", "Look for damage or outside changes", lambda: app.open_page(Verify())),
            ("Verify a printed record", "By its code", lambda: app.open_page(RecordCodeForm())),
            (
                "Calculator",
                "For a tendon not in the schedule",
                app.routes.calculator,
            ),
            ("Doctor", "Check this laptop and the project's folder", app.routes.doctor),
            ("Theme", "Daylight or dark: Ctrl+T on any screen", app.switch_theme),
            ("Close the project", "Everything is saved", app.leave_project),
            ("Quit", "Ctrl+Q on any screen", app.finish),
        ],
    }


def open_menu(app: Shell, name: str) -> None:
    app.open_page(Menu(name, menus(app)[name]))
