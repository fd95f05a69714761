"""One tendon and its jack, typed in as a user would and judged without a project file."""

from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import Override, Settings
from fieldkit.schema.parsing import parse
from fieldkit.schema.source import Overlay
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.judging import judge_stressing
from fieldkit.stressing.plan import plan_for
from fieldkit.stressing.plan_checks import plan_checks
from fieldkit.stressing.pulls import Reading, pulls_of
from fieldkit.stressing.schedule import Tendon

# With no friction and no set, this tendon stretches 1 mm for each kN: 100 mm in all.
PLAIN = {
    "member": "G",
    "tendon": "T",
    "type": "bonded",
    "strands": 1,
    "area": "100 mm2",
    "modulus": "200 GPa",
    "fpu": "2000 MPa",
    "jacking_force": "100 kN",
    "mu": 0,
    "wobble": 0,
    "anchor_set": 0,
    "segments": [{"length": "20 m"}],
}
# The same in US figures: 140 ksi, so 6 in over 100 ft.
PLAIN_US = {
    "area": "0.15",
    "modulus": "28000",
    "fpu": "270",
    "jacking_force": "21",
    "segments": [{"length": "100"}],
}
CURVED = {"mu": 0.2, "wobble": "0.002 /m", "segments": [{"length": "20 m", "angle": 0.8}]}


def by_id(checks):
    """Checks by their id, with the end after it where there are two."""
    ids = [check.id for check in checks]
    return {c.id if ids.count(c.id) == 1 else f"{c.id} {c.end}": c for c in checks}


def words(checks):
    """The verdicts that are not passes."""
    return {id: check.verdict.word for id, check in by_id(checks).items() if check.verdict}


class Rig:
    def __init__(self, settings=None, overrides=None, jack=None, **tendon):
        """Unless `jack` says otherwise, it is a load cell that reads the project's force unit."""
        limits = (overrides or {}).items()
        own = [Override(limit=name, value=value, reason="Spec 4.2") for name, value in limits]
        self.rules, self.source = Rules(Settings(**settings or {}), own), Overlay()
        unit = "kip" if self.rules.settings.units == "us" else "kN"
        dial = {"jack": "J", "gauge_unit": unit, "calibrated": "2026-02-01"}
        self.jack = self.add(Jack, **dial | (jack or {}))
        self.tendon = self.add(Tendon, **PLAIN | tendon)

    def add(self, cls, **typed):
        record = parse(cls, typed, self.rules.parse_options, self.source)
        self.source.add(record)
        return record

    @property
    def plan(self):
        return plan_for(self.tendon, self.source, self.rules)

    @property
    def plan_checks(self):
        return by_id(plan_checks(self.plan, self.rules))

    def read(self, method, gauge, reading, **typed):
        usual = {"member": "G", "tendon": "T", "end": "A", "date": "2026-03-10", "jack": "J"}
        self.add(Reading, **usual | typed, method=method, gauge=gauge, reading=reading)
        return self

    def mark(self, gauge, reading, **typed):
        return self.read("mark", gauge, reading, **typed)

    def ram(self, *stages, **typed):
        for gauge, reading in stages:
            self.read("ram", gauge, reading, **typed)
        return self

    @property
    def stressing(self):
        readings = self.source.load(Reading)
        return judge_stressing(
            self.plan, pulls_of(readings), (), self.source, self.rules, lambda *_: ()
        )

    @property
    def done(self):
        return self.stressing.governing

    @property
    def flags(self):
        return words(self.done.checks)

    def verdict(self, id):
        return by_id(self.done.checks)[id].verdict.word
