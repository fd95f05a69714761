"""What a project chooses for itself: figures no code gives, and overrides of those it does."""

import json
from collections.abc import Iterator, Mapping
from typing import Any, get_args, get_type_hints

from fieldkit.rules.tables import DEFAULT_RULES, RULE_SETS, limit_dimension, limit_names
from fieldkit.schema import fields as f
from fieldkit.schema.parsing import ParseOptions, Typed, parse
from fieldkit.schema.record import Fields, Kind, Record, Role, Source, declare_fields, record
from fieldkit.units import dimensions as d
from fieldkit.units.dates import DAY_FIRST, MONTH_FIRST

USUAL_RAM_STEPS = (20.0, 50.0, 100.0)
TITLE_BLOCK = ("client", "contractor", "consultant", "contract")
_IN_TITLE_BLOCK = "For the title block of every document."
_REQUIRES = "Setting it makes the reading required."
_OWNERS_GUIDE = "The owner's own line on this severity of defect."


@declare_fields
class Settings(Fields):
    """A blank figure is not checked."""

    name: str = f.text("Printed on every record.", label="project name")
    rules: str = f.choice(RULE_SETS, "The code that records are judged by.", default=DEFAULT_RULES)
    units: str = f.choice(d.SYSTEMS, "mks is tonne-force, kgf/cm² and mm.", default="si")
    paper: str = f.choice(("A4", "Letter"), "For the workbook and the PDFs.", default="A4")
    logo: str = f.text("A PNG or JPEG file for the PDFs, beside the project or by its full path.")
    client: str = f.text(_IN_TITLE_BLOCK, folded=True)
    contractor: str = f.text(_IN_TITLE_BLOCK, folded=True)
    consultant: str = f.text(_IN_TITLE_BLOCK, folded=True)
    contract: str = f.text("Its name or number, for the title block.", folded=True)
    date_order: str = f.choice((DAY_FIRST, MONTH_FIRST), "How to read 03/04/2026.")
    decimal_mark: str = f.choice(("point", "comma"), "How to read 1,650.")

    force_tolerance: float = f.number(
        d.PERCENT, "Gauge force against required force, each end.", default=5.0, high=25
    )
    set_tolerance: float | None = f.number(
        d.SHORT, "Measured anchor set over the plan's.", default=2.0, high=50
    )
    short_tendon_allowance: float | None = f.number(
        d.SHORT, "An elongation this close to expected is a watch, not a fail.", high=25
    )
    slip_allowed: float | None = f.number(
        d.SHORT, "After lock-off. Blank: any slip is a watch.", high=50
    )
    slip_check_after: float | None = f.number(
        d.HOURS, "Each tendon then needs a slip reading that late.", positive=True, high=8760
    )
    camber_tolerance: float | None = f.number(
        d.PERCENT, "Of the expected camber. More is a watch.", positive=True, high=100
    )
    drawing_tolerance: float = f.number(
        d.PERCENT, "The drawing's elongation against the calculated one.", default=5.0, high=100
    )
    liftoff_tolerance: float = f.number(
        d.PERCENT, "Against the force expected.", label="lift-off tolerance", default=5.0, high=25
    )
    calibration_valid: float | None = f.number(
        d.MONTHS, "Some specifications say 3.", default=6.0, positive=True, high=120
    )
    ram_steps: tuple[float, ...] | str = f.shares(
        "Where a ram is read, datum first. Or round figures: every 50 kgf/cm2.",
        default=USUAL_RAM_STEPS,
        takes_interval=True,
    )
    gauge_allowance: float | None = f.number(
        d.PERCENT,
        "How far past the target the contract lets a gauge go, if the elongation is short.",
        positive=True,
        high=25,
    )
    highest_datum: float | None = f.number(
        d.PERCENT,
        "Of the final force. A ram read from higher up is a watch.",
        default=60.0,
        low=5,
        high=100,
        share=True,
    )
    lowest_jacking: float | None = f.number(
        d.PERCENT,
        "Of fpu. A plan that jacks to less is a watch.",
        default=45.0,
        low=5,
        high=100,
        share=True,
    )
    exact_readings: int | None = f.count(
        "A member with this many elongations, all exactly on target, is a watch.", default=10, low=2
    )
    coil_area_tolerance: float | None = f.number(
        d.PERCENT,
        "A coil further from the tendon's nominal area is a query.",
        default=10.0,
        high=100,
    )
    hide_target: bool = f.flag("Hide the elongation target until the pull is saved.", default=False)
    member_shortening: bool = f.flag(
        "Add the member's own shortening to the expected reading.", default=False
    )
    long_frames: bool = f.flag("Allow AASHTO 9.15.1's brief higher jacking stress.", default=False)

    cube_factor: float | None = f.number(
        d.PLAIN, "Cylinder strength over cube strength. Blank: cubes do not count.", low=0.5, high=1
    )
    grade_age: float = f.number(
        d.DAYS, "When concrete must have reached its grade.", default=28.0, positive=True, high=365
    )
    cubes_per_test: int = f.count("Cubes that make one test.", default=3, high=12)
    lowest_specimen: float | None = f.number(
        d.PERCENT, "Of the required strength.", low=5, high=100, share=True
    )
    specimen_spread: float | None = f.number(
        d.PERCENT,
        "From its test's mean. More is a watch while any specimen is under strength.",
        default=15.0,
        high=100,
    )
    likely_strength: float | None = f.number(
        d.PLAIN,
        "Times the strength specified. A result over both that and 70 MPa is a query.",
        default=3.0,
        low=1,
        high=20,
    )
    days_before_casting: float | None = f.number(
        d.DAYS, "A record dated longer before its member was cast is a query.", default=60.0
    )
    allow_estimates: bool = f.flag("Count maturity estimates as strength evidence.", default=False)
    maturity_gap: float = f.number(
        d.HOURS, "A longer gap in a temperature log earns no maturity.", default=6.0, positive=True
    )
    probe_leap: float | None = f.number(
        d.TEMPERATURE_CHANGE,
        "A greater change within an hour is a faulty probe, and earns no maturity.",
        default=40.0,
        low=1,
        high=200,
    )
    probe_ceiling: float | None = f.number(
        d.TEMPERATURE,
        "A reading this hot is a faulty probe, and earns no maturity.",
        default=85.0,
        low=30,
        high=200,
    )

    probe_stuck: float | None = f.number(
        d.HOURS,
        "A log that keeps one figure for longer is a query, and earns no more maturity.",
        default=24.0,
        positive=True,
    )
    days_to_grout: float | None = f.number(d.DAYS, "Then it is overdue.", default=14.0, high=3650)
    days_to_grout_from: str = f.choice(
        ("stressing", "installing"),
        "Installing needs that date on the tendon.",
        default="stressing",
    )
    grout_peak_pressure: float | None = f.number(
        d.PRESSURE, "At most, where it is read.", default=1.0, high=10
    )
    grout_hold_pressure: float | None = f.number(d.PRESSURE, f"At least. {_REQUIRES}", high=10)
    grout_hold_time: float | None = f.number(d.SECONDS, f"At least. {_REQUIRES}")
    grout_working_time: float | None = f.number(
        d.MINUTES, "From mixing to pumping, at most. Both then need their times."
    )
    flow_cone: str = f.text("The cone that the flow times are for.")
    least_flow_time: float | None = f.number(d.SECONDS, _REQUIRES)
    most_flow_time: float | None = f.number(d.SECONDS, _REQUIRES)
    grout_bleed: float | None = f.number(d.PERCENT, f"At most. {_REQUIRES}", high=100)
    grout_density: float | None = f.number(d.DENSITY, f"At least. {_REQUIRES}", low=1000, high=3000)
    most_expansion: float | None = f.number(d.PERCENT, f"Of the grout. {_REQUIRES}", high=100)
    bag_weight: float = f.number(d.MASS, "Of a bag of cement.", default=50.0, low=1, high=2000)
    grout_yield_tolerance: float | None = f.number(
        d.PERCENT, "Pumped beyond what a batch can make. More is a watch.", default=10.0, high=100
    )
    vent_check: bool = f.flag("Each duct needs a look at a vent before sealing.", default=False)
    grout_cube_strength: float | None = f.number(d.STRENGTH, "At the age below.", high=200)
    grout_cube_age: float | None = f.number(
        d.DAYS, "When cubes must reach that strength.", high=365
    )
    grout_cube_days_late: float = f.number(
        d.DAYS, "How long after their age cubes may be broken, and meet it.", default=1.0, high=365
    )
    grout_volume_short: str = f.choice(
        ("watch", "fail", "not checked"), "Less pumped than the duct holds.", default="watch"
    )

    grout_volume_excess: float | None = f.number(
        d.PLAIN, "Times the duct's volume. More is a watch.", default=2.0, low=1, high=100
    )
    least_water_cement: float | None = f.number(
        d.PLAIN, "A drier grout is a watch.", label="least water/cement", default=0.25, high=1
    )
    hold_before_pour: bool = f.flag("The pre-pour checklist is a hold point.", default=False)
    hold_before_stressing: bool = f.flag(
        "The checklist before stressing is a hold point.", default=False
    )
    hold_sealing: bool = f.flag("The sealing checklist is a hold point.", default=False)
    notice: float = f.number(
        d.DAYS, "Inspections and calibrations are listed this far ahead.", default=30.0, high=3650
    )
    old_structure_age: float = f.number(
        d.YEARS,
        "A structure older than this when entered has no date for its initial inspection.",
        default=10.0,
        high=500,
        folded=True,
    )
    keep_originals: bool = f.flag("Store photos whole, not reduced.", default=False, folded=True)
    minor_means: str = f.text(_OWNERS_GUIDE, folded=True)
    moderate_means: str = f.text(_OWNERS_GUIDE, folded=True)
    severe_means: str = f.text(_OWNERS_GUIDE, folded=True)
    critical_means: str = f.text(_OWNERS_GUIDE, folded=True)

    def faults(self) -> Iterator[tuple[str, str]]:
        if (self.grout_cube_strength is None) != (self.grout_cube_age is None):
            yield "grout_cube_age", "give the cube strength and its age together"
        if self.most_flow_time is not None and (self.least_flow_time or 0) > self.most_flow_time:
            yield "least_flow_time", "is more than the most flow time"
        if len(self.ram_steps) < 2:
            yield "ram_steps", "needs a datum before 100, such as 20, 100"


