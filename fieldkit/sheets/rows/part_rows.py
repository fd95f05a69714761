"""Recognises a row that only adds a part, such as one more ordinate, to the record above."""

from collections.abc import Mapping, Sequence

from fieldkit.sheets.files.grid import RawCell
from fieldkit.sheets.layout import SheetLayout

_NUMBER = (float, int)


class PartRows:
    """Such a row is sound as it stands. Most of a schedule is, so it skips the other tests."""

    def __init__(self, layout: SheetLayout, carried: str, may_lack_names: bool) -> None:
        """Take the field that is carried down from the row above, such as the member."""
        lists = [spec for spec in layout.cls.fields.values() if spec.part]
        self._carried, self._may_lack_names = carried, may_lack_names
        self._own_name = layout.cls.kind.name_field
        self._markers = {spec.marker for spec in lists if spec.marker}
        self._of_parts = {name for spec in lists if spec.part for name in spec.part.fields}
        # The column that numbers a record's rows, or a blank.
        self.numbering = next((one.key for one in layout.columns.values() if one.field.part), "")
        self._of_points = self._of_parts | {self.numbering}

    def is_unnamed_point(self, cells: Mapping[str, RawCell]) -> bool:
        return self._own_name not in cells and not self._markers.isdisjoint(cells)

    def only_adds_numbers(
        self, row: Sequence[RawCell], cells: Mapping[str, RawCell], above: Mapping[str, RawCell]
    ) -> bool:
        """Tell whether a row says nothing new but a part's numbers."""
        if self._of_parts.isdisjoint(cells) or self._carried not in above:
            return False
        # With no names, a label in a column that is not read could make it a total.
        if self._carried not in cells and not (
            self._may_lack_names
            and self.is_unnamed_point(cells)
            and len(row) - row.count("") == len(cells)
        ):
            return False
        numbers = self._of_parts if self._markers.isdisjoint(cells) else self._of_points
        for name, cell in cells.items():
            if name not in numbers:
                if cell != above.get(name):
                    return False
            elif not (cell[:1].isdigit() if isinstance(cell, str) else isinstance(cell, _NUMBER)):
                return False
        return True
