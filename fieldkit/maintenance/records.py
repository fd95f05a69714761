"""Structures, what is found in them, and what is decided and done about it."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Any, Self

from fieldkit.datafiles import load_data_table
from fieldkit.schema import fields as f
from fieldkit.schema.kept_units import convert_kept_value, was_unit_a_slip
from fieldkit.schema.names import natural_order, same_name
from fieldkit.schema.parsing import LONGEST_NAME
from fieldkit.schema.record import Kind, Record, Role, Source, record
from fieldkit.units import dimensions as d
from fieldkit.units.dates import END_OF_TIME, day_of, day_text, is_no_later, is_year

LISTS = load_data_table("maintenance")

CLAUSES = LISTS["clauses"]
NOTHING = "none"
# The answers in a checklist.
CLEAR = "clear"
FOUND = "found"
SKIPPED = "skipped"
DECISIONS = NO_ACTION, DETAILED, REMEDIAL = (
    "no further action",
    "detailed inspection",
    "remedial action",
)
EMERGENCY = "emergency action"
SEVERITIES = tuple(LISTS["severities"])  # Least first.
# What is measured on a defect. A structure has a threshold for each.
MEASURES = {"crack_width": d.CRACK, "crack_length": d.LENGTH, "extent": d.SURFACE}

_CATEGORY_HELP = " ".join(f"{key}: {c['guidance']}." for key, c in LISTS["categories"].items())
_CURRENCY = re.compile(r"tk\.?|taka|bdt|usd|rs\.?|inr|[$£€₹৳]|/-$", re.IGNORECASE)


def rank_severity(severity: str) -> int:
    """Return 1 for minor up to 4 for critical, or 0 for a blank or any other word."""
    return SEVERITIES.index(severity) + 1 if severity in SEVERITIES else 0


def to_list_name(name: str) -> str:
    """Return a name cut to length and without commas or semicolons, so that it can go in a list."""
    return " ".join(name.replace(",", " ").replace(";", " ").split())[:LONGEST_NAME].strip()


def _read_station(text: str, unit: str) -> dict[str, str] | None:
    """Read a chainage such as 12+300 as 12.3."""
    station = re.fullmatch(r"(?:(?:km|ch)\.? ?)?(\d+) ?\+ ?(\d{2,3})", text, re.IGNORECASE)
    return {"chainage": f"{station[1]}.{station[2]}"} if station else None


def _read_money(text: str, unit: str) -> dict[str, str] | None:
    """Read a cost such as Tk 5,000 without its currency."""
    figure = _CURRENCY.sub("", text).strip()
    return {"estimated_cost": figure} if figure and figure != text else None


def _structure(required: bool = True) -> Any:
    return f.name(
        refers="structures", required=required, sticky=True, aliases="bridge, building, asset"
    )


def _interval(label: str) -> Any:
    help = "The owner's choice: the code gives none."
    return f.number(d.MONTHS, help, label=label, low=0.1, high=1200)


@record(
    Kind(
        "structures",
        "Structures",
        "structure",
        Role.CRITERIA,
        scope="structure",
        key=("structure",),
        fills_in=True,
    )
)
class Structure(Record):
    """A bridge or building, and its owner's maintenance plan."""

    structure: str = f.name(required=True, aliases="name, bridge, building, asset")
    category: str = f.choice(
        {key: (c["name"], f"category {key}") for key, c in LISTS["categories"].items()},
        _CATEGORY_HELP,
        aliases="maintenance category",
    )
    completed: str = f.when(
        "A date or a year. Its initial inspection falls due then.",
        aliases="completion date, built",
        or_year=True,
    )
    routine_interval: float | None = _interval("routine interval")
    regular_interval: float | None = _interval("regular interval")
    design_life: float | None = f.number(d.YEARS, "Trends are carried to its end.", low=1, high=500)
    crack_width_threshold: float | None = f.number(
        d.CRACK, "The owner's choice: the code gives none.", positive=True, high=100
    )
    crack_length_threshold: float | None = f.number(d.LENGTH, folded=True, positive=True)
    extent_threshold: float | None = f.number(d.SURFACE, "Of spalling.", folded=True, positive=True)
    title: str = f.text("What it is called, if it is known by a number.", folded=True)
    road: str = f.text(folded=True)
    chainage: float | None = f.number(
        help="Along its road, such as 12.3 or 12+300.", folded=True, notation=_read_station
    )
    latitude: float | None = f.number(help="In degrees.", folded=True, low=-90, high=90)
    longitude: float | None = f.number(help="In degrees.", folded=True, low=-180, high=180)
    type: str = f.text("Such as PC girder bridge. It chooses the checklist.", folded=True)
    length: float | None = f.number(d.LENGTH, folded=True, high=200_000)
    width: float | None = f.number(d.LENGTH, folded=True, high=5000)
    spans: int | None = f.count(folded=True)
    condition: str = f.text("The owner's own rating, which is not the category.", folded=True)
    details: str = f.text("A register's other columns: zone: Dhaka; circle: North.", folded=True)
    owner: str = f.text(folded=True)
    agencies: str = f.text("Designer, contractor, supervisor and maintainer.", folded=True)
    drawings: str = f.text("Their numbers, and where they are kept.", folded=True)
    environment: str = f.text("At the structure and nearby.", folded=True)
    location: str = f.text(folded=True)
    notes: str = f.remarks()

    @property
    def completion_day(self) -> date | None:
        """The day that it was completed. If only the year is known, that year's last day."""
        if is_year(self.completed):
            return date(int(self.completed), 12, 31)
        return day_of(self.completed) if self.completed else None

    @property
    def full_name(self) -> str:
        """Its name or number, with its title."""
        return f"{self.structure} {self.title}".strip()


