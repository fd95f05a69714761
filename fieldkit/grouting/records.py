"""Mixes, batches, the ducts that they fill, their cubes, and what is found at the vents."""

import re
from collections.abc import Iterator
from typing import Any

from fieldkit.schema import fields as f
from fieldkit.schema.names import name_key, natural_order
from fieldkit.schema.record import Kind, Record, Role, is_blank, record
from fieldkit.strength.records import CURING
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_text, is_no_later

FULL = "full"
_FOUND = {
    FULL: ("ok", "filled", "sound"),
    "void": ("voids", "empty", "hollow"),
    "soft grout": ("soft",),
    "water": ("bleed water", "wet"),
}
_AMOUNT = re.compile(r"[\d.,]+ ?(?P<unit>%|[a-z]{1,3})?", re.IGNORECASE)


def _cement() -> Any:
    help = "The batch's weight, or its bags: 200 kg, or 4 bags."
    return f.number(
        d.MASS,
        help,
        positive=True,
        high=100_000,
        sticky=True,
        sibling="bags",
        aliases="cement weight",
    )


def _bags() -> Any:
    return f.number(
        d.BAGS,
        "Of cement, at the project's bag weight.",
        positive=True,
        high=2000,
        sticky=True,
        folded=True,
        aliases="no of bags, cement bags, bags of cement",
    )


def _read_dose(text: str, unit: str) -> dict[str, str] | None:
    """Read a figure as an admixture's dose, and keep its column's unit with it."""
    if not (amount := _AMOUNT.fullmatch(text)):
        return None
    return {"admixture_dose": text if amount["unit"] else f"{text} {unit}".strip()}


def _water(required: bool = False) -> Any:
    help = "By weight or volume. Ice has a field of its own."
    return f.number(
        d.WATER,
        help,
        positive=True,
        high=100_000,
        sticky=True,
        required=required,
        aliases="mixing water",
    )


def _temperature(help: str, aliases: str = "", folded: bool = False) -> Any:
    return f.number(d.TEMPERATURE, help, low=-50, high=90, aliases=aliases, folded=folded)


def _chloride() -> Any:
    return f.flag("Is any in the grout?", sticky=True, aliases="CaCl2, chloride")


@record(
    Kind(
        "mixes", "Grout mixes", "grout mix", Role.CRITERIA, scope="mix", key=("mix",), fills_in=True
    )
)
class Mix(Record):
    """Approved grout proportions, and the trial or experience behind them."""

    mix: str = f.name(required=True, aliases="name")
    cement_type: str = f.text("Brand and type. Batches must use the same.")
    cement: float | None = _cement()
    bags: float | None = _bags()
    water: float = _water(required=True)
    sand: float | None = f.number(d.MASS, high=100_000)
    admixtures: str = f.text("Names and doses.")
    calcium_chloride: bool | None = _chloride()
    basis: str = f.choice(("trial", "experience"), "What the proportions rest on.")
    reference: str = f.text("The trial's report, or the earlier job.")
    by: str = f.person()
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        if not (self.cement or self.bags):
            yield "cement", "is needed"


# The fields that a Batch and a Grouting both have.
BATCH_FIELDS = (
    "cement water calcium_chloride mix cement_type sand mixed mixing_temperature screened "
    "flow_time bleed segregated density bags ice admixture admixture_dose expansion"
).split()


def _batch_field(name: str, folded: bool) -> Any:
    """Declare one of the fields that a batch and a duct's record both have."""
    return {
        "mix": f.name("The approved mix.", refers="mixes", folded=folded, sticky=True),
        "cement_type": f.text("Brand and type.", folded=folded, sticky=True),
        "sand": f.number(d.MASS, high=100_000, folded=folded, sticky=True),
        "mixed": f.when("Date and time, or type now.", label="time mixed", folded=folded),
        "mixing_temperature": _temperature("Of the grout at the mixer.", folded=folded),
        "screened": f.flag("Mixed mechanically and screened.", folded=folded),
        "flow_time": f.number(d.SECONDS, positive=True, high=3600, folded=folded),
        "bleed": f.number(d.PERCENT, high=100, aliases="bleeding", folded=folded),
        "segregated": f.flag("Did a standing sample separate?", folded=folded),
        "density": f.number(d.DENSITY, low=1000, high=3000, folded=folded),
        "ice": f.number(
            d.MASS,
            "Besides the water. It counts as water.",
            high=100_000,
            folded=folded,
            sticky=True,
        ),
        "admixture": f.text(
            "Its name.", folded=folded, sticky=True, notation=_read_dose, aliases="additive"
        ),
        "admixture_dose": f.text(
            "With its unit, such as 0.5% or 900 g.",
            folded=folded,
            sticky=True,
            notation=_read_dose,
            aliases="dose, dosage, admixture dosage",
        ),
        "expansion": f.number(
            d.PERCENT, "Of a standing sample.", low=-100, high=100, folded=folded
        ),
    }[name]


