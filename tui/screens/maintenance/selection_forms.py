"""The forms that record one thing for a whole selection of structures."""

from collections.abc import Callable, Sequence
from typing import Any

from fieldkit.changes.stock_work import evaluate_clean, record_incident
from fieldkit.errors import FieldkitError
from fieldkit.maintenance.records import LISTS, Incident
from fieldkit.maintenance.standing import Standing
from fieldkit.schema import fields as f
from fieldkit.schema.names import format_count, join_names
from fieldkit.schema.record import Fields, declare_fields
from fieldkit.units.dates import today
from fieldkit.views.blocks import Block, Note
from tui.screens.base.busy import ProgressScreen, on_own_connection
from tui.screens.base.page import Shell
from tui.screens.base.prompts import QuestionScreen


@declare_fields
class _IncidentAnswers(Fields):
    incident: str = f.choice(LISTS["incidents"], other=True, required=True)
    date: str = f.event_date("When it struck.")
    by: str = f.person()
    notes: str = f.remarks(folded=False)


@declare_fields
class _DecisionAnswers(Fields):
    reason: str = f.text("It goes on every evaluation.", required=True)
    date: str = f.event_date("When it was decided.")
    by: str = f.person(required=True)


class _SelectionForm(QuestionScreen):
    """A short form, with the structures that it will reach in view."""

    previewed = True
    notes: Sequence[str] = ()

    def blocks(self, typed: dict[str, str]) -> list[Block]:
        return [Note(text) for text in self.notes]


def _open_form(
    app: Shell,
    heading: str,
    asked: type[Fields],
    then: Callable[[Any], object],
    values: dict[str, str],
    notes: Sequence[str],
) -> None:
    """Open a form that asks for some fields, and passes the answers to `then`."""
    form = _SelectionForm(heading, asked, then, values, help=" ".join(notes))
    form.notes = notes
    app.open_page(form)


def ask_for_incident(app: Shell, selection: Sequence[Standing]) -> None:
    """Open the form for an incident that reached every selected structure."""
    names = [one.name for one in selection]
    count = format_count(len(names), "structure")

    def save(answers: _IncidentAnswers) -> str:
        assert app.job
        app.remember_user(answers.by, "inspector")
        record_incident(app.job, Incident.of(answers.values()), names)
        return f"Saved the {answers.incident}. An extraordinary inspection is due on {count}."

    roads = join_names(filter(None, (one.structure.road for one in selection)), 8)
    notes = [f"An extraordinary inspection falls due on each: {join_names(names, 8)}."]
    notes += [f"They are on {roads}."] if roads else []
    values = {"date": today().isoformat(), "by": app.name_of("inspector")}
    _open_form(app, f"Incident on {count}", _IncidentAnswers, save, values, notes)


def ask_to_evaluate_clean(app: Shell, selection: Sequence[Standing]) -> None:
    """Open the form that decides on no further action for every clean inspection."""
    names = [one.name for one in selection if one.clean_inspections]
    clean = sum(len(one.clean_inspections) for one in selection)
    waiting = sum(item.id == "evaluation_pending" for one in selection for item in one.items)
    others = (
        f"{format_count(waiting - clean, 'inspection')} must be read one by one, for a finding, a "
        "remark, a skipped item or an open defect."
    )
    if not clean:
        raise FieldkitError(f"No clean inspection awaits evaluation. {others if waiting else ''}")

    def report(count: int) -> None:
        app.page.say(f"Evaluated {format_count(count, 'clean inspection')}: no further action.")

    def save(answers: _DecisionAnswers) -> Callable[[], None]:
        assert app.job
        app.remember_user(answers.by, "engineer")
        work = on_own_connection(
            app.job,
            lambda job, progress: evaluate_clean(
                job, names, answers.reason, answers.date, answers.by, progress
            ),
        )
        return lambda: app.open_page(ProgressScreen("Evaluating", work, report))

    notes = [f"The decision on each is no further action: {join_names(names, 8)}."]
    notes += [others] if waiting > clean else []
    values = {
        "reason": "Nothing was found.",
        "date": today().isoformat(),
        "by": app.name_of("engineer"),
    }
    heading = f"Evaluate {format_count(clean, 'clean inspection')}"
    _open_form(app, heading, _DecisionAnswers, save, values, notes)
