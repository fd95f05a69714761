"""Writing a workbook or a PDF."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from fieldkit.errors import refuse
from fieldkit.export import DOCUMENTS, export
from fieldkit.export.languages import list_languages
from fieldkit.export.selection import Selection
from fieldkit.schema import fields as f
from fieldkit.schema.record import Field, Fields, declare_fields
from fieldkit.units.dates import today
from tui.screens.base.busy import ProgressScreen, on_own_connection
from tui.screens.base.files import path_of, short_path
from tui.screens.base.form_screen import FormScreen

_REVIEW = "workbook for review"
_FULL = "full workbook"
_OF_A_MEMBER = ("record", "calculation", "card")
_FILE = Field("file", "file", "file", "Enter writes it. More filters are below.", required=True)
_LANGUAGE = Field("choice", "language", "language", "Beside the English: bn is Bengali.")
_NOT_IN_A_FILE_NAME = re.compile(r'[\s<>:"/\\|?*]+')


@declare_fields
class _Choice(Fields):
    write: str = f.choice((_REVIEW, *DOCUMENTS, _FULL), "Those between are PDFs.", required=True)


class Export(FormScreen):
    """Choose what to write. The workbook for review is the engineer's: short, with live formulas.
    The full workbook holds every record.

    The rest are PDFs. A record is a member's pages to sign. A calculation is the submittal before
    stressing. A card has the targets, to fill in by hand, in a second language if you choose one.
    A day is one page on today's work, or on the days that you give. An inspection is a structure's
    report, a walk is its sheet to carry, and the stock ranks them all. The handover is everything.

    The file's name follows your choice until you type another. It is replaced whole or not at all.
    If it is open in another program, close it and try again."""

    saving = "Export"

    def __init__(self, member: str = "", given: Mapping[str, str] | None = None) -> None:
        """Open the export form. With a member, it is set to write that member's record."""
        super().__init__("Export")
        self._memory = self.session.memory
        self._replaceable = self._memory.text("exported")
        chosen = {"write": "record" if member else _REVIEW, "member": member, **(given or {})}
        self._suggested = self._usual_file(chosen)
        self.starts_at = "file" if member else ""
        self.begin(chosen | {"file": self._suggested})

    def fields(self) -> Sequence[Field]:
        member, *filters = Selection.fields.values()
        fields = [_Choice.fields["write"], member, _FILE, *filters]
        if self.form.values.get("write") == "card":
            codes = dict.fromkeys(list_languages(self.job.path), ())
            fields.insert(fields.index(_FILE) + 1, replace(_LANGUAGE, choices=codes))
        return fields

    def key_after(self, key: str) -> str:
        if key == "write" and self.form.values.get(key) not in _OF_A_MEMBER:
            return "file"
        return "" if key == "file" else super().key_after(key)

    def _usual_file(self, typed: dict[str, str]) -> str:
        what = typed.get("write", "")
        part = _NOT_IN_A_FILE_NAME.sub("-", typed.get("member") or typed.get("structure", ""))
        ending = what if what in DOCUMENTS else "" if what == _FULL else "review"
        if what == "day":  # Or each day's report would replace the last.
            day = typed.get("since") or typed.get("until") or today().isoformat()
            ending += "-" + _NOT_IN_A_FILE_NAME.sub("-", day)
        name = "-".join(filter(None, (self.job.path.stem, part.strip("-"), ending)))
        return short_path(self.session.folder / f"{name}{_suffix_of(what)}")

    def changed(self) -> None:
        form = self.form
        if form.key != "file" and form.values.get("file") == self._suggested:
            form.values["file"] = self._suggested = self._usual_file(form.settled_values())
            form.errors.pop("file", None)
        super().changed()

    def submit(self, typed: dict[str, str]) -> None:
        what = self.parse_form(_Choice, typed).write
        selection = self.parse_form(Selection, typed)
        path = path_of(typed.get("file", ""))
        suffix = _suffix_of(what)
        document = what if what in DOCUMENTS else ""
        language = typed.get("language", "") if what == "card" else ""
        if path.suffix.lower() in {".pdf", ".xlsx"} - {suffix}:
            raise refuse("file", f"must end in {suffix} for the {what}")
        path = path if path.suffix.lower() == suffix else Path(f"{path}{suffix}")
        asked = f"{path} {what} {selection.describe()}"
        if asked != self._replaceable and os.path.exists(path):  # noqa: PTH110  Path's can raise.
            self._replaceable = asked
            raise refuse("file", "is there already. F10 again replaces it")

        def done(warnings: list[str]) -> None:
            self._memory.keep("exported", asked)
            self.kit.back()
            self.kit.page.say(" ".join([*warnings, f"Exported {selection.describe()} to {path}"]))

        work = on_own_connection(
            self.job,
            lambda job, shown: export(
                job, path, selection, shown, what == _REVIEW, document, language
            ),
        )
        self.kit.open_page(ProgressScreen("Exporting", work, done))


def _suffix_of(what: str) -> str:
    return ".pdf" if what in DOCUMENTS else ".xlsx"