@record(
    Kind(
        "batches",
        "Grout batches",
        "grout batch",
        Role.EVIDENCE,
        scope="date",
        key=("batch", "date"),
        fills_in=True,
    )
)
class Batch(Record):
    """One mixing of grout, identified by its name and day. It may fill several ducts."""

    batch: str = f.name(
        "Such as 1. Names may repeat on other days.", required=True, aliases="batch no"
    )
    date: str = f.event_date("The day it was mixed and pumped.")
    mix: str = _batch_field("mix", False)
    cement: float | None = _cement()
    bags: float | None = _bags()
    water: float | None = _water()
    ice: float | None = _batch_field("ice", False)
    calcium_chloride: bool | None = _chloride()
    mixing_temperature: float | None = _batch_field("mixing_temperature", False)
    mixed: str = _batch_field("mixed", False)
    flow_time: float | None = _batch_field("flow_time", False)
    cement_type: str = _batch_field("cement_type", True)
    sand: float | None = _batch_field("sand", True)
    screened: bool | None = _batch_field("screened", True)
    bleed: float | None = _batch_field("bleed", True)
    segregated: bool | None = _batch_field("segregated", True)
    density: float | None = _batch_field("density", True)
    expansion: float | None = _batch_field("expansion", True)
    admixture: str = _batch_field("admixture", True)
    admixture_dose: str = _batch_field("admixture_dose", True)
    by: str = f.person()
    notes: str = f.remarks()

    def key(self) -> tuple[str, ...]:
        return name_key(self.batch), day_text(self.date)

    def faults(self) -> Iterator[tuple[str, str]]:
        if not is_no_later(self.mixed, day_text(self.date)):
            yield "mixed", "is after the day of the batch"

    @property
    def all_water(self) -> float | None:
        """The kg of water, with the ice. It is unknown until the water is given."""
        return self.water + (self.ice or 0.0) if self.water else None


