"""Find: everything that the app can do, and everything in the project that has a page."""

from collections.abc import Iterator

from fieldkit.project.kinds import KINDS
from fieldkit.stressing.schedule import Tendon
from tui.screens.base.list_screen import Batch, Menu, Option
from tui.screens.menus import menus
from tui.widgets.rows import Row


class Find(Menu):
    """Type a word for what you want to do, or the name of a member, tendon or structure, such as
    G1 C2. Enter opens it."""

    def __init__(self) -> None:
        super().__init__("Find", ())

    def _commands(self) -> Iterator[Option]:
        opens = self.kit.opener
        yield "Stress", "Go to the jack", opens("record_routes.add", "pulls")
        yield "Board", "Each member's place in its chain", opens("verdict_log.VerdictLog", "Board")
        yield "Export", "Write the Excel workbook", opens("exporting.Export")
        for options in menus(self.kit).values():
            yield from options
        for name, cls in KINDS.items():
            kind = cls.kind
            yield f"New {kind.singular}", kind.about, opens("record_routes.add", name)
            yield kind.title, "The records as entered", opens("record_log.RecordLog", cls)
            yield f"Import {kind.title.lower()}", "From a file", opens("importing.Import", cls)

    def batches(self) -> Iterator[Batch]:
        distinct: dict[str, Row] = {}
        for label, note, run in self._commands():
            distinct.setdefault(label, Row((label, note), run))
        yield distinct.values(), 0.0
        opens, members = self.kit.opener, self.job.member_names()
        for name in self.job.structure_names():
            yield [Row((name, "Structure"), opens("maintenance.structure.StructurePage", name))], 0
        for name in members:
            yield [Row((name, "Member"), opens("members.member.MemberPage", name))], 0.0
        for at, name in enumerate(members):
            rows = (
                Row((one.describe(), "Tendon"), opens("stressing.tendon.TendonPage", one))
                for one in self.job.store.load(Tendon, name)
            )
            yield rows, at / len(members)
