"""The thresholds that a structure had passed before they were moved."""

from collections.abc import Iterator
from functools import partial

from fieldkit.maintenance.due import structure_items
from fieldkit.maintenance.records import Finding, MonitorReading
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.review.contexts import StructureContext
from fieldkit.review.criteria import structure_scopes
from fieldkit.review.criteria_history import CriteriaHistory, oldest_first
from fieldkit.review.structure_queries import structure_query_items
from fieldkit.rules.open_item import OpenItem
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Record
from fieldkit.schema.source import FilteredSource, RewoundSource


def standing_structure_items(file: StructureFile, being_built: bool) -> list[OpenItem]:
    """Return a structure's open items, with each threshold that was passed before it was moved."""
    items = list(structure_items(file, being_built))
    listed = {_threshold_of(item) for item in items}
    for past in _past_structures(file):
        for item in structure_items(past, being_built):
            if (passed := _threshold_of(item)) and passed not in listed:
                listed.add(passed)
                message = f"{item.message} The threshold has been changed since."
                items.append(item._replace(message=message))
    return [*items, *structure_query_items(file)]


def _threshold_of(item: OpenItem) -> str:
    return name_key(item.prefill["defects"]) if item.id == "threshold_passed" else ""


def _past_structures(file: StructureFile) -> Iterator[StructureFile]:
    """Yield the structure under each earlier set of thresholds, with the evidence of that time."""
    source = file.source
    measured = (Finding, MonitorReading)
    roots = {record.root for cls in measured for record in source.load(cls, file.name)}
    if not roots:
        return
    gone = {finding.root for finding in source.load(Finding, file.name) if finding.gone}
    contexts = source.load(StructureContext, file.name)
    history = CriteriaHistory(source, contexts, structure_scopes(file.name), roots)
    states = history.past_states((), {version.id for version in history.later_versions()})
    for state in oldest_first(states):
        later = roots - states[state].existing - gone
        then = FilteredSource(RewoundSource(source, *state), partial(_is_not_among, later))
        yield StructureFile(file.name, then, file.rules, file.as_of)


def _is_not_among(roots: set[str], record: Record) -> bool:
    return record.root not in roots
