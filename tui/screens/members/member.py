"""A member's page."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from fieldkit.diagnosis.bias import deviation_plot
from fieldkit.pages.member import group_to_approve, member_page
from fieldkit.pages.tables import neighbours_in
from fieldkit.project.kinds import KINDS
from fieldkit.review.records import SEALED, TAILS_CUT
from fieldkit.schema.record import Record
from fieldkit.transfer.page import transfer_blocks
from fieldkit.views.blocks import Block, Note
from tui.screens.base.list_screen import Menu, Option
from tui.screens.base.page import ReadingScreen
from tui.screens.exporting import Export
from tui.screens.record_page import correct
from tui.screens.record_routes import add
from tui.widgets.keybar import Action


class MemberPage(ReadingScreen):
    """One member: its place in the chain, whether it may be stressed, its flags, pulls and ducts.
    The arrows, PgUp and PgDn scroll.

    The engineer settles its flags under F5 and approves its stressing with F4, which releases tail
    cutting and grouting. F6 gives the stresses at transfer and the losses; they need the section,
    which is under F7, then More. F8 has every other record of the member."""

    def __init__(self, member: str) -> None:
        super().__init__(f"Member {member}")
        self._member = member

    def blocks(self) -> Iterator[Block]:
        yield from member_page(self.job, self._member)
        if len(pulls := neighbours_in(self.job.review(self._member))) > 1:
            yield deviation_plot(pulls)

    def _add(self, kind: str, **given: str) -> None:
        file = self.job.review(self._member).file
        owner = file.cast_on if file.cast_on and kind == "releases" else file
        if kind == "approvals":
            given["group"] = group_to_approve(self.job.review(self._member))
        add(self.kit, kind, {"member": owner.name, **{k: v for k, v in given.items() if v}})

    def actions(self) -> Sequence[Action]:
        file = self.job.review(self._member).file
        closing = ("Release", "releases") if file.pretensioned else ("Approve", "approvals")
        return [
            Action("f2", "Stress", partial(self._add, "pulls")),
            Action("f3", "Strength", partial(self._add, "strength")),
            Action("f4", closing[0], partial(self._add, closing[1])),
            Action("f5", "Flags", partial(self.kit.routes.verdict_log, "Flags", self._member)),
            Action("f6", "Transfer", self._open_transfer),
            Action("f7", "Change", self._change),
            Action("f8", "More", lambda: self.kit.open_page(Menu(self.heading, self._more()))),
        ]

    def _open_transfer(self) -> None:
        def blocks() -> Iterable[Block]:
            prestress = self.job.review(self._member).file.prestress()
            return transfer_blocks(prestress, self.job.rules) or [
                Note("Nothing is locked off yet.")
            ]

        self.kit.open_page(ReadingScreen(f"{self._member} at transfer and after", blocks))

    def _change(self) -> None:
        def renamed(saved: Record) -> None:
            self._member = saved.describe()
            self.heading = f"Member {self._member}"

        member = self.job.review(self._member).file.member
        if member.id:
            correct(self.kit, member, renamed)
        else:
            self._add("members")

    def _more(self) -> Iterator[Option]:
        """Yield the options of the More menu."""
        routes = self.kit.routes
        yield (
            "Checklists",
            "Before the pour, before stressing, sealing",
            partial(self._add, "checklists"),
        )
        yield "Tails cut", "Once it is approved", partial(self._add, "finishing", step=TAILS_CUT)
        yield "Grout ducts", "", partial(self._add, "grout")
        yield "Caps and vents", "Once the grout has set", partial(self._add, "vents")
        yield "Log a temperature", "", partial(self._add, "temperatures")
        yield "Anchorages sealed", "", partial(self._add, "finishing", step=SEALED)
        yield "Slips", "Every tendon's, on one screen", partial(routes.slips, self._member)
        yield "Camber", "Before and after each stage", partial(self._add, "camber")
        yield "Event", "Slip, broken steel, a void or blow-out", partial(self._add, "events")
        yield "Print its record", "A PDF to sign", lambda: self.kit.open_page(Export(self._member))
        yield "Attach a photo or report", "", partial(self._add, "attachments")
        yield "Threading list", "Each tendon's coil", partial(routes.threading, self._member)
        yield "Revised drawing", "Apply it to like members", partial(routes.revision, self._member)
        for cls in KINDS.values():
            if cls.kind.scope == "member" and cls.kind.name != "members":
                yield (
                    cls.kind.title,
                    "As entered: add, correct or void",
                    partial(self.kit.routes.record_log, cls, self._member),
                )
