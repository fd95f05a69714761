"""Kills at random moments: `python -m tests.benchmarks.kills [EACH]`. Any loss stops it."""

import random
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.store.killing import Trial, lay_out
from tests.store.victim import WORK

KILLS_OF_EACH = int([*sys.argv, 40][1])
TENDONS = 200


def kills_during(work, site):
    """A run that finishes before its kill is checked too, but not counted."""
    trial, chance, kills = Trial(work, site), random.Random(work), []
    while len(kills) < KILLS_OF_EACH:
        outcome = trial.kill(chance, while_writing=len(kills) % 2 == 0)
        kills += [outcome] if outcome.killed else []
    return kills


def main():
    with TemporaryDirectory() as folder:
        site = lay_out(Path(folder, "site"), TENDONS)
        for work in WORK:
            kills = kills_during(work, site)
            writing, whole = sum(one.writing for one in kills), sum(one.whole for one in kills)
            told = f"{len(kills)} kills, {writing} in mid-write, {whole} left all the work"
            print(f"{work}: {told}", flush=True)


if __name__ == "__main__":
    main()
