"""The way to the jack: which member, which tendon, and whether it is a restress or a correction."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from fieldkit.errors import FieldkitError
from fieldkit.forms import turns
from fieldkit.forms.turns import Restress
from fieldkit.pages.findings import checks_to_show
from fieldkit.pages.member import gate_answer
from fieldkit.pages.tables import BOARD
from fieldkit.rules.check import FAIL
from fieldkit.schema.names import join_names, name_key, same_name
from fieldkit.stressing.pulls import Pull, Reading, pulls_of
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.steel import Coil
from fieldkit.units.dimensions import PERCENT, SHORT
from fieldkit.views.blocks import Block, Cell, Checks, Column, Note, columns_of
from tui.screens.base.list_screen import Batch, ListScreen, Menu, Option
from tui.screens.base.page import ConfirmScreen, Shell
from tui.screens.base.prompts import QuestionScreen
from tui.screens.record_page import void
from tui.screens.stressing.correction import Correction
from tui.screens.stressing.crew import todays_crew
from tui.screens.stressing.drafts import Draft, Drafts
from tui.screens.stressing.jack import JackScreen, open_jack
from tui.screens.stressing.moving import move_options
from tui.widgets.keybar import Action
from tui.widgets.rows import Row

_MOST_WITH_PROGRESS = 40


def stress(app: Shell, member: str = "", tendon: str = "") -> None:
    """Go to the jack, asking for the member if it is not given and there are several."""
    assert app.session
    job = app.session.job
    if not member:
        with_tendons = job.store.scopes(Tendon)
        if not with_tendons:
            app.routes.add_record("tendons")
            app.page.say("There are no tendons to stress yet. Add the first one here.")
            return
        if len(with_tendons) > 1:
            app.open_page(MemberPicker(with_tendons))
            return
        member = with_tendons[0]
    file = job.review(member).file
    file = file.cast_on or file
    app.session.memory.keep("member", file.name)
    if not file.tendons and file.holders:
        holders = join_names(one.name for one in file.holders)
        raise FieldkitError(f"{file.name} is stressed by the tendons of {holders}: choose that.")
    if not file.tendons:
        raise FieldkitError(f"{file.name} has no tendons yet.")
    if chosen := file.tendon(tendon):
        _pull_or_ask(app, file.name, chosen)
    elif task := turns.next_task(file, todays_crew(app.session, turns.tendons_offered(file)[0])):
        open_jack(app, file.name, task)
    else:
        app.open_page(TendonPicker(file.name))


def _pull_or_ask(app: Shell, member: str, tendon: Tendon) -> None:
    """Go to the jack for a tendon's first pull. Otherwise offer what can be done with it."""
    assert app.session
    review = app.session.job.review(member)
    file = review.file
    name = tendon.tendon
    if not file.plan(tendon):
        raise FieldkitError(f"Correct the plan of {name} first. {file.plan_or_fault(tendon)}.")
    tasks = turns.tasks_of(file, tendon, todays_crew(app.session, tendon))
    if tasks and not file.stressing(tendon) and not tendon.stages:
        open_jack(app, member, tasks[0])
        return
    options: list[Option] = [
        (f"Pull {task.describe()}", "", partial(open_jack, app, member, task)) for task in tasks
    ]
    if file.stressing(tendon):
        again: list[Option] = [
            ("Correct a pull", "a slip in typing", partial(correct_a_pull, app, member, name)),
            ("Restress", "top up, or pull afresh", partial(restress, app, member, tendon)),
        ]
        is_due = any(map(review.awaits_restress, review.flags_on(name)))
        options += again[::-1] if is_due or turns.slack_strands(file, tendon) else again
        options += move_options(app, tendon)
    for pull in pulls_of(file.of_tendon(Reading, name)):
        voiding = partial(void, app, pull.readings, f"{name}, {pull.describe()}")
        options.append(("Void a pull", f"{pull.describe()}: if it never happened", voiding))
    app.open_page(Menu(f"{member} {name}", options))


def resume(app: Shell, draft: Draft) -> None:
    """Reopen a draft. If its tendon or jack has gone, show its readings and offer to drop it."""
    assert app.session
    try:
        screen = JackScreen(draft.member, draft.task, draft.crew.changed(date=""))
    except FieldkitError as error:
        readings = ", ".join(text for key, text in draft.typed.items() if text and "." in key)
        notes = [Note(str(error), FAIL), Note(f"Typed on {draft.began}: {readings}")]
        drop = partial(Drafts(app.session.memory).drop, draft.member, draft.task, draft.crew)
        app.open_page(
            ConfirmScreen(f"{draft.member} {draft.task.tendon}", notes, "Throw away", drop)
        )
    else:
        app.open_page(screen)


def restress(app: Shell, member: str, tendon: Tendon) -> None:
    """Ask what kind of restress it is, and then go to the jack."""

    def begin(asked: Restress) -> object:
        assert app.session
        file = app.session.job.review(member).file
        crew = todays_crew(app.session, tendon)
        return partial(open_jack, app, member, turns.restress_task(file, tendon, asked, crew))

    help = "A restress is a new pull. The one before it stays on record."
    question = QuestionScreen(
        f"Restress {member} {tendon.tendon}", Restress, begin, None, help, "Go on"
    )
    assert app.job
    file = app.job.review(member).file
    by_strand = turns.is_pulled_by_strand(file, tendon) or turns.slack_strands(file, tendon)
    question.left_out = set() if by_strand and tendon.strands > 1 else {"strand"}
    question.left_out |= {"end"} if len(tendon.live_ends) == 1 else set()
    app.open_page(question)


