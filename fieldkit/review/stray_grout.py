"""Queries on the cubes and batches that no duct is judged by. They belong to no member."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from fieldkit.grouting.amounts import ducts_of_day
from fieldkit.grouting.cubes import is_cube_of
from fieldkit.grouting.records import Batch, Cube, Grouting
from fieldkit.review.group_queries import is_misspelt
from fieldkit.review.open_items import as_query_item
from fieldkit.review.query import Query
from fieldkit.review.query_flags import group_like_queries
from fieldkit.review.query_rules import find_queries
from fieldkit.rules.open_item import QUERIES, URGENCY, OpenItem
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import same_name
from fieldkit.schema.record import Source


def stray_grout_items(source: Source, rules: Rules) -> list[OpenItem]:
    """Return an open item for each query. Like ones share an item."""
    items = []
    for first, *others in group_like_queries(_find_strays(source, rules)):
        message = first.sentence(others=len(others))
        subject = f"Grout of {first.record.scope()}"
        item = OpenItem("query_flag", URGENCY[first.verdict], subject, message, QUERIES)
        item = item._replace(member=getattr(first.record, "member", ""))
        items.append(as_query_item(item, first))
    return items


def _find_strays(source: Source, rules: Rules) -> Iterator[Query]:
    """Yield the queries on each day's cubes and batches, given that day's ducts."""
    by_day: dict[str, list[Batch | Cube]] = defaultdict(list)
    records: list[Batch | Cube] = [*source.load(Batch), *source.load(Cube)]
    for record in records:
        by_day[record.scope()].append(record)
    for day, of_day in by_day.items():
        ducts = ducts_of_day(day, source)
        for record in of_day:
            if isinstance(record, Cube):
                yield from _cube_queries(record, ducts)
            elif not any(same_name(duct.batch, record.batch) for duct in ducts):
                yield from _unused_batch_queries(record, ducts, source, rules)


def _cube_queries(cube: Cube, ducts: Sequence[Grouting]) -> Iterator[Query]:
    if not any(is_cube_of(cube, duct) for duct in ducts):
        doubt = f"is from the grout of {cube.scope()}, and matches no duct of that day"
        advice = "correct its day, member or batch, or log the duct"
        yield Query(cube, "stray", doubt, advice, remedy=Grouting.kind.name)


def _unused_batch_queries(
    batch: Batch, ducts: Sequence[Grouting], source: Source, rules: Rules
) -> Iterator[Query]:
    """Doubt an unused batch only if it may have been pumped. To throw one away is good work."""
    yield from (query for query in find_queries([batch], source, rules) if query.is_misdated)
    for duct in ducts:
        if not duct.batch or is_misspelt(batch.batch, duct.batch):
            doubt = f"filled no duct, but may be the batch of {duct.member} {duct.tendon}"
            advice = "name it on its ducts, or void it"
            yield Query(batch, "stray", doubt, advice)
            return
