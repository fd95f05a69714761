"""Every kind of record, in an order in which they can be imported."""

from fieldkit.errors import FieldkitError
from fieldkit.grouting import records as grouting
from fieldkit.maintenance import records as maintenance
from fieldkit.members.records import Member, Temperature
from fieldkit.review import records as chain
from fieldkit.review.contexts import CriteriaList, MemberContext, StructureContext
from fieldkit.review.saved_doubts import SavedDoubt
from fieldkit.rules.settings import Override, Setting
from fieldkit.rules.specification import SpecifiedRule
from fieldkit.schema.record import Record
from fieldkit.store.records import Loss, Undo
from fieldkit.store.renames import Rename
from fieldkit.strength.records import Concrete, Specimen
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.events import Event
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.steel import Coil

TRADES: dict[str, tuple[type[Record], ...]] = {
    "Set-up": (SpecifiedRule, Override, Coil, Concrete, Member, Bed, Tendon, Jack),
    "Strength": (Specimen, Temperature, chain.ChecklistAnswer),
    "Stressing": (Reading, Event, chain.LiftOff, chain.FrictionTest, chain.Release),
    "Review": (chain.Disposition, chain.Approval, chain.Finishing),
    "Grouting": (grouting.Mix, grouting.Batch, grouting.Grouting, grouting.Cube),
    "Maintenance": (
        maintenance.Structure,
        maintenance.Finding,
        maintenance.Attachment,
        maintenance.MonitoredSeries,
        maintenance.MonitorReading,
        maintenance.Evaluation,
        maintenance.Action,
        maintenance.Incident,
    ),
}
KINDS = {cls.kind.name: cls for classes in TRADES.values() for cls in classes}
_BOOKKEEPING = (
    chain.KeptVerdict,
    maintenance.EvaluatedFindings,
    CriteriaList,
    MemberContext,
    StructureContext,
    SavedDoubt,
)
STORED: tuple[type[Record], ...] = (Setting, Rename, Undo, Loss, *KINDS.values(), *_BOOKKEEPING)


def kind_named(name: str) -> type[Record]:
    if name not in KINDS:
        raise FieldkitError(f'"{name}" is not a kind of record. The kinds are: {", ".join(KINDS)}.')
    return KINDS[name]
