"""The screens that move a pull to another tendon, or swap two."""

from collections.abc import Iterator, Sequence
from functools import partial

from fieldkit.errors import FieldkitError
from fieldkit.forms.moving import MoveRequest, move_pulls
from fieldkit.stressing.pulls import Pull, Reading, pulls_of
from fieldkit.stressing.schedule import Tendon
from tui.screens.base.list_screen import Menu, Option
from tui.screens.base.page import Shell
from tui.screens.base.prompts import QuestionScreen

_HELP = """The readings are kept as they were typed, and are judged afresh on the tendon that you
name. The change and its reason stay in the history of both tendons."""


def move_options(app: Shell, tendon: Tendon) -> Iterator[Option]:
    """Yield the lines of a menu that move or swap a tendon's pulls."""
    yield "Move a pull", "It was another tendon's", partial(_choose_pulls, app, tendon, False)
    yield "Swap two pulls", "Two tendons were mixed up", partial(_choose_pulls, app, tendon, True)


def _choose_pulls(app: Shell, tendon: Tendon, swap: bool) -> None:
    """Ask which of a tendon's pulls to move or swap, if it has several."""
    assert app.job
    pulls = pulls_of(app.job.review(tendon.member).file.of_tendon(Reading, tendon.tendon))
    if not pulls:
        raise FieldkitError(f"{tendon.tendon} has no pull to move.")
    ask = partial(_ask_where, app, tendon, swap)
    if len(pulls) == 1:
        ask(pulls)
        return
    options: list[Option] = [(f"All {len(pulls)} pulls", "", partial(ask, pulls))]
    options += ((pull.describe(), "", partial(ask, [pull])) for pull in pulls)
    app.open_page(Menu(f"Which pull of {tendon.tendon}?", options))


def _ask_where(app: Shell, tendon: Tendon, swap: bool, pulls: Sequence[Pull]) -> None:
    """Ask which tendon the pulls belong to, then move or swap them and give both verdicts."""

    def move(asked: MoveRequest) -> str:
        assert app.job
        target = move_pulls(app.job, tendon, pulls, asked, swap)
        told = []
        for one in (target, tendon):
            file = app.job.review(one.member).file
            stressing = file.stressing(file.tendon(one.tendon) or one)
            state = stressing.governing.verdict.mark if stressing else "not stressed"
            told.append(f"{one.tendon} is now {state}.")
        return " ".join(["Swapped." if swap else "Moved.", *told])

    verb = "Swap" if swap else "Move"
    given = {"member": tendon.member}
    heading = f"{verb} the pull of {tendon.describe()}"
    question = QuestionScreen(heading, MoveRequest, move, given, _HELP, verb)
    question.begin(given, given)
    app.open_page(question)
