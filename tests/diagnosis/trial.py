"""Runs the diagnosis on simulated sites, and scores it against the fault that was planted."""

from itertools import count, islice
from typing import NamedTuple

from fieldkit.diagnosis.evidence import Neighbour
from fieldkit.diagnosis.ranking import diagnose
from fieldkit.rules.ruleset import Rules
from fieldkit.stressing.judging import judge_stressing
from fieldkit.stressing.plan import plan_for
from fieldkit.stressing.pulls import Reading, pulls_of
from fieldkit.stressing.schedule import Tendon
from tests.diagnosis.simulator import site

RULES = Rules()
# The name under which the ranking should offer each planted fault, where it differs.
NAMED = {
    "gauge unit": "wrong gauge unit",
    "strand missing": "strand missing or broken",
    "strand broken": "strand missing or broken",
    "length": "wrong length",
    "modulus": "wrong E or area",
    "area": "wrong E or area",
    "datum": "wrong datum",
}


class Score(NamedTuple):
    rank: int | None  # Of the first group that holds the true cause.
    group_size: int
    offered: int  # Different causes in the first three groups.

    @property
    def found(self):
        return self.rank is not None and self.rank <= 3


def flagged_pulls(fault, method, neighbours, first_seed=0):
    """(pull, its neighbours) for each site whose fault raised a flag. No others are diagnosed."""
    for seed in count(first_seed):
        source = site(seed, fault, method, neighbours)

        def judged(tendon, source=source):
            readings = [one for one in source.load(Reading) if one.tendon == tendon.tendon]
            plan = plan_for(tendon, source, RULES)
            return judge_stressing(
                plan, pulls_of(readings), (), source, RULES, lambda *_: ()
            ).governing

        suspect, *others = source.load(Tendon)
        done = judged(suspect)
        if done.check("elongation").verdict:
            yield done, [Neighbour.of(judged(other)) for other in others]


def score(fault, done, neighbours):
    groups = [[cause.name for cause in g.causes] for g in diagnose(done, neighbours, RULES).groups]
    offered = len({name for group in groups[:3] for name in group})
    for rank, names in enumerate(groups, 1):
        if NAMED.get(fault, fault) in names:
            return Score(rank, len(names), offered)
    return Score(None, 0, offered)


def scores(fault, method, neighbours, pulls, first_seed=0):
    cases = islice(flagged_pulls(fault, method, neighbours, first_seed), pulls)
    return [score(fault, *case) for case in cases]