@record(Kind("inspections", "Inspection findings", "finding", Role.EVIDENCE, scope="structure"))
class Finding(Record):
    """One observation. Findings with the same structure, day and kind form one inspection."""

    structure: str = _structure()
    date: str = f.event_date(aliases="inspection date, inspected")
    inspection: str = f.choice(
        {kind: (f"{kind} inspection",) for kind in LISTS["inspections"]},
        label="kind",
        required=True,
        sticky=True,
        aliases="inspection type, type",
    )
    by: str = f.person()
    finding: str = f.choice(
        LISTS["findings"], "Or your own words.", other=True, aliases="observation"
    )
    location: str = f.text("Exact enough for a stranger to find it.")
    crack_width: float | None = f.number(d.CRACK, "At its widest.", high=500, aliases="width")
    hazard: bool | None = f.flag(
        "Could it hurt someone? Yes demands action at once.", label="third-party hazard"
    )
    element: str = f.choice(LISTS["elements"], "Or your own words.", other=True)
    severity: str = f.choice(
        {name: one["also"] for name, one in LISTS["severities"].items()},
        "By the owner's guide: the code gives none.",
        other=True,
    )
    estimated_cost: float | None = f.number(
        help="Of putting it right, in the owner's currency.", notation=_read_money
    )
    notes: str = f.remarks(folded=False)
    defect: str = f.name(
        "A label to follow it by. If blank, its finding and location.", folded=True
    )
    member: str = f.name(folded=True)
    origin: str = f.choice(LISTS["origins"], folded=True)
    crack_pattern: str = f.choice(LISTS["crack_patterns"], other=True, folded=True)
    crack_length: float | None = f.number(d.LENGTH, folded=True, high=5000)
    extent: float | None = f.number(
        d.SURFACE, "Of spalling or delamination.", folded=True, high=1e6
    )
    tapping: str = f.choice(("sound", "hollow"), "Under a hammer.", folded=True)
    rust: str = f.choice(LISTS["degrees"], folded=True)
    efflorescence: str = f.choice(LISTS["degrees"], folded=True)
    leakage: str = f.choice(LISTS["degrees"], folded=True)
    tests: str = f.text(
        "Cores or non-destructive tests, with results.", label="test results", folded=True
    )
    mechanism: str = f.choice(LISTS["mechanisms"], other=True, folded=True)
    factors: tuple[str, ...] = f.names(f"Such as {', '.join(LISTS['factors'])}.", folded=True)
    gone: bool | None = f.flag("It is no longer there, which closes it.", folded=True)
    checklist: str = f.text("What was looked at, and how it stood.", folded=True)

    def faults(self) -> Iterator[tuple[str, str]]:
        if self._is_of_something and not self.is_defect:
            yield "finding", "say what was found"

    @property
    def says_sound(self) -> bool:
        """Whether it reports that nothing was found. One that measures something does not."""
        return self.finding == NOTHING or self._only_says(LISTS["nothing_found"])

    @property
    def says_skipped(self) -> bool:
        """Whether it reports that the place was not looked at."""
        return self._only_says(LISTS["not_looked_at"])

    def _only_says(self, phrases: list[str]) -> bool:
        return self.finding.lower().rstrip(".") in phrases and not self._is_of_something

    @property
    def _is_of_something(self) -> bool:
        """Whether it has a size, a hazard or a label, which only a defect can."""
        sizes = (self.crack_width, self.crack_length, self.extent)
        return any((*sizes, self.hazard, self.defect))

    @property
    def is_defect(self) -> bool:
        """Whether it names a defect, or rates one that it leaves unnamed."""
        if self.says_sound or self.says_skipped:
            return rank_severity(self.severity) >= rank_severity("severe")
        return bool(self.finding or rank_severity(self.severity))

    @property
    def what(self) -> str:
        """What was found, or "defect" if it was only rated."""
        return "defect" if self.is_defect and self.finding in ("", NOTHING) else self.finding

    @property
    def scores(self) -> list[float]:
        """A score for each aspect, zero if sound. Stored evaluations depend on this order."""
        degrees = (self.rust, self.efflorescence, self.leakage)
        return [
            float(self.is_defect and not self.gone),
            float(bool(self.hazard)),
            float(self.tapping == "hollow"),
            *(float(LISTS["degrees"].index(degree or NOTHING)) for degree in degrees),
            *(getattr(self, name) or 0.0 for name in MEASURES),
            *([float(rank_severity(self.severity))] if self.severity else []),
        ]

    @property
    def _what_and_where(self) -> str:
        return " at ".join(filter(None, (self.what, self.location)))

    @property
    def label(self) -> str:
        """Its defect's own label, or else its finding and location."""
        return to_list_name(self.defect or self._what_and_where)

    @property
    def part(self) -> str:
        """Its member and element, as far as they are given."""
        return f"{self.member} {self.element}".strip()

    @property
    def defect_name(self) -> str:
        """Its label and part, by which its defect is followed from one inspection to the next."""
        if not self.part:
            return self.label
        ending = f" ({to_list_name(self.part)[: LONGEST_NAME // 2]})"
        return self.label[: LONGEST_NAME - len(ending)].rstrip() + ending

    @property
    def description(self) -> str:
        """What was found and where, after any label."""
        label = f"{self.defect}: " if self.defect else ""
        part = f" ({self.part})" if self.part else ""
        return label + self._what_and_where + part


