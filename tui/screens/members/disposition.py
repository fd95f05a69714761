"""The engineer's answer to a flag."""

from collections.abc import Iterator, Mapping
from functools import partial

from fieldkit.grouting.records import Grouting
from fieldkit.review.decision_records import Disposition
from tui.screens.members.member import MemberPage
from tui.screens.record_form import RecordForm
from tui.screens.record_page import correct
from tui.screens.stressing.tendon import TendonPage
from tui.widgets.keybar import Action


class DispositionForm(RecordForm):
    """Accept closes the flag. Restress and replace keep the tendon on the crew's list until it has
    been pulled again.

    F2 shows the evidence. If the flag comes from a typing slip or a missing reading, correct the
    record first: from the evidence, or for a duct with F5. For a strength that was there but was
    never logged, F5 gives the member's figure and F6 its cylinders."""

    def __init__(self, given: Mapping[str, str]) -> None:
        super().__init__(Disposition, given)
        self.starts_at = "cause" if given.get("covers") else ""

    def own_actions(self) -> Iterator[Action]:
        """Yield keys to the flag's evidence, and to the records that could clear it."""
        app = self.kit
        typed = self.form.values
        if not (member := typed.get("member", "").strip()):
            return
        file = self.job.review(member).file
        tendon = file.tendon(typed.get("tendon", ""))
        yield Action(
            "f2",
            "Evidence",
            lambda: app.open_page(TendonPage(tendon) if tendon else MemberPage(member)),
        )
        if typed.get("topic") == "strength":
            yield from self._member_action()
            yield Action(
                "f6",
                "Log cylinders",
                partial(app.routes.add_record, "strength", {"member": member}),
            )
        ducts = file.of_tendon(Grouting, tendon.tendon) if tendon else []
        if ducts and typed.get("topic") == "grouting":
            yield Action("f5", "Correct the record", partial(correct, app, ducts[-1]))
