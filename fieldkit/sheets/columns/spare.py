"""Looks again at unknown columns: one may give a field that is missing, or be one of several."""

import re

from fieldkit.sheets.columns import wording
from fieldkit.sheets.columns.facts import facts_in_row
from fieldkit.sheets.columns.headers import BY_SYNONYM, Match, column_option, importable_fields
from fieldkit.sheets.columns.vocabulary import WORDS, split_phrases, words_of
from fieldkit.sheets.columns.wording import AGE, NotRead, Qualifier, interpret_header
from fieldkit.sheets.files.grid import cell_at
from fieldkit.sheets.layout import AS_CHOSEN, CASTING, SET, SheetLayout

_RISING = re.compile(rf"\(?\b(?:{WORDS['rising_run']})\b\)?", re.IGNORECASE)


def has_phrase(header: str, key: str) -> bool:
    """Return whether a header is one of the phrases under a key of data/headers.toml."""
    return words_of(header[:100].partition("(")[0]) in split_phrases(WORDS[key])


def match_strength_columns(layout: SheetLayout) -> None:
    """Find a strength register's casting date and sets, and results that no column gives yet."""
    for at, header in layout.unread.items():
        if layout.not_read.get(at) == AS_CHOSEN:
            continue
        if has_phrase(header, "casting_date"):
            layout.companions[at] = CASTING
            layout.not_read.pop(at, None)
        elif has_phrase(header, "specimen_set") and not layout.gives("test"):
            layout.companions[at] = SET
    if layout.gives("strength") or layout.gives("load"):
        return
    aged = {}
    for at, header in layout.unknown.items():
        if (age := AGE.search(header)) and (match := _find_reading(layout, header, AGE)):
            aged[at] = match._replace(step=f"{age[1]} days {match.step}".strip())
    ages = {match.step.split()[0] for match in aged.values()}
    if len(ages) > 1 and len({match.key for match in aged.values()}) == len(aged):
        layout.columns |= aged
    else:
        _match_bare_specimens(layout)


def _match_bare_specimens(layout: SheetLayout) -> None:
    """Read `Cube 1` with no unit as a strength, or as a load if that is what their mean is of."""
    load = layout.cls.fields["load"]
    others = (interpret_header(layout.cls, layout.headers[at]) for at in layout.not_read)
    is_of_load = any(isinstance(one, NotRead) and one.about is load for one in others)
    spec = load if is_of_load else layout.cls.fields["strength"]
    # A word above them that is not understood, such as "Weight", may say what they are.
    upper = layout.grid.rows[layout.header_row - 2] if layout.header_row > 1 else []
    if any(facts_in_row(layout.cls, upper, 0)):
        upper = []
    for at, header in layout.unknown.items():
        said = interpret_header(layout.cls, header)
        if isinstance(said, Qualifier) and said.step and not said.unit:
            match = Match(spec, rank=BY_SYNONYM, step=said.step, is_declared=False)
            if (at and cell_at(upper, at) != "") or match in layout.columns.values():
                option = column_option(at, f"{spec.label}, specimen {said.step}")
                cause = f"does not say what it measures. Match or ignore it, as with {option}"
                layout.refuse("", cause, header=header)
            layout.columns[at] = match


def match_certificate_columns(layout: SheetLayout) -> None:
    """Find a certificate's rising run, and its efficiency, which lowers every force."""
    has_formula = any(map(layout.gives, ("ram_area", "slope", "gauge_slope")))
    for at, header in layout.unknown.items():
        rising = _find_reading(layout, header, _RISING) if _RISING.search(header) else None
        if rising and not (has_formula or rising.step or layout.gives(rising.field.name)):
            layout.columns[at] = rising
            layout.notes.append("Read the rising run alone, since a pull's gauge rises.")
    for at, header in layout.unknown.items():
        match = interpret_header(layout.cls, header)
        is_needed = not (layout.gives("efficiency") or layout.gives("force"))
        if isinstance(match, Match) and match.key == "efficiency" and is_needed:
            layout.columns[at] = match


def match_spare_member(layout: SheetLayout) -> None:
    """Take a column such as `Location` for the member, if one is needed and nothing gives it."""
    found = [at for at, text in layout.unknown.items() if has_phrase(text, "member_if_missing")]
    for spec in layout.missing:
        if spec.name == "member" and len(found) == 1 and not layout.vocabulary.planned:
            layout.columns[found[0]] = Match(spec, rank=BY_SYNONYM, is_declared=False)


def refuse_unsafe_columns(layout: SheetLayout) -> None:
    """Refuse several jacks, gauges or ages that would be read as one."""
    lacking = [name for name in layout.vocabulary.measures if not layout.gives(name)]
    if layout.vocabulary.across == "run" and lacking and not layout.is_tidy:
        for at, header in layout.unknown.items():
            if found := wording.NUMBERED_INSTRUMENT.search(header):
                cause = (
                    f"is for one of several {found[1].lower()}s. Import each in turn, as with "
                    f'{column_option(at, lacking[0])} --set "jack=…"'
                )
                layout.refuse("", cause, header=header)
    if any("day" in match.step for match in layout.columns.values()):
        is_bare = any(fact.match.key == "date" and fact.match.is_vague for fact in layout.facts)
        for name in ("age",) if is_bare else ("age", "date"):
            if layout.gives(name):
                cause = "cannot hold for results at several ages. Import one age with --column"
                layout.refuse(name, cause, header=layout.header_of(name) or name)


def _find_reading(layout: SheetLayout, header: str, said: re.Pattern[str]) -> Match | None:
    """Return the measured field that a header names once `said` is taken out of it."""
    rest = " ".join(said.sub(" ", header).replace("( )", " ").split())
    measures = layout.vocabulary.measures
    chief = importable_fields(layout.cls)[measures[0]].label
    for text in (rest, f"{chief} {rest}".strip()):
        match = interpret_header(layout.cls, text)
        if isinstance(match, Match) and match.field.name in measures:
            return match._replace(is_declared=False)
    return None
