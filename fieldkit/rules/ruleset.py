"""All that a judgement depends on besides the records: code, overrides, settings and units."""

import copy
from collections.abc import Iterable
from functools import lru_cache
from math import inf, isclose
from typing import Any, cast

from fieldkit.rules import tables
from fieldkit.rules.check import FAIL, PASS, PROJECT_SETTING, Check, Verdict, exceeds
from fieldkit.rules.settings import Override, Setting, Settings, changes_the_rules
from fieldkit.rules.specification import SpecifiedRule
from fieldkit.rules.tables import Limit
from fieldkit.schema.parsing import ParseOptions
from fieldkit.schema.record import Record, Source
from fieldkit.units.dimensions import Dimension
from fieldkit.units.display import Display
from fieldkit.units.numbers import MARK_NAMES, UNSAID


class _WatchedSettings:
    """Settings that note the name of each one that is read."""

    def __init__(self, settings: Settings, names_read: set[str]) -> None:
        self._settings = settings
        self._names_read = names_read

    def __getattr__(self, name: str) -> Any:
        self._names_read.add(name)
        value = getattr(self._settings, name)
        setattr(self, name, value)
        return value


class Rules:
    """The limits and settings that apply to a project."""

    def __init__(
        self,
        settings: Settings | None = None,
        overrides: Iterable[Override] = (),
        disputed: Record | None = None,
        specification: Iterable[SpecifiedRule] = (),
        length: float = 0.0,
    ) -> None:
        """Combine a rule set with the project's settings, overrides and specification.

        With a tendon's `length` in m, the specification's rules for that length apply too.
        """
        self.own_settings = settings or Settings()  # Without the specification's values.
        self.overrides = tuple(overrides)
        self.specification = tuple(specification)
        self.disputed = disputed  # A rule with a rival version, if there is one.
        self._lengths = sorted({one.up_to_length for one in self.specification if one.up_to_length})
        self._by_length: dict[float, Rules] = {}
        self.names_read: set[str] = set()  # Complete only in a `watched` copy.
        covering = (
            one
            for one in self.specification
            if not one.up_to_length or (length and not exceeds(length, one.up_to_length))
            if not one.at_age
        )
        longest_first = sorted(covering, key=lambda one: -(one.up_to_length or inf))
        self.specified = {one.name: one for one in longest_first}
        values = {name: one.decoded for name, one in self.specified.items()}
        self.settings = self._settings = self.own_settings.changed(
            **{name: value for name, value in values.items() if name in Settings.fields}
        )
        self.name = self.settings.rules
        self.title = str(tables.rule_table(self.name)["title"])
        self.show = Display(self.settings.units)
        self._overrides = {
            override.limit_name: Limit(override.value, f"project specification: {override.reason}")
            for override in self.overrides
        } | {
            name: Limit(value, self.specified[name].citation)
            for name, value in values.items()
            if name not in Settings.fields
        }

    @classmethod
    def of(cls, source: Source, units: str | None = None) -> "Rules":
        """Return the rules that a project's records give. `units` replaces the project's own."""
        stored = source.load(Setting)
        overrides = source.load(Override)
        specification = source.load(SpecifiedRule)
        values = {item.setting: item.decoded for item in stored}
        deciding = filter(changes_the_rules, (*stored, *overrides, *specification))
        rivals = (item for item in deciding if item.disputed)
        disputed = min(rivals, key=lambda item: item.subject, default=None)  # As on any laptop.
        settings = Settings.of(values | ({"units": units} if units else {}))
        return cls(settings, overrides, disputed, specification)

    def watched(self, names_read: set[str] | None = None) -> "Rules":
        """Return a copy that notes each limit and setting that is read from it, in `names_read`."""
        watched = copy.copy(self)
        watched.names_read = {"rules"} if names_read is None else names_read
        watched.settings = cast(Settings, _WatchedSettings(self._settings, watched.names_read))
        watched._by_length = {}
        return watched

    def for_length(self, length: float) -> "Rules":
        """Return the rules for a tendon of that length in m. Zero stands for an unknown length."""
        if not self._lengths:
            return self
        band = next((most for most in self._lengths if length and not exceeds(length, most)), None)
        if band is None:
            return self
        if band not in self._by_length:
            given = self.own_settings, self.overrides, self.disputed, self.specification
            self._by_length[band] = Rules(*given, band).watched(self.names_read)
            self._by_length[band]._lengths = []
        return self._by_length[band]

    @property
    def parse_options(self) -> ParseOptions:
        settings = self._settings
        mark = MARK_NAMES.get(settings.decimal_mark, UNSAID)
        return ParseOptions(settings.units, mark, settings.date_order, settings.bag_weight)

    def optional_limit(self, name: str) -> Limit | None:
        """Return a limit, or None if this rule set does not have it."""
        self.names_read.add(name)
        return self._overrides.get(name) or tables.code_limit(self.name, name)

    def limit(self, name: str) -> Limit:
        limit = self.optional_limit(name)
        if limit is None:
            raise LookupError(f"{self.name} has no limit {name}")
        return limit

    def setting(self, name: str) -> Limit | None:
        """Return a project setting as a limit, or None when it is blank."""
        value = getattr(self.settings, name)
        return None if value is None else Limit(value, self.source_of(name))

    def cube_strengths_by_age(self) -> dict[float, Limit]:
        """Return the specification's grout cube strengths that have an age of their own."""
        self.names_read.add("grout_cube_strength")
        aged = (one for one in self.specification if one.at_age)
        return {one.at_age or 0.0: Limit(one.decoded, one.citation) for one in aged}

    def source_of(self, name: str) -> str:
        """Return the clause to cite for a setting: the specification's, where that sets it."""
        specified = self.specified.get(name)
        return specified.citation if specified else PROJECT_SETTING

    def value_of(self, name: str) -> Any:
        """Return the present value of any limit or setting, or None if it is off."""
        if name in Settings.fields:
            return getattr(self.settings, name)
        return limit.value if (limit := self.optional_limit(name)) else None

    def already_has(self, rule: SpecifiedRule) -> bool:
        """Tell whether a rule gives the present value, to the figures that a template prints."""
        present = self.value_of(rule.name)
        given = rule.decoded
        if isinstance(given, float) and present is not None:
            return isclose(given, present, rel_tol=1e-6, abs_tol=1e-9)
        return bool(given == present)

    def clause(self, name: str) -> str:
        return tables.code_clauses(self.name)[name]

    def method(self, name: str) -> str:
        """Return a top-level entry of the rule set, or ""."""
        fallback = tables.rule_table(tables.DEFAULT_RULES).get(name, "")
        return str(tables.rule_table(self.name).get(name, fallback))

    def optional_clause(self, name: str) -> str:
        """Return the clause of a requirement that only some rule sets make."""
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
        """Return a check that a value is not over a limit. If it is, the verdict is `beyond`."""
        over = exceeds(value, limit.value)
        side = "over the limit of" if over else "within the limit of"
        return _compare(
            self.show, id, what, side, value, limit, dimension, advice, beyond if over else PASS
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
        """Return a check that a value is not under a limit. If it is, the verdict is `beyond`."""
        under = exceeds(limit.value, value)
        side = "under the required" if under else "at least the required"
        return _compare(
            self.show, id, what, side, value, limit, dimension, advice, beyond if under else PASS
        )


@lru_cache(maxsize=1024, typed=True)  # Like tendons and like batches give the same figures.
def _compare(
    show: Display,
    id: str,
    what: str,
    side: str,
    value: float,
    limit: Limit,
    dimension: Dimension,
    advice: str,
    verdict: Verdict,
) -> Check:
    """Return a check whose message sets a value beside its limit, with advice if it is bad."""
    shown = show.format_against(value, limit.value, dimension)
    message = f"{what} {shown} is {side} {show.limit(limit.value, value, dimension)}"
    message += f": {advice}." if verdict else "."
    return Check(id, verdict, message, limit.clause, value, limit.value, dimension)
