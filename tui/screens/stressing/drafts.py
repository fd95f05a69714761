"""Half-typed pulls, kept outside the project until they are saved."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from fieldkit.schema.names import name_key
from tui.memory import Memory

if TYPE_CHECKING:
    from fieldkit.project.entering.sitting import Sitting

_BEGAN, _LATEST = "began", "half typed"


class Drafts:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory

    @staticmethod
    def _key(sitting: "Sitting") -> str:
        place = (sitting.file.name, sitting.task.tendon, sitting.task.describe())
        return name_key("|".join(("draft", *place, sitting.crew.method)))

    def of(self, sitting: "Sitting") -> tuple[dict[str, str], str]:
        """Its text, and when it was begun."""
        draft = self._memory.texts(self._key(sitting))
        began = draft.pop(_BEGAN, "")
        return draft, began

    def keep(self, sitting: "Sitting", typed: Mapping[str, str]) -> bool:
        """False if there is no reading to keep."""
        key, here = self._key(sitting), {"member": sitting.file.name, "tendon": sitting.task.tendon}
        if any(text and "." in name for name, text in typed.items()):
            self._memory.keep(key, {**typed, _BEGAN: self.of(sitting)[1] or sitting.when})
            self._memory.keep(_LATEST, here)
            return True
        self._memory.keep(key, "")
        if self.latest == here:
            self._memory.keep(_LATEST, "")
        return False

    @property
    def latest(self) -> dict[str, str]:
        """The member and tendon of the pull that was last left half typed."""
        return self._memory.texts(_LATEST)
