"""Decides which column gives each field, where several could."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from fieldkit.schema.record import Field, Record
from fieldkit.sheets.columns import headers, wording
from fieldkit.sheets.columns.header_rows import find_unknown_twins, interpret_column
from fieldkit.sheets.columns.headers import CHOSEN, Match, column_option, has_unit, takes_unit
from fieldkit.sheets.columns.vocabulary import split_phrases, vocabulary_of, words_of
from fieldkit.sheets.columns.wording import Meaning, NotRead, Qualifier
from fieldkit.sheets.layout import AS_CHOSEN, TIME, SheetLayout
from fieldkit.units.dates import read_time_alone
from fieldkit.units.dimensions import BAGS

Matches = Mapping[int, Match]  # By the column's place.
_LIMIT = "a limit"  # As in data/headers.toml.


def interpret_columns(layout: SheetLayout, parts: Sequence[Sequence[str]]) -> Matches:
    """Return the field that each column could give. `parts` has each header's rows of text."""
    matches = {}
    neighbour: Field | None = None  # What the columns just to the left are about.
    for at, header in enumerate(layout.headers):
        meaning = interpret_column(layout.cls, parts[at])
        pick = layout.options.columns and layout.options.columns.get(layout.key_of_column(at))
        if pick == TIME:
            layout.companions[at] = TIME
            continue
        if pick:
            meaning = _read_pick(layout.cls, pick, header, meaning) or NotRead(AS_CHOSEN)
        elif isinstance(meaning, Qualifier):
            meaning = _resolve_qualifier(layout.cls, meaning, neighbour)
        if isinstance(meaning, Match) and not is_misnamed(layout, meaning, at):
            if meaning.field.sibling == "bags" and BAGS.find(meaning.unit):  # "Cement (bags)"
                meaning = meaning._replace(field=layout.cls.fields["bags"])
            matches[at] = meaning
            neighbour = meaning.field
        elif isinstance(meaning, NotRead):
            layout.not_read[at] = meaning.why
            neighbour = meaning.about or neighbour
        else:
            neighbour = None
    return matches


def is_misnamed(layout: SheetLayout, match: Match, given: int | str) -> bool:
    """Return whether a trade word stands over something else, as "Mixing time" may over minutes.

    `given` is a column's place, or the text of a fact.
    """
    if match.is_declared or match.field.required or not layout.vocabulary.reads_synonyms:
        return False
    texts = [given] if isinstance(given, str) else map(str, layout.cells_below(given))
    if match.field.type == "date":
        fits = [":" in text or bool(read_time_alone(text)) for text in texts]
    else:
        fits = [match.field.type != "number" or not text[:1].isalpha() for text in texts]
    return bool(fits) and not any(fits)


def choose_columns(layout: SheetLayout, matches: Matches) -> None:
    """Fill in the layout's columns with the best of the matches for each field."""
    declared = _declared_matches(layout, matches)
    is_one_row = layout.first_row == layout.header_row
    layout.is_tidy = is_one_row and _is_enough(layout, declared, matches)
    by_field: dict[str, dict[int, Match]] = defaultdict(dict)
    for at, match in matches.items():
        by_field[match.field.name][at] = match
    if layout.is_tidy:
        for name, rivals in by_field.items():
            by_field[name] = _prefer_declared(layout, rivals, declared)
    if layout.vocabulary.across == "stage":
        _drop_stages_without_gauge(layout, by_field["gauge"], by_field["reading"])
    for rivals in by_field.values():
        _choose_among(layout, rivals)
    if layout.water_includes_ice:
        for at in by_field["ice"]:
            layout.columns.pop(at, None)
            layout.not_read[at] = "the water includes it"


