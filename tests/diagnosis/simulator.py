"""A day's stressing with one planted fault, from the physics alone.

Each site has a suspect tendon and ten neighbours, over three members, two jacks and two coils.
The schedule is what the project believes; a `Truth` is what is in the duct and at the jack.
Nothing here knows how causes are ranked.
"""

import random
from dataclasses import dataclass, replace

from fieldkit.schema.parts import Parts
from fieldkit.schema.source import Overlay
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.path import Segment
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.steel import Coil
from tests.mechanics.cells import CellTendon

AREA, MODULUS, FPU, SET, IN_JACK = 98.7, 195_000.0, 1860.0, 6.0, 500.0
MPA_IN = {"bar": 0.1, "kgf/cm²": 0.0980665, "MPa": 1.0, "psi": 0.00689476}

# Ordinary scatter, as standard deviations.
MU_SCATTER, WOBBLE_SCATTER = 0.10, 0.20  # From tendon to tendon.
COIL_SCATTER, JACK_SCATTER = 0.01, 0.007  # Of AE, and of the calibration.
GAUGE_ERROR = 0.004  # Of the final force, at each reading.
RULE_ERROR = 0.7  # mm, before rounding to a whole millimetre.


@dataclass(frozen=True)
class Truth:
    segments: tuple
    strands: int
    mu: float
    wobble: float
    area: float
    modulus: float
    force_ratio: float  # True force over what the gauge is taken to mean.
    unit: str  # The gauge's, as the project has it.
    blocked_at: float = 1.0  # Share of the length that is free to stretch.
    breaks_at: float = 2.0  # Share of the force at which one strand breaks.
    slips_at: float = 2.0
    slip: float = 0.0
    datum_read_at: float | None = None  # The share at which the datum was really read.
    stroke_lost: bool = False
    mistyped: bool = False


def _either_way(rng, low, high):
    return 1 + rng.choice((-1, 1)) * rng.uniform(low, high)


def _gauge_unit(rng, truth):
    """A dial in a smaller unit than the project has it. A larger one would break the steel."""
    dials = [size for size in MPA_IN.values() if size < 0.5 * MPA_IN[truth.unit]]
    return replace(truth, force_ratio=truth.force_ratio * rng.choice(dials) / MPA_IN[truth.unit])


def _length(rng, truth):
    ratio = _either_way(rng, 0.08, 0.30)
    return replace(truth, segments=tuple((x * ratio, angle) for x, angle in truth.segments))


def _friction(rng, truth):
    ratio = rng.uniform(1.8, 3.5)
    return replace(truth, mu=truth.mu * ratio, wobble=truth.wobble * rng.uniform(1, ratio))


def _scaled(name, low, high):
    return lambda rng, truth: replace(
        truth, **{name: getattr(truth, name) * _either_way(rng, low, high)}
    )


FAULTS = {
    "gauge unit": _gauge_unit,
    "strand missing": lambda rng, t: replace(t, strands=t.strands - 1),
    "strand broken": lambda rng, t: replace(t, breaks_at=rng.uniform(0.55, 1.0)),
    "length": _length,
    "modulus": _scaled("modulus", 0.06, 0.10),
    "area": lambda rng, t: replace(t, area=t.area * rng.choice((140, 112, 92.9)) / AREA),
    "missed stroke": lambda rng, t: replace(t, stroke_lost=True),
    "datum": lambda rng, t: replace(t, datum_read_at=rng.choice((0.0, 0.1, 0.3, 0.4))),
    "wedge slip": lambda rng, t: replace(
        t, slips_at=rng.uniform(0.3, 1.0), slip=rng.uniform(8, 40)
    ),
    "typing slip": lambda rng, t: replace(t, mistyped=True),
    "friction": _friction,
    "blocked duct": lambda rng, t: replace(t, blocked_at=rng.uniform(0.2, 0.9)),
    "jack bias": _scaled("force_ratio", 0.06, 0.12),
    "coil bias": _scaled("modulus", 0.06, 0.10),
    "member bias": _friction,
}
SHARED_BY = {
    "gauge unit": "jack",
    "jack bias": "jack",
    "coil bias": "coil",
    "member bias": "member",
}


def _travel(truth, force, share):
    """Of the strand at the anchorage, and of the strand in the jack, at a share of the force."""
    strands = truth.strands - (share >= truth.breaks_at)
    stiffness = strands * truth.area * truth.modulus / 1000
    model = CellTendon(truth.segments, truth.mu, truth.wobble, stiffness, cells=40)
    model.give = model.give * (model.x <= truth.blocked_at * model.dx.sum())
    true_force = max(force * share * truth.force_ratio, 0.0)
    slipped = truth.slip if share >= truth.slips_at else 0.0
    return model.pull(A=true_force)["A"] + slipped, true_force * IN_JACK / stiffness


def _mistyped(rng, value):
    """Two neighbouring digits swapped, one wrong digit, or one dropped."""
    digits = list(str(int(abs(value))))
    at, slip = rng.randrange(len(digits)), rng.choice(("swap", "wrong", "drop"))
    if slip == "swap" and at:
        digits[at - 1], digits[at] = digits[at], digits[at - 1]
    elif slip == "drop" and len(digits) > 1:
        del digits[at]
    else:
        digits[at] = rng.choice([digit for digit in "0123456789" if digit != digits[at]])
    return float("".join(digits))


