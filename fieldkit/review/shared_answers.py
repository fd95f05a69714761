"""What holds for every member of a project, whichever one it was recorded on."""

from collections.abc import Sequence
from typing import NamedTuple

from fieldkit.review.decision_records import ACCEPT, Disposition
from fieldkit.rules.check import HOLD_POINT, INCOMPLETE, QUERY, Check
from fieldkit.schema.record import fingerprint
from fieldkit.units.dates import END_OF_TIME, is_no_later

# A disposition of one of these holds wherever the same doubt is raised.
SHARED_FLAGS = ("plan", QUERY)


class OpenLoss(NamedTuple):
    """Records that a salvage could not rescue, and that nobody has answered for."""

    id: str
    told: str
    day: str  # Of the salvage.


class SharedAnswers(NamedTuple):
    """The dispositions that reach across members, and the losses that hold them all."""

    dispositions: Sequence[Disposition] = ()
    losses: Sequence[OpenLoss] = ()

    @property
    def accepted_queries(self) -> frozenset[str]:
        """The tokens of the queries that have been accepted."""
        own = (one for one in self.dispositions if (one.topic, one.decision) == (QUERY, ACCEPT))
        return frozenset(token for one in own if not one.disputed for token in one.covers)

    @property
    def digest(self) -> str:
        versions = sorted(one.id + str(one.disputed) for one in self.dispositions)
        return fingerprint(versions, sorted(self.losses))

    def as_of(self, when: str) -> "SharedAnswers":
        """Return the answers and the losses that there were by then."""
        decided = [one for one in self.dispositions if is_no_later(one.date, when)]
        return SharedAnswers(decided, self.losses_by(when))

    def losses_by(self, when: str) -> list[OpenLoss]:
        return [loss for loss in self.losses if is_no_later(loss.day, when)]

    def loss_checks(self, when: str = END_OF_TIME) -> list[Check]:
        """Return a check that holds the work while lost records have not been answered for."""
        advice = "Merge a backup, or have the engineer answer for them."
        return [
            Check(
                "records_lost", INCOMPLETE, f"Records were lost. {loss.told} {advice}", HOLD_POINT
            )
            for loss in self.losses_by(when)[:1]
        ]
