"""Every structure's standing, judged again only where its own records have changed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from typing import cast

from fieldkit.maintenance.records import Incident, Structure
from fieldkit.maintenance.standing import Standing, assess, list_turning_days
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.members.records import Member
from fieldkit.project.cache import Dated, ResultCache
from fieldkit.project.job import Job
from fieldkit.review.structure_queries import days_that_end_queries
from fieldkit.review.structure_replay import standing_structure_items
from fieldkit.rules.open_item import QUERIES
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import name_key, natural_order
from fieldkit.schema.record import R, Source
from fieldkit.schema.source import DatedSource, Overlay
from fieldkit.units.dates import today


def assess_structure(job: Job, file: StructureFile) -> Standing:
    """Return how one structure stands, with its open items."""
    return _assess(file, being_built=bool(job.members_of(file.name)))


def _assess(file: StructureFile, being_built: bool) -> Standing:
    return assess(file, standing_structure_items(file, being_built), being_built)


class _WithOwnIncidents(Overlay):
    """A source with only one structure's incidents, so that a flood elsewhere changes nothing."""

    def __init__(self, base: Source, incidents: Sequence[Incident]) -> None:
        super().__init__(base)
        self._incidents = incidents

    def load(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        return cast(Sequence[R], self._incidents) if cls is Incident else super().load(cls, scope)


class StockSurvey:
    """Goes through a project's structures, or those named, in the order of their names."""

    def __init__(
        self,
        job: Job,
        cache: ResultCache | None,
        as_of: date | None = None,
        rules: Rules | None = None,
        names: Sequence[str] | None = None,
    ) -> None:
        self._job = job
        self._cache = cache
        self._as_of = as_of
        self._rules = rules
        self._names = (
            sorted(job.store.scopes(Structure), key=natural_order) if names is None else names
        )
        self._with_members = {name_key(member.structure) for member in job.store.load(Member)}
        self._incidents: dict[str, list[Incident]] = defaultdict(list)
        for incident in job.store.load(Incident):
            for key in set(map(name_key, incident.structures)):
                self._incidents[key].append(incident)

    def __len__(self) -> int:
        return len(self._names)

    def __iter__(self) -> Iterator[Standing]:
        view = "structures" + (" as of" if self._as_of else "")
        for key in map(name_key, self._names):
            if self._cache:
                given = key in self._with_members, [one.id for one in self._incidents.get(key, ())]
                standing = self._cache.result(view, key, partial(self._judge, key), given=given)
            else:
                standing = self._judge(key, self._job.store).value
            if standing:
                yield standing

    def _judge(self, key: str, source: Source) -> Dated:
        """Return a structure's standing, or None as the value if it was voided."""
        if not source.load(Structure, key):
            return Dated(None)
        source = _WithOwnIncidents(source, self._incidents.get(key, ()))
        if self._as_of:
            source = DatedSource(source, self._as_of.isoformat())
        day = self._as_of or (self._cache.day if self._cache else today())
        file = self._job.structure(key, day, source, self._rules)
        standing = _assess(file, being_built=key in self._with_members)
        days = list_turning_days(file, standing)
        if any(item.remedy == QUERIES for item in standing.items):
            days += days_that_end_queries(file)
        return Dated(standing, days)
