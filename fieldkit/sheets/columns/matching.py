"""Decides which column gives each field, where several could."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from fieldkit.schema.record import Field, Record
from fieldkit.sheets.columns.header_rows import find_unknown_twins, interpret_column
from fieldkit.sheets.columns.headers import (
    Match,
    header_key,
    importable_fields,
    is_unit,
    match_header,
    possible_splits,
    split_label_and_unit,
    takes_unit,
)
from fieldkit.sheets.columns.vocabulary import split_phrases, vocabulary_of, words_of
from fieldkit.sheets.columns.wording import (
    Meaning,
    NotRead,
    Qualifier,
    has_unit,
    interpret_header,
    split_repeat,
)
from fieldkit.sheets.files.grid import column_letter
from fieldkit.sheets.layout import AS_CHOSEN, SheetLayout


def position_key(at: int) -> str:
    """Return the key by which the user names a column by its letter, as in "column F"."""
    return header_key(f"column {column_letter(at)}")


def choose_columns(layout: SheetLayout, parts: Sequence[Sequence[str]]) -> None:
    """Fill in the layout's columns from their headers, given as each column's rows of text."""
    matches = _match_columns(layout, parts)
    declared = _declared_matches(layout, matches)
    is_one_row = layout.first_row == layout.header_row
    layout.is_tidy = is_one_row and _is_enough(layout, declared, matches)
    by_field: dict[str, dict[int, Match]] = defaultdict(dict)
    for at, match in matches.items():
        by_field[match.field.name][at] = match
    for name, rivals in by_field.items():
        if layout.is_tidy and len({one.key for one in rivals.values() if one.is_repeated}) < 2:
            own = {at: declared[at] for at in rivals if at in declared}
            exact = {at: one for at, one in rivals.items() if one.is_exact and not one.is_repeated}
            rivals = exact | own if any(one.is_vague for one in own.values()) else own
        by_field[name] = rivals
    _drop_stages_without_gauge(layout, by_field)
    for rivals in by_field.values():
        _choose_among(layout, rivals)
    _refuse_unknown_repeats(layout, parts)
    _doubt_vague_columns(layout)


def most_exact(rivals: Mapping[int, Match]) -> list[int]:
    """Return the places of the best matches for one field. More than one is a doubt."""
    if any(one.is_exact for one in rivals.values()):
        rivals = {at: one for at, one in rivals.items() if not one.is_vague}
    best = min(one.rank for one in rivals.values())
    return [at for at, one in rivals.items() if one.rank == best]


def _match_columns(layout: SheetLayout, parts: Sequence[Sequence[str]]) -> dict[int, Match]:
    cls, chosen, matches = layout.cls, layout.options.columns, {}
    neighbour: Field | None = None  # What the columns just to the left are about.
    for at, header in enumerate(layout.headers):
        meaning = interpret_column(cls, parts[at])
        if pick := chosen and (chosen.get(position_key(at)) or chosen.get(header_key(header))):
            meaning = _read_pick(cls, pick, header, meaning) or NotRead(AS_CHOSEN)
        elif isinstance(meaning, Qualifier):
            meaning = _resolve_qualifier(cls, meaning, neighbour)
        if isinstance(meaning, Match):
            matches[at], neighbour = meaning, meaning.field
        elif isinstance(meaning, NotRead):
            layout.not_read[at], neighbour = meaning.why, meaning.about or neighbour
        else:
            neighbour = None
    return matches


def _read_pick(cls: type[Record], pick: str, header: str, meaning: Meaning) -> Match | None:
    """Return the user's own match. What it leaves unsaid still comes from the header."""
    label, unit = split_label_and_unit(pick)
    name, _, repeat = label.partition(",")
    if not (spec := importable_fields(cls).get(name)):
        return None
    vocabulary = vocabulary_of(cls)
    rest, end, step = split_repeat(cls, header)
    _, picked_end, picked_step = split_repeat(cls, repeat)
    end = picked_end or end if name in (*vocabulary.measures, *vocabulary.per_end) else ""
    step = picked_step or step if name in vocabulary.repeated else ""
    said = meaning.unit if isinstance(meaning, Match | Qualifier) else ""
    inner = (piece.partition(")")[0] for piece in header.split("(")[1:])
    endings = (*inner, *(ending for _, ending in possible_splits(header)))
    unit = unit or said or split_label_and_unit((rest if end or step else header).strip())[1]
    return Match(
        spec, unit or next((e for e in endings if takes_unit(spec, e, cls)), ""), 0, end, step
    )


def _resolve_qualifier(cls: type[Record], said: Qualifier, neighbour: Field | None) -> Match | None:
    """Return the field that "Actual" or "Cube 1 (MPa)" is of, by its neighbour or its unit."""
    measures = [importable_fields(cls)[name] for name in vocabulary_of(cls).measures]
    likely = [neighbour] if neighbour in measures and said.is_exact else []
    if said.unit:
        fitting = (one for one in (*likely, *measures) if one and takes_unit(one, said.unit, cls))
        spec = next(fitting, None)
    else:
        is_chief = len(measures) == 1 or (said.end and not said.step)
        spec = next(iter(likely), measures[0] if is_chief else None)
    if not spec or (said.step and spec.name not in vocabulary_of(cls).repeated):
        return None
    return Match(spec, said.unit, 2, said.end, said.step, False, said.is_exact)


def _declared_matches(layout: SheetLayout, matches: Mapping[int, Match]) -> dict[int, Match]:
    """Return the columns that the user chose, or that a field's own label or alias names."""
    declared = {}
    for at, match in matches.items():
        if match.is_declared and not match.is_repeated:
            declared[at] = match
        elif match.rank == 0:
            declared[at] = match._replace(end="", step="")
        elif not has_unit(match.field) and (own := match_header(layout.cls, layout.headers[at])):
            declared[at] = own
    return declared


