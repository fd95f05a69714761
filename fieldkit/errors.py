"""The errors a user can cause. Each carries a message fit to show as it is."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple


class FieldkitError(Exception):
    """Base of every error that is the input's or the machine's fault, not the program's."""


class Fault(NamedTuple):
    """One thing wrong with the input, and where it is."""

    field: str
    cause: str
    row: int | None = None
    label: str = ""
    is_ambiguous: bool = False  # A date order or a decimal mark would settle it.

    def __str__(self) -> str:
        name = self.label or self.field.replace("_", " ")
        if self.row is None:
            return f"{name}: {self.cause}" if name else self.cause
        column = f', column "{name}"' if name else ""
        return f"row {self.row}{column}: {self.cause}"


class InputError(FieldkitError):
    """Input was refused and nothing was saved. `faults` lists every reason."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__("\n".join(map(str, self.faults)))


class UnreadableValue(FieldkitError):
    """One value cannot be read. The caller knows which field it was."""


class AmbiguousValue(UnreadableValue):
    """One value can be read in two ways, until a date order or a decimal mark is set."""


class FileError(FieldkitError):
    """A file cannot be read or written."""


class DamagedProject(FileError):
    """The project file is damaged. A backup may still be sound."""


class SwappedProject(FileError):
    """Another file has taken the open project's place. `copy` may have the records it lacks."""

    def __init__(self, message: str, copy: Path | None) -> None:
        super().__init__(message)
        self.copy = copy


def refuse(field: str, cause: str) -> InputError:
    """Return an InputError with one fault, for the caller to raise."""
    return InputError([Fault(field, cause)])
