"""The queries on a structure's records. They are open items, since it has no flags."""

from datetime import date

from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.review.open_items import as_query_item
from fieldkit.review.query import Query
from fieldkit.review.query_flags import group_like_queries
from fieldkit.review.query_rules import find_queries
from fieldkit.review.registry import REGISTERED
from fieldkit.rules.open_item import QUERIES, URGENCY, OpenItem
from fieldkit.units.dates import CLOCK_SLACK, day_of

_KINDS = [cls for cls in REGISTERED if cls.kind.scope == "structure"]


def find_structure_queries(file: StructureFile) -> list[Query]:
    source = file.source
    of_kinds = (find_queries(source.load(cls, file.name), source, file.rules) for cls in _KINDS)
    found = (query for queries in of_kinds for query in queries)
    # Seen from a later day, a record is no longer in the future.
    return [one for one in found if not one.is_misdated or _day_of(one) > file.as_of]


def _day_of(query: Query) -> date:
    return day_of(getattr(query.record, "date", ""))


def structure_query_items(file: StructureFile) -> list[OpenItem]:
    """Return an item for each query. Like ones share an item."""
    items = []
    for first, *others in group_like_queries(find_structure_queries(file)):
        message = first.sentence(others=len(others))
        item = OpenItem("query_flag", URGENCY[first.verdict], file.name, message, QUERIES)
        items.append(as_query_item(item._replace(structure=file.name), first))
    return items


def days_that_end_queries(file: StructureFile) -> list[date]:
    """Return the days after which a record is no longer dated in the future."""
    misdated = (query for query in find_structure_queries(file) if query.is_misdated)
    return sorted({_day_of(query) - 2 * CLOCK_SLACK for query in misdated})
