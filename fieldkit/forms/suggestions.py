"""The values that a field is likely to take, and what the start of one stands for."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fieldkit.errors import UnreadableValue
from fieldkit.maintenance.records import MonitoredSeries, MonitorReading
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.project.structure_names import offer_structure_names
from fieldkit.schema.names import name_key, natural_order
from fieldkit.schema.parsing import ParseOptions, format_value, parse_value
from fieldkit.schema.record import Field


class Suggestions(NamedTuple):
    """The values to offer for one field."""

    spec: Field
    values: Sequence[str] = ()
    by_arrows: bool = True  # The left and right arrows step through them.

    def _split(self, text: str) -> tuple[str, str]:
        """Return the finished part of a list of names, and the key of the name being typed."""
        head, comma, last = text.rpartition(",") if self.spec.type == "names" else ("", "", text)
        return f"{head}, " if comma else "", name_key(last)

    def matching(self, text: str) -> list[str]:
        """Return the values that equal the text, then those that start with it or contain it."""
        head, wanted = self._split(text)
        found = (
            value
            for value in self.values
            if wanted in name_key(value)
            or any(name_key(other).startswith(wanted) for other in self.spec.choices.get(value, ()))
        )
        ranked = sorted(
            found, key=lambda v: (name_key(v) != wanted, not name_key(v).startswith(wanted))
        )
        return [head + value for value in ranked]

    def _choices_meant(self, text: str) -> list[str]:
        """Return the choices that the text may stand for."""
        wanted = name_key(text)
        listed = _as_listed(self.spec, text)
        found = self.matching(text) if wanted else []
        begun = [one for one in found if name_key(one).startswith(wanted)]
        # A small "b" is as likely the start of "both" as it is end B.
        is_initial = len(wanted) == 1 and listed != text.strip() and name_key(listed) == wanted
        if listed in self.values and not is_initial:
            return [listed]
        shortest = min(begun, key=len, default="")
        if begun and len(wanted) > 1 and all(one.startswith(shortest) for one in begun):
            return [shortest]  # "cyl" is a cylinder, of no particular size.
        return begun or ([] if self.spec.other else found)

    def ambiguity(self, text: str) -> str:
        """Return what to say of text that could be several choices, or "" if it is not."""
        meant = self._choices_meant(text) if self.spec.choices else []
        if len(meant) < 2:
            return ""
        return f"could be {', '.join(meant[:-1][:5])} or {meant[-1]}. Type more, or press F3"

    def complete(self, text: str) -> str:
        """Return the one choice or known name that the text stands for, or "" if not just one."""
        spec = self.spec
        wanted = self._split(text)[1]
        if spec.choices:
            meant = self._choices_meant(text)
        elif wanted and spec.refers and not (spec.creates or spec.may_be_unknown):
            meant = [one for one in self.matching(text) if self._split(one)[1].startswith(wanted)]
        else:
            meant = []
        return meant[0] if len(meant) == 1 else ""

    def next_suggestion(self, text: str, forward: bool) -> str:
        """Return the value after or before the text, if the text is blank or is a value."""
        values = list(self.values)
        if not (values and self.by_arrows) or (text and text not in values):
            return ""
        at = values.index(text) if text else -1 if forward else 0
        return values[(at + (1 if forward else -1)) % len(values)]


def _as_listed(spec: Field, text: str) -> str:
    try:
        value = parse_value(spec, text, ParseOptions())
    except UnreadableValue:
        return ""
    return format_value(spec, value, ParseOptions()) if spec.type == "flag" else str(value)


def suggest_values(spec: Field, job: Job | None, typed: Mapping[str, str]) -> Suggestions:
    if spec.choices or not job:
        return Suggestions(spec, [choice for choice in spec.choices if choice != "other"])
    return Suggestions(spec, _names(spec, job, typed))


def _names(spec: Field, job: Job, typed: Mapping[str, str]) -> list[str]:
    """Return the names on record that a field could take, given the rest of the form."""
    member = typed.get("member", "")
    structure = typed.get("structure", "")
    if spec.refers == "tendons":
        member = typed.get(spec.within, "")
        return [one.tendon for one in job.review(member).file.tendons] if member else []
    if spec.refers == "structures":
        return offer_structure_names(job.store, typed.get(spec.name, ""))
    if spec.refers == "groups":
        return [one.group for one in job.review(member).file.groups] if member else []
    if spec.refers:
        cls = KINDS[spec.refers]
        names = {getattr(one, cls.kind.name_field) for one in job.store.load(cls)}
    elif structure and spec.name in ("defect", "defects"):
        names = {defect.name for defect in job.structure(structure).defects}
    elif structure and spec.name == "series":
        names = {one.series for one in job.store.load(MonitoredSeries, structure)}
        names |= {one.series for one in job.store.load(MonitorReading, structure)}
    elif structure and spec.name == "inspected":
        return list(dict.fromkeys(one.day for one in job.structure(structure).inspections[::-1]))
    else:
        return []
    return sorted(names, key=natural_order)