def correct_a_pull(app: Shell, member: str, tendon: str, sitting: str = "") -> None:
    """Open a pull for correction. `sitting` limits the choice to pulls saved together."""
    assert app.job
    file = app.job.review(member).file
    found = file.tendon(tendon)
    pulls = pulls_of(file.of_tendon(Reading, tendon))
    pulls = [pull for pull in pulls if sitting in ("", pull.last.sitting)]
    if not (found and pulls):
        raise FieldkitError(f"{tendon} has no pull to correct.")

    def correct(pull: Pull) -> None:
        app.open_page(Correction(member, found, pull))

    if len(pulls) == 1:
        correct(pulls[0])
    else:
        options = ((pull.describe(), "", partial(correct, pull)) for pull in pulls)
        app.open_page(Menu(f"Correct which pull of {tendon}?", options))


class MemberPicker(ListScreen):
    """Choose the member to stress. Below the list stands whether its concrete is strong enough."""

    detailed = True

    def __init__(self, with_tendons: Iterable[str]) -> None:
        super().__init__("Stress which member?", columns_of("Member", "Stressed", "Next"))
        self._with_tendons = set(with_tendons)

    def batches(self) -> Iterator[Batch]:
        names = [name for name in self.job.member_names() if name_key(name) in self._with_tendons]
        rows = [
            Row([name, *cells], name)
            for name, cells in zip(names, self._progress(names), strict=True)
        ]
        last = self.session.memory.text("member")
        waiting = [at for at, row in enumerate(rows) if row.cells[1] != "✓"]
        self.rows.place = min(waiting, key=lambda at: not same_name(names[at], last), default=0)
        yield rows, 1.0

    def _progress(self, members: list[str]) -> list[list[Cell]]:
        """Return how far each has come. It is blank in a big job, so the jack opens at once."""
        if len(members) > _MOST_WITH_PROGRESS:
            return [[None, None]] * len(members)
        places = [BOARD.place(label) for label in ("Stressed", "Next")]
        return [[row[at] for at in places] for (row,) in BOARD.rows_by_member(self.job, members)]

    def details(self, row: Row) -> Iterator[Block]:
        file = self.job.review(row.subject).file
        pulled = sum(bool(file.of_tendon(Reading, one.tendon)) for one in file.tendons)
        yield Note(f"{pulled} of {len(file.tendons)} tendons pulled.")
        if not file.pretensioned:
            yield gate_answer(self.job.review(row.subject))

    def choose(self, subject: Any) -> None:
        self.kit.back_then(lambda: stress(self.kit, subject))


class TendonPicker(ListScreen):
    """A member's tendons, in their stressing order. Enter pulls one. On one that has been pulled,
    Enter offers to correct, move or restress. F2 goes to another member."""

    detailed = True

    def __init__(self, member: str, at: str = "") -> None:
        columns = [Column("Tendon"), Column("Expected", SHORT), Column("Measured", SHORT)]
        columns += [Column("Deviation", PERCENT), Column("Verdict"), Column("To pull")]
        super().__init__(f"Tendons of {member}", columns)
        self._member = member
        file = self.job.review(member).file
        self.rows.place = file.tendons.index(found) if (found := file.tendon(at)) else 0

    def batches(self) -> Iterator[Batch]:
        """Yield a row for each tendon, with its figures so far and its next pull."""
        file = self.job.review(self._member).file
        in_turn = set(turns.tendons_offered(file))
        for at, tendon in enumerate(file.tendons):
            stressing = file.stressing(tendon)
            tasks = turns.tasks_of(file, tendon)
            done = stressing.governing if stressing else None
            figures = (done.expected, done.measured, done.deviation, done.verdict) if done else ()
            waiting = tasks[0].describe() if tasks else ""
            if tasks and tendon not in in_turn:
                waiting = f"not yet: {tendon.group}"
            cells = (tendon.tendon, *(figures or [None] * 4), waiting)
            yield [Row(cells, tendon)], at / len(file.tendons)

    def details(self, row: Row) -> Iterator[Block]:
        stressing = self.job.review(self._member).file.stressing(row.subject)
        if stressing:
            yield Checks("", checks_to_show(stressing.governing.checks))

    def actions(self) -> list[Action]:
        actions = [Action("f2", "Other member", self._other_member)]
        if self.job.store.load(Reading, self._member):
            actions.append(Action("f5", "Slips", partial(self.kit.routes.slips, self._member)))
        if self.job.store.has_any(Coil):
            actions.append(Action("f6", "Coils", partial(self.kit.routes.threading, self._member)))
        return actions

    def _other_member(self) -> None:
        self.kit.back(arriving=False)
        self.kit.open_page(MemberPicker(self.job.store.scopes(Tendon)))

    def choose(self, subject: Any) -> None:
        if not self.job.review(self._member).file.stressing(subject):
            self.kit.back(arriving=False)
        self.kit.run_then_refresh(lambda: _pull_or_ask(self.kit, self._member, subject))
