"""Half-typed pulls, kept outside the project until they are saved."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from fieldkit.forms.grid import has_readings
from fieldkit.forms.turns import Crew, PullTask
from fieldkit.schema.names import name_key
from fieldkit.stressing.targets import Turn
from fieldkit.units.dates import day_text, parse_date, today
from tui.memory import LocalState

if TYPE_CHECKING:
    from fieldkit.forms.pull_entry import PullEntry

_PREFIX = "draft|"


class Draft(NamedTuple):
    """A half-typed pull, with the jack and the time that it was begun with."""

    member: str
    task: PullTask
    crew: Crew
    began: str
    typed: dict[str, str]

    def restore_crew(self, crew: Crew) -> Crew:
        """Return the crew with the draft's own jack and name and, if older, its date."""
        then = "" if day_text(self.began) == today().isoformat() else self.began
        own = self.crew
        return crew.changed(
            jack=own.jack, second_jack=own.second_jack, by=own.by, date=own.date or then
        )


class Drafts:
    """The half-typed pulls of one project on this laptop."""

    def __init__(self, memory: LocalState) -> None:
        self._memory = memory

    @staticmethod
    def _key(member: str, task: PullTask, crew: Crew) -> str:
        return _PREFIX + name_key("|".join((member, task.tendon, task.describe(), crew.method)))

    def of(self, member: str, task: PullTask, crew: Crew) -> Draft | None:
        return self._read(self._key(member, task, crew))

    def all(self) -> list[Draft]:
        """Return every draft, the latest first."""
        drafts = filter(None, map(self._read, self._memory.keys_from(_PREFIX)))
        return list(drafts)[::-1]

    def _read(self, key: str) -> Draft | None:
        try:
            member, tendon, turns, number, top_up, crew, began, typed = self._memory.value(key)
            task = PullTask(tendon, tuple(Turn(*turn) for turn in turns), number, top_up)
            return Draft(member, task, Crew.of(crew), began, dict(typed))
        except (TypeError, ValueError):
            return None

    def keep(self, entry: "PullEntry", typed: Mapping[str, str]) -> None:
        """Keep a half-typed pull on this laptop, or drop its draft if it has no readings."""
        member = entry.file.name
        task = entry.task
        crew = entry.crew
        if not has_readings(typed):
            self.drop(member, task, crew)
            return
        before = self.of(member, task, crew)
        began = before.began if before else parse_date("now", "")
        pull = [task.tendon, [list(turn) for turn in task.turns], task.number, task.top_up]
        kept = [member, *pull, crew.values(), began, dict(typed)]
        self._memory.keep(self._key(member, task, crew), kept)

    def drop(self, member: str, task: PullTask, crew: Crew) -> None:
        self._memory.keep(self._key(member, task, crew), "")
