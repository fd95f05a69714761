"""The project's settings, and the limits in force."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from fieldkit.changes.change import REASON, Change
from fieldkit.errors import refuse
from fieldkit.forms.pending_record import to_form_text
from fieldkit.project.job import Job
from fieldkit.rules.settings import Override, Settings, parse_settings
from fieldkit.rules.tables import limit_dimension, limit_names
from fieldkit.schema.record import Field
from fieldkit.units.dimensions import LENGTH
from fieldkit.views.blocks import Block, Note, columns_of
from tui.screens.base.busy import save_change
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.list_screen import Batch, ListScreen
from tui.screens.record_form import WHY, RecordForm
from tui.widgets.rows import Row


class SettingsForm(FormScreen):
    """No code gives these figures: they are the project's own, and a check that uses one says so.
    Emptying a figure that may be blank switches its check off. Figures are typed in the units that
    the project has now.

    A change is kept in the list of corrections. It cannot hide a flag: one that it clears stays
    open until the engineer gives it a disposition. To replace a code's limit, see Limits."""

    def __init__(self) -> None:
        super().__init__("Settings")
        self.begin(to_form_text(self.job.rules.settings, self.job))

    def fields(self) -> Sequence[Field]:
        """Return the settings without their defaults, so that an emptied one looks empty."""
        return [*(replace(spec, default=None) for spec in Settings.fields.values()), WHY]

    def submit(self, typed: dict[str, str]) -> None:
        """Save the settings. One that the specification gives cannot be changed here."""
        wanted = parse_settings(typed, self.rules.parse_options, self.rules.settings)
        for name, rule in self.rules.specified.items():
            if name in Settings.fields and getattr(wanted, name) != rule.decoded:
                raise refuse(name, f"is set by {rule.citation}: change it under Specification")

        def staged(job: Job) -> Change:
            change = Change(job)
            change.set_settings(wanted, typed.get(REASON, "").strip())
            return change

        def done() -> None:
            self.kit.back()
            self.kit.page.say("Saved the settings.")

        save_change(self.kit, staged(self.job), staged, done)


class Limits(ListScreen):
    """The limits that this project is judged by, each with its clause. Enter replaces one with the
    project specification's value, and asks for the reason. To go back to the code's value, void the
    override under Set-up, Limit overrides."""

    detailed = True

    def __init__(self) -> None:
        super().__init__("", columns_of("Limit", "Value", "Clause"))

    def batches(self) -> Iterator[Batch]:
        rules = self.rules
        rows = []
        self.heading = f"Limits: {rules.title}"
        for name in limit_names():
            limit = rules.optional_limit(name)
            value = rules.show.exact(limit.value, limit_dimension(name)) if limit else "none"
            rows.append(Row((name.replace("_", " "), value, limit.clause if limit else ""), name))
        yield rows, 1.0

    def details(self, row: Row) -> Iterator[Block]:
        yield Note(f"{limit_names()[row.subject]}. {row.cells[-1]}")
        for rule in self.rules.specification:
            if rule.name == row.subject and rule.up_to_length:
                length = self.rules.show.exact(rule.up_to_length, LENGTH)
                yield Note(f"Up to {length}: {rule.value} ({rule.citation}).")

    def choose(self, subject: Any) -> None:
        if specified := self.rules.specified.get(subject):
            self.kit.open_page(RecordForm(type(specified), old=specified))
            return
        own = (one for one in self.job.store.load(Override) if one.limit_name == subject)
        self.kit.open_page(
            RecordForm(Override, {"limit": subject.replace("_", " ")}, next(own, None))
        )
