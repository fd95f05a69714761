"""Picks structures from a stock by typed words, such as `N1 culvert` or `zone:Dhaka`."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache

from fieldkit.errors import refuse
from fieldkit.maintenance.standing import Standing, end_of_next_month
from fieldkit.pages.stock import list_particulars, read_stock
from fieldkit.project.job import Job
from fieldkit.schema.names import name_key, natural_order
from fieldkit.units.dates import today

DUE_SOON = "due:soon"
_key = lru_cache(maxsize=2**16)(name_key)  # A register repeats more values than that one keeps.


def filter_for_item(item_id: str) -> str:
    """Return the filter for the structures that have one kind of open item."""
    return f"open:{item_id}"


def list_matching(job: Job, typed: str) -> list[str]:
    """Return the names of the structures that a filter picks, or raise InputError if none."""
    stock = StockFilter(today(), read_stock(job))
    names = [stock.standings[at].name for at in stock.select(typed)]
    if not names:
        raise refuse("matching", f'no structure matches "{typed}"')
    return sorted(names, key=natural_order)


class StockFilter:
    """Structures, indexed by their words and by each `label:value`."""

    def __init__(self, day: date, standings: Iterable[Standing] = ()) -> None:
        self._day = day
        self.standings: list[Standing] = []
        self._words: list[str] = []
        self._places: dict[str, dict[str, list[int]]] = {}  # By label, then by value.
        for standing in standings:
            self.add(standing)

    def add(self, standing: Standing) -> None:
        """Index a structure by each of its particulars, and by all its words, for filtering."""
        particulars = list_particulars(standing)
        terms = [*particulars.items(), ("severity", standing.worst_severity)]
        terms += (("open", item.id) for item in standing.items)
        if standing.due_by(end_of_next_month(self._day)):
            terms.append(("due", "soon"))
        for label, value in terms:
            by_value = self._places.setdefault(_key(label).replace(" ", ""), {})
            by_value.setdefault(_key(value), []).append(len(self.standings))
        words = (
            standing.structure.full_name,
            standing.explain_rank(self._day),
            *(defect.description for defect in standing.defects),
            *particulars.values(),
        )
        self._words.append(" ".join(map(_key, words)))
        self.standings.append(standing)

    def select(self, typed: str) -> Sequence[int]:
        """Return the places of the structures that match every word, in the order added.

        A road's name means that road alone, so N1 leaves out N102. A comma ends a name of several
        words.
        """
        places: Sequence[int] = range(len(self.standings))
        for phrase in name_key(typed).replace(": ", ":").split(","):
            for term in [phrase.strip()] if self._find_exactly(phrase.strip()) else phrase.split():
                labelled = self._find_exactly(term) or self._find_by_start(term)
                if labelled is None:
                    places = [at for at in places if term in self._words[at]]
                else:
                    places = [at for at in places if at in labelled]
        return places

    def _find_exactly(self, term: str) -> set[int]:
        label, _, value = term.partition(":") if ":" in term else ("road", "", term)
        return set(self._places.get(label, {}).get(value, ()) if value else ())

    def _find_by_start(self, term: str) -> set[int] | None:
        """Return the places whose value under a label begins as typed, or None with no label."""
        label, colon, start = term.partition(":")
        if not colon or label not in self._places:
            return None
        by_value = self._places[label]
        return {at for value in by_value if value.startswith(start) for at in by_value[value]}
