"""The table of routes, by which one screen opens another without importing it.

A screen is imported when it is first opened, which keeps the start quick.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Route:
    """A screen's class, or a function that takes the app and opens a screen."""

    module: str  # Within `tui.screens`.
    name: str

    def load(self) -> Any:
        """Import the screen or the function, and return it."""
        return getattr(import_module(f"tui.screens.{self.module}"), self.name)

    def __get__(self, routes: "Routes", owner: type) -> Callable[..., None]:
        def follow(*args: Any) -> None:
            target = self.load()
            if isinstance(target, type):
                routes.app.open_page(target(*args))
            else:
                target(routes.app, *args)

        return follow


class Routes:
    """Each route opens a screen, and takes that screen's own arguments."""

    home = Route("home", "Home")
    menu = Route("menus", "open_menu")
    find = Route("find", "Find")
    new_project = Route("new_project", "NewProject")

    calculator = Route("stressing.calculator", "Calculator")
    stress = Route("stressing.pull_selection", "stress")
    resume_pull = Route("stressing.pull_selection", "resume")
    pick_tendon = Route("stressing.pull_selection", "TendonPicker")
    correct_pull = Route("stressing.pull_selection", "correct_a_pull")
    tendon = Route("stressing.tendon", "TendonPage")
    slips = Route("stressing.tendon_sheets", "SlipSheet")
    threading = Route("stressing.tendon_sheets", "ThreadingList")

    member = Route("members.member", "MemberPage")
    revision = Route("members.revision", "RevisionForm")
    cube_factor = Route("members.cube_factor", "CubeFactorForm")
    ducts = Route("members.ducts", "DuctForm")
    vents = Route("members.vents", "VentWalk")
    disposition = Route("members.disposition", "DispositionForm")

    stock = Route("maintenance.stock", "Stock")
    attach_folder = Route("maintenance.photos", "PhotoFolder")

    verdict_log = Route("verdict_log", "VerdictLog")
    record_log = Route("record_log", "RecordLog")
    add_record = Route("record_routes", "add")
    resolve_item = Route("record_routes", "resolve")

    import_file = Route("importing", "Import")
    borrow = Route("borrowing", "BorrowingForm")
    reply = Route("reply", "Reply")
    export = Route("exporting", "Export")

    doctor = Route("doctor", "Doctor")
    merge = Route("safekeeping", "Merge")
    offer_restore = Route("safekeeping", "offer_restore")
    show_upgrade = Route("safekeeping", "show_upgrade")

    def __init__(self, app: Any) -> None:
        self.app = app
