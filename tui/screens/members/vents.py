"""The walk round a member's caps and vents."""

from collections.abc import Iterator, Mapping, Sequence

from rich.text import Text

from fieldkit.changes.change import Change
from fieldkit.forms import vent_walk
from fieldkit.forms.vent_walk import VentRow
from fieldkit.grouting.records import FULL, VentCheck
from fieldkit.project.job import Job
from fieldkit.rules.check import PASS, select_flagged, worst
from fieldkit.schema.names import format_count, same_name, tidy_name
from fieldkit.schema.record import Field
from fieldkit.units.dimensions import SHORT
from fieldkit.views.blocks import Checks
from tui.screens.base.busy import save_change
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.page import ReadingScreen
from tui.widgets.fields import field_lines
from tui.widgets.form import Line, Slot
from tui.widgets.keybar import Action
from tui.widgets.text_widget import fit_text, plain

_NAME = 20
_FOUND = 11
_LENGTH = 8
_NEW_PLACE = Field("name", "new_place", "another place", "Such as vent 1. Each duct gains a row.")


class VentWalk(FormScreen):
    """Space marks a place as full and goes to the next. For anything else type v for a void, s for
    soft grout or w for water, and then its length or Enter. A note can follow. Space changes no
    finding that is there, and a blank row saves nothing. F5 adds a place, such as a crest's vent.

    A void stays open until the duct is grouted again and that same place is then seen full."""

    def __init__(self, given: Mapping[str, str]) -> None:
        super().__init__("Caps and vents")
        self._added_places: list[str] = []
        self._listed: dict[object, list[VentRow]] = {}
        member = given.get("member", "")
        text = {"member": member, "date": "now", "by": self.kit.name_of("inspector")}
        self.begin(text, text if member else ())
        own = [row for row in self._rows() if same_name(row.tendon.tendon, given.get("tendon", ""))]
        if first := [row for row in own if row.is_open] or own:
            self.starts_at = first[0].key("found")

    def _rows(self) -> list[VentRow]:
        member = self.form.values.get("member", "").strip()
        asked = member, *self._added_places
        if asked not in self._listed:
            file = self.job.review(member).file
            self._listed[asked] = vent_walk.list_vent_rows(file, self._added_places)
        return self._listed[asked]

    def fields(self) -> Sequence[Field]:
        specs = [VentCheck.fields[name] for name in ("member", "date", "by")]
        return [*specs, _NEW_PLACE] if _NEW_PLACE.name in self.revealed else specs

    def lay_out(self) -> Sequence[Line]:
        lines = field_lines(self.fields(), self.form.values, self.rules, None, False, _NAME - 1)
        if rows := self._rows():
            lines.append(
                [Text(" " * _NAME), plain("Space: full   v: void   s: soft   w: water", "faint")]
            )
        elif self.form.values.get("member"):
            lines.append([plain("It has no grouted duct.", "faint")])
        return [*lines, *(list(self._line_for(row)) for row in rows)]

    def _line_for(self, row: VentRow) -> Iterator[Text | Slot]:
        """Yield one place's line. A fault gains fields for its length and a note."""
        yield fit_text(plain(f"{row.tendon.tendon} {row.place}", "bold"), _NAME)
        yield Slot(row.key("found"), VentCheck.fields["found"], _FOUND)
        found, *details = (self.form.values.get(row.key(name)) for name in vent_walk.ROW_FIELDS)
        if any(details) or not FULL.startswith(found or ""):
            yield plain(f" {self.rules.show.heading('length', SHORT)} ")
            yield Slot(row.key("length"), VentCheck.fields["length"], _LENGTH)
            yield plain(" note ")
            yield Slot(row.key("notes"), VentCheck.fields["notes"])
        else:
            yield plain(f" {row.last_seen}", "fail" if row.is_open else "faint")

    def handle_input(self, key: str, typed: str) -> None:
        """Take Space as "full", and Enter as the end of a new place's name."""
        form = self.form
        is_at_finding = form.key.endswith(".found")
        if is_at_finding and key == "space" and not form.editing.touched:
            # A finding that is already there is passed over, so that no void turns into "full".
            self._go_on_from(form.editing.text or FULL)
        elif is_at_finding and typed.isdigit() and self._typed_fault():
            self._go_on_from(self._typed_fault())
            super().handle_input(key, typed)
        elif key == "enter" and form.key == _NEW_PLACE.name:
            self._add_place()
        else:
            super().handle_input(key, typed)

    def _typed_fault(self) -> str:
        """Return the finding other than "full" that the current field stands for, or ""."""
        found = self.form.settled_values().get(self.form.key, "")
        return found if found != FULL and found in VentCheck.fields["found"].choices else ""

    def _go_on_from(self, found: str) -> None:
        """Put a finding in the current field, and go to the next."""
        self.form.put(found)
        self.form.rearrange()
        self.form.go(self.key_after(self.form.key) or self.form.key)
        self.changed()

    def own_actions(self) -> list[Action]:
        return [Action("f5", "Add a place", self._ask_for_place)]

    def _ask_for_place(self) -> None:
        self.form.settle()
        self.revealed.add(_NEW_PLACE.name)
        self.form.rearrange()
        self.form.go(_NEW_PLACE.name)
        self.changed()

    def _add_place(self) -> None:
        """Give each duct a row for the place that was typed, and go to the first blank row."""
        if place := tidy_name(self.form.values.pop(_NEW_PLACE.name, "")):
            self._added_places.append(place)
        self.revealed.discard(_NEW_PLACE.name)
        self.form.rearrange()
        keys = (row.key("found") for row in self._rows())
        self.form.go(next((key for key in keys if not self.form.values.get(key)), "member"))
        self.changed()

    def submit(self, typed: dict[str, str]) -> None:
        rows = self._rows()

        def staged(job: Job) -> Change:
            return vent_walk.stage_vents(job, rows, typed)

        change = staged(self.job)
        vents = [one for one in change.staged.records if isinstance(one, VentCheck)]
        self.kit.remember_user(typed.get("by", ""), "inspector")
        save_change(self.kit, change, staged, lambda: self._saved(vents), typed.get("by", ""))

    def _saved(self, vents: Sequence[VentCheck]) -> None:
        """Leave the form, and show every void that the member still has."""
        file = self.job.review(vents[0].member).file
        checks = [
            check._replace(message=f"{tendon.tendon}: {check.message}")
            for tendon in file.bonded
            for check in select_flagged(file.vents_of(tendon).checks(file.rules))
        ]
        self.kit.back()
        if checks:
            self.kit.open_page(ReadingScreen(self.heading, lambda: [Checks("", checks)]))
        told = f"Saved {format_count(len(vents), 'vent check')}."
        self.kit.page.say(told, worst(checks) if checks else PASS)
