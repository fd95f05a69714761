"""The contexts that a format 1 file is given when it is upgraded."""

from collections.abc import Iterator
from typing import Protocol

from fieldkit.grouting.records import Grouting
from fieldkit.maintenance.records import Finding, MonitorReading, Structure
from fieldkit.members.records import Member, Temperature
from fieldkit.review import criteria
from fieldkit.review.contexts import (
    Context,
    CriteriaList,
    MemberContext,
    StructureContext,
    make_context,
)
from fieldkit.review.records import Finishing, FrictionTest, LiftOff, Release
from fieldkit.schema.record import Record, Source
from fieldkit.schema.source import Scope
from fieldkit.strength.records import Specimen
from fieldkit.stressing.events import Event
from fieldkit.stressing.pulls import Reading

_OF_MEMBERS = (Reading, Specimen, Temperature, Event, LiftOff, FrictionTest, Grouting)


class ScopedSource(Source, Protocol):
    def scopes(self, cls: type[Record]) -> list[str]: ...


def contexts_of_format_1(source: ScopedSource) -> list[Record]:
    """Return a context for each member and structure, with its evidence and today's criteria."""
    shared = CriteriaList.listing(criteria.version_ids(source, criteria.shared_scopes()))

    def rows_for(
        cls: type[Context], name: str, scopes: list[Scope], *kinds: type[Record]
    ) -> Iterator[Record]:
        yield (own := CriteriaList.listing(criteria.version_ids(source, scopes)))
        roots = tuple(sorted({one.root for kind in kinds for one in source.versions(kind, name)}))
        digest = shared.digest if cls is MemberContext else ""
        yield make_context(cls, name, own.digest, digest, evidence=roots, upgraded=True)

    rows: list[Record] = [shared, *rows_for(MemberContext, "", [])]
    for name in source.scopes(Member):
        scopes = criteria.member_scopes(source, name)
        rows += rows_for(MemberContext, name, scopes, *_OF_MEMBERS, Finishing, Release)
    for name in source.scopes(Structure):
        scopes = criteria.structure_scopes(name)
        rows += rows_for(StructureContext, name, scopes, Finding, MonitorReading)
    return rows
