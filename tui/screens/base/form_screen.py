"""Screens that are a form: moving through it, its hints, its errors, and leaving it."""

from collections.abc import Container, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial

from textual.containers import Vertical
from textual.widget import Widget

from fieldkit.changes.change import Change
from fieldkit.errors import Fault, FieldkitError, InputError
from fieldkit.forms.ambiguity import find_ambiguity
from fieldkit.forms.pasting import paste_table, split_table
from fieldkit.forms.pending_record import field_fault, nest_parts
from fieldkit.forms.suggestions import Suggestions, suggest_values
from fieldkit.project.job import Job
from fieldkit.schema.parsing import parse
from fieldkit.schema.record import F, Field
from fieldkit.units.display import Display
from fieldkit.views.blocks import Block, Caution, Note
from tui.screens.base.busy import save_change
from tui.screens.base.files import browse, file_offers
from tui.screens.base.list_screen import Menu
from tui.screens.base.page import AnswerScreen, Page
from tui.text import printable
from tui.widgets.blocks import Blocks
from tui.widgets.fields import field_lines, hint_lines, in_form_order, needless_fields
from tui.widgets.form import Form, Line, Slot
from tui.widgets.keybar import Action
from tui.widgets.text_widget import Lines

_MOVING_KEYS = ("tab", "shift+tab", "up", "down")
FORM_HELP = """

Enter goes to the next field, and on the last one it saves. F10 saves from anywhere. What is carried
over from the last record stands above the cursor: the up arrow reaches it. Typing replaces what is
there; the left and right arrows edit it, or step through a field's choices. The first letters of a
choice are enough. Ctrl+Z puts back what the field held.

A number is in the unit beside its label unless you type another: 7 1/4 in, 24'-6", 90 F. A date can
be 2026-03-10, 10 Mar 2026, today, yesterday or now. A star marks a field that is needed.
A table that is pasted into a list of rows fills it.
"""


def _is_below(key: str, parts: str, row: str) -> bool:
    return key.startswith(f"{parts}.") and int(key.split(".")[1]) > int(row)


