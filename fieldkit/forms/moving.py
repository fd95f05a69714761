"""Moving pulls that were saved on the wrong tendon, or swapping those of two tendons."""

from collections.abc import Sequence

from fieldkit.changes.change import Change
from fieldkit.errors import refuse
from fieldkit.project.job import Job
from fieldkit.schema import fields as f
from fieldkit.schema.record import Fields, declare_fields
from fieldkit.stressing.pulls import Pull, Reading, pulls_of
from fieldkit.stressing.schedule import Tendon


@declare_fields
class MoveRequest(Fields):
    """Where the readings really belong, and why they are being moved."""

    member: str = f.member_name()
    tendon: str = f.name(
        "The tendon that was really pulled.", refers="tendons", label="right tendon", required=True
    )
    why: str = f.text("It stays on record, with your name.", label="reason", required=True)


def move_pulls(
    job: Job, source: Tendon, pulls: Sequence[Pull], asked: MoveRequest, swap: bool
) -> Tendon:
    """Correct each reading to name the other tendon, and return that tendon.

    With `swap`, its pulls of the same end, stage and strand come back in exchange.
    """
    file = job.review(asked.member).file
    target = file.tendon(asked.tendon)
    if not target:
        raise refuse("tendon", f"is not in the schedule of {asked.member}")
    if target.key() == source.key():
        raise refuse("tendon", "is where the pull is now")
    places = {_place_on(target, pull) for pull in pulls}
    if len(places) < len({_place_on(source, pull) for pull in pulls}):
        raise refuse("tendon", "is pulled from one end only: move one pull at a time")
    there = pulls_of(file.of_tendon(Reading, target.tendon))
    rivals = [pull for pull in there if _place_on(target, pull) in places]
    if rivals and not swap:
        raise refuse("tendon", "already has such a pull. Move that one first, or choose Swap")
    if swap and not rivals:
        raise refuse("tendon", "has no such pull to swap with. Choose Move instead")
    change = Change(job)
    for moved, tendon in ((pulls, target), (rivals, source)):
        for pull in moved:
            names = {"member": tendon.member, "tendon": tendon.tendon, "end": _end_on(tendon, pull)}
            for reading in pull.readings:
                change.correct(reading, reading.changed(**names), asked.why)
    change.save()
    return target


def _end_on(tendon: Tendon, pull: Pull) -> str:
    """Return the end that a pull takes on a tendon: its own, or else that tendon's live end."""
    return pull.end if pull.end in tendon.live_ends else tendon.live_ends[0]


def _place_on(tendon: Tendon, pull: Pull) -> tuple[str, float, int | None, int]:
    return _end_on(tendon, pull), pull.stage, pull.last.strand, pull.last.pull or 1
