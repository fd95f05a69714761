"""An inspection: its checklist, and the open defects to measure again."""

from collections.abc import Container, Iterator, Mapping, Sequence

from fieldkit.errors import refuse
from fieldkit.forms import checklist_forms, walk_round
from fieldkit.forms.unlikely import unlikely_defects
from fieldkit.maintenance.checklists import prefill_for
from fieldkit.maintenance.inspections import Inspection
from fieldkit.maintenance.records import CLEAR, SEVERITIES, Attachment, Finding, Structure
from fieldkit.maintenance.severity import explain_severity
from fieldkit.project.structure_names import offer_structure_names
from fieldkit.schema.names import format_count
from fieldkit.schema.record import Field, Record
from fieldkit.units.dates import today
from fieldkit.views.blocks import Block, Facts
from tui.screens.base.form_screen import FormScreen
from tui.screens.record_form import RecordForm
from tui.widgets.keybar import Action


class WalkRound(FormScreen):
    """The kind of inspection brings up what its clause says to look at. Mark each item clear, found
    or skipped; F5 marks the rest clear. Then measure the open defects again, and save.
    F4 adds a line to rate each of them again.

    If anything was found, the form for a finding follows, as many times as you need. Photos are
    attached from there, or from the structure's page."""

    def __init__(self, given: Mapping[str, str]) -> None:
        super().__init__("Inspection")
        names = offer_structure_names(self.job.store, "")
        given = {
            "structure": names[0] if len(names) == 1 else "",
            "by": self.kit.name_of("inspector"),
            **given,
        }
        self.begin({"date": today().isoformat(), **given}, given)

    def fields(self) -> Sequence[Field]:
        typed = self.form.values
        defects = walk_round.open_defects(self.job, typed.get("structure", ""))
        return [
            *(Finding.fields[name] for name in walk_round.HEAD),
            *walk_round.item_fields(self.job, typed),
            *(spec for one in defects for spec in walk_round.defect_fields(one, self.rules.show)),
            Finding.fields["notes"],
        ]

    def fault_in(self, key: str) -> str:
        is_gone = self.form.values.get(key, "").strip().casefold() == walk_round.GONE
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
        """Save the inspection, and open a finding's form for the items marked as found."""
        self.kit.remember_user(typed.get("by", ""), "inspector")
        first, *again = walk_round.save_walk_round(self.job, typed)
        told = f"Saved the {first.inspection} inspection of {first.structure}"
        told += f", with {format_count(len(again), 'defect')} seen again." if again else "."
        if not Inspection(first.date, first.inspection, [first], None).was_made:
            told = "Saved as a visit. With every item skipped, the inspection is still to be made."
        found = walk_round.items_found(self.job, typed)
        self.kit.back(arriving=not found)
        if found:
            self.kit.open_page(
                FindingForm({name: getattr(first, name) for name in walk_round.HEAD}, found)
            )
            told += f" Now each finding: {', '.join(found)}."
        self.kit.page.say(told)


class FindingForm(RecordForm):
    """A finding with the same words, location, element and member as an earlier one is the same
    defect, and joins its trend. So is one with its label, under More. F5 attaches a photo of the
    finding just saved."""

    def __init__(self, given: Mapping[str, str], found: Sequence[str] = ()) -> None:
        """Offer a finding for each checklist item that was `found`, in turn."""
        self._waiting = [prefill_for(item) for item in found]
        super().__init__(Finding, self._next_text(dict(given)))

    def needed(self) -> Container[str]:
        return {"finding"}

    def blocks(self, typed: dict[str, str]) -> Iterator[Block]:
        """Yield the verdict, and the guide to severity while the cursor is on that field."""
        if self.form.key == "severity":
            settings = self.rules.settings
            yield Facts("", [(one, explain_severity(one, settings)) for one in SEVERITIES])
        yield from super().blocks(typed)

    def handle_input(self, key: str, typed: str) -> None:
        before = self.form.key
        super().handle_input(key, typed)
        if "severity" in (before, self.form.key):
            self.preview.renew()

    def _next_text(self, carried: dict[str, str]) -> dict[str, str]:
        return carried | self._waiting.pop(0) if self._waiting else carried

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
        given = {"structure": last.structure, "date": last.date, "defect": last.defect_name}
        self.kit.open_page(RecordForm(Attachment, given, then=lambda _: None))
