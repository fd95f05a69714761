"""A table of numbers inside a record, such as a tendon's ordinates or a jack's calibration."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import repeat
from typing import Any, Protocol, Self, TypeVar

Column = Sequence[float | None]  # None is a blank.


class _Part(Protocol):
    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self: ...


P = TypeVar("P", bound=_Part)


class Parts(Sequence[P]):
    """The rows of such a table, held as its filled columns.

    A schedule has tens of thousands of rows, so a row becomes an object only when it is asked for.
    """

    __slots__ = ("_length", "_part", "columns")

    def __init__(self, part: type[P], columns: Mapping[str, Column]) -> None:
        self._part = part
        self.columns = columns
        self._length = len(next(iter(columns.values()), ()))

    @classmethod
    def of_rows(
        cls,
        part: type[P],
        rows: Iterable[Mapping[str, float]],
        field_of: Callable[[str], str] = str,
    ) -> Self:
        """Return the table of these rows. `field_of` gives the field that each key stands for."""
        rows = list(rows)
        keys = set[str]().union(*rows)
        return cls(part, {field_of(key): tuple([row.get(key) for row in rows]) for key in keys})

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[P]:
        rows = zip(*self.columns.values(), strict=True)
        return map(self._part.of, map(dict, map(zip, repeat(self.columns), rows)))

    def __getitem__(self, index: Any) -> Any:
        return tuple(self)[index]

    def __repr__(self) -> str:
        return repr(tuple(self))

    def column(self, name: str) -> Column:
        """Return a field's value in each row."""
        return self.columns.get(name) or (None,) * len(self)

    def format_rows(self, formats: Iterable[tuple[str, str]], separator: str) -> Iterator[str]:
        """Return each row's filled cells, joined. `formats` pairs each field with a % format."""
        used = [(text, self.columns[name]) for name, text in formats if name in self.columns]
        texts, columns = zip(*used, strict=True)
        rows = zip(*columns, strict=True)
        if not any(None in column for column in columns):
            return map(separator.join(texts).__mod__, rows)
        cells = (zip(texts, row, strict=True) for row in rows)
        return (separator.join(text % n for text, n in row if n is not None) for row in cells)