def parse_settings(typed: Typed, options: ParseOptions, before: Settings | None = None) -> Settings:
    """Read the settings from typed text.

    A figure that may be blank is switched off by emptying it. Any other takes its default.
    """
    emptied = {
        name: None
        for name, hint in get_type_hints(Settings).items()
        if type(None) in get_args(hint) and name in typed and not str(typed[name]).strip()
    }
    return parse(Settings, typed, options, before=before).changed(**emptied)


# Settings that only change how things are read or shown.
COSMETIC = (
    "name",
    "units",
    "paper",
    "logo",
    *TITLE_BLOCK,
    "date_order",
    "decimal_mark",
    "ram_steps",
    "hide_target",
    "keep_originals",
    "minor_means",
    "moderate_means",
    "severe_means",
    "critical_means",
)


@record(
    Kind(
        "settings", "Settings", "setting", Role.CRITERIA, scope="", key=("setting",), internal=True
    )
)
class Setting(Record):
    """One setting that differs from its default."""

    setting: str = f.name(required=True)
    value: str = f.text("JSON, in the base unit.")

    @classmethod
    def from_settings(cls, settings: Settings, name: str) -> "Setting":
        return cls(setting=name, value=json.dumps(getattr(settings, name)))

    @property
    def decoded(self) -> Any:
        value = json.loads(self.value)
        return tuple(value) if isinstance(value, list) else value


