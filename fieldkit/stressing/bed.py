"""The set-up of a pretensioning bed."""

from collections.abc import Iterator

from fieldkit.schema import fields as f
from fieldkit.schema.record import Kind, Record, Role, record
from fieldkit.units import dimensions as d


@record(
    Kind(
        "beds",
        "Pretensioning beds",
        "bed",
        Role.CRITERIA,
        scope="member",
        key=("member",),
        fills_in=True,
    )
)
class Bed(Record):
    """One set-up of a pretensioning bed. Its strands are tendons that name it as their member."""

    member: str = f.name(
        "Give each set-up its own name.", refers="members", creates=True, label="bed", required=True
    )
    casts: tuple[str, ...] = f.names(
        "The members cast on it, separated by commas.",
        refers="members",
        creates=True,
        aliases="members",
    )
    length: float = f.number(d.LENGTH, "Between grips.", required=True, low=0.5, high=1000)
    initial_pull: float = f.number(d.FORCE, "For each strand, before it is marked.", default=0.0)
    pulled: str = f.choice(("singly", "together"), default="singly")
    dead_end_seating: float = f.number(d.SHORT, label="dead-end seating", default=0.0, high=50)
    splice_slip: float = f.number(d.SHORT, "All splices in a strand.", default=0.0, high=100)
    live_end_seating: float | None = f.number(
        d.SHORT, "If blank, each strand's anchor set.", label="live-end seating", high=50
    )
    shortening: float = f.number(
        d.SHORT, "Of the bed or its abutments, under all strands.", default=0.0, high=200
    )
    strand_temperature: float | None = f.number(d.TEMPERATURE, "When pulled.", low=-60, high=80)
    concrete_temperature: float | None = f.number(d.TEMPERATURE, "When placed.", low=-10, high=90)
    self_stressing: bool | None = f.flag(
        "The form holds the force, so temperature is not corrected.", label="self-stressing"
    )
    cutting_points: str = f.text("Where the strands are to be cut at release.")
    cutting_sequence: tuple[str, ...] = f.names("Strands in cutting order, separated by commas.")
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        if (self.strand_temperature is None) != (self.concrete_temperature is None):
            yield "concrete_temperature", "give both temperatures or neither"
