"""Works out what a site's header means from its words: field, unit, end and step."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from fieldkit.schema.record import Field, Record, cache_per_class
from fieldkit.sheets.columns import headers
from fieldkit.sheets.columns.headers import BY_SYNONYM, Match, has_unit, is_unit, takes_unit
from fieldkit.sheets.columns.vocabulary import WORDS, split_phrases, vocabulary_of, words_of
from fieldkit.units.numbers import normalise_text

FIRST_STAGE = "initial"
LAST_STAGE = "final"

_MEASURED = words_of(WORDS["measured"])
_NAMING = words_of(WORDS["naming"])
_NEVER_READ = {word: why for why, words in WORDS["never_read"].items() for word in words.split()}
_CALCULATED = frozenset(WORDS["never_read"]["a calculated value"].split())
_PLANNED = frozenset(WORDS["rows"]["planned"].split())
_ENDS = {end: re.compile(rf"\b(?:{said})\b", re.IGNORECASE) for end, said in WORDS["ends"].items()}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
TIME_ZONE = re.compile(r"\b(?:gmt|utc)\b ?(?:[-+][\d:]+)?", re.IGNORECASE)
# What a stage is a share of, as in "Tail @ 20% Jacking Force".
_SHARE_OF = re.compile(rf"(?<=[\d ]%) (?:of )?(?:(?:{WORDS['share_of']})\b ?)+", re.IGNORECASE)
NUMBERED_INSTRUMENT = re.compile(WORDS["numbered_instrument"], re.IGNORECASE)
AGE = re.compile(r"(?:\bat )?\b(\d{1,3})[ -]*(?:days?|d)\b", re.IGNORECASE)
_AS_NUMBER = {"i": "1", "ii": "2", "iii": "3", "a": "1", "b": "2", "c": "3", "d": "4"}


class NotRead(NamedTuple):
    """A column that is understood and never read, such as a calculated elongation."""

    why: str
    about: Field | None = None
    unit: str = ""


class Qualifier(NamedTuple):
    """A header such as "Actual" or "End A (mm)", whose field depends on its unit or neighbour."""

    unit: str
    end: str
    step: str
    is_exact: bool


Meaning = Match | NotRead | Qualifier | None


@cache_per_class
def _phrases(cls: type[Record]) -> dict[frozenset[str], Match]:
    """Return the match for each set of words that names one of the kind's fields."""
    specs = headers.importable_fields(cls)
    vocabulary = vocabulary_of(cls)
    aliases = [(name, spec.aliases) for name, spec in specs.items()]
    synonyms = [*vocabulary.synonyms.items(), *vocabulary.exact.items(), *aliases]
    listed = [(name, text, BY_SYNONYM) for name, text in synonyms]
    listed += [(name, spec.label, headers.BY_LABEL) for name, spec in specs.items()]
    vague = set(split_phrases(vocabulary.vague))
    exact = set(split_phrases(",".join(vocabulary.exact.values())))
    return {
        words: Match(
            specs[name],
            rank=rank,
            is_declared=False,
            is_exact=words in exact or not words.isdisjoint(_MEASURED),
            is_vague=words in vague,
        )
        for name, text, rank in listed
        for words in split_phrases(text)
    }


def interpret_header(cls: type[Record], header: str) -> Meaning:
    """Return what a header means for this kind of record, or None if its words are unknown."""
    return _interpret(cls, header[: headers.LONGEST_HEADER]) if header else None  # type: ignore[arg-type]


@lru_cache(maxsize=8192)
def _interpret(cls: type[Record], header: str) -> Meaning:
    """Return the match by a field's own label or alias if it is clear, else by the words."""
    header = normalise_text(header)
    declared = headers.match_header(cls, header)
    if declared and (not declared.unit or fits_field(declared.field, declared.unit, cls)):
        label = header[: -len(declared.unit)] if declared.unit else header
        worded = _phrases(cls).get(words_of(headers.split_label_and_unit(header)[0]))
        worded = worded or _phrases(cls).get(words_of(label)) or declared
        return declared._replace(is_exact=worded.is_exact, is_vague=worded.is_vague)
    found = _read_words(cls, header)
    if not found and isinstance(staged := _read_words(cls, _SHARE_OF.sub(" ", header)), Match):
        found = staged
    if not declared or (isinstance(found, Match) and found.is_repeated):
        return found
    # Brackets after a name or a plain number are a remark, which changes nothing.
    if not (has_unit(declared.field) or declared.field.type == "date"):
        return declared
    if isinstance(found, Match) and found.field is declared.field:
        is_same = found.unit == declared.unit or not has_unit(found.field)
        return declared._replace(is_vague=found.is_vague) if is_same else found
    return found if isinstance(found, NotRead | Match) else declared


def fits_field(spec: Field, unit: str, cls: type[Record]) -> bool:
    """Return whether a text is a unit of the field, or a pattern such as dd/mm/yy."""
    return takes_unit(spec, unit, cls) or bool(headers.DATE_PATTERN.fullmatch(unit))


def split_repeat(cls: type[Record], text: str) -> tuple[str, str, str]:
    """Return a header without its end and step, then that end and that step."""
    vocabulary = vocabulary_of(cls)
    end = step = ""
    ends = [end for end, said in _ENDS.items() if vocabulary.per_end and said.search(text)]
    if len(ends) == 1 or (len(ends) == 2 and ends[0] in "AB" and ends[1] not in "AB"):
        end = ends[0]
        for one in ends:
            text = _ENDS[one].sub(" ", text)
    for pattern in WORDS["steps"].get(vocabulary.across, ()):
        if len(found := re.findall(pattern, text, re.IGNORECASE)) == 1:
            step = step or found[0].lower()
            text = re.sub(pattern, " ", text, flags=re.IGNORECASE)
    return text, end, _AS_NUMBER.get(step, step)