def _dimension_of_limit(values: Mapping[str, Any], source: Source) -> d.Dimension | None:
    return limit_dimension(values["limit"].replace(" ", "_")) if "limit" in values else None


@record(Kind("overrides", "Limit overrides", "override", Role.CRITERIA, scope="", key=("limit",)))
class Override(Record):
    """The project specification's value for a limit, in place of the code's."""

    limit: str = f.choice([name.replace("_", " ") for name in limit_names()], required=True)
    value: float = f.number(
        help="In the code's terms: a ratio, a count or a quantity.",
        required=True,
        low=-50,
        find_dimension=_dimension_of_limit,
    )
    reason: str = f.text("The specification or drawing that sets it.", required=True)
    by: str = f.person()

    @property
    def limit_name(self) -> str:
        return self.limit.replace(" ", "_")

    def faults(self) -> Iterator[tuple[str, str]]:
        return limit_faults(self.limit_name, self.value)


def limit_faults(name: str, value: float) -> Iterator[tuple[str, str]]:
    """Yield ("value", cause) if that value cannot be true of the limit."""
    dimension = limit_dimension(name)
    is_share = name.endswith(("_fpu", "_fpy")) or name.startswith("transfer_compression")
    if is_share and value > 1:
        yield "value", "is a share of the strength, such as 0.78"
    elif name == "water_cement" and value > 1:
        yield "value", "is a ratio, such as 0.42"
    elif dimension is d.PERCENT and value >= 100:
        yield "value", "must be less than 100%"
    elif name.endswith("_per_test") and value % 1:
        yield "value", "must be a whole number"
    elif value < 0 and dimension is not d.TEMPERATURE:
        yield "value", "cannot be negative"
    elif value == 0 and dimension is not d.TEMPERATURE and "tension" not in name.split("_"):
        yield "value", "must be more than zero"


def changes_the_rules(record: Record) -> bool:
    if isinstance(record, Setting):
        return record.setting not in COSMETIC
    # The specification is known by its name, since its module imports this one.
    if record.kind.name == "specification":
        return getattr(record, "rule", "") not in TITLE_BLOCK
    return record.kind.name == "overrides"