@record(Kind("attachments", "Photos and documents", "attachment", Role.EVIDENCE, scope="structure"))
class Attachment(Record):
    """A photo or document, kept inside the project file."""

    structure: str = _structure(required=False)
    date: str = f.event_date("The day of the inspection or work that it shows.")
    file: str = f.file("Up to 20 MB, or a folder of photos.", required=True, aliases="photo, path")
    defect: str = f.name("The defect that it shows.", sticky=True)
    caption: str = f.text()
    by: str = f.person()
    member: str = f.name("In place of a structure.", refers="members", sticky=True, folded=True)
    tendon: str = f.name("Of that member.", refers="tendons", folded=True)
    digest: str = f.text("SHA-256 of the content, which is in the files table.", hidden=True)
    original: str = f.text("SHA-256 of the photo, if a reduced copy is stored.", hidden=True)
    taken: str = f.when("When the photo was taken, by the camera's clock.", hidden=True)

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.tendon and not self.member:
            yield "member", "is needed with a tendon"
        elif not (self.structure or self.member):
            yield "structure", "is needed, or else a member"

    @property
    def digest_as_given(self) -> str:
        """The digest of the file that was attached, whether or not it was then reduced."""
        return self.original or self.digest

    @property
    def order_taken(self) -> tuple[object, ...]:
        """A key that sorts by day, then by the camera's clock, then by name."""
        return day_text(self.date), self.taken or END_OF_TIME, natural_order(self.file)

    def describe(self) -> str:
        names = (self.structure, self.member, self.tendon, self.taken or self.date, self.file)
        return " ".join(filter(None, names))


