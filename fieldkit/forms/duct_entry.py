"""What the grouting form asks for, in the order of the work, and what it says of the batch."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from fieldkit.errors import UnreadableValue
from fieldkit.grouting.amounts import litres_made, litres_pumped_from
from fieldkit.grouting.pumping import minutes_since_mixing
from fieldkit.grouting.records import BATCH_FIELDS, Batch, Grouting
from fieldkit.project.job import Job
from fieldkit.rules.check import WATCH
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import name_key, natural_order, same_name
from fieldkit.schema.record import Source
from fieldkit.units.dates import day_text, parse_date
from fieldkit.units.dimensions import VOLUME
from fieldkit.views.blocks import Note

# The form's fields, by the step of the work that gives them.
STEPS = {
    "": "member date by batch".split(),
    "Mix": (
        "mix cement_type cement bags water ice sand admixture admixture_dose calcium_chloride "
        "screened mixed mixing_temperature"
    ).split(),
    "Test": "flow_time density bleed expansion segregated".split(),
    "Pump": (
        "tendon passage drained started air_temperature grout_temperature member_temperature "
        "peak_pressure volume outlet_flow_time outlet_density steady_flow added_water leaks blocked"
    ).split(),
    "Hold": "hold_pressure hold_time finished".split(),
    "Note": "reason notes".split(),
}
_ALWAYS_REQUIRED = (
    "cement water calcium_chloride grout_temperature member_temperature added_water".split()
)
# Each setting that, once it has a value, makes some readings required.
_REQUIRED_BY = {
    "least_flow_time": ("flow_time",),
    "most_flow_time": ("flow_time",),
    "grout_bleed": ("bleed",),
    "grout_density": ("density",),
    "most_expansion": ("expansion",),
    "grout_working_time": ("mixed", "started"),
    "grout_hold_pressure": ("hold_pressure",),
    "grout_hold_time": ("hold_time",),
}
# What one duct has only when something happened to it.
_EXCEPTIONAL = ("blocked", "reason", "notes")
_RECENT = 20  # Records. A field must not come and go because one duct left it blank.
_MOST_MEMBERS_TRIED = 30


def required_readings(rules: Rules) -> set[str]:
    """Return the fields without which a duct is incomplete under these rules."""
    required = set(_ALWAYS_REQUIRED)
    for setting, names in _REQUIRED_BY.items():
        if rules.setting(setting):
            required.update(names)
    return required


def fields_last_used(job: Job) -> set[str]:
    """Return the fields that the latest ducts and batches had, and so that the site's sheet has."""
    records = [*job.store.latest(Grouting, _RECENT), *job.store.latest(Batch, _RECENT)]
    return {name for record in records for name in record.values()}.difference(_EXCEPTIONAL)


def fields_of_this_duct(job: Job, typed: Mapping[str, str]) -> set[str]:
    """Return the optional fields that the tendon in hand can be judged by."""
    file = job.review(typed.get("member", "").strip()).file
    tendon = file.tendon(typed.get("tendon", ""))
    wanted = {"peak_pressure"} if job.rules.setting("grout_peak_pressure") else set()
    if tendon and tendon.duct_area:
        wanted.add("volume")
    if tendon and file.vents_of(tendon).awaits_regrouting:  # It must be known to follow the void.
        wanted.add("started")
    return wanted


def batches_of_day(job: Job, typed_date: str) -> list[Batch]:
    """Return the batches of a day as it is typed, in the order of their names."""
    with suppress(UnreadableValue):
        day = day_text(parse_date(typed_date, job.rules.settings.date_order))
        return sorted(job.store.load(Batch, day), key=lambda one: natural_order(one.batch))
    return []


def find_batch(job: Job, typed: Mapping[str, str]) -> Batch | None:
    """Return the batch on record that a form names, if there is one."""
    of_day = batches_of_day(job, typed.get("date", ""))
    return next((one for one in of_day if same_name(one.batch, typed.get("batch", ""))), None)


def fields_on_record(batch: Batch | None) -> set[str]:
    """Return the batch's fields that the form need not ask for again."""
    given = set(batch.values()) & set(BATCH_FIELDS) if batch else set()
    return given | {"cement", "bags"} if given & {"cement", "bags"} else given


def next_batch_name(job: Job, typed_date: str) -> str:
    """Return the name of the day's last batch with its number raised, or 1."""
    names = [one.batch for one in batches_of_day(job, typed_date)]
    last = names[-1] if names else ""
    stem = last.rstrip("0123456789")
    if stem == last:
        stem = ""
    number = 1
    while name_key(f"{stem}{number}") in map(name_key, names):
        number += 1
    if last.removeprefix(stem).isdecimal():
        number = max(number, int(last.removeprefix(stem)) + 1)
    return f"{stem}{number}"


def next_duct(job: Job, member: str) -> str:
    """Return a member's first duct that is empty or, after those, that has a void to fill."""
    file = job.review(member).file
    voided = (one.tendon for one in file.bonded if file.vents_of(one).awaits_regrouting)
    return next(iter(file.ungrouted_names()), "") or next(voided, "")


def next_member_to_grout(job: Job, member: str) -> str:
    """Return the next member after this one whose first empty duct is approved, or ""."""
    names = job.member_names()
    place = next((at for at, name in enumerate(names) if same_name(name, member)), len(names))
    for name in names[place + 1 : place + 1 + _MOST_MEMBERS_TRIED]:
        review = job.review(name)
        tendon = review.file.tendon(next(iter(review.file.ungrouted_names()), ""))
        if tendon and review.approval_for(tendon):
            return name
    return ""


def describe_batch(batch: Batch, when: str, source: Source, rules: Rules) -> Iterator[Note]:
    """Yield a line with the minutes that a batch has left at that time, and its litres."""
    told = []
    is_spent = False
    age = minutes_since_mixing(batch, when)
    limit = rules.setting("grout_working_time")
    if age is not None and limit:
        is_spent = age > limit.value
        told.append(f"{abs(limit.value - age):.0f} min {'past its time' if is_spent else 'left'}")
    elif age is not None:
        told.append(f"mixed {age:.0f} min ago")
    if made := litres_made(batch, rules):
        left = max(made - litres_pumped_from(batch, source), 0.0)
        unit = rules.show.unit(VOLUME)
        told.append(
            f"about {rules.show.value(left, VOLUME):.0f} of "
            f"{rules.show.value(made, VOLUME):.0f} {unit} left"
        )
    if told:
        yield Note(f"Batch {batch.batch}: {', '.join(told)}.", WATCH if is_spent else None)
