"""How often the diagnosis finds a planted fault, and how long it takes.

Run it as `python -m tests.benchmarks.diagnosis [pulls for each fault] [first seed]`.
"""

import sys
from itertools import islice
from statistics import fmean, median
from timeit import repeat

from fieldkit.diagnosis.ranking import diagnose
from tests.diagnosis.simulator import FAULTS
from tests.diagnosis.trial import RULES, flagged_pulls, scores

TARGET = 0.9


def row(name, found):
    sizes = [one.group_size for one in found if one.found]
    cells = (
        name,
        f"{fmean(one.found for one in found):.1%}",
        f"{fmean(one.rank == 1 for one in found):.1%}",
        f"{fmean(sizes):.1f}" if sizes else "",
        f"{fmean(one.offered for one in found):.1f}",
    )
    return f"| {' | '.join(cells)} |"


def table(title, method, neighbours, pulls, first_seed):
    """Prints it, and returns the lowest rate of any fault."""
    print(f"\n{title}, {pulls} flagged pulls for each fault\n")
    print("| Planted fault | In the first three | First | Group size | Causes offered |")
    print("|---|---|---|---|---|")
    by_fault = {fault: scores(fault, method, neighbours, pulls, first_seed) for fault in FAULTS}
    for fault, found in by_fault.items():
        print(row(fault, found))
    print(row("all", [one for found in by_fault.values() for one in found]))
    return min(fmean(one.found for one in found) for found in by_fault.values())


def milliseconds(done, neighbours):
    return min(repeat(lambda: diagnose(done, neighbours, RULES), number=1, repeat=5)) * 1000


def main(pulls=200, first_seed=10_000):
    lowest = table("Staged ram pulls with ten neighbours", "ram", 10, pulls, first_seed)
    table("A lone mark pull", "mark", 0, pulls, first_seed)
    cases = (case for fault in FAULTS for case in islice(flagged_pulls(fault, "ram", 10), 5))
    times = [milliseconds(*case) for case in cases]
    print(f"\nOne diagnosis: median {median(times):.1f} ms, longest {max(times):.1f} ms")
    return lowest >= TARGET


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
