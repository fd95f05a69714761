"""The screen that imports a file, after a preview in which its reading can be changed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from fieldkit.changes.importing import ImportResult, import_file
from fieldkit.changes.reply import ANSWERS
from fieldkit.errors import FieldkitError, FileError, refuse
from fieldkit.forms.import_form import (
    CONFIRM,
    layout_fields,
    options_to_text,
    reword_for_form,
    text_to_options,
)
from fieldkit.forms.import_preview import (
    MEMORY_PREFIX,
    ImportPreview,
    preview_blocks,
    preview_import,
)
from fieldkit.forms.import_template import write_template
from fieldkit.progress import Progress
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.rules.settings import Settings
from fieldkit.schema.record import Field, Record
from fieldkit.sheets.layout import ImportOptions
from fieldkit.sheets.reply import is_reply
from fieldkit.sheets.rows.dates import YEAR_FIRST
from fieldkit.views.blocks import Block, Note
from tui.screens.base.busy import ProgressScreen, on_own_connection
from tui.screens.base.files import path_of, short_path
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.page import ReadingScreen
from tui.screens.base.prompts import FilePrompt
from tui.widgets.keybar import Action

_SPELLINGS = ("date_order", "decimal_mark")
_FILE = Field(
    "file", "file", "file", "CSV, TSV, xlsx, xls or ods. F2 makes a template.", required=True
)
_KIND = Field(
    "choice",
    "kind",
    "records",
    "What the file holds. If blank, it is proposed from the headers.",
    choices=dict.fromkeys(KINDS, ()),
)
_SHEET = Field("text", "sheet", "sheet", "The tab to read. If blank, the likeliest.", folded=True)
_ENCODING = Field(
    "text", "encoding", "encoding", "Such as cp1252, if letters look wrong.", folded=True
)
_DATE_ORDER = replace(
    Settings.fields["date_order"], choices={**Settings.fields["date_order"].choices, YEAR_FIRST: ()}
)


class Request(NamedTuple):
    """What the form asks to be read."""

    cls: type[Record] | None
    path: Path
    options: ImportOptions


class Import(FormScreen):
    """Name the file and press Enter for a preview: nothing is saved until you have seen it. Enter
    again, or F10, imports all of the file or none. The same file again adds only its new rows.

    The preview shows the verdicts that will result, what each column was taken for, and the rows
    that were left out. F5 shows all of it. F4 lets you change any column or its unit, leave rows
    out or read them anyway, and give a value that the sheet lacks.

    If something was not read and could change a verdict, you are asked whether to leave it.
    Unanswered, it stays on record. Your choices are remembered for the next sheet with the same
    headers, except a member, tendon or date that you typed. F2 writes a template to fill in."""

    previewed = True

    def __init__(self, cls: type[Record] | None = None) -> None:
        super().__init__(f"Import {cls.kind.title.lower()}" if cls else "Import a file")
        self._cls = cls
        self._memory_key = ""
        self._shown_file = ""
        self._shown: ImportPreview | None = None
        self._shown_for: Request | None = None
        self._asked: list[Field] = []
        self._as_proposed: dict[str, str] = {}
        self.saving = "Preview"

    def _choices(self) -> dict[str, str]:
        return {key: text for key, text in self.form.values.items() if text and key != "file"}

    @property
    def has_unsaved_text(self) -> bool:
        """Whether a choice was typed. The file's name, and what a preview proposed, are none."""
        return self._choices() != self._as_proposed

    def fields(self) -> Sequence[Field]:
        """Return the file and its kind, then the questions that its preview raised."""
        faults = self._shown.result.faults if self._shown else []
        is_ambiguous = any(fault.is_ambiguous for fault in faults)
        return [
            _FILE,
            replace(_KIND, default=self._cls and self._cls.kind.name, folded=bool(self._cls)),
            *(self._asked or [_SHEET]),
            replace(_DATE_ORDER, folded=not is_ambiguous),
            replace(Settings.fields["decimal_mark"], folded=not is_ambiguous),
            _ENCODING,
        ]

    def _chosen_kind(self, typed: dict[str, str]) -> type[Record] | None:
        if (kind := typed.get("kind", "").strip().lower()) and kind not in KINDS:
            raise refuse("kind", "is not a kind of record: F3 lists them")
        return KINDS.get(kind, self._cls)

    def _request(self, typed: dict[str, str]) -> Request:
        """Return what the form asks to import, with every choice about how to read it."""
        cls = self._chosen_kind(typed)
        spelt = {name: typed.get(name, "") for name in _SPELLINGS}
        is_year_first = spelt["date_order"].strip().lower() == YEAR_FIRST  # No project's setting.
        spelling = self.parse_form(Settings, spelt | {"date_order": ""} if is_year_first else spelt)
        options = ImportOptions(
            typed.get("sheet", "").strip(),
            typed.get("encoding", "").strip(),
            date_order=YEAR_FIRST if is_year_first else spelling.date_order,
            decimal_mark=spelling.decimal_mark,
        )
        if self._shown and self._shown.layout.cls is cls:
            confirmed = self._shown.layout.options.confirmed
            if typed.get(CONFIRM.name, "").strip().lower() in ("y", "yes"):
                confirmed |= self._shown.questions
            options = replace(options, confirmed=confirmed)
            options = text_to_options(self._shown.layout, typed, options)
        return Request(cls, path_of(typed.get("file", "")), options)

    def _is_ready(self, typed: dict[str, str]) -> bool:
        """Return whether the form is as it was last previewed, and the file had no faults."""
        try:
            is_same = self._request(typed) == self._shown_for
        except FieldkitError:
            return False
        return bool(is_same and self._shown and not self._shown.result.faults)

    def _forget_layout_text(self) -> None:
        for spec in self._asked:
            self.form.values.pop(spec.name, None)

    def changed(self) -> None:
        """Drop the preview if another file is named, and label F10 for what it will do."""
        # What was said of one file must not be applied to another.
        if self._shown and self.form.values.get("file", "").strip() != self._shown_file:
            self._forget_layout_text()
            self.form.values.pop("kind", None)
            self._shown = None
            self._shown_for = None
            self._asked = []
            self._memory_key = ""
            self._as_proposed = {}
        self.saving = "Import" if self._is_ready(self.form.values) else "Preview"
        super().changed()

    def key_after(self, key: str) -> str:
        return "" if key in ("file", "kind", CONFIRM.name) else super().key_after(key)

    def submit(self, typed: dict[str, str]) -> None:
        """Import the file if it has been previewed as it stands. Otherwise preview it."""
        if self._shown and self._is_ready(typed):
            self._import(self._shown, self._request(typed).path)
            return
        request = self._request(typed)
        if request.cls in (None, *ANSWERS) and not request.options.sheet and is_reply(request.path):
            self.kit.back_then(lambda: self.kit.routes.reply(str(request.path)))
            self.kit.press("f10")
            return
        memory = self.kit.memory
        keys = () if self._shown else memory.keys_from(MEMORY_PREFIX)
        remembered = {key: memory.value(key) for key in keys}

        def work(job: Job, progress: Progress) -> ImportPreview:
            return preview_import(job, *request, remembered, progress)

        self.kit.open_page(ProgressScreen("Reading", on_own_connection(self.job, work), self._show))

    def _import(self, preview: ImportPreview, path: Path) -> None:
        """Import a previewed file, and remember the choices for its layout."""
        layout = preview.layout

        def work(job: Job, progress: Progress) -> ImportResult:
            return import_file(job, layout.cls, path, layout.options, progress=progress)

        def done(result: ImportResult) -> None:
            if result.faults:  # The file or the project changed after the preview.
                self._show(replace(preview, result=result, verdicts={}))
                return
            self.kit.memory.keep(self._memory_key, preview.choices_to_remember())
            self.kit.back()
            self.kit.page.say(result.summary(saved=True))

        self.kit.open_page(ProgressScreen("Importing", on_own_connection(self.job, work), done))

    def _show(self, preview: ImportPreview) -> None:
        """Show a preview, and put its choices and questions in the form."""
        layout = preview.layout
        values = self.form.values
        has_choices = self.has_unsaved_text
        before = {spec.name for spec in self._asked if not spec.folded}
        kept = {name: values.get(name, "") for name in ("skip_rows", "keep_rows")}
        self._forget_layout_text()
        self._shown = preview
        self._memory_key = self._memory_key or preview.memory_key
        self._asked = list(layout_fields(layout))
        if preview.questions and not preview.result.faults:
            self._asked.append(CONFIRM)
        options = layout.options
        values |= options_to_text(layout) | {"sheet": options.sheet}
        values |= kept if options.skip_rows or options.keep_rows else {}
        values |= {name: getattr(options, name) for name in _SPELLINGS}
        values["kind"] = "" if layout.cls is self._cls else layout.cls.kind.name
        self._shown_for = self._request(values)
        self._shown_file = values["file"].strip()
        if not has_choices:
            self._as_proposed = self._choices()
        self.form.rearrange()
        new = (spec.name for spec in self._asked if not (spec.folded or spec.name in before))
        wanted = [key for key in new if preview.result.faults and not values.get(key)]
        if CONFIRM in self._asked:
            wanted = [CONFIRM.name]
        current = self.form.key if self.form.key in self.form.keys else "file"
        self.form.go(wanted[0] if wanted else current)
        self.preview.top = 0

    def blocks(self, typed: dict[str, str]) -> Iterator[Block]:
        if self._shown:
            yield from preview_blocks(self._shown, self.rules.show)
        else:
            about = self._cls.kind.about if self._cls else "A site's own sheet goes in unedited."
            yield Note(f"{about} Enter shows a preview.")

    def own_actions(self) -> Iterable[Action]:
        yield Action("f2", "Template", self._ask_for_template)
        if self._shown:
            yield Action("f5", "Whole preview", self._show_whole_preview)

    def _show_whole_preview(self) -> None:
        whole = list(self.blocks({}))
        self.kit.open_page(ReadingScreen(self.heading, lambda: whole))

    def _ask_for_template(self) -> None:
        """Ask for a file name, and write an empty sheet of the chosen kind there."""
        if not (cls := self._chosen_kind(self.form.settled_values())):
            raise refuse("kind", "is needed for a template")

        def write(path: Path) -> None:
            write_template(cls, path, self.rules.show, self.rules)
            self.kit.back()
            self.form.go("file")
            self.form.put(short_path(path))
            self.say(f"Wrote {path}. Fill it in, save it, then press Enter here.")

        help = "A new .xlsx or .csv file with the columns for these records."
        self.kit.open_page(FilePrompt("Template", help, write, "Write", f"{cls.kind.name}.xlsx"))

    def refuse(self, error: FieldkitError, advice: str = "") -> None:
        if type(error) is FileError:
            error = refuse("file", reword_for_form(str(error)))
        super().refuse(error, advice)
