"""The table of routes. Each screen is imported when first opened, which keeps the start quick."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from fieldkit.errors import DamagedProject
from fieldkit.rules.open_item import OpenItem
from fieldkit.schema.record import Record
from tui.screens.base.page import Shell

if TYPE_CHECKING:  # Only so that the start screen need not load them.
    from fieldkit.stressing.schedule import Tendon
    from tui.screens.stressing.drafts import Draft


class ScreenRoutes:
    """Opens each screen by name, so that screens need not import one another."""

    def __init__(self, app: Shell) -> None:
        self._app = app

    def home(self) -> None:
        from tui.screens.home import Home

        self._app.open_page(Home())

    def menu(self, name: str) -> None:
        from tui.screens.menus import open_menu

        open_menu(self._app, name)

    def find(self) -> None:
        from tui.screens.find import Find

        self._app.open_page(Find())

    def new_project(self) -> None:
        from tui.screens.new_project import NewProject

        self._app.open_page(NewProject())

    def calculator(self) -> None:
        from tui.screens.stressing.calculator import Calculator

        self._app.open_page(Calculator())

    def stress(self) -> None:
        from tui.screens.stressing.pull_selection import stress

        stress(self._app)

    def resume_pull(self, draft: Draft) -> None:
        from tui.screens.stressing.pull_selection import resume

        resume(self._app, draft)

    def pick_tendon(self, member: str, at: str) -> None:
        from tui.screens.stressing.pull_selection import TendonPicker

        self._app.open_page(TendonPicker(member, at))

    def correct_pull(self, member: str, tendon: str, sitting: str) -> None:
        from tui.screens.stressing.pull_selection import correct_a_pull

        correct_a_pull(self._app, member, tendon, sitting)

    def member(self, name: str) -> None:
        from tui.screens.members.member import MemberPage

        self._app.open_page(MemberPage(name))

    def tendon(self, tendon: Tendon) -> None:
        from tui.screens.stressing.tendon import TendonPage

        self._app.open_page(TendonPage(tendon))

    def disposition(self, given: Mapping[str, str]) -> None:
        from tui.screens.members.disposition import DispositionForm

        self._app.open_page(DispositionForm(given))

    def verdict_log(self, title: str, member: str = "") -> None:
        from tui.screens.verdict_log import VerdictLog

        self._app.open_page(VerdictLog(title, member))

    def record_log(self, cls: type[Record], scope: str = "") -> None:
        from tui.screens.record_log import RecordLog

        self._app.open_page(RecordLog(cls, scope))

    def add_record(self, kind: str, given: Mapping[str, str] | None = None) -> None:
        from tui.screens.record_routes import add

        add(self._app, kind, given)

    def resolve_item(self, item: OpenItem) -> None:
        from tui.screens.record_routes import resolve

        resolve(self._app, item)

    def import_file(self, cls: type[Record] | None = None) -> None:
        from tui.screens.importing import Import

        self._app.open_page(Import(cls))

    def export(self) -> None:
        from tui.screens.exporting import Export

        self._app.open_page(Export())

    def doctor(self) -> None:
        from tui.screens.doctor import Doctor

        self._app.open_page(Doctor())

    def merge(self, file: str) -> None:
        from tui.screens.safekeeping import Merge

        self._app.open_page(Merge(file))

    def offer_restore(self, path: Path, damage: DamagedProject) -> None:
        from tui.screens.safekeeping import offer_restore

        offer_restore(self._app, path, damage)

    def show_upgrade(self) -> None:
        from tui.screens.safekeeping import show_upgrade

        show_upgrade(self._app)
