"""A tendon's ordinates drawn and measured, so that a mistyped one can be seen."""

from collections.abc import Iterator
from itertools import accumulate

from fieldkit.stressing.schedule import Tendon
from fieldkit.units import dimensions as d
from fieldkit.views.blocks import Column, Plot, Series, Table

_STEPS = 6  # For each bend.


def plot_path(tendon: Tendon) -> Iterator[Plot]:
    """Yield the elevation and the plan, of those that the ordinates give."""
    if not (path := tendon.path):
        return
    for title, name, bends in (
        ("Elevation", "height", path.elevation),
        ("Plan", "offset", path.plan),
    ):
        given = ((point.x, getattr(point, name)) for point in tendon.points)
        typed = [(x, ordinate) for x, ordinate in given if ordinate is not None]
        if any(ordinate for _, ordinate in typed):
            stations = (
                (bend, bend.start + (bend.end - bend.start) * step / _STEPS)
                for bend in bends
                for step in range(_STEPS + 1)
            )
            line = [(x, bend.ordinate_at(x) * 1000) for bend, x in stations]
            series = [Series("tendon", line), Series("as typed", typed, "points")]
            yield Plot(title, Column("x", d.LENGTH), Column(name, d.SHORT), series)


def list_pieces(tendon: Tendon) -> Table:
    """Return the lengths and angles found from the ordinates."""
    columns = [
        Column("Along the tendon to", d.LENGTH),
        Column("Length", d.LENGTH),
        Column("Angle", d.ANGLE),
        Column("Angle so far", d.ANGLE),
    ]
    lengths, angles = zip(*tendon.pieces, strict=True)
    rows = zip(accumulate(lengths), lengths, angles, accumulate(angles), strict=True)
    return Table("Lengths and angles found, from end A", columns, [list(row) for row in rows])