class FormScreen(Page):
    """A form. Enter skips no field, and an unlikely figure is asked about before it is saved."""

    previewed = False  # Has a pane that answers while the form is typed in.
    saving = "Save"

    def __init__(self, heading: str, values: Mapping[str, str] | None = None) -> None:
        super().__init__(heading)
        self.set_class(self.previewed, "-previewed")
        self.form = Form(self.lay_out, self._offers, self._clicked)
        self.preview = Blocks(self._preview, "verdict", spaced=False, more=" ↓ PgDn")
        self.hint = Lines(lambda width: hint_lines(self.form, width), "hint")
        self.unfolded = self._refused = False
        self.revealed: set[str] = set()
        self.starts_at = ""
        self.begin(values or {})

    def begin(
        self, values: Mapping[str, str], carried: Iterable[str] = (), passed: Container[str] = ()
    ) -> None:
        """Start afresh, with the cursor below what is `carried` and is filled in or `passed`."""
        self.form.begin(values)
        self._confirmed: set[tuple[str, str]] = set()
        self._as_begun = {key: text for key, text in values.items() if text}
        self.carried = {key for key in carried if values.get(key) or key in passed}

    def fields(self) -> Sequence[Field]:
        raise NotImplementedError

    def submit(self, typed: dict[str, str]) -> None:
        raise NotImplementedError

    def needed(self) -> Container[str]:
        """Return the fields to mark as needed, besides those that are declared so."""
        return ()

    def unlikely_keys(self, typed: dict[str, str]) -> Iterable[str]:
        """Return the keys of the figures that are too far out to save without asking."""
        return ()

    def blocks(self, typed: dict[str, str]) -> Iterable[Block]:
        return ()

    def parse_form(self, cls: type[F], typed: Mapping[str, str]) -> F:
        return parse(cls, nest_parts(cls, typed), self.rules.parse_options)

    def fill_blanks(self, prefix: str, text: str) -> None:
        """Put the text in each blank field whose key has the prefix, and move past them."""
        self.form.settle()
        self.form.rearrange()
        if keys := [key for key in self.form.keys if key.startswith(prefix)]:
            for key in keys:
                self.form.values[key] = self.form.values.get(key) or text
                self.form.errors.pop(key, None)
            self.form.go(self.key_after(keys[-1]) or keys[-1])
            self.changed()

    def _filled(self) -> set[str]:
        return {key.partition(".")[0] for key, text in self.form.values.items() if text}

    def lay_out(self) -> Sequence[Line]:
        """Return a line for each field in view: the usual ones, and any opened or filled."""
        fields = in_form_order(self.fields())
        filled = self._filled()
        needless = needless_fields(fields, filled) - filled - self.form.errors.keys()
        offered = {spec.name for spec in fields if spec.instead_of or not spec.folded} - needless
        # What was typed in stays in view, but an alternative comes and goes with its rival.
        self.revealed |= {spec.name for spec in fields if spec.folded and spec.name in filled}
        wanted = offered | filled | self.revealed | {self.form.key.partition(".")[0]}
        shown = [spec for spec in fields if self.unfolded or spec.name in wanted]
        source = self.kit.job.store if self.kit.job else None
        return field_lines(
            shown, self.form.values, self.rules, source, self.unfolded, needed=self.needed()
        )

    def offers(self, spec: Field) -> Suggestions:
        return suggest_values(spec, self.kit.job, self.form.values)

    def _offers(self, slot: Slot) -> Suggestions:
        if slot.spec.type == "file":
            return file_offers(slot.spec, self.form.values.get(slot.key, ""))
        try:
            return self.offers(slot.spec)
        except FieldkitError:
            return Suggestions(slot.spec)

    def _preview(self) -> tuple[Iterable[Block], Display]:
        return self.blocks(self.form.settled_values()), self.rules.show

    def body(self) -> Iterable[Widget]:
        panes = [self.form, self.preview] if self.previewed else [self.form]
        return [Vertical(*panes, id="sides"), self.hint]

    def help_text(self) -> str:
        return super().help_text() + FORM_HELP

    def own_actions(self) -> Iterable[Action]:
        return ()

    def actions(self) -> Sequence[Action]:
        """Return the form's keys: Save, the screen's own, List or Browse, and More."""
        actions = [Action("f10", self.saving, self.save)]
        with suppress(FieldkitError):  # Saving says what is wrong, and may find it put right.
            actions += self.own_actions()
        if self.form.key and self.form.slot.spec.type == "file":
            actions.append(Action("f3", "Browse", partial(browse, self.kit, self._accept_pick)))
        elif self.form.key and self.form.offers.values:
            actions.append(Action("f3", "List", self.list_offers))
        if any(spec.folded or spec.part for spec in self.fields()):
            actions.append(Action("f4", "Fewer" if self.unfolded else "More", self.toggle_fold))
        return sorted((one for one in actions if one.label), key=lambda one: int(one.key[1:]))

    def refresh_page(self) -> None:
        fresh = not self.form.key
        self.form.rearrange()
        if fresh:
            keys = self.form.keys
            usual = next((key for key in keys if key not in self.carried), keys[-1])
            self.form.go(self.starts_at if self.starts_at in keys else usual)
        self.changed()

    def changed(self) -> None:
        self.form.rearrange()
        self.hint.repaint()
        self.preview.renew()

    def press(self, key: str, typed: str = "") -> None:
        super().press("f10" if key == "ctrl+s" else key, typed)

    def paste(self, text: str) -> None:
        """Fill a grid from a pasted table, or else take the paste as typing."""
        key = self.form.key
        lists = [spec for spec in self.fields() if spec.part]
        in_grid = any(key.startswith(f"{spec.name}.") for spec in lists)
        if not (in_grid and ("\t" in text.strip() or len(text.strip().splitlines()) > 1)):
            super().paste(text)
            return
        rows = [[printable(cell) for cell in row] for row in split_table(text)]
        cells = paste_table(lists, key, rows)
        if not cells:
            return
        name, row, _ = next(reversed(cells)).split(".")
        if next(iter(cells)).startswith(f"{name}.0.") and len(rows) > 1:  # It is the whole table.
            self.form.values = {
                key: text for key, text in self.form.values.items() if not _is_below(key, name, row)
            }
        self.form.values |= cells
        self.form.errors = {}
        self.form.rearrange()
        spare = (key for key in self.form.keys if key.startswith(f"{name}.{int(row) + 1}."))
        self.form.go(next(spare, next(iter(cells))))
        self.changed()

    def handle_input(self, key: str, typed: str) -> None:
        """Move between fields, scroll the preview, or edit the field in hand."""
        form = self.form
        if form.key and key in ("enter", *_MOVING_KEYS):
            self._spell_out(form.slot)
        if key == "enter":
            self._accept_field()
            return
        if key in _MOVING_KEYS:
            form.settle()
            form.rearrange()
            form.go(form.adjacent_key(key))
        elif key in ("pageup", "pagedown"):
            self.preview.handle_input(key)
        elif form.edit(key, typed):
            if self._refused and not form.errors:
                self._refused = False
                self.say("")
            self.changed()
        self.hint.repaint()

    def _accept_field(self) -> None:
        """Go on to the next field, or save after the last. Stay if the text cannot be read."""
        form = self.form
        form.settle()
        form.rearrange()
        if self._ask_for_setting([form.slot]):
            return
        if cause := self._ambiguity_in(form.slot) or self.fault_in(form.key):
            form.errors[form.key] = cause
            form.go(form.key)  # The next typing replaces the text.
            self.app.bell()
        elif following := self.key_after(form.key):
            form.go(following)
            self.hint.repaint()
        else:
            self.save()

    def _spell_out(self, slot: Slot) -> None:
        """Fill in the fields that a choice such as 12T13 stands for, so that they can be seen."""
        spec = slot.spec
        text = self.form.values.get(slot.key, "").strip()
        if spec.choices and spec.notation and (meant := spec.notation(text, "")):
            self.form.values |= meant
            self.form.go(slot.key)
            self.changed()

    def fault_in(self, key: str) -> str:
        """Return what is wrong with a field's own text. Enter stays there until it is mended."""
        return field_fault(
            self.form.slot.spec, key, self.form.values.get(key, ""), self.rules.parse_options
        )

    def key_after(self, key: str) -> str:
        """Return the key that Enter leads to, or "" at the end. A list ends at an empty row."""
        keys = self.form.keys
        values = self.form.values
        later = keys[keys.index(key) + 1 :]
        if any(spec.part and key.startswith(f"{spec.name}.") for spec in self.fields()):
            in_row = [one for one in keys if one.startswith(key.rpartition(".")[0] + ".")]
            if in_row[0] == key and not any(map(values.get, in_row)):
                later = later[len(in_row) - 1 :]
        return next(iter(later), "")

    def _ambiguity_in(self, slot: Slot) -> str:
        text = self.form.values.get(slot.key, "")
        return self._offers(slot).ambiguity(text) if text and slot.spec.choices else ""

    def _ask_for_setting(self, slots: Iterable[Slot]) -> bool:
        """Ask how to read a text such as 01/12/2026, and return whether there was one."""
        for slot in slots if self.kit.job else ():
            text = self.form.values.get(slot.key, "").strip()
            if found := text and find_ambiguity(slot.spec, text, self.rules):
                answers = [
                    Action(f"f{at}", meaning, partial(self._keep_setting, found.setting, value))
                    for at, (value, meaning) in enumerate(found.meanings.items(), 2)
                ]
                notes = [
                    Caution(f"{text}: is that {' or '.join(found.meanings.values())}?"),
                    Note("The answer is kept for this project. Settings can change it."),
                ]
                self.kit.open_page(AnswerScreen(self.heading, notes, answers))
                return True
        return False

    def _keep_setting(self, name: str, value: str) -> None:
        def staged(job: Job) -> Change:
            change = Change(job)
            change.set_settings(job.rules.settings.changed(**{name: value}))
            return change

        told = f"The {name.replace('_', ' ')} is now {value}. Enter goes on."
        self.form.errors = {}
        save_change(self.kit, staged(self.job), staged, lambda: self.say(told))

    def save(self) -> None:
        """Submit the form, after asking about any text that is ambiguous or unlikely."""
        form = self.form
        form.settle()
        form.errors = {}
        self.say("")
        if self._ask_for_setting(form.slots):
            return
        causes = {slot.key: self._ambiguity_in(slot) for slot in form.slots}
        if unclear := [Fault(key, cause) for key, cause in causes.items() if cause]:
            raise InputError(unclear)
        typed = dict(form.values)
        doubted = {(key, typed[key]) for key in self.unlikely_keys(typed) if typed.get(key)}
        doubted -= {*self._confirmed, *self._as_begun.items()}
        if slots := [slot for slot in form.slots if (slot.key, typed.get(slot.key)) in doubted]:
            self._ask_if_right(slots)
        else:
            self.submit(typed)

    def _ask_if_right(self, slots: Sequence[Slot]) -> None:
        """Ask about unlikely figures. It suggests no other, which could lead someone to a pass."""
        figures = {(slot.key, self.form.values[slot.key]) for slot in slots}

        def insist() -> None:
            self._confirmed |= figures
            self.save()

        named = ", ".join(f"{slot.spec.label} {self.form.values[slot.key]}" for slot in slots)
        notes = [
            Caution(f"Is {named} what was read?"),
            Note(
                "That is far from anything usual. Look for a digit too many or too few, a lost "
                "point, or another unit. If it is what was read, save it as it is."
            ),
        ]
        answers = [
            Action("f2", "No: type it again", lambda: None),
            Action("f5", "Yes: save it", insist),  # Not F10, which a double press would reach.
        ]
        self.form.go(slots[0].key)
        self.kit.open_page(AnswerScreen(f"Not saved yet. {self.heading}", notes, answers))

    def refuse(self, error: FieldkitError, advice: str = "") -> None:
        """Show each fault beside its field, keeping all that was typed."""
        if not isinstance(error, InputError):
            super().refuse(error, advice)
            return
        self.revealed |= {fault.field.partition(".")[0] for fault in error.faults}
        self.form.rearrange()
        elsewhere = []
        for fault in error.faults:
            own = (key for key in self.form.keys if f"{key}.".startswith(f"{fault.field}."))
            if key := next(own, ""):
                self.form.errors.setdefault(key, fault.cause)
            else:
                elsewhere.append(str(fault))
        if self.form.errors:
            self.form.go(next(key for key in self.form.keys if key in self.form.errors))
        self._refused = True
        self.app.bell()
        self.show_error("\n".join(elsewhere) or "Not saved yet: see the marked field.")
        self.changed()

    def toggle_fold(self) -> None:
        self.form.settle()
        before = self.form.keys
        self.unfolded = not self.unfolded
        self.form.rearrange()
        added = [key for key in self.form.keys if key not in before]
        if added and "." not in self.form.key:
            self.form.go(next((key for key in added if "." not in key), added[0]))
        self.changed()

    def list_offers(self) -> None:
        values = self.form.offers.matching(self.form.editing.text.rpartition(",")[0] + ",")
        values = values if self.form.slot.spec.type == "names" else list(self.form.offers.values)
        options = ((value, "", partial(self._accept_pick, value.lstrip(", "))) for value in values)
        self.kit.open_page(Menu(f"Choose: {self.form.slot.spec.label}", options))

    def _accept_pick(self, text: str) -> None:
        self.form.put(text)
        self.changed()

    def _clicked(self, again: bool) -> None:
        self.kit.press("f3" if again and self.form.offers.values else "")

    @property
    def has_unsaved_text(self) -> bool:
        return {key: text for key, text in self.form.values.items() if text} != self._as_begun