def _read(rng, length):
    return float(round(length + rng.gauss(0, RULE_ERROR)))


def _ram_rows(rng, truth, force, shares):
    """(share of the force, reading) as they were written down."""
    really = [shares[0] if truth.datum_read_at is None else truth.datum_read_at, *shares[1:]]
    start = rng.uniform(10, 40)
    travel = [sum(_travel(truth, force, s + rng.gauss(0, GAUGE_ERROR))) for s in really]
    if truth.stroke_lost:
        # The jack re-gripped between two readings, and its travel since the first went unrecorded.
        after = rng.randrange(1, len(travel))
        lost = (travel[after] - travel[after - 1]) * rng.uniform(0.5, 1.0)
        travel[after:] = [moved - lost for moved in travel[after:]]
    readings = [max(_read(rng, start + moved), 0.0) for moved in travel]
    if truth.mistyped:
        at = rng.choice((0, -1))
        readings[at] = _mistyped(rng, readings[at])
    return list(zip(shares, readings, strict=True))


def _mark_rows(rng, truth, force):
    moved = _travel(truth, force, 1 + rng.gauss(0, GAUGE_ERROR))[0]
    if truth.datum_read_at:  # Marked with the jack already pulling.
        moved -= _travel(truth, force, truth.datum_read_at)[0]
    if truth.stroke_lost:
        moved *= rng.uniform(0.4, 0.8)
    reading = _read(rng, moved - SET)
    return [(1.0, _mistyped(rng, reading) if truth.mistyped else reading)]


def _design(rng):
    length, count = rng.uniform(18, 55), rng.randint(1, 4)
    weights = [rng.uniform(0.5, 1.5) for _ in range(count)]
    return tuple((length * w / sum(weights), rng.uniform(0.02, 0.6 / count)) for w in weights)


def site(seed, fault, method="ram", neighbours=10):
    """The records of one site. The fault is in tendon T0 of member M0, or in what it shares."""
    rng = random.Random(f"{seed} {fault} {method}")
    strands = rng.choice((4, 7, 9, 12, 19))
    force = strands * AREA * FPU * rng.uniform(0.70, 0.75) / 1000
    mu, wobble = rng.uniform(0.16, 0.24), rng.uniform(0.0016, 0.0033)
    shares = rng.choice(((0.2, 0.5, 1.0), (0.2, 0.4, 0.6, 0.8, 1.0), (0.1, 0.25, 0.5, 0.75, 1.0)))
    unit, ram_area = rng.choice(("bar", "kgf/cm²", "MPa")), strands * 35.0
    full_gauge = force * 10 / ram_area / MPA_IN[unit]
    jacks = {name: rng.gauss(1, JACK_SCATTER) for name in ("J0", "J1")}
    coils = {name: rng.gauss(1, COIL_SCATTER) for name in ("K0", "K1")}
    dial = {"gauge_unit": unit, "ram_area": ram_area, "length_in_jack": IN_JACK}
    records = [Jack(jack=name, calibrated="2026-02-01", **dial) for name in jacks]
    records += [Coil(coil=name, area=AREA, modulus=MODULUS) for name in coils]
    fault_seed, suspect = rng.random(), {"member": "M0", "jack": "J0", "coil": "K0"}
    for number in range(neighbours + 1):
        drawn = {"jack": rng.choice(list(jacks)), "coil": rng.choice(list(coils))}
        own = {"member": f"M{number % 3}", **drawn} if number else suspect
        design = _design(rng)
        truth = Truth(
            design,
            strands,
            mu * rng.gauss(1, MU_SCATTER),
            wobble * rng.gauss(1, WOBBLE_SCATTER),
            AREA,
            MODULUS * coils[own["coil"]],
            jacks[own["jack"]],
            unit,
        )
        shared = SHARED_BY.get(fault)
        if not number or (shared and own[shared] == suspect[shared]):
            truth = FAULTS[fault](random.Random(fault_seed), truth)
        names = {"member": own["member"], "tendon": f"T{number}"}
        records.append(
            Tendon(
                **names,
                type="bonded",
                strands=strands,
                area=AREA,
                modulus=MODULUS,
                fpu=FPU,
                jacking_force=force,
                mu=mu,
                wobble=wobble,
                anchor_set=SET,
                coil=own["coil"],
                segments=Parts.of_rows(Segment, ({"length": m, "angle": rad} for m, rad in design)),
            )
        )
        by_ram = method == "ram"
        rows = _ram_rows(rng, truth, force, shares) if by_ram else _mark_rows(rng, truth, force)
        pull = {**names, "end": "A", "date": "2026-03-10", "jack": own["jack"], "method": method}
        records += [
            Reading(**pull, gauge=float(f"{full_gauge * share:.3g}"), reading=reading)
            for share, reading in rows
        ]
    source = Overlay()
    for record in records:
        source.add(record)
    return source