def _read_words(cls: type[Record], header: str) -> Meaning:
    """Take a header's unit, end and step out of it, and look up the words that remain."""
    if vocabulary_of(cls).across == "run" and NUMBERED_INSTRUMENT.search(header):
        return None  # Two jacks or gauges side by side are not runs of one, to be averaged.
    units: list[str] = []
    remarks: list[str] = []

    def take_unit(bracket: re.Match[str]) -> str:
        inside = re.sub(r"^in (?=\w)", "", bracket[1].strip())
        is_minimum = inside.lower() == "min" and "time" not in words_of(header)
        if (is_unit(inside) and not is_minimum) or headers.DATE_PATTERN.fullmatch(inside):
            units.append(inside)
            return " "
        return bracket[0]

    def take_remark(bracket: re.Match[str]) -> str:
        words = words_of(bracket[1])
        telling = {*_MEASURED, *_NEVER_READ, *vocabulary_of(cls).other.split()}
        if words & telling or is_unit(bracket[1].strip(" ,")):
            return f" {bracket[1].strip(' ,')} "
        remarks.extend([bracket[1].strip()] if words else [])
        return " "

    text, end, step = split_repeat(cls, _BRACKETS.sub(take_unit, TIME_ZONE.sub(" ", header)))
    text = " ".join(_BRACKETS.sub(take_remark, text).split()).strip(" ,:")
    for label, unit in _with_and_without_unit(text, units[-1] if units else ""):
        found = _look_up(cls, words_of(label), unit, end, step)
        if isinstance(found, Match):
            if unit == "%" and has_unit(found.field) and not takes_unit(found.field, unit, cls):
                return NotRead("a comparison", found.field)
            is_planned = words_of(" ".join(remarks)) & _PLANNED  # "(as per drawing)"
            if is_planned and found.field.name in vocabulary_of(cls).measures:
                return NotRead("a calculated value", found.field, unit)
            if not unit and remarks and has_unit(found.field):
                return found._replace(unit=remarks[-1])  # To be refused as an unknown unit.
        if isinstance(found, Qualifier) and remarks and not unit:
            return None
        if found:
            return found
    return None


def _with_and_without_unit(text: str, unit: str) -> Iterator[tuple[str, str]]:
    """Yield each (label, unit) that a text could be, given any unit that was in brackets."""
    if "%" in text and not unit:
        unit = "%"
    if not unit:
        for label, ending in headers.possible_splits(f" {text}"):
            if is_unit(ending) and ending.lower() not in ("min", "y", "age", "days", "day", "h"):
                yield label, ending
    yield text, unit


def _look_up(cls: type[Record], words: frozenset[str], unit: str, end: str, step: str) -> Meaning:
    """Return the field that these words name, or why their column is never read."""
    vocabulary = vocabulary_of(cls)
    phrases = _phrases(cls)
    is_measured = not (vocabulary.planned or words.isdisjoint(_MEASURED))
    bare = words - (_CALCULATED if vocabulary.planned else _MEASURED)
    found = phrases.get(words) or phrases.get(bare)
    if end and not found and (of_jack := phrases.get(bare - {"jack"})):  # "Jack at end A: travel"
        found = of_jack if of_jack.field.name in vocabulary.measures else None
    named = phrases.get(words - _NAMING)  # "Pour No."
    if not found and named and named.field.type == "name":
        is_reference = named.field.required or named.field.refers
        found = named._replace(rank=BY_SYNONYM) if is_reference else None
    if found:
        if step and found.field.name not in vocabulary.repeated:
            return None
        if end and found.field.name not in (*vocabulary.measures, *vocabulary.per_end):
            return None
        if is_measured:
            found = found._replace(rank=BY_SYNONYM, is_exact=True, is_vague=False)
        return found._replace(unit=unit, end=end, step=step)
    reasons = _NEVER_READ | dict.fromkeys(vocabulary.other.split(), "not of these records")
    if never := sorted(bare & reasons.keys()):
        about = phrases.get(bare.difference(reasons))
        return NotRead(reasons[never[0]], about.field if about else None, unit)
    if not bare and vocabulary.measures and (is_measured or end or step):
        return Qualifier(unit, end, step, is_measured)
    return None


def describe_repeat(cls: type[Record], match: Match) -> str:
    """Return a match's end and step as they would be typed, such as "end A, 20%"."""
    end = f"end {match.end}" if match.end in ("A", "B") else match.end and f"{match.end} pull"
    step = match.step
    across = vocabulary_of(cls).across
    if step and across == "stage" and step[0].isdigit():
        step = f"stage {step}" if step.isdigit() and 0 < int(step) < 10 else f"{step}%"
    elif across == "probe":
        step = ""  # Probes need no telling apart.
    elif step and across != "stage":
        step = f"at {step}" if across == "station" else f"{across} {step}"
    return ", ".join(filter(None, (end, step)))


def describe_match(cls: type[Record], match: Match) -> str:
    """Return a match's field with any end and step, such as "gauge, end A, 20%"."""
    return ", ".join(filter(None, (match.field.label, describe_repeat(cls, match))))
