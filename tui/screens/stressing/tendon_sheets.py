"""Forms with a row for each of a member's tendons: their slips, and their coils."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from rich.text import Text

from fieldkit.changes.change import REASON, Change
from fieldkit.errors import FieldkitError
from fieldkit.forms import tendon_sheets
from fieldkit.forms.tendon_sheets import cell_key
from fieldkit.project.job import Job
from fieldkit.project.judging import checks_of
from fieldkit.review.slip_readings import slip_due
from fieldkit.rules.check import select_flagged, worst
from fieldkit.schema.names import format_count
from fieldkit.schema.record import Field
from fieldkit.stressing.events import Event
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dimensions import SHORT
from fieldkit.views.blocks import Checks
from tui.screens.base.busy import save_change
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.page import ReadingScreen
from tui.screens.record_form import WHY
from tui.widgets.fields import field_lines
from tui.widgets.form import Line, Slot
from tui.widgets.keybar import Action
from tui.widgets.text_widget import fit_text, plain

_NAME = 16
_SLIP_FIELD = 12
_SLIP = replace(Event.fields["slip"], help="Since lock-off. Type 0 for none. A blank is not read.")


class SlipSheet(FormScreen):
    """Type each tendon's slip since lock-off, at each end, and Enter. A field that is left blank
    saves nothing. Beside a tendon stands when the contract wants its reading, if it does."""

    def __init__(self, member: str) -> None:
        super().__init__(f"Slips of {member}")
        self._member = member
        file = self.job.review(member).file
        self._due = {one: slip_due(file, one) for one in tendon_sheets.tendons_that_may_slip(file)}
        if not self._due:
            raise FieldkitError(f"{member} has no stressed tendon to read a slip on.")
        self.begin({"date": "now", "by": self.kit.name_of("crew")}, ["date", "by"], passed=["by"])
        awaited = next((tendon for tendon, due in self._due.items() if due), None)
        self.starts_at = cell_key(awaited, awaited.live_ends[0]) if awaited else ""

    def fields(self) -> Sequence[Field]:
        return [Event.fields["date"], Event.fields["by"]]

    def lay_out(self) -> Sequence[Line]:
        lines = field_lines(self.fields(), self.form.values, self.rules, None, False, _NAME - 1)
        ends = sorted({end for tendon in self._due for end in tendon.live_ends})
        headings = (self.rules.show.heading(f"End {end}", SHORT) for end in ends)
        columns = (fit_text(plain(heading, "bold"), _SLIP_FIELD + 1) for heading in headings)
        lines.append([Text(" " * _NAME), *columns])
        return [*lines, *(list(self._row(tendon, ends)) for tendon in self._due)]

    def _row(self, tendon: Tendon, ends: Sequence[str]) -> Iterator[Text | Slot]:
        yield fit_text(plain(tendon.tendon, "bold"), _NAME)
        for end in ends:
            slot = Slot(cell_key(tendon, end), _SLIP, _SLIP_FIELD)
            yield slot if end in tendon.live_ends else Text(" " * _SLIP_FIELD)
            yield Text(" ")
        if due := self._due[tendon]:
            yield plain(f"due {due}", "faint")

    def unlikely_keys(self, typed: dict[str, str]) -> list[str]:
        return tendon_sheets.unlikely_slips(self.job, self._member, typed)

    def submit(self, typed: dict[str, str]) -> None:
        def staged(job: Job) -> Change:
            return tendon_sheets.stage_slips(job, self._member, typed)

        change = staged(self.job)
        slips = [one for one in change.staged.records if isinstance(one, Event)]
        self.kit.remember_user(typed.get("by", ""), "crew")
        save_change(self.kit, change, staged, lambda: self._saved(slips), typed.get("by", ""))

    def _saved(self, slips: Sequence[Event]) -> None:
        """Leave the form, show any slip that is flagged, and say how many are still due."""
        checks = [
            check._replace(message=f"{slip.tendon} {slip.end}: {check.message}")
            for slip in slips
            for check in checks_of(self.job, slip, self.job.store)
        ]
        told = f"Saved {format_count(len(slips), 'slip reading')}."
        file = self.job.review(self._member).file
        if left := sum(bool(slip_due(file, tendon)) for tendon in self._due):
            told += f" Still due: {format_count(left, 'tendon')}."
        self.kit.back()
        if flagged := select_flagged(checks):
            self.kit.open_page(ReadingScreen(self.heading, lambda: [Checks("", flagged)]))
        self.kit.page.say(told, worst(checks))


class ThreadingList(FormScreen):
    """Give the coil that each tendon was cut from, so that nobody picks one at the jack. A cable
    from several is written K1 x7, K2 x5. F5 gives the coil in hand to every blank tendon below.
    Changing a coil that is already given needs a reason."""

    def __init__(self, member: str) -> None:
        super().__init__(f"Coils of {member}")
        self._member = member
        self._tendons = self.job.review(member).file.tendons
        if not self._tendons:
            raise FieldkitError(f"{member} has no tendons yet.")
        self.begin({cell_key(tendon, "coil"): tendon.coil for tendon in self._tendons})

    def fields(self) -> Sequence[Field]:
        return []

    def _changes_a_coil(self, typed: Mapping[str, str]) -> bool:
        given = (tendon for tendon in self._tendons if tendon.coil)
        return any(typed.get(cell_key(tendon, "coil")) != tendon.coil for tendon in given)

    def lay_out(self) -> Sequence[Line]:
        """Return a line for each tendon's coil, and one for a reason if a coil is changed."""
        lines: list[Line] = [
            [
                fit_text(plain(f"{tendon.tendon} ({tendon.strands})", "bold"), _NAME),
                Slot(cell_key(tendon, "coil"), Tendon.fields["coil"], 40),
            ]
            for tendon in self._tendons
        ]
        if self._changes_a_coil(self.form.values):
            lines += field_lines([WHY], self.form.values, self.rules, None, False, needed=[REASON])
        return lines

    def own_actions(self) -> list[Action]:
        return [Action("f5", "Same below", self._fill_below)]

    def _fill_below(self) -> None:
        form = self.form
        form.settle()
        for key in form.keys[form.keys.index(form.key) :]:
            if key != REASON and not form.values.get(key):
                form.values[key] = form.values.get(form.key, "")
        self.changed()

    def submit(self, typed: dict[str, str]) -> None:
        def staged(job: Job) -> Change:
            return tendon_sheets.stage_coils(job, self._member, typed)

        def done() -> None:
            self.kit.back()
            self.kit.page.say(f"Saved the coils of {self._member}.")

        save_change(self.kit, staged(self.job), staged, done)
