"""A second language beside the English, from a file of phrases."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path

from fieldkit.datafiles import data_path
from fieldkit.errors import FileError, refuse
from fieldkit.files import read_bytes

TEMPLATES_FOLDER = "fieldkit-templates"
ENGLISH = "en"
_BLANK = re.compile(r"\{(\w+)\}")
_LARGEST_FILE = 2**20


class Words:
    """Gives English phrases, each with its translation if there is one."""

    def __init__(self, translations: Mapping[str, str] | None = None) -> None:
        self._translations = translations or {}

    def english(self, phrase: str, **blanks: object) -> str:
        """Return a phrase with its blanks, such as {member}, filled in."""
        return _BLANK.sub(lambda found: str(blanks.get(found[1], found[0])), phrase)

    def translated(self, phrase: str, **blanks: object) -> str:
        """Return a phrase in the second language, or "" if that lacks it."""
        return self.english(self._translations.get(phrase, ""), **blanks)

    def above(self, *phrases: str, **blanks: object) -> str:
        """Return the phrases in English, and on the next line in the second language."""
        english = " ".join(self.english(phrase, **blanks) for phrase in phrases)
        translated = " ".join(self.translated(phrase, **blanks) for phrase in phrases)
        return f"{english}\n{translated}".strip()

    def beside(self, phrase: str, **blanks: object) -> str:
        """Return a phrase in both languages on one line."""
        return self.above(phrase, **blanks).replace("\n", " / ")

    def heading(self, phrase: str, unit: str = "", **blanks: object) -> str:
        """Return a column's heading, with its unit after the English."""
        english = self.english(phrase, **blanks) + (f" ({unit})" if unit else "")
        return f"{english}\n{self.translated(phrase, **blanks)}".strip()


def _language_files(project: Path) -> list[Path]:
    """Return the built-in files of phrases, and then the site's own."""
    folders = (data_path("languages"), project.parent / TEMPLATES_FOLDER)
    return [file for folder in folders for file in sorted(folder.glob("*.toml"))]


def list_languages(project: Path) -> list[str]:
    """Return the code of each language that a project's cards can be printed in."""
    return list(dict.fromkeys([ENGLISH, *(file.stem.lower() for file in _language_files(project))]))


def load_words(language: str, project: Path) -> Words:
    """Return a language's phrases. Those in the site's own file replace the built-in ones."""
    code = language.strip().lower() or ENGLISH
    if code not in (known := list_languages(project)):
        advice = f"For another, put its file in {TEMPLATES_FOLDER} beside the project"
        raise refuse("language", f'"{language}" is not one of {", ".join(known)}. {advice}')
    translations: dict[str, str] = {}
    for file in _language_files(project):
        if file.stem.lower() == code:
            translations |= _read_phrases(file)
    return Words(translations)


def _read_phrases(file: Path) -> dict[str, str]:
    """Return a language file's translations by English phrase, refusing a faulty file."""
    try:
        phrases = tomllib.loads(read_bytes(file, _LARGEST_FILE).decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise FileError(f"Cannot read {file}: save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise FileError(f"Cannot read {file}: {error}.") from None
    for phrase, translation in phrases.items():
        if not isinstance(translation, str):
            raise FileError(f'{file}: the translation of "{phrase}" must be text, in quotes.')
        if unknown := set(_BLANK.findall(translation)) - {"names", *_BLANK.findall(phrase)}:
            raise FileError(f'{file}: "{phrase}" has no blank named {{{min(unknown)}}}.')
    return phrases
