"""A numerical tendon to hold the closed form against. It shares no code with fieldkit.

The tendon is cut into short cells of uniform force, and seating is found by search.
"""

import numpy as np


def search(too_low, low, high, rounds=40):
    for _ in range(rounds):
        middle = (low + high) / 2
        low, high = (middle, high) if too_low(middle) else (low, middle)
    return (low + high) / 2


class CellTendon:
    """Segments are (length in m, angle in rad). Forces are in kN and movements in mm."""

    def __init__(self, segments, mu, wobble, stiffness, cells=400):
        """Each segment gets `cells` cells. A kink's have no length, and only turn the steel."""
        self.dx = np.repeat([length / cells for length, _ in segments], cells)
        turn = np.repeat([angle / cells for _, angle in segments], cells)
        rise = wobble * self.dx + mu * turn
        self.x = np.cumsum(self.dx) - self.dx / 2
        self.edges = np.concatenate([[0.0], np.cumsum(rise)])
        from_a = self.edges[1:] - rise / 2
        self.exponent = {"A": from_a, "B": self.edges[-1] - from_a}
        self.give = self.dx / stiffness * 1000
        self.force = np.zeros_like(self.dx)

    def pull(self, **jacks):
        """Each end's movement. A cell's stretch goes to the jack that pulls it harder."""
        reach = {end: force * np.exp(-self.exponent[end]) for end, force in jacks.items()}
        before, self.force = self.force, np.maximum.reduce([self.force, *reach.values()])
        stretch = (self.force - before) * self.give
        if len(jacks) == 1:
            return dict.fromkeys(jacks, float(stretch.sum()))
        tied = np.isclose(reach["A"], reach["B"], rtol=1e-13, atol=0)
        to_a = float(stretch @ np.where(tied, 0.5, reach["A"] > reach["B"]))
        return {"A": to_a, "B": float(stretch.sum()) - to_a}

    def seat(self, ends, draw_in):
        if not draw_in:
            return
        if len(ends) == 1:
            self.force = self._let_back(np.exp(self.exponent[ends[0]]), self.give, draw_in)
            return
        cells = np.arange(len(self.dx))

        def seated(place):
            """With the crest of the two reverse curves at `place`, and end A drawn in fully."""
            crest = np.interp(place, np.arange(len(self.edges)), self.edges)
            shape = np.exp(-abs(self.exponent["A"] - crest))
            side_a = np.clip(place - cells, 0, 1) * self.give
            return self._let_back(shape, side_a, draw_in), self.give - side_a

        def b_draws_too_much(place):
            force, side_b = seated(place)
            return (self.force - force) @ side_b > draw_in or not force.any()

        self.force = seated(search(b_draws_too_much, 0, len(cells), 30))[0]

    def _let_back(self, shape, give, draw_in):
        if self.force @ give <= draw_in:
            return np.zeros_like(self.force)

        def too_low(level):
            return np.maximum(self.force - level * shape, 0) @ give > draw_in

        level = search(too_low, 0, (self.force / shape).max(), 30)
        return np.minimum(self.force, level * shape)

    def stress(self, order, draw_in):
        movements = []
        for jacks in order:
            movements.append(self.pull(**jacks))
            self.seat(list(jacks), draw_in)
        return movements
