"""The trade's words for each kind's columns, from data/headers.toml."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

from fieldkit.datafiles import load_data_table
from fieldkit.schema.record import Record, cache_per_class

WORDS: dict[str, Any] = load_data_table("headers")
_FILLER = frozenset(WORDS["filler"].split())


@dataclass(frozen=True)
class Vocabulary:
    """One kind's entry in data/headers.toml, which explains each key."""

    needs: Sequence[Sequence[str]] = ()
    measures: Sequence[str] = ()
    not_facts: Sequence[str] = ()
    across: str = ""
    repeated: Sequence[str] = ()
    per_end: Sequence[str] = ()
    planned: bool = False
    logged: bool = False
    reads_synonyms: bool = False
    asks: bool = True
    harmless: str = ""
    vague: str = ""
    other: str = ""
    never_ignored: Mapping[str, str] = field(default_factory=dict)
    checked: Mapping[str, str] = field(default_factory=dict)
    said_in_headers: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    said_in_remarks: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    exact: Mapping[str, str] = field(default_factory=dict)
    synonyms: Mapping[str, str] = field(default_factory=dict)
    guesses: Mapping[str, str] = field(default_factory=dict)
    title_words: Mapping[str, str] = field(default_factory=dict)


@cache_per_class
def vocabulary_of(cls: type[Record]) -> Vocabulary:
    """Return the words for one kind of record. Most kinds have none of their own."""
    return Vocabulary(**WORDS["kinds"].get(cls.kind.name, {}))


@lru_cache(maxsize=4096)
def words_of(text: str) -> frozenset[str]:
    """Return a header's words in lower case, with abbreviations spelt out and filler dropped."""
    words = re.findall(r"[^\W_]+", text.casefold().replace("#", " no ").replace("'", ""))
    return frozenset(WORDS["abbreviations"].get(word, word) for word in words) - _FILLER


@cache
def split_phrases(listed: str) -> Sequence[frozenset[str]]:
    """Return the words of each phrase in a list that is separated by commas."""
    return tuple(filter(None, map(words_of, listed.split(","))))


def find_phrase(words: frozenset[str], phrases: Mapping[str, str]) -> str:
    """Return the first key that lists a phrase whose words are all among these, or ""."""
    keys = (key for key, listed in phrases.items() for one in split_phrases(listed) if one <= words)
    return next(keys, "")
