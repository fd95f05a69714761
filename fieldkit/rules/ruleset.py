"""All that a judgement depends on besides the records: code, overrides, settings and units."""

from collections.abc import Iterable

from fieldkit.rules import tables
from fieldkit.rules.check import FAIL, PASS, PROJECT_SETTING, Check, Verdict, exceeds
from fieldkit.rules.settings import Override, Setting, Settings, changes_the_rules
from fieldkit.rules.tables import Limit
from fieldkit.schema.parsing import Habits
from fieldkit.schema.record import Record
from fieldkit.schema.source import Source
from fieldkit.units.dimensions import Dimension
from fieldkit.units.display import Display
from fieldkit.units.numbers import MARK_NAMES, UNSAID


class Rules:
    def __init__(
        self,
        settings: Settings | None = None,
        overrides: Iterable[Override] = (),
        disputed: Record | None = None,
    ) -> None:
        self.settings = settings or Settings()
        self.name = self.settings.rules
        self.title = str(tables.rule_table(self.name)["title"])
        self.show = Display(self.settings.units)
        self.disputed = disputed  # A setting or override with a rival version, if there is one.
        self._overrides = {
            override.limit_name: Limit(override.value, f"project specification: {override.reason}")
            for override in overrides
        }

    @classmethod
    def of(cls, source: Source, units: str | None = None) -> "Rules":
        stored, overrides = source.load(Setting), source.load(Override)
        values = {item.setting: item.decoded for item in stored}
        deciding = filter(changes_the_rules, (*stored, *overrides))
        disputed = next((item for item in deciding if item.disputed), None)
        return cls(Settings.of(values | ({"units": units} if units else {})), overrides, disputed)

    @property
    def habits(self) -> Habits:
        mark = MARK_NAMES.get(self.settings.decimal_mark, UNSAID)
        return Habits(self.settings.units, mark, self.settings.date_order)

    def optional(self, name: str) -> Limit | None:
        """A limit that some rule sets do not have."""
        return self._overrides.get(name) or tables.code_limit(self.name, name)

    def limit(self, name: str) -> Limit:
        limit = self.optional(name)
        if limit is None:
            raise LookupError(f"{self.name} has no limit {name}")
        return limit

    def setting(self, name: str) -> Limit | None:
        """A project setting as a limit, or None when it is blank."""
        value = getattr(self.settings, name)
        return None if value is None else Limit(value, PROJECT_SETTING)

    def clause(self, name: str) -> str:
        return tables.code_clauses(self.name)[name]

    def method(self, name: str) -> str:
        """A top-level entry of the rule set, or empty."""
        fallback = tables.rule_table(tables.DEFAULT_RULES).get(name, "")
        return str(tables.rule_table(self.name).get(name, fallback))

    def optional_clause(self, name: str) -> str:
        """The clause of a requirement that only some rule sets make."""
        return tables.code_clauses(self.name).get(name, "")

    def at_most(
        self,
        id: str,
        what: str,
        value: float,
        limit: Limit,
        dimension: Dimension,
        advice: str,
        beyond: Verdict = FAIL,
    ) -> Check:
        over = exceeds(value, limit.value)
        side = "over the limit of" if over else "within the limit of"
        return self._compared(
            id, what, side, value, limit, dimension, advice, beyond if over else PASS
        )

    def at_least(
        self,
        id: str,
        what: str,
        value: float,
        limit: Limit,
        dimension: Dimension,
        advice: str,
        beyond: Verdict = FAIL,
    ) -> Check:
        under = exceeds(limit.value, value)
        side = "under the required" if under else "at least the required"
        return self._compared(
            id, what, side, value, limit, dimension, advice, beyond if under else PASS
        )

    def _compared(
        self,
        id: str,
        what: str,
        side: str,
        value: float,
        limit: Limit,
        dimension: Dimension,
        advice: str,
        verdict: Verdict,
    ) -> Check:
        shown = self.show.beside(value, limit.value, dimension)
        message = f"{what} {shown} is {side} {self.show.limit(limit.value, value, dimension)}"
        message += f": {advice}." if verdict else "."
        return Check(id, verdict, message, limit.clause, value, limit.value, dimension)
