"""Decodes a text file, with a note wherever its encoding had to be guessed."""

import codecs
import re

from fieldkit.errors import FileError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ALPHABETS = ["cp1253", "cp1255", "cp1256", "cp874"]
_TWO_BYTE = ["cp932", "gbk", "cp949", "cp950"]
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_SAMPLE = 200_000
_ADVICE = "Save it as CSV UTF-8 or xlsx, or name its encoding"


def decode_text(content: bytes, name: str, encoding: str = "") -> tuple[str, list[str]]:
    """Return a file's text and the notes on how it was decoded, or raise FileError."""
    encoding = encoding or _encoding_from_bom(content)
    try:
        return content.decode(encoding or "utf-8"), []
    except (LookupError, ValueError) as error:
        if not isinstance(error, UnicodeError):
            raise FileError(f'"{encoding}" is not an encoding.') from None
        if encoding:
            raise FileError(f"{name} is not valid {encoding} text. {_ADVICE}.") from None
    if b"\x00" in content[:2000]:
        raise FileError(f"{name} is not a text file or a spreadsheet.")
    if text := _mostly_utf8(content):
        return text, ["It is UTF-8 but for a few bytes, which were read as code page cp1252."]
    page = _code_page(content)
    if page in ("gbk", "cp949") and _is_valid(content, "gb2312") and _is_valid(content, "euc_kr"):
        raise FileError(f"{name} could be in the code page gbk or cp949. {_ADVICE}.")
    if not _is_valid(content, page):
        raise FileError(f"{name} is in an unknown encoding. {_ADVICE}.")
    text = content.decode(page)
    example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text[:_SAMPLE])
    reading = f', which gives "{example[0]}"' if example else ""
    return text, [
        f"It is not UTF-8, so it was read as code page {page}{reading}. "
        "If that is wrong, name its encoding."
    ]


def _is_valid(content: bytes, encoding: str) -> bool:
    return "\ufffd" not in content.decode(encoding, "replace")


def _encoding_from_bom(content: bytes) -> str:
    """Return the encoding that a file's first bytes show, or "" if they show none."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    even = start[::2].count(0)  # With no mark, UTF-16 shows by a zero in every other byte.
    odd = start[1::2].count(0)
    if max(even, odd) > len(start) // 5 and min(even, odd) < len(start) // 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _mostly_utf8(content: bytes) -> str:
    """Return the text of a UTF-8 file that has a few cp1252 bytes, or "" for any other file."""
    sample = content[:_SAMPLE].decode("utf-8", "surrogateescape")
    stray = len(_STRAY_BYTE.findall(sample))
    if len(re.findall(r"[^\x00-\x7f]", sample)) - stray <= 2 * stray:
        return ""
    return _STRAY_BYTE.sub(
        lambda found: bytes([ord(found[0]) - 0xDC00]).decode("cp1252", "replace"),
        content.decode("utf-8", "surrogateescape"),
    )


def _code_page(content: bytes) -> str:
    """Guess the code page. Western text has lone accents, and other scripts come in runs."""
    words = [word for word in re.split(rb"[\s,;\"]+", content[:_SAMPLE]) if not word.isascii()]
    sample = b" ".join(words)
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    is_japanese = re.search(rb"[\x81-\x83]", sample)  # Its kana, where cp1252 has next to nothing.
    if sum(run for run in runs if run > 2) <= sum(runs) * 2 / 3 and not is_japanese:
        return "cp1252"
    from charset_normalizer import from_bytes

    could_be_cyrillic = sum(map(_is_cased_like_a_word, words)) > len(words) * 2 / 3
    pages = ["cp1251", *_ALPHABETS] if could_be_cyrillic else _ALPHABETS + _TWO_BYTE
    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best else "cp1252"


def _is_cased_like_a_word(word: bytes) -> bool:
    """Return whether a word looks Cyrillic. Another script read so has capitals in mid-word."""
    runs = re.findall(r"[^\x00-\x7f]+", word.decode("cp1251", "replace"))
    return all(run.isalpha() and (run.isupper() or run[1:] == run[1:].lower()) for run in runs)
