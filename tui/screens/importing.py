"""Importing a file: a preview first, with its sheet and unknown columns for the user to match."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from fieldkit.changes.importing import ImportResult, import_file
from fieldkit.errors import FieldkitError, FileError, refuse
from fieldkit.progress import Progress
from fieldkit.project.job import Job
from fieldkit.rules.check import FAIL, PASS, WATCH
from fieldkit.rules.settings import Settings
from fieldkit.schema.names import format_count
from fieldkit.schema.record import Field, Record
from fieldkit.sheets.headers import IGNORE, header_key, importable_fields
from fieldkit.sheets.reader import ImportOptions
from fieldkit.sheets.template import write_template
from fieldkit.views.blocks import Block, Note
from fieldkit.views.records import describe_fields
from tui.screens.base.busy import ProgressScreen, on_own_connection
from tui.screens.base.files import path_of, short_path
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.page import ReadingScreen
from tui.screens.base.prompts import FilePrompt
from tui.widgets.keybar import Action

_COLUMN, _FIXED = "column ", "fixed "
_SHOWN_RECORDS, _SHOWN_FAULTS = 20, 500
_FILE = Field(
    "file", "file", "file", "CSV, TSV, xlsx, xls or ods. F2 makes a template.", required=True
)
_ENCODING = Field(
    "text", "encoding", "encoding", "Such as cp1252, if letters look wrong.", folded=True
)


class Import(FormScreen):
    """Name the file and press Enter for a preview: nothing is saved until you have seen it. All of
    a file is imported or none of it, and the same file again adds only its new rows.

    A column that is not recognised appears as a field: say what it holds, and that is remembered
    for the next file. A needed column that the file lacks can be typed once for every row. F5 shows
    the whole preview. F2 writes a template to fill in."""

    previewed = True
    warns_on_leaving = False

    def __init__(self, cls: type[Record]) -> None:
        super().__init__(f"Import {cls.kind.title.lower()}")
        self._cls, self._memory_key = cls, f"columns of {cls.kind.name}"
        self._by_label = {spec.label: name for name, spec in importable_fields(cls).items()}
        self._result: ImportResult | None = None
        self._previewed: tuple[Path, ImportOptions] | None = None
        self._asked: dict[str, Field] = {}
        self.saving = "Preview"

    def fields(self) -> Sequence[Field]:
        ambiguous = self._result and any("ambiguous" in f.cause for f in self._result.faults)
        habits = (Settings.fields[name] for name in ("date_order", "decimal_mark"))
        return [
            _FILE,
            *self._asked.values(),
            *(replace(s, folded=not ambiguous) for s in habits),
            _ENCODING,
        ]

    def _request(self, typed: dict[str, str]) -> tuple[Path, ImportOptions]:
        columns, fixed = self.kit.memory.texts(self._memory_key), {}
        for key, spec in self._asked.items():
            text = typed.get(key, "").strip()
            if key.startswith(_COLUMN):
                if text and text not in spec.choices:
                    raise refuse(key, "is not a column that this kind of record has")
                columns[header_key(spec.label[1:-1])] = self._by_label.get(text, text)
            elif key.startswith(_FIXED) and text:
                fixed[key.removeprefix(_FIXED)] = text
        habits = self.parse_form(
            Settings, {n: typed.get(n, "") for n in ("date_order", "decimal_mark")}
        )
        return path_of(typed.get("file", "")), ImportOptions(
            typed.get("sheet", "") if "sheet" in self._asked else "",
            typed.get("encoding", "").strip(),
            {header: name for header, name in columns.items() if name},
            fixed,
            habits.date_order,
            habits.decimal_mark,
        )

    def _is_ready(self, typed: dict[str, str]) -> bool:
        try:
            same = self._request(typed) == self._previewed
        except FieldkitError:
            return False
        return bool(same and self._result and not self._result.faults)

    def changed(self) -> None:
        if self.form.key == "file" and self.form.editing.touched:
            self._result, self._asked = None, {}
        self.saving = "Import" if self._is_ready(self.form.values) else "Preview"
        super().changed()

    def key_after(self, key: str) -> str:
        return "" if key == "file" else super().key_after(key)

    def submit(self, typed: dict[str, str]) -> None:
        request, saving = self._request(typed), self._is_ready(typed)

        def work(job: Job, progress: Progress) -> ImportResult:
            return import_file(job, self._cls, *request, dry_run=not saving, progress=progress)

        def done(result: ImportResult) -> None:
            if saving and not result.faults:
                self.kit.memory.keep(self._memory_key, dict(request[1].columns))
                self.kit.back()
                self.kit.page.say(result.summary(saved=True), PASS)
            else:
                self._show(result, request)

        self.kit.open_page(
            ProgressScreen(
                "Importing" if saving else "Reading", on_own_connection(self.job, work), done
            )
        )

    def _show(self, result: ImportResult, request: tuple[Path, ImportOptions]) -> None:
        layout, choices = result.layouts[0], request[1]
        self._result, self._previewed, before = result, request, self._asked
        self._asked = {}
        if len(layout.grid.sheets) > 1:
            sheets: dict[str, tuple[str, ...]] = dict.fromkeys(layout.grid.sheets, ())
            self._asked["sheet"] = Field(
                "choice", "sheet", "sheet", "If blank, the likeliest.", choices=sheets
            )
        labels: dict[str, tuple[str, ...]] = dict.fromkeys((*self._by_label, IGNORE), ())
        label_of = {name: label for label, name in self._by_label.items()}
        for at, header in enumerate(layout.headers):
            chosen = choices.columns.get(header_key(header), "")
            if header and (chosen or header in layout.unknown):
                key, help = f"{_COLUMN}{at}", "What this column holds. If blank, it is ignored."
                self._asked[key] = Field("choice", key, f'"{header}"', help, choices=labels)
                self.form.values[key] = label_of.get(chosen, chosen)
        for spec in replace(layout, options=ImportOptions()).missing if layout.headers else ():
            key, help = _FIXED + spec.name, "The file has no such column. This goes for every row."
            self._asked[key] = replace(spec, name=key, help=help, required=False)
        self.form.rearrange()
        new = [key for key in self._asked if key not in before and not self.form.values.get(key)]
        self.form.go(new[0] if new else self.form.key)
        self.preview.top = 0

    def blocks(self, typed: dict[str, str]) -> Iterator[Block]:
        result = self._result
        if not result:
            yield Note(f"{self._cls.kind.about} Enter shows a preview.")
            return
        if result.faults:
            yield Note(
                f"{format_count(len(result.faults), 'fault')}, so nothing can be imported.", FAIL
            )
        else:
            yield Note(f"{result.summary(saved=False)} F10 imports them.", PASS)
        yield from (Note(str(fault)) for fault in result.faults[:_SHOWN_FAULTS])
        yield from (Note(note, WATCH) for note in result.notes)
        yield from (
            Note(describe_fields(one, self.rules.show)) for one in result.records[:_SHOWN_RECORDS]
        )

    def own_actions(self) -> Iterable[Action]:
        yield Action("f2", "Template", self._ask_for_template)
        if self._result:
            whole = list(self.blocks({}))
            yield Action(
                "f5",
                "Whole preview",
                lambda: self.kit.open_page(ReadingScreen(self.heading, lambda: whole)),
            )

    def _ask_for_template(self) -> None:
        def write(path: Path) -> None:
            write_template(self._cls, path, self.rules.show, self.rules)
            self.kit.back()
            self.form.go("file")
            self.form.put(short_path(path))
            self.say(f"Wrote {path}. Fill it in, save it, then press Enter here.")

        help = "A new .xlsx or .csv file with the columns for these records."
        self.kit.open_page(
            FilePrompt("Template", help, write, "Write", f"{self._cls.kind.name}.xlsx")
        )

    def refuse(self, error: FieldkitError, advice: str = "") -> None:
        super().refuse(refuse("file", str(error)) if type(error) is FileError else error, advice)