def _is_enough(
    layout: SheetLayout, declared: Mapping[int, Match], matches: Mapping[int, Match]
) -> bool:
    """Say whether the declared columns give all that is needed, of what the table has at all."""
    vocabulary = vocabulary_of(layout.cls)
    given = {match.field.name for match in declared.values()} | layout.options.fixed.keys()
    present, measures = {match.field.name for match in matches.values()}, vocabulary.measures
    required = ([name] for name, spec in layout.cls.fields.items() if spec.required)
    needs = (one for one in vocabulary.needs if not present.isdisjoint(one) or not measures)
    return not any(given.isdisjoint(group) for group in (*required, *needs))


def _drop_stages_without_gauge(layout: SheetLayout, by_field: dict[str, dict[int, Match]]) -> None:
    """Drop a column such as "80% elongation", if other columns give the readings."""
    if vocabulary_of(layout.cls).across != "stage":
        return
    gauged = {one.step for one in by_field["gauge"].values()} | {""}
    readings = by_field["reading"]
    spare = [at for at, one in readings.items() if one.step not in gauged]
    kept = {one.step for at, one in readings.items() if at not in spare}
    if kept == {""} or len(kept - {""}) > 1:
        for at in spare:
            del readings[at]
            layout.not_read[at] = "has no gauge beside it"


def _choose_among(layout: SheetLayout, rivals: Mapping[int, Match]) -> None:
    """Keep one column for each end and step of a field. Repeated columns win over their summary."""
    by_key: dict[str, dict[int, Match]] = defaultdict(dict)
    for at, match in rivals.items():
        by_key[match.key][at] = match
    finest = max((bool(one.end) + bool(one.step) for one in rivals.values()), default=0)
    if sum(next(iter(same.values())).is_repeated for same in by_key.values()) == 1 < len(by_key):
        finest = 0
    for same in by_key.values():
        at, *tied = most_exact(same)
        match = same[at]
        if bool(match.end) + bool(match.step) != finest:
            layout.not_read |= dict.fromkeys(same, f"other columns give the {match.field.label}")
            continue
        layout.columns[at] = match
        for other in same.keys() - {at}:
            layout.not_read[other] = f'"{layout.headers[at]}" gives the {match.field.label}'
        for other in tied:
            cause = (
                f'is a second column for {match.field.label}, beside "{layout.headers[at]}". '
                f'Ignore one, as with --column "column {column_letter(other)}="'
            )
            layout.refuse(match.field.name, cause, header=layout.headers[other])


def _refuse_unknown_repeats(layout: SheetLayout, parts: Sequence[Sequence[str]]) -> None:
    """Refuse a column that seems to be one of a repeated set, but for no known end or step."""
    repeated = {at: one for at, one in layout.columns.items() if one.is_repeated}
    lowest = {parts[at][-1] for at in repeated if len(parts[at]) > 1}
    uppers = {parts[at][:-1] for at in repeated if len(parts[at]) > 1}
    twins = find_unknown_twins(layout.cls, parts) if vocabulary_of(layout.cls).per_end else {}
    for at, own in enumerate(parts):
        if len(own) < 2 or at in layout.columns or at in layout.not_read or is_unit(own[-1]):
            continue
        lower = interpret_header(layout.cls, own[-1])
        is_sibling = own[-1] in lowest and isinstance(lower, Match)
        if at in twins:
            end = "A" if own[0] == parts[min(twins)][0] else "B"
            cause = (
                f'"{own[0]}" is not known as an end. If it is end {end}, give '
                f'--column "column {column_letter(at)}={twins[at]}, end {end}"'
            )
            layout.refuse("", cause, header=layout.headers[at])
        elif is_sibling and own[:-1] not in uppers:
            cause = f'"{own[0]}" is not understood. Match or ignore the column with --column'
            layout.refuse("", cause, header=layout.headers[at])


def _doubt_vague_columns(layout: SheetLayout) -> None:
    """Refuse a bare "Date" or "Elongation" if a column that is not understood may be the real one.

    A tidy table only gets a note, unless the other column has the words of an exact header.
    """
    vocabulary, headers = vocabulary_of(layout.cls), layout.headers
    known = {*layout.columns, *layout.not_read}
    unknown = [at for at, header in enumerate(headers) if header and at not in known]
    # A net elongation is no rival, since it must agree with the readings.
    nets = split_phrases(vocabulary.checked.get("net_elongation", ""))
    unknown = [at for at in unknown if words_of(split_label_and_unit(headers[at])[0]) not in nets]
    for at, match in layout.columns.items():
        spec, words = match.field, words_of(split_label_and_unit(headers[at])[0])
        exact = list(split_phrases(vocabulary.exact.get(spec.name, "")))
        has_limits = layout.not_read.get(at + 1) == "a limit" and spec.name == "reading"
        for other in unknown if match.is_vague and not match.is_repeated else ():
            own, unit = words_of(headers[other]), split_label_and_unit(headers[other])[1]
            fits = takes_unit(spec, unit, layout.cls) if has_unit(spec) else True
            is_likely = any(len(one) > 1 and one <= own for one in exact)
            is_likely |= has_limits and fits and layout.not_read.get(other - 1) == "a limit"
            doubt = (
                f'"{headers[other]}" may be the real {spec.label}. Say which is, as with '
                f'--column "column {column_letter(at)}={spec.label}"'
            )
            if is_likely or (fits and words <= own and not layout.is_tidy):
                layout.refuse(spec.name, doubt, header=headers[at])
            elif fits and words <= own:
                layout.notes.append(f'Read "{headers[at]}", but {doubt}.')
