"""A member's caps and vents as the rows of one form, and that form's text as records."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fieldkit.changes.change import Change
from fieldkit.errors import FieldkitError
from fieldkit.forms.tendon_sheets import faults_at
from fieldkit.grouting.records import VentCheck
from fieldkit.grouting.vents import place_key
from fieldkit.project.job import Job
from fieldkit.review.member_file import MemberFile
from fieldkit.schema.parsing import parse
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import day_text

_CAPS = ("cap A", "cap B")
_SHARED = ("member", "date", "by")
ROW_FIELDS = ("found", "length", "notes")


class VentRow(NamedTuple):
    """One place on one duct, and what is known of it so far."""

    tendon: Tendon
    place: str
    last_seen: str
    is_open: bool  # A void there has not been seen full.

    def key(self, field: str) -> str:
        """Return the form's key for one of its fields."""
        return f"{self.tendon.root} {place_key(self.place)}.{field}"


def list_vent_rows(file: MemberFile, added_places: Sequence[str] = ()) -> list[VentRow]:
    """Return a row for each grouted duct at each place that the member's checks have named."""
    named = [vent.place for vent in file.records(VentCheck)]
    places = {place_key(place): place for place in (*_CAPS, *named, *added_places)}
    rows = []
    for tendon in filter(file.is_grouted, file.bonded):
        vents = file.vents_of(tendon)
        for place in places.values():
            seen = [vent for vent in vents.vents if place_key(vent.place) == place_key(place)]
            faults = [vent for vent in vents.open_faults if vent in seen]
            last = next(reversed(faults or seen), None)
            told = f"{last.found} on {day_text(last.date)}" if last else ""
            if faults:
                told += ", regrouted" if vents.regrouted_after(faults[-1]) else ", not regrouted"
            rows.append(VentRow(tendon, place, told, bool(faults)))
    return rows


def stage_vents(job: Job, rows: Sequence[VentRow], typed: Mapping[str, str]) -> Change:
    """Stage a vent check for each row that is filled in. Raises FieldkitError."""
    change = Change(job)
    shared = {name: typed.get(name, "") for name in _SHARED}
    for row in rows:
        own = {name: typed.get(row.key(name), "").strip() for name in ROW_FIELDS}
        if any(own.values()):
            text = {**shared, "tendon": row.tendon.tendon, "place": row.place, **own}
            with faults_at(row.key("found"), _SHARED):
                change.add(parse(VentCheck, text, job.rules.parse_options))
    if not change.staged.records:
        raise FieldkitError("Nothing to save: Space marks a place as full.")
    return change
