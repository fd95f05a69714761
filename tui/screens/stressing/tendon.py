"""A tendon's page, and copying a tendon."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from fieldkit.forms.copying import CopyRequest, copy_tendon, next_name
from fieldkit.grouting.records import Grouting
from fieldkit.pages.corrections import tendon_history
from fieldkit.pages.tendon import tendon_page, why_page
from fieldkit.review.records import FrictionTest, LiftOff
from fieldkit.review.review import OPEN, Review
from fieldkit.schema.names import format_count
from fieldkit.stressing.pulls import Reading, pulls_of
from fieldkit.stressing.schedule import Tendon
from fieldkit.views.blocks import Block
from tui.screens.base.list_screen import Menu, Option
from tui.screens.base.page import ReadingScreen, Shell
from tui.screens.base.prompts import QuestionScreen
from tui.screens.record_page import correct, void
from tui.screens.record_routes import add
from tui.screens.stressing.moving import move_options
from tui.screens.stressing.pull_selection import correct_a_pull, restress, stress
from tui.widgets.keybar import Action


def copy(app: Shell, tendon: Tendon) -> None:
    """Ask for the names of the copies, and add them to a member."""

    def copied(run: CopyRequest) -> str:
        assert app.job
        made = copy_tendon(app.job, tendon, run)
        names = made[0] if len(made) == 1 else f"{made[0]} to {made[-1]}"
        return f"Added {format_count(len(made), 'tendon')} to {run.member}: {names}."

    given = {"member": tendon.member, "first": next_name(tendon.tendon)}
    help = (
        "Each copy has this tendon's steel, force and profile, and can then be changed by itself."
    )
    question = QuestionScreen(f"Copy {tendon.describe()}", CopyRequest, copied, given, help, "Copy")
    question.begin(given, given)
    app.open_page(question)


class TendonPage(ReadingScreen):
    """All that is known of one tendon: its checks, the working behind each figure, and its force
    before and after seating. The arrows, PgUp and PgDn scroll.

    F5 copies it into a numbered run, such as S2 to S40. F8 has lift-off and friction tests, events
    such as slip or a broken strand, and voiding."""

    def __init__(self, tendon: Tendon) -> None:
        super().__init__("")
        self._tendon = tendon

    @property
    def _review(self) -> Review:
        return self.job.review(self._tendon.member)

    def refresh_page(self) -> None:
        if not (tendon := self.job.current_version(self._tendon)):
            self.kit.back()
            return
        self._tendon = self.job.review(tendon.member).file.tendon(tendon.tendon) or tendon
        self.heading = f"Tendon {tendon.describe()}"
        super().refresh_page()

    def blocks(self) -> Iterable[Block]:
        return tendon_page(self._review, self._tendon)

    def actions(self) -> Sequence[Action]:
        app = self.kit
        tendon = self._tendon
        review = self._review
        stressing = review.file.stressing(tendon)
        label = "Correct or restress" if review.file.is_stressed(tendon) else "Stress"
        actions = [Action("f2", label, partial(stress, app, tendon.member, tendon.tendon))]
        if stressing and stressing.governing.verdict:
            why = partial(why_page, self.job, review, stressing.governing)
            heading = f"Why is {tendon.tendon} out?"
            actions.append(Action("f3", "Why?", lambda: app.open_page(ReadingScreen(heading, why))))
        if flags := review.flags_on(tendon.tendon):
            flag = next((one for one in flags if review.state(one) == OPEN), flags[0])
            actions.append(Action("f4", "Settle", partial(add, app, "dispositions", flag.prefill)))
        return [
            *actions,
            Action("f5", "Copy", partial(copy, app, tendon)),
            Action("f6", "Change", partial(correct, app, tendon)),
            Action(
                "f7", "History", lambda: app.open_page(ReadingScreen(self.heading, self._history))
            ),
            Action("f8", "More", lambda: app.open_page(Menu(self.heading, self._more()))),
        ]

    def _history(self) -> Iterator[Block]:
        return tendon_history(self.job, self._tendon)

    def _more(self) -> Iterator[Option]:
        """Yield the options of the More menu."""
        app = self.kit
        tendon = self._tendon
        member = tendon.member
        name = tendon.tendon
        given = {"member": member, "tendon": name}
        pulls = pulls_of(self._review.file.of_tendon(Reading, name))
        if pulls:
            yield "Correct a pull", "A slip in typing", partial(correct_a_pull, app, member, name)
            yield "Restress", "Top up, or pull afresh", partial(restress, app, member, tendon)
            yield from move_options(app, tendon)
        yield "Lift-off test", LiftOff.kind.about, partial(add, app, "liftoffs", given)
        yield "Friction test", FrictionTest.kind.about, partial(add, app, "friction", given)
        yield "Event", "Slip, broken steel, a void or blow-out", partial(add, app, "events", given)
        yield "Grout it", Grouting.kind.about, partial(add, app, "grout", given)
        yield "Attach a photo or report", "", partial(add, app, "attachments", given)
        yield f"Member {member}", "", partial(app.routes.member, member)
        for pull in pulls:
            voiding = partial(void, app, pull.readings, f"{name}, {pull.describe()}")
            yield "Void a pull", pull.describe(), voiding
        yield "Void the tendon", "If it should not be in the schedule", partial(void, app, [tendon])