@record(
    Kind(
        "series",
        "Monitored series",
        "monitored series",
        Role.CRITERIA,
        scope="structure",
        key=("structure", "series"),
        fills_in=True,
    )
)
class MonitoredSeries(Record):
    """A quantity that is measured repeatedly, with its unit and the owner's threshold."""

    structure: str = _structure()
    series: str = f.name("Such as midspan deflection.", required=True)
    unit: str = f.text("What its values are in.")
    threshold: float | None = f.number(help="The owner's, in the series' unit.", low=-1e15)
    worse: str = f.choice(("rising", "falling"), label="worse when", default="rising")
    location: str = f.text()
    notes: str = f.remarks()


@record(
    Kind(
        "monitoring", "Monitoring readings", "monitoring reading", Role.EVIDENCE, scope="structure"
    )
)
class MonitorReading(Record):
    """One value of a series, typed or from a logger."""

    structure: str = _structure()
    series: str = f.name(required=True, sticky=True, aliases="sensor, channel")
    date: str = f.event_date(aliases="time")
    by: str = f.person()
    value: float = f.number(
        help="In the series' unit.", required=True, low=-1e15, aliases="reading"
    )
    notes: str = f.remarks()
    given_unit: str = f.given_unit()

    def series_in_another_unit(self, source: Source) -> MonitoredSeries | None:
        """Return its series, if that has had a new unit since. Mending a slip is not one."""
        described = source.load(MonitoredSeries, self.structure) if self.given_unit else ()
        for series in described:
            if series.unit != self.given_unit and same_name(series.series, self.series):
                versions = source.versions(MonitoredSeries, self.structure)
                is_slip = was_unit_a_slip(versions, series, "unit", self.given_unit)
                return None if is_slip else series
        return None

    def in_current_unit(self, source: Source) -> Self:
        if not (series := self.series_in_another_unit(source)):
            return self
        units = (self.given_unit, series.unit)
        shared = (one for one in d.BY_NAME.values() if all(map(one.find, units)))
        return convert_kept_value(self, "value", series.unit, next(shared, None))


@record(Kind("evaluations", "Evaluations", "evaluation", Role.DECISION, scope="structure"))
class Evaluation(Record):
    """The engineer's decision on what an inspection found."""

    structure: str = _structure()
    inspected: str = f.when("The inspection's date.", required=True, aliases="inspection date")
    inspection: str = f.choice(LISTS["inspections"], "If there were two that day.", label="kind")
    decision: str = f.choice(
        {NO_ACTION: ("none",), DETAILED: ("detailed",), REMEDIAL: ("remedial",)}, required=True
    )
    reason: str = f.text(
        "How it performs now, and will at the end of its design life.", required=True
    )
    date: str = f.event_date("When it was decided.")
    by: str = f.person(required=True)

    def faults(self) -> Iterator[tuple[str, str]]:
        if not is_no_later(self.inspected, self.date):
            yield "date", "is before the inspection"

    @property
    def subject_key(self) -> tuple[str, str, str]:
        """The structure, day and kind of the inspection that it decides on."""
        return self.scope(), day_text(self.inspected), self.inspection


@record(
    Kind(
        "evaluated",
        "Findings as evaluated",
        "note of evaluated findings",
        Role.BOOKKEEPING,
        scope="structure",
        internal=True,
    )
)
class EvaluatedFindings(Record):
    """The findings that an evaluation covered, stored separately to keep its id unchanged."""

    structure: str = _structure()
    evaluation: str = f.text("The evaluation's root.")
    findings: str = f.text("JSON: by each finding's root, a digest of its words, and its readings.")


