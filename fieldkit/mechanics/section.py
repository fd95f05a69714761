"""An uncracked section and the stresses that prestress puts in it. mm, kN, kN m and MPa."""

from collections.abc import Iterable
from typing import NamedTuple

GRAVITY = 9.80665


class Section(NamedTuple):
    area: float
    inertia: float
    centroid: float  # Above the soffit.
    depth: float

    def stress(self, height: float, force: float, force_height: float, moment: float) -> float:
        """Return P/A, Pe/S and M/S summed at `height` above the soffit. Compression is positive."""
        sagging = moment * 1e6 - force * 1e3 * (self.centroid - force_height)
        return force * 1e3 / self.area + sagging * (height - self.centroid) / self.inertia

    def self_weight_moment(self, span: float, density: float) -> float:
        """Return the kN m at the middle of a simple span in m, for a density in kg/m³."""
        return self.area / 1e6 * density * GRAVITY / 1000 * span**2 / 8


def stack_rectangles(rectangles: Iterable[tuple[float, float]]) -> Section:
    """Return a section of (width, height) rectangles, from the soffit up."""
    area = first_moment = about_soffit = depth = 0.0
    for width, height in rectangles:
        middle = depth + height / 2
        area += width * height
        first_moment += width * height * middle
        about_soffit += width * height * (middle**2 + height**2 / 12)
        depth += height
    centroid = first_moment / area
    return Section(area, about_soffit - area * centroid**2, centroid, depth)
