"""One duct's grouting, judged."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from fieldkit.grouting.amounts import yield_checks
from fieldkit.grouting.batch_checks import batch_checks
from fieldkit.grouting.cubes import CubeEvidence, last_day_of_all
from fieldkit.grouting.frost import air_checks, frost_checks
from fieldkit.grouting.pumping import hold_checks, pumping_checks
from fieldkit.grouting.records import Batch, Grouting, Mix
from fieldkit.grouting.vents import VentEvidence
from fieldkit.grouting.volumes import (
    duct_size_checks,
    litres_pumped_into,
    unmeasured_yield_checks,
    volume_checks,
)
from fieldkit.rules.check import WATCH, Check, Verdict, doubt_checks, worst, worst_of_each
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import format_count
from fieldkit.schema.record import Source, fingerprint
from fieldkit.schema.source import find
from fieldkit.stressing.schedule import Tendon
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_of, day_text


@dataclass(frozen=True)
class GroutingResult:
    """One duct's grouting records, with their batches, cubes, vents and checks."""

    tendon: Tendon
    records: Sequence[Grouting]
    batches: Sequence[Batch]
    cubes: Sequence[CubeEvidence]  # One for each record.
    vents: VentEvidence
    checks: Sequence[Check]

    @property
    def hardened(self) -> str:
        """The day by which all its grout had hardened, or ""."""
        return last_day_of_all([one.hardened.day if one.hardened else "" for one in self.cubes])

    @property
    def frost_proof(self) -> str:
        """The day after which a frost can do its grout no harm, or ""."""
        return _frost_proof_by(self.cubes)

    @property
    def pumped(self) -> float | None:
        """The litres pumped into it, if any volume was recorded."""
        return litres_pumped_into(self.records)

    @property
    def verdict(self) -> Verdict:
        return worst(self.checks)

    @property
    def date(self) -> str:
        return self.records[-1].date

    def value(self, id: str) -> float | None:
        """Return the measured value of the check with this id, if there is one."""
        return next((check.value for check in self.checks if check.id == id), None)

    def basis(self) -> str:
        """Return a digest that changes when any of its records or batches does."""
        return fingerprint(sorted(item.id for item in (*self.records, *self.batches)))


def batch_of(grouting: Grouting, source: Source) -> Batch:
    """Return the batch that filled a duct. Values on the duct's own record take precedence."""
    own = grouting.own_batch()
    shared = next(
        (b for b in source.load(Batch, day_text(grouting.date)) if b.key() == own.key()), None
    )
    return shared.changed(**own.values()) if shared else own


def judge_grouting(
    tendon: Tendon,
    records: Iterable[Grouting],
    vents: VentEvidence,
    source: Source,
    rules: Rules,
    holds: Iterable[Check],
    due: date | None = None,
) -> GroutingResult:
    """Judge all the batches pumped into one duct. `due` is the day by which it was to be done."""
    records = sorted(records, key=lambda grouting: grouting.place_in_order)
    batches = [batch_of(grouting, source) for grouting in records]
    cubes = [CubeEvidence(grouting, source, rules) for grouting in records]
    found: list[Check] = []
    for grouting, batch, evidence in zip(records, batches, cubes, strict=True):
        mix = find(source, Mix, batch.mix)
        found += batch_checks(batch, mix, rules)
        found += pumping_checks(grouting, batch, rules)
        found += hold_checks(grouting, _ends_a_filling(grouting, records), rules)
        found += air_checks(grouting, rules)
        found += yield_checks(grouting, batch, source, rules)
        if tendon.duct_area:
            found += unmeasured_yield_checks(grouting, batch, source, rules)
        found += evidence.checks()
        found += doubt_checks((grouting, batch, mix, tendon, rules.disputed, *evidence.cubes))
    found += frost_checks(tendon, records, _frost_proof_by(cubes), source, rules)
    found += duct_size_checks(tendon, rules)
    found += volume_checks(tendon, records, rules)
    found += _lateness_checks(records[0], due, rules)
    found += vents.checks(rules)
    found += doubt_checks(vents.vents)
    return GroutingResult(tendon, records, batches, cubes, vents, worst_of_each([*found, *holds]))


def _ends_a_filling(grouting: Grouting, records: Sequence[Grouting]) -> bool:
    """Return whether no more grout followed that day or, as over midnight, the next."""
    later = records[records.index(grouting) + 1 :]
    return not later or (day_of(later[0].date) - day_of(grouting.date)).days > 1


def _frost_proof_by(cubes: Sequence[CubeEvidence]) -> str:
    return last_day_of_all([one.frost_proof for one in cubes])


def _lateness_checks(first: Grouting, due: date | None, rules: Rules) -> Iterator[Check]:
    if due and (late := (day_of(first.date) - due).days) > 0:
        message = (
            f"Grouted {format_count(late, 'day')} after it was due, on {due}: "
            "tell the engineer, since the steel may have rusted."
        )
        yield Check(
            "grouted_late", WATCH, message, rules.source_of("days_to_grout"), late, 0, d.DAYS
        )