def _prefer_declared(layout: SheetLayout, rivals: Matches, declared: Matches) -> dict[int, Match]:
    """Return a field's columns in a tidy table: as a rule, only those under its own name."""
    own = {at: declared[at] for at in rivals if at in declared}
    repeats = {match.key for match in rivals.values() if match.is_repeated}
    if len(repeats) > 1 or (layout.vocabulary.reads_synonyms and not own):
        return dict(rivals)
    if any(match.is_vague for match in own.values()):  # "Test date" still competes with "Date".
        return {at: one for at, one in rivals.items() if one.is_exact and not one.is_repeated} | own
    return own


def most_exact(rivals: Matches) -> list[int]:
    """Return the places of the best matches for one field. More than one is a doubt."""
    if any(one.is_exact for one in rivals.values()):
        rivals = {at: one for at, one in rivals.items() if not one.is_vague}
    best = min(one.rank for one in rivals.values())
    return [at for at, one in rivals.items() if one.rank == best]


def _read_pick(cls: type[Record], pick: str, header: str, meaning: Meaning) -> Match | None:
    """Return the user's own match, such as "reading, end A (in)". The header gives the rest."""
    label, unit = headers.split_label_and_unit(pick)
    name, _, repeat = label.partition(",")
    if not (spec := headers.importable_fields(cls).get(name)):
        return None
    vocabulary = vocabulary_of(cls)
    bare_header, header_end, header_step = wording.split_repeat(cls, header)
    _, picked_end, picked_step = wording.split_repeat(cls, repeat)
    may_have_end = name in (*vocabulary.measures, *vocabulary.per_end)
    end = (picked_end or header_end) if may_have_end else ""
    step = (picked_step or header_step) if name in vocabulary.repeated else ""
    if not unit and isinstance(meaning, Match | Qualifier):
        unit = meaning.unit
    if not unit:
        unit = headers.split_label_and_unit((bare_header if end or step else header).strip())[1]
    if not unit:
        pieces = [piece.partition(")")[0] for piece in header.split("(")[1:]]
        pieces += (ending for _, ending in headers.possible_splits(header))
        unit = next((piece for piece in pieces if takes_unit(spec, piece, cls)), "")
    return Match(spec, unit, CHOSEN, end, step)


def _resolve_qualifier(cls: type[Record], said: Qualifier, neighbour: Field | None) -> Match | None:
    """Return the field that "Actual" or "Cube 1 (MPa)" is of, by its neighbour or its unit."""
    measures = [headers.importable_fields(cls)[name] for name in vocabulary_of(cls).measures]
    likely = [neighbour] if neighbour and neighbour in measures and said.is_exact else []
    if said.unit:
        likely = [one for one in (*likely, *measures) if takes_unit(one, said.unit, cls)]
    elif len(measures) == 1 or (said.end and not said.step):
        likely.append(measures[0])
    if not likely or (said.step and likely[0].name not in vocabulary_of(cls).repeated):
        return None
    match = Match(likely[0], said.unit, headers.BY_SYNONYM, said.end, said.step)
    return match._replace(is_declared=False, is_exact=said.is_exact)


def _declared_matches(layout: SheetLayout, matches: Matches) -> dict[int, Match]:
    """Return the columns that the user chose, or that a field's own label or alias names."""
    declared = {}
    for at, match in matches.items():
        own = headers.match_header(layout.cls, layout.headers[at])
        if match.rank == CHOSEN or (match.is_declared and not match.is_repeated):
            declared[at] = match._replace(end="", step="")
        elif own and not has_unit(match.field):
            declared[at] = own
    return declared


def _is_enough(layout: SheetLayout, declared: Matches, matches: Matches) -> bool:
    """Return whether the declared columns give all that is needed, of what the table has at all."""
    given = {match.field.name for match in declared.values()} | layout.options.fixed.keys()
    present = {match.field.name for match in matches.values()}
    required = [[name] for name, spec in layout.cls.fields.items() if spec.required]
    needs = layout.vocabulary.needs
    if layout.vocabulary.measures:
        needs = [group for group in needs if not present.isdisjoint(group)]
    return not any(given.isdisjoint(group) for group in (*required, *needs))


