"""Find: everything that the app can do, and everything in the project that has a page."""

from collections.abc import Iterator
from functools import partial

from fieldkit.project.kinds import KINDS
from fieldkit.stressing.schedule import Tendon
from tui.screens.base.list_screen import Batch, Menu, Option
from tui.screens.maintenance.structure import StructurePage
from tui.screens.menus import menus
from tui.widgets.rows import Row


class Find(Menu):
    """Type a word for what you want to do, or the name of a member, tendon or structure, such as
    G1 C2. Enter opens it."""

    def __init__(self) -> None:
        super().__init__("Find", ())

    def _commands(self) -> Iterator[Option]:
        """Yield everything that the app can do: its menus, and each kind's form, log and import."""
        yield "Stress", "Go to the jack", partial(self.kit.routes.add_record, "pulls")
        yield (
            "Board",
            "Each member's place in its chain",
            partial(self.kit.routes.verdict_log, "Board"),
        )
        yield "Export", "Write a workbook or a PDF", self.kit.routes.export
        for options in menus(self.kit).values():
            yield from options
        for name, cls in KINDS.items():
            kind = cls.kind
            yield f"New {kind.singular}", kind.about, partial(self.kit.routes.add_record, name)
            yield kind.title, "The records as entered", partial(self.kit.routes.record_log, cls)
            yield (
                f"Import {kind.title.lower()}",
                "From a file",
                partial(self.kit.routes.import_file, cls),
            )

    def batches(self) -> Iterator[Batch]:
        """Yield the commands first, and then every structure, member and tendon."""
        distinct: dict[str, Row] = {}
        for label, note, run in self._commands():
            distinct.setdefault(label, Row((label, note), run))
        yield distinct.values(), 0.0
        members = self.job.member_names()
        for name in self.job.structure_names():
            yield [Row((name, "Structure"), partial(self._open_structure, name))], 0
        for name in members:
            yield [Row((name, "Member"), partial(self.kit.routes.member, name))], 0.0
        for at, name in enumerate(members):
            rows = (
                Row((one.describe(), "Tendon"), partial(self.kit.routes.tendon, one))
                for one in self.job.store.load(Tendon, name)
            )
            yield rows, at / len(members)

    def _open_structure(self, name: str) -> None:
        self.kit.open_page(StructurePage(name))