@record(
    Kind(
        "actions",
        "Remedial actions",
        "remedial action",
        Role.DECISION,
        scope="structure",
        key=("structure", "name"),
        fills_in=True,
    )
)
class Action(Record):
    """Remedial work or a measure in force, from its plan to its quality tests."""

    structure: str = _structure()
    name: str = f.name("A short name. Open it again later to add its progress.", required=True)
    measure: str = f.choice(LISTS["actions"], label="kind", required=True)
    defects: tuple[str, ...] = f.names(
        "The defects or series that it deals with, separated by commas."
    )
    planned: str = f.when("When the plan was complete.")
    plan: str = f.text("What is to be done, or the restriction imposed.")
    method: str = f.choice(LISTS["methods"], "Or your own words.", other=True)
    materials: str = f.text("Products and their specification.")
    tests_planned: str = f.text("To prove the quality of the work.")
    started: str = f.when("When it began or came into force.")
    finished: str = f.when("When it was completed or lifted.")
    execution: str = f.text("What was done, and any departure from the plan.", folded=True)
    test_results: str = f.text("What the quality tests gave.", folded=True)
    tests_passed: bool | None = f.flag("Did the quality tests pass?", folded=True)
    by: str = f.person()
    interval: float | None = f.number(
        d.MONTHS, "For intensified inspection.", low=0.1, high=1200, folded=True
    )
    shortens: str = f.choice(
        ("routine", "regular"), "Whose interval.", default="routine", folded=True
    )
    investigation: str = f.text("For strengthening: the study behind it.", folded=True)
    calculations: str = f.text("For strengthening: the design calculations.", folded=True)
    plan_accepted: str = f.text(
        "Who accepts work begun without its plan, and why.",
        label="accepted without plan",
        folded=True,
    )
    made_good: str = f.text("After failed tests: what was done, and who accepts it.", folded=True)
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.finished and not self.started:
            yield "started", "is needed once it is finished"
        elif self.finished and not is_no_later(self.started, self.finished):
            yield "finished", "is before it began"
        if self.tests_passed is not None and not self.started:
            yield "tests_passed", "cannot be known before the work begins"
        if self.measure == "usage restriction" and not self.plan:
            yield "plan", "say what the restriction is"
        if self.measure == "intensified inspection" and not (self.interval or self.plan):
            yield "interval", "give the shorter interval, or say in the plan what is added"

    @property
    def first_date(self) -> str:
        """When it was planned or begun, whichever is the earlier. A proposal has no date."""
        return min(filter(None, (self.planned, self.started)), default="")

    @property
    def is_works(self) -> bool:
        """Whether it is physical work, as opposed to a restriction or extra inspection."""
        return bool(LISTS["actions"][self.measure]["works"])

    @property
    def is_remedy(self) -> bool:
        """Whether it is meant to end a defect, and not just to guard or watch it."""
        return self.is_works and self.measure != EMERGENCY

    @property
    def has_failed(self) -> bool:
        """Whether it failed its tests, and has not been made good."""
        return self.tests_passed is False and not self.made_good

    @property
    def is_lifted(self) -> bool:
        """Whether it is a restriction or a closer watch that has ended."""
        return bool(self.finished) and not self.is_works

    @property
    def mends(self) -> bool:
        """Whether finishing it closes the defects that it names."""
        return self.is_remedy and not self.has_failed


@record(Kind("incidents", "Incidents", "incident", Role.EVIDENCE, scope=""))
class Incident(Record):
    """An earthquake, storm or other accidental load, with all the structures that it affected."""

    incident: str = f.choice(LISTS["incidents"], other=True, required=True, aliases="kind, event")
    date: str = f.event_date("When it struck.")
    structures: tuple[str, ...] = f.names(
        "Separated by commas.", refers="structures", required=True, aliases="structure"
    )
    by: str = f.person()
    notes: str = f.remarks(folded=False)

    def describe(self) -> str:
        return f"{self.incident} {self.date}"