def _drop_stages_without_gauge(
    layout: SheetLayout, gauges: Matches, readings: dict[int, Match]
) -> None:
    """Drop a column such as "80% elongation", if other columns give the readings."""
    gauged = {one.step for one in gauges.values()} | {""}
    spare = [at for at, one in readings.items() if one.step not in gauged]
    kept = {one.step for at, one in readings.items() if at not in spare}
    if kept == {""} or len(kept - {""}) > 1:
        for at in spare:
            del readings[at]
            layout.not_read[at] = "has no gauge beside it"


def _choose_among(layout: SheetLayout, rivals: Matches) -> None:
    """Keep one column for each end and step of a field. Repeated columns win over their summary."""
    by_key: dict[str, dict[int, Match]] = defaultdict(dict)
    for at, match in rivals.items():
        by_key[match.key][at] = match
    finest = max((bool(one.end) + bool(one.step) for one in rivals.values()), default=0)
    if len({one.key for one in rivals.values() if one.is_repeated}) == 1 and len(by_key) > 1:
        finest = 0  # A lone "End A" beside a plain column repeats nothing.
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
                f"Ignore one, as with {column_option(other)}"
            )
            layout.refuse(match.field.name, cause, header=layout.headers[other])


def refuse_unknown_repeats(layout: SheetLayout, parts: Sequence[Sequence[str]]) -> None:
    """Refuse a column that seems to be one of a repeated set, but for no known end or step."""
    repeated = [parts[at] for at, one in layout.columns.items() if one.is_repeated]
    lowest = {own[-1] for own in repeated if len(own) > 1}
    uppers = {own[:-1] for own in repeated if len(own) > 1}
    twins = find_unknown_twins(layout.cls, parts) if layout.vocabulary.per_end else {}
    for at, header in layout.unknown.items():
        own = parts[at]
        if len(own) < 2 or headers.is_unit(own[-1]):
            continue
        names_field = isinstance(wording.interpret_header(layout.cls, own[-1]), Match)
        if at in twins:
            end = "A" if own[0] == parts[min(twins)][0] else "B"
            option = column_option(at, f"{twins[at]}, end {end}")
            cause = f'"{own[0]}" is not known as an end. If it is end {end}, give {option}'
            layout.refuse("", cause, header=header)
        elif names_field and own[-1] in lowest and own[:-1] not in uppers:
            cause = f'"{own[0]}" is not understood. Match or ignore the column with --column'
            layout.refuse("", cause, header=header)


def refuse_vague_columns(layout: SheetLayout) -> None:
    """Refuse a bare "Date" or "Elongation" if an unknown column may be the real one."""
    nets = split_phrases(layout.vocabulary.checked.get("net_elongation", ""))
    vague = {at: m.field for at, m in layout.columns.items() if m.is_vague and not m.is_repeated}
    for other, header in layout.unknown.items():
        label, unit = headers.split_label_and_unit(header)
        if words_of(label) in nets:  # It is no rival, since it must agree with the readings.
            continue
        for at, spec in vague.items():
            fits = not has_unit(spec) or takes_unit(spec, unit, layout.cls)
            own_words = words_of(headers.split_label_and_unit(layout.headers[at])[0])
            is_possible = fits and own_words <= words_of(header)
            exact = split_phrases(layout.vocabulary.exact.get(spec.name, ""))
            is_likely = any(len(one) > 1 and one <= words_of(header) for one in exact)
            if spec.name == "reading" and fits:  # As in "Elongation, Min, Max, Found".
                is_likely |= layout.not_read.get(at + 1) == layout.not_read.get(other - 1) == _LIMIT
            option = column_option(at, spec.label)
            doubt = f'"{header}" may be the real {spec.label}. Say which is, as with {option}'
            if is_likely or (is_possible and not layout.is_tidy):  # A tidy table must import.
                layout.refuse(spec.name, doubt, header=layout.headers[at])
            elif is_possible:
                layout.notes.append(f'Read "{layout.headers[at]}", but {doubt}.')
