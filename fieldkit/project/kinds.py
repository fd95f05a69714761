"""Every kind of record, in an order in which they can be imported."""

from fieldkit.errors import FieldkitError
from fieldkit.maintenance.records import EvaluatedFindings
from fieldkit.review.contexts import CriteriaList, MemberContext, StructureContext
from fieldkit.review.decision_records import Approval, Disposition
from fieldkit.review.pours import MemberLink
from fieldkit.review.records import KeptVerdict
from fieldkit.review.registry import REGISTRY
from fieldkit.review.saved_doubts import SavedDoubt
from fieldkit.rules.settings import Setting
from fieldkit.schema.record import Record
from fieldkit.store.records import Loss, Undo
from fieldkit.store.renames import Rename

TRADES = {trade: [entry.cls for entry in entries] for trade, entries in REGISTRY.items()}
# These answer the registry's flags, so they stand above it.
TRADES["Review"][:0] = Disposition, Approval
KINDS = {cls.kind.name: cls for classes in TRADES.values() for cls in classes}
_BOOKKEEPING = (
    KeptVerdict,
    EvaluatedFindings,
    CriteriaList,
    MemberContext,
    StructureContext,
    SavedDoubt,
    MemberLink,
)
STORED: tuple[type[Record], ...] = (Setting, Rename, Undo, Loss, *KINDS.values(), *_BOOKKEEPING)
# The program writes these, and a person answers one by voiding it with a reason.
ANSWERED_BY_VOIDING = (Loss, SavedDoubt)


def kind_named(name: str) -> type[Record]:
    if name not in KINDS:
        raise FieldkitError(f'"{name}" is not a kind of record. The kinds are: {", ".join(KINDS)}.')
    return KINDS[name]
