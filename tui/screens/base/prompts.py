"""Short forms whose answers are not a record."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from fieldkit.errors import DamagedProject, FileError, refuse
from fieldkit.schema.record import F, Field, Fields
from tui.screens.base.files import path_of
from tui.screens.base.form_screen import FORM_HELP, FormScreen


class QuestionScreen(FormScreen):
    """A short form. Its help is given when it is opened."""

    def __init__(
        self,
        heading: str,
        asked: type[F],
        then: Callable[[F], object],
        values: Mapping[str, str] | None = None,
        help: str = "",
        saving: str = "Save",
    ) -> None:
        """Close once `then` accepts the answers. It may return a message, or a next step."""
        super().__init__(heading, values)
        self._asked: type[Fields] = asked
        self._then: Callable[[Any], object] = then
        self._help = help
        self.saving = saving
        self.left_out: set[str] = set()

    def help_text(self) -> str:
        return self._help + FORM_HELP

    def fields(self) -> Sequence[Field]:
        return [spec for name, spec in self._asked.fields.items() if name not in self.left_out]

    def submit(self, typed: dict[str, str]) -> None:
        outcome = self._then(self.parse_form(self._asked, typed))
        self.kit.back_then(outcome if callable(outcome) else lambda: None)
        if isinstance(outcome, str):
            self.kit.page.say(outcome)


class FilePrompt(FormScreen):
    """Type the file's name, or step through its folder with the left and right arrows. A name that
    ends in a slash lists that folder. F3 opens a picker, which also reaches other drives."""

    def __init__(
        self, heading: str, help: str, then: Callable[[Path], object], saving: str, usual: str = ""
    ) -> None:
        """Give the chosen path to `then`, which must close this screen if it succeeds."""
        super().__init__(heading, {"file": usual})
        self._field = Field("file", "file", "file", help, required=True)
        self._then = then
        self.saving = saving

    def fields(self) -> Sequence[Field]:
        return [self._field]

    def submit(self, typed: dict[str, str]) -> None:
        try:
            self._then(path_of(typed.get("file", "")))
        except DamagedProject:
            raise
        except FileError as error:
            raise refuse("file", str(error)) from None
