"""The text of a form with a row for each tendon, turned into records."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

from fieldkit.changes.change import REASON, Change
from fieldkit.errors import FieldkitError, InputError
from fieldkit.forms.unlikely import unlikely_fields
from fieldkit.project.job import Job
from fieldkit.review.member_file import MemberFile
from fieldkit.schema.parsing import format_fields, parse
from fieldkit.stressing.events import SLIP, Event
from fieldkit.stressing.schedule import Tendon


def cell_key(tendon: Tendon, column: str) -> str:
    return f"{tendon.root}.{column}"


@contextmanager
def faults_at(key: str, others: tuple[str, ...]) -> Iterator[None]:
    """Put a record's faults on its cell, except those of the fields that all the rows share."""
    try:
        yield
    except InputError as error:
        faults = [one if one.field in others else one._replace(field=key) for one in error.faults]
        raise InputError(faults) from None


def tendons_that_may_slip(file: MemberFile) -> list[Tendon]:
    """Return the tendons that are locked off and hold force."""
    locked_off = (one for one in file.stressings() if one.governing.holding)
    return [one.tendon for one in locked_off]


def _typed_slips(job: Job, member: str, typed: Mapping[str, str]) -> Iterator[tuple[str, Event]]:
    shared = {"member": member, "event": SLIP, "date": typed.get("date"), "by": typed.get("by")}
    for tendon in tendons_that_may_slip(job.review(member).file):
        for end in tendon.live_ends:
            key = cell_key(tendon, end)
            if typed.get(key, "").strip():
                row = {"tendon": tendon.tendon, "end": end, "slip": typed[key]}
                with faults_at(key, ("date", "by")):
                    slip = parse(Event, shared | row, job.rules.parse_options)
                yield key, slip


def unlikely_slips(job: Job, member: str, typed: Mapping[str, str]) -> list[str]:
    """Return the keys of the slips that are too large to save without asking."""
    with suppress(InputError):  # Saving says what is wrong.
        slips = _typed_slips(job, member, typed)
        return [key for key, slip in slips if any(unlikely_fields(slip, ()))]
    return []


def stage_slips(job: Job, member: str, typed: Mapping[str, str]) -> Change:
    """Stage an event for each slip that is typed. Raises FieldkitError."""
    change = Change(job)
    for key, slip in _typed_slips(job, member, typed):
        with faults_at(key, ("date", "by")):
            change.add(slip)
    if not change.staged.records:
        raise FieldkitError("Nothing to save: type a slip, which may be 0.")
    return change


def stage_coils(job: Job, member: str, typed: Mapping[str, str]) -> Change:
    """Stage a new version of each tendon whose coil was typed or changed. Raises InputError."""
    change = Change(job)
    options = job.rules.parse_options
    for tendon in job.store.load(Tendon, member):
        key = cell_key(tendon, "coil")
        if typed.get(key, tendon.coil).strip() != tendon.coil:
            text = format_fields(tendon, options) | {"coil": typed[key]}
            with faults_at(key, (REASON,)):
                threaded = parse(Tendon, text, options, change.staged, tendon)
                change.correct(tendon, threaded, typed.get(REASON, ""))
    return change
