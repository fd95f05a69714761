"""The jack, method and name: asked before a day's first pull, then remembered."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from fieldkit.errors import InputError, refuse
from fieldkit.forms.turns import Crew, usual_crew
from fieldkit.review.member_file import MemberFile
from fieldkit.schema.parsing import parse
from fieldkit.schema.record import Field, Record
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import day_text, today
from fieldkit.views.blocks import Block, Caution, Note
from tui.screens.base.form_screen import FormScreen
from tui.screens.record_form import RecordForm
from tui.widgets.keybar import Action

if TYPE_CHECKING:
    from tui.session import Session


def _key(tendon: Tendon) -> str:
    """Return the key that the answers are kept under. Each sort of tendon has its own jack."""
    return f"crew {tendon.type} {tendon.strands} {tendon.ends == 'both'}"


def todays_crew(session: "Session", tendon: Tendon) -> Crew | None:
    """Return the jack, method and name given today for such a tendon, if any."""
    typed = session.memory.texts(_key(tendon))
    try:
        crew = parse(Crew, typed, session.job.rules.parse_options)
        crew.refuse_unknown_jacks(session.job)
    except InputError:
        return None
    return crew if typed.get("day") == today().isoformat() else None


class CrewForm(FormScreen):
    """The jack, the way of measuring and your name are kept for the rest of the day, for tendons
    like this one. F9 at the jack changes them.

    A paint mark is read once, after seating. A ram is read in stages from a datum."""

    previewed = True
    saving = "To the jack"

    def __init__(
        self,
        file: MemberFile,
        tendon: Tendon,
        then: Callable[[Crew], object],
        given: Crew | None = None,
    ) -> None:
        """Give the answers to `then`. With `given`, they are for one correction only."""
        super().__init__(f"Jack and crew for {file.name} {tendon.tendon}")
        self._memory = self.session.memory
        self._tendon = tendon
        self._then = then
        self._remembers = given is None
        kept = self._memory.texts(_key(tendon))
        if kept.pop("day", "") != today().isoformat():
            kept.pop("date", None)
        usual = {**usual_crew(file, tendon), "by": self.kit.name_of("crew")}
        own = {name: str(value) for name, value in given.values().items()} if given else {}
        self.begin(own or usual | kept)

    def fields(self) -> Sequence[Field]:
        tendon = self._tendon
        known = Crew.fields
        if not self._remembers:
            dated = replace(known["date"], help="", required=True, folded=False)
            return [known["jack"], known["method"], known["by"], dated]
        unwanted = {"second_jack": tendon.ends != "both", "by_strand": tendon.strands == 1}
        return [spec for name, spec in known.items() if not unwanted.get(name)]

    def own_actions(self) -> Iterable[Action]:
        return [Action("f2", "New jack", self._add_jack)]

    def _add_jack(self) -> None:
        def added(jack: Record) -> None:
            assert isinstance(jack, Jack)
            self.form.go("second_jack" if self.form.key == "second_jack" else "jack")
            self.form.put(jack.jack)
            self.form.go(self.key_after(self.form.key) or self.form.key)

        self.kit.open_page(RecordForm(Jack, then=added))

    def blocks(self, typed: dict[str, str]) -> Iterable[Block]:
        if self._memory.text("reminded") != today().isoformat():
            clause = self.rules.clause("safety")
            yield Caution(f"Safety: nobody stands behind, over or under the jack ({clause}).")
        for name in filter(None, (typed.get("jack"), typed.get("second_jack"))):
            for jack in sorted(self.job.store.load(Jack, name), key=lambda j: j.calibrated)[-1:]:
                calibrated = day_text(jack.calibrated) or "on no known date"
                yield Note(f"{jack.jack}: gauge in {jack.gauge_unit}, calibrated {calibrated}.")
        if not self.job.store.has_any(Jack):
            yield Note("The project has no jack yet. F2 adds one.")

    def submit(self, typed: dict[str, str]) -> None:
        crew = self.parse_form(Crew, typed)
        crew.refuse_unknown_jacks(self.job)
        if not (self._remembers or crew.date):
            raise refuse("date", "is needed")
        if self._remembers:
            self._memory.keep(_key(self._tendon), {**typed, "day": today().isoformat()})
            self._memory.keep("reminded", today().isoformat())
            self.kit.remember_user(crew.by, "crew")
        self.kit.back_then(lambda: self._then(crew))