@record(
    Kind(
        "grout", "Grouted ducts", "grouted duct", Role.EVIDENCE, scope="member", is_read_by_day=True
    )
)
class Grouting(Record):
    """One batch pumped into one duct. A duct that takes two batches has two records."""

    member: str = f.member_name()
    tendon: str = f.tendon_name()
    date: str = f.event_date(aliases="date grouted, grouting date, grouted")
    batch: str = f.name(
        "Ducts that name one batch share its amounts.", sticky=True, aliases="batch no"
    )
    cement: float | None = _cement()
    water: float | None = _water()
    grout_temperature: float | None = _temperature("While pumping.", "grout temp")
    member_temperature: float | None = _temperature(
        "While pumping.", "member temp, concrete temperature"
    )
    calcium_chloride: bool | None = _chloride()
    added_water: bool | None = f.flag(
        "Was water added to revive the grout?",
        label="water added later",
        aliases="water added",
    )
    by: str = f.person()
    peak_pressure: float | None = f.number(
        d.PRESSURE, "The highest on the pump's gauge.", high=20, aliases="pressure, max pressure"
    )
    volume: float | None = f.number(
        d.VOLUME, "Pumped into this duct.", high=100_000, aliases="volume pumped"
    )
    passage: bool | None = f.flag(
        "Free passage shown by air or water.",
        label="passage test",
        folded=True,
        aliases="air test",
    )
    drained: bool | None = f.flag("No water stood in the duct in frost.", folded=True)
    steady_flow: bool | None = f.flag("Good grout ran steadily at the outlet.", folded=True)
    leaks: bool | None = f.flag("Did grout escape?", folded=True, aliases="leak, leakage")
    hold_pressure: float | None = f.number(
        d.PRESSURE, "With the outlet closed.", folded=True, high=20, unlikely_above=3
    )
    hold_time: float | None = f.number(d.SECONDS, "For which the pressure was held.", folded=True)
    started: str = f.when(
        "When pumping began: 14:30, or now.",
        folded=True,
        aliases="start, start time, time started",
    )
    finished: str = f.when(
        "When pumping ended. Working time then runs to this.",
        folded=True,
        aliases="finish, finish time, time finished, end time",
    )
    blocked: bool | None = f.flag("Did the duct block?", folded=True, aliases="blockage")
    air_temperature: float | None = _temperature("In the shade.", "ambient temperature", True)
    outlet_flow_time: float | None = f.number(
        d.SECONDS, "Of the grout that came out.", positive=True, high=3600, folded=True
    )
    outlet_density: float | None = f.number(
        d.DENSITY, "Of the grout that came out.", low=1000, high=3000, folded=True
    )
    bags: float | None = _bags()
    ice: float | None = _batch_field("ice", True)
    mix: str = _batch_field("mix", True)
    cement_type: str = _batch_field("cement_type", True)
    sand: float | None = _batch_field("sand", True)
    mixed: str = _batch_field("mixed", True)
    mixing_temperature: float | None = _batch_field("mixing_temperature", True)
    screened: bool | None = _batch_field("screened", True)
    flow_time: float | None = _batch_field("flow_time", True)
    bleed: float | None = _batch_field("bleed", True)
    segregated: bool | None = _batch_field("segregated", True)
    density: float | None = _batch_field("density", True)
    expansion: float | None = _batch_field("expansion", True)
    admixture: str = _batch_field("admixture", True)
    admixture_dose: str = _batch_field("admixture_dose", True)
    reason: str = f.hold_reason()
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        if not is_no_later(self.mixed, self.date):
            yield "mixed", "is after the grouting"

    @property
    def began(self) -> str:
        """When pumping began, as exactly as is known."""
        return self.started if day_text(self.started) == day_text(self.date) else self.date

    @property
    def place_in_order(self) -> tuple[object, ...]:
        """What sorts a duct's records into the order of pumping."""
        return self.began, natural_order(self.batch), self.id

    def own_batch(self) -> Batch:
        """Return a Batch made of the batch values typed on this record."""
        typed = ((name, getattr(self, name)) for name in BATCH_FIELDS)
        own = {name: value for name, value in typed if not is_blank(value)}
        return Batch.of({"batch": self.batch, "date": day_text(self.date), **own})


@record(Kind("cubes", "Grout cubes", "grout cube", Role.EVIDENCE, scope="grouted"))
class Cube(Record):
    """The test of one 50 mm grout cube. It applies to the ducts grouted on the day it was cast."""

    grouted: str = f.when(
        "The day the grout was pumped.", required=True, sticky=True, aliases="cast"
    )
    member: str = f.member_name(required=False)
    batch: str = f.name("If blank, every batch of that day.", sticky=True)
    date: str = f.event_date("When it was broken.", "test date, tested")
    curing: str = f.choice(
        CURING, "Only field-cured cubes end frost protection.", required=True, sticky=True
    )
    by: str = f.person()
    strength: float = f.number(
        d.STRENGTH, "Of this one cube.", required=True, high=200, unlikely_above=100
    )
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        if not is_no_later(self.grouted, self.date):
            yield "date", "is before the grout was pumped"

    @property
    def is_dated_at_grouting(self) -> bool:
        """Whether its date is just the day of pumping, and so unlikely to be that of its test."""
        return self.date == day_text(self.grouted)


@record(Kind("vents", "Vents and caps", "vent check", Role.EVIDENCE, scope="member"))
class VentCheck(Record):
    """What was found at one cap or vent of a duct, once its grout had set."""

    member: str = f.member_name()
    tendon: str = f.tendon_name()
    date: str = f.event_date("When it was opened. A time may follow the date.")
    place: str = f.name("Such as cap A, or vent 2.", aliases="vent, location")
    found: str = f.choice(
        _FOUND, "Anything but full fails the duct.", required=True, aliases="finding, result"
    )
    length: float | None = f.number(
        d.SHORT, "Of the void, as probed.", high=500_000, aliases="void length, depth"
    )
    by: str = f.person()
    notes: str = f.remarks()

    @property
    def is_faulty(self) -> bool:
        """Whether anything but sound grout was found, or a length of void was measured."""
        return self.found != FULL or bool(self.length)
