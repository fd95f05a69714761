"""One member's PDF in a small and a big project: `python -m tests.benchmarks.documents FILE`.

FILE is the big project, which is built with 20,000 tendons if it is not there. Each time is the
least processor time of five runs, from opening the project to the finished file.
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from fieldkit import Project
from tests.benchmarks.big_job import build

MOST = 1.5


def seconds_to_print(project, pdf):
    start = time.process_time()
    with Project(project) as opened:
        opened.export(pdf, member="G1")
    return time.process_time() - start


def main(big):
    if not big.exists():
        build(big, 20_000)
    with TemporaryDirectory() as folder:
        projects = build(Path(folder, "small.fieldkit"), 20), big
        runs = [
            [seconds_to_print(one, Path(folder, "G1.pdf")) for one in projects] for _ in range(5)
        ]
    small, large = map(min, zip(*runs, strict=True))
    print(f"20 tendons: {small:.2f} s. {big.name}: {large:.2f} s.")
    print(f"Ratio {large / small:.2f}, against at most {MOST}.")
    return large / small > MOST


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
