"""Which screen takes a new record of each kind, and which resolves each open item."""

from collections.abc import Mapping
from functools import partial

from fieldkit.forms.pending_record import find_existing
from fieldkit.project.kinds import KINDS
from fieldkit.review.open_items import CUBE_FACTOR_NEEDED, SLIP_CHECK_DUE
from fieldkit.rules.open_item import QUERIES, OpenItem
from fieldkit.schema.record import Record
from fieldkit.stressing.schedule import Tendon
from tui.screens.base.page import Shell
from tui.screens.conflicts import Conflicts
from tui.screens.maintenance.walk_round import FindingForm, WalkRound
from tui.screens.members.checklist import choose_checklist
from tui.screens.query_form import open_query
from tui.screens.record_form import RecordForm
from tui.screens.safekeeping import close_loss
from tui.screens.stressing.pull_selection import stress


def add(app: Shell, kind: str, given: Mapping[str, str] | None = None) -> None:
    """Open the screen that takes a new record of a kind, filled in with what is `given`."""
    assert app.job
    given = dict(given or {})
    if kind == "pulls":
        stress(app, given.get("member", ""), given.get("tendon", ""))
    elif kind == "checklists":
        choose_checklist(app, given.get("member", ""), given.get("item", ""))
    elif kind == "inspections":
        app.open_page(FindingForm(given) if "finding" in given else WalkRound(given))
    elif kind == "dispositions":
        app.routes.disposition(given)
    elif kind == "tendons":
        app.open_page(RecordForm(Tendon, given, then=partial(_show_tendon, app)))
    elif kind == "grout":
        app.routes.ducts(given)
    elif kind == "vents":
        app.routes.vents(given)
    else:
        app.open_page(RecordForm(KINDS[kind], given))


def _show_tendon(app: Shell, tendon: Record) -> None:
    assert isinstance(tendon, Tendon)
    app.routes.tendon(tendon)


def resolve(app: Shell, item: OpenItem) -> None:
    """Open the screen that resolves an open item."""
    assert app.job
    if item.remedy == "conflicts":
        app.open_page(Conflicts())
    elif item.remedy == QUERIES:
        open_query(app, item)
    elif item.id == SLIP_CHECK_DUE:
        app.routes.slips(item.member)
    elif item.id == CUBE_FACTOR_NEEDED.id:
        app.routes.cube_factor()
    elif item.remedy == "merge":
        app.routes.merge(item.prefill["file"])
    elif item.remedy == "losses":
        close_loss(app, item.prefill["id"])
    elif item.remedy != "checklists" and (
        old := find_existing(app.job, KINDS[item.remedy], item.prefill)
    ):
        app.open_page(RecordForm(type(old), item.prefill, old))
    else:
        add(app, item.remedy, item.prefill)
