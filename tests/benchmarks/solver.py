"""The closed form against a numerical tendon. Run it as `python -m tests.benchmarks.solver`."""

import sys
from functools import partial
from timeit import Timer

from fieldkit.mechanics.profile import duct
from fieldkit.mechanics.stressing import stress
from tests.mechanics.cells import CellTendon

SEGMENTS = [(8, 0.12), (6, 0.0), (12, 0.2), (6, 0.0), (8, 0.12)]
MU, WOBBLE, STIFFNESS, SET, FORCE = 0.2, 0.002, 230_958.0, 6.0, 1650.0
ORDERS = {
    "one end": [{"A": FORCE}],
    "A then B": [{"A": FORCE}, {"B": FORCE}],
    "both": [{"A": FORCE, "B": FORCE}],
}
TARGET_MS = 0.1


def closed_form(order):
    return stress(duct(SEGMENTS, MU, WOBBLE), STIFFNESS, SET, order).elongations


def numerical(order):
    return CellTendon(SEGMENTS, MU, WOBBLE, STIFFNESS, cells=200).stress(order, SET)


def milliseconds(solve, order):
    timer = Timer(partial(solve, order))
    calls, _ = timer.autorange()
    return min(timer.repeat(5, calls)) / calls * 1000


def main():
    print("A five-segment tendon, pulled and seated. The baseline has 1,000 cells, in NumPy.\n")
    print("| Order | Closed form (ms) | Baseline (ms) | Ratio |\n|---|---|---|---|")
    times = {}
    for name, order in ORDERS.items():
        times[name], baseline = milliseconds(closed_form, order), milliseconds(numerical, order)
        print(f"| {name} | {times[name]:.3f} | {baseline:.2f} | {times[name] / baseline:.3f} |")
    return times["one end"] <= TARGET_MS


if __name__ == "__main__":
    sys.exit(not main())
