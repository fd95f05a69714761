"""Writing the workbook."""

import os
from collections.abc import Sequence
from pathlib import Path

from fieldkit.errors import refuse
from fieldkit.export import export
from fieldkit.export.selection import Selection
from fieldkit.schema.record import Field
from tui.screens.base.busy import ProgressScreen, on_own_connection
from tui.screens.base.files import path_of, short_path
from tui.screens.base.form_screen import FormScreen

_FILE = Field("file", "file", "file", "Enter writes the whole project.", required=True)


class Export(FormScreen):
    """The workbook holds a summary, each member's records to sign, the logs, the field card and
    each structure's history. Enter on the file's name writes all of it. To write one member,
    structure or span of dates, or in other units, go down to those fields first.

    The file is replaced whole or not at all. If it is open in Excel, close it and try again."""

    saving = "Export"
    warns_on_leaving = False

    def __init__(self) -> None:
        super().__init__("Export")
        self._memory = self.session.memory
        self._replaceable = self._memory.text("exported")
        usual = self.session.folder / f"{self.job.path.stem}.xlsx"
        self.begin({"file": short_path(usual)})

    def fields(self) -> Sequence[Field]:
        return [_FILE, *Selection.fields.values()]

    def key_after(self, key: str) -> str:
        return "" if key == "file" else super().key_after(key)

    def submit(self, typed: dict[str, str]) -> None:
        selection, path = self.parse_form(Selection, typed), path_of(typed.get("file", ""))
        path = path if path.suffix.lower() == ".xlsx" else Path(f"{path}.xlsx")
        asked = f"{path} {selection.describe()}"
        if asked != self._replaceable and os.path.exists(path):  # noqa: PTH110  Path's can raise.
            self._replaceable = asked
            raise refuse("file", "is there already. F10 again replaces it")

        def done(_: None) -> None:
            self._memory.keep("exported", asked)
            self.kit.back()
            self.kit.page.say(f"Exported {selection.describe()} to {path}")

        work = on_own_connection(self.job, lambda job, shown: export(job, path, selection, shown))
        self.kit.open_page(ProgressScreen("Exporting", work, done))
