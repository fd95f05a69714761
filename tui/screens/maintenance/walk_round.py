"""An inspection: its checklist, and the open defects to measure again."""

from collections.abc import Container, Iterator, Mapping, Sequence

from fieldkit.errors import refuse
from fieldkit.forms import checklist_forms
from fieldkit.forms.unlikely import unlikely_defects
from fieldkit.maintenance.records import CLEAR, Attachment, Finding, Structure
from fieldkit.schema.names import format_count
from fieldkit.schema.record import Field, Record
from fieldkit.units.dates import today
from tui.screens.base.form_screen import FormScreen
from tui.screens.record_form import RecordForm
from tui.widgets.keybar import Action

_HEAD = ("structure", "inspection", "date", "by")


class WalkRound(FormScreen):
    """The kind of inspection brings up what its clause says to look at. Mark each item clear, found
    or skipped; F5 marks the rest clear. Then measure the open defects again, and save.

    If anything was found, the form for a finding follows, as many times as you need. Photos are
    attached from there, or from the structure's page."""

    def __init__(self, given: Mapping[str, str]) -> None:
        super().__init__("Inspection")
        names = self.job.structure_names()
        given = {
            "structure": names[0] if len(names) == 1 else "",
            "by": self.kit.name_of("inspector"),
            **given,
        }
        self.begin({"date": today().isoformat(), **given}, given)

    def fields(self) -> Sequence[Field]:
        typed = self.form.values
        defects = checklist_forms.open_defects(self.job, typed.get("structure", ""))
        return [
            *(Finding.fields[name] for name in _HEAD),
            *checklist_forms.walk_fields(typed.get("inspection", "")),
            *(
                spec
                for one in defects
                for spec in checklist_forms.defect_fields(one, self.rules.show)
            ),
            Finding.fields["notes"],
        ]

    def fault_in(self, key: str) -> str:
        is_gone = self.form.values.get(key, "").strip().casefold() == checklist_forms.GONE
        return "" if is_gone and key.startswith(checklist_forms.DEFECT) else super().fault_in(key)

    def unlikely_keys(self, typed: dict[str, str]) -> Iterator[str]:
        return unlikely_defects(typed, self.rules.parse_options)

    def own_actions(self) -> Iterator[Action]:
        yield Action("f2", "New structure", self._add_structure)
        yield Action(
            "f5",
            "Rest clear",
            lambda: self.fill_blanks(checklist_forms.ITEM, CLEAR),
        )

    def _add_structure(self) -> None:
        def added(structure: Record) -> None:
            self.form.go("structure")
            self.form.put(structure.describe())
            self.form.go("inspection")

        self.kit.open_page(RecordForm(Structure, then=added))

    def submit(self, typed: dict[str, str]) -> None:
        self.kit.remember_user(typed.get("by", ""), "inspector")
        first, *again = checklist_forms.save_walk_round(self.job, typed)
        told = f"Saved the {first.inspection} inspection of {first.structure}"
        told += f", with {format_count(len(again), 'defect')} seen again." if again else "."
        found = checklist_forms.items_found(typed)
        self.kit.back(arriving=not found)
        if found:
            self.kit.open_page(FindingForm({name: getattr(first, name) for name in _HEAD}, found))
            told += f" Now each finding: {', '.join(found)}."
        self.kit.page.say(told)


class FindingForm(RecordForm):
    """A finding with the same words and location as an earlier one, or the same label under More,
    is the same defect, and joins its trend. F5 attaches a photo of the finding just saved."""

    def __init__(self, given: Mapping[str, str], found: Sequence[str] = ()) -> None:
        """Offer a finding for each checklist item that was `found`, in turn."""
        self._waiting = [checklist_forms.finding_for(item) for item in found]
        super().__init__(Finding, self._next_text(dict(given)))

    def needed(self) -> Container[str]:
        return {"finding"}

    def _next_text(self, carried: dict[str, str]) -> dict[str, str]:
        return {**carried, "finding": self._waiting.pop(0)} if self._waiting else carried

    def submit(self, typed: dict[str, str]) -> None:
        if not typed.get("finding", "").strip():
            raise refuse("finding", "is needed. Esc leaves, if there is no other")
        super().submit(typed)

    def own_actions(self) -> Iterator[Action]:
        if self.last_saved:
            yield Action("f5", "Photo", self._attach_photo)

    def _attach_photo(self) -> None:
        last = self.last_saved
        assert isinstance(last, Finding)
        given = {"structure": last.structure, "date": last.date, "defect": last.label}
        self.kit.open_page(RecordForm(Attachment, given, then=lambda _: None))
