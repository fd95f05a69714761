"""Looks again at unknown columns: one may give a field that is missing, or be one of several."""

import re

from fieldkit.sheets.columns.facts import facts_in_row
from fieldkit.sheets.columns.headers import Match, importable_fields
from fieldkit.sheets.columns.vocabulary import WORDS, split_phrases, vocabulary_of, words_of
from fieldkit.sheets.columns.wording import (
    AGE,
    NUMBERED_INSTRUMENT,
    NotRead,
    Qualifier,
    interpret_header,
)
from fieldkit.sheets.files.grid import cell_at, column_letter
from fieldkit.sheets.layout import SheetLayout

_RISING = re.compile(rf"\(?\b(?:{WORDS['rising_run']})\b\)?", re.IGNORECASE)


def match_spare_readings(layout: SheetLayout) -> None:
    """Read results at several ages, or a certificate's rising run, if no column gives them."""
    kind = layout.cls.kind.name
    for at, header in _unknown_headers(layout).items() if kind == "strength" else ():
        if words_of(header) in split_phrases(WORDS["casting_date"]):
            layout.not_read[at] = "the casting date"
    if kind == "strength" and not (layout.gives("strength") or layout.gives("load")):
        aged = {}
        for at, header in _unknown_headers(layout).items():
            if (age := AGE.search(header)) and (match := _find_reading(layout, header, AGE)):
                aged[at] = match._replace(step=f"{age[1]} days {match.step}".strip())
        ages = {match.step.split()[0] for match in aged.values()}
        if len(ages) > 1 and len({match.key for match in aged.values()}) == len(aged):
            layout.columns |= aged
        else:
            _match_bare_specimens(layout)
    elif kind == "jacks" and not any(map(layout.gives, ("ram_area", "slope", "gauge_slope"))):
        for at, header in _unknown_headers(layout).items():
            match = _find_reading(layout, header, _RISING) if _RISING.search(header) else None
            if match and not match.step and not layout.gives(match.field.name):
                layout.columns[at] = match
                layout.notes.append("Read the rising run alone, since a pull's gauge rises.")


def _match_bare_specimens(layout: SheetLayout) -> None:
    """Read `Cube 1` with no unit as a strength, or as a load if that is what their mean is of."""
    specs = importable_fields(layout.cls)
    others = (interpret_header(layout.cls, layout.headers[at]) for at in layout.not_read)
    of_load = any(isinstance(one, NotRead) and one.about is specs["load"] for one in others)
    spec, above = (
        specs["load" if of_load else "strength"],
        layout.grid.rows[: layout.header_row - 1],
    )
    # A word above them that is not understood, such as "Weight", may say what they are.
    upper = above[-1] if above and not any(facts_in_row(layout.cls, above[-1], 0)) else []
    for at, header in _unknown_headers(layout).items():
        said = interpret_header(layout.cls, header)
        if isinstance(said, Qualifier) and said.step and not said.unit:
            match = Match(spec, rank=2, step=said.step, is_declared=False)
            if (at and cell_at(upper, at) != "") or match in layout.columns.values():
                cause = (
                    "does not say what it measures. Match or ignore it, as with --column "
                    f'"column {column_letter(at)}={spec.label}, specimen {said.step}"'
                )
                layout.refuse("", cause, header=header)
            layout.columns[at] = match


def match_spare_efficiency(layout: SheetLayout) -> None:
    """Read `Jack efficiency` even in a tidy table, since without it every force is too high."""
    for at, header in _unknown_headers(layout).items():
        match = interpret_header(layout.cls, header)
        is_needed = not (layout.gives("efficiency") or layout.gives("force"))
        if isinstance(match, Match) and match.key == "efficiency" and is_needed:
            layout.columns[at] = match


def match_spare_member(layout: SheetLayout) -> None:
    """Take a column such as `Location` for the member, if one is needed and nothing gives it."""
    phrases = set(split_phrases(WORDS["member_if_missing"]))
    found = [at for at, header in _unknown_headers(layout).items() if words_of(header) in phrases]
    for spec in layout.missing:
        if spec.name == "member" and len(found) == 1 and not vocabulary_of(layout.cls).planned:
            layout.columns[found[0]] = Match(spec, rank=2, is_declared=False)


def refuse_unsafe_columns(layout: SheetLayout) -> None:
    """Refuse several jacks, gauges or ages that would be read as one."""
    vocabulary = vocabulary_of(layout.cls)
    lacking = [name for name in vocabulary.measures if not layout.gives(name)]
    needed = lacking[0] if lacking and not layout.is_tidy else ""
    for at, header in _unknown_headers(layout).items():
        if vocabulary.across == "run" and needed and (found := NUMBERED_INSTRUMENT.search(header)):
            cause = (
                f"is for one of several {found[1].lower()}s. Import each in turn, as with "
                f'--column "column {column_letter(at)}={needed}" --set "jack=…"'
            )
            layout.refuse("", cause, header=header)
    if any("day" in match.step for match in layout.columns.values()):
        is_bare = any(fact.match.key == "date" and fact.match.is_vague for fact in layout.facts)
        for name in ("age", "date"):
            if layout.gives(name) and not (name == "date" and is_bare):
                cause = "cannot hold for results at several ages. Import one age with --column"
                layout.refuse(name, cause, header=layout.header_of(name) or name)


def _unknown_headers(layout: SheetLayout) -> dict[int, str]:
    known = {*layout.columns, *layout.not_read}
    return {at: text[:120] for at, text in enumerate(layout.headers) if text and at not in known}


def _find_reading(layout: SheetLayout, header: str, said: re.Pattern[str]) -> Match | None:
    """Return the measured field that a header names once `said` is taken out of it."""
    rest = " ".join(said.sub(" ", header).replace("( )", " ").split())
    measures = vocabulary_of(layout.cls).measures
    chief = importable_fields(layout.cls)[measures[0]].label
    for text in (rest, f"{chief} {rest}".strip()):
        match = interpret_header(layout.cls, text)
        if isinstance(match, Match) and match.field.name in measures:
            return match._replace(is_declared=False)
    return None
