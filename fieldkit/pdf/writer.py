"""A Document as a PDF file, set by Typst from the templates."""

import io
import json
import math
import shutil
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import typst
from PIL import Image

from fieldkit.datafiles import data_path
from fieldkit.errors import FileError
from fieldkit.files import write_atomically
from fieldkit.pdf.encoding import Encoded, PartEncoder, printable
from fieldkit.pdf.model import Document, Section
from fieldkit.workbook.cells import shorten_name

_MAIN = "document.typ"
_LONGEST_IN_MARGIN = 56
_NEARLY_EMPTY = 0.4  # Of a page's height.
# Refitting sets the whole document again.
_MOST_SECTIONS_REFITTED = 100
_MOST_PHOTOS_REFITTED = 50
_LONGEST_TABLE_REFITTED = 400
_MOST_PHOTO_BYTES = 20 * 2**20  # Setting the pages takes about six times this in memory.
_COARSEST_SCALE = 0.6
_BUILT_IN_SCRIPTS = ("LATIN", "GREEK", "CYRILLIC")
_BUILT_IN_SIGNS = "✓✗›·×→−–—…≤≥±°²³√’‘“”Σα"


def write_pdf(document: Document, path: Path, templates: Path, logo: bytes | None) -> list[str]:
    """Write the PDF atomically, and return any warnings.

    Files in the folder `templates`, if there is one, take the place of the built-in ones.
    """
    encoder = PartEncoder(document.show)
    data = _encode_document(document, encoder) | {"logo": "logo.jpg" if logo else None}
    text = json.dumps(data, ensure_ascii=False)
    with write_atomically(path) as scratch, TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for source in (data_path("templates"), templates):
            for file in filter(Path.is_file, source.glob("*")):
                shutil.copyfile(file, folder / file.name)
        if logo:
            (folder / "logo.jpg").write_bytes(logo)
        _write_photos(encoder.pictures, folder)
        fonts = _find_fonts(text, templates)
        try:
            if _is_short(data, len(encoder.pictures)):
                compiler = _refit_sections(folder, fonts, data, document.sections)
            else:
                compiler = _prepare(folder, fonts, data)
            compiler.compile(output=str(scratch), format="pdf", pdf_tags=False)
        except RuntimeError as error:
            where = f" Check the templates in {templates}." if templates.is_dir() else ""
            detail = getattr(error, "diagnostic", "") or error
            raise FileError(f"Cannot lay out {path.name}.{where}\n{detail}".strip()) from error
    return list(_font_warnings(text, fonts))


def _find_fonts(text: str, templates: Path) -> typst.Fonts:
    """Return the fonts to set a text in. The computer's own are searched only if need be."""
    folders = [str(folder) for folder in (data_path("fonts"), templates) if folder.is_dir()]
    is_plain = all(letter.isascii() or letter in _BUILT_IN_SIGNS for letter in set(text))
    return typst.Fonts(include_system_fonts=templates.is_dir() or not is_plain, font_paths=folders)


def _write_photos(pictures: Mapping[str, bytes], folder: Path) -> None:
    """Write each photo as a PDF, which Typst copies in. A JPEG it would hold decoded in memory.

    Hundreds of photos are made coarser, so that together they stay within a limit.
    """
    total = sum(map(len, pictures.values()))
    scale = max(math.sqrt(_MOST_PHOTO_BYTES / max(total, _MOST_PHOTO_BYTES)), _COARSEST_SCALE)
    for name, picture in pictures.items():
        with Image.open(io.BytesIO(picture)) as photo:
            pixels = math.ceil(max(photo.size) * scale)
            photo.thumbnail((pixels, pixels))
            photo.save(folder / name, "PDF", quality=75)


def _encode_document(document: Document, encoder: PartEncoder) -> Encoded:
    """Return a document as the plain data that the template reads."""

    def for_margin(text: str) -> str:
        return shorten_name(" ".join(printable(text).split()), _LONGEST_IN_MARGIN)

    return {
        "kind": document.kind,
        "project": for_margin(document.project),
        "footer": printable(document.footer),
        "paper": "us-letter" if document.paper == "Letter" else "a4",
        "landscape": document.landscape,
        "contents": document.has_contents,
        "sections": [
            {
                "title": printable(section.title),
                "short_title": for_margin(section.title),
                "subtitle": printable(section.subtitle),
                "status": section.status,
                "code": section.code,
                "fit": "usual",
                "parts": list(encoder.encode(section.parts)),
            }
            for section in document.sections
        ],
    }


def _is_short(data: Encoded, photos: int) -> bool:
    """Say whether a document is small enough to be set more than once."""
    parts = (part for section in data["sections"] for part in section["parts"])
    return (
        len(data["sections"]) <= _MOST_SECTIONS_REFITTED
        and photos <= _MOST_PHOTOS_REFITTED
        and all(len(part.get("rows", ())) <= _LONGEST_TABLE_REFITTED for part in parts)
    )


def _prepare(folder: Path, fonts: typst.Fonts, data: Encoded) -> typst.Compiler:
    inputs = {"document": json.dumps(data)}
    return typst.Compiler(str(folder / _MAIN), str(folder), fonts, sys_inputs=inputs)


def _refit_sections(
    folder: Path, fonts: typst.Fonts, data: Encoded, sections: Sequence[Section]
) -> typst.Compiler:
    """Return a compiler that sets tighter each section that has only just run on to another page.

    If that saves no page, the section is set as usual after all.
    """
    compiler = _prepare(folder, fonts, data)
    usual = _section_ends(compiler)
    spilt = [end for end in usual if _has_spilt(end, sections[end["section"]].most_pages)]
    if not spilt:
        return compiler
    tight = [data["sections"][end["section"]] | {"fit": "tight"} for end in spilt]
    trial = _prepare(folder, fonts, data | {"sections": tight})
    for before, after in zip(spilt, _section_ends(trial), strict=False):
        if after["pages"] < before["pages"]:
            data["sections"][before["section"]]["fit"] = "tight"
    return _prepare(folder, fonts, data)


def _section_ends(compiler: typst.Compiler) -> list[Encoded]:
    """Return each section's number, its count of pages, and how full its last page is."""
    ends: list[Encoded] = json.loads(compiler.query("<section-end>", field="value"))
    return ends


def _has_spilt(end: Encoded, most_pages: int) -> bool:
    pages = end["pages"]
    return bool(pages > 1 and (pages == most_pages + 1 or end["filled"] < _NEARLY_EMPTY))


def _font_warnings(text: str, fonts: typst.Fonts) -> Iterator[str]:
    """Yield a warning for each script in the text that no font on this computer can print."""
    by_script: dict[str, str] = defaultdict(str)
    for letter in sorted(set(text).difference(_BUILT_IN_SIGNS)):
        script = unicodedata.name(letter, "UNKNOWN").split()[0]
        is_visible = unicodedata.category(letter)[0] in "LNSP"
        if is_visible and not letter.isascii() and script not in _BUILT_IN_SCRIPTS:
            by_script[script] += letter
    for script, letters in by_script.items():
        # Typst prints an empty box in silence, except in PDF/A, which forbids one.
        probe = typst.Compiler(b"#sys.inputs.text", font_paths=fonts, sys_inputs={"text": letters})
        try:
            probe.compile(format="pdf", pdf_standards="a-2b", timestamp=0)
        except typst.TypstError:
            yield (
                f"No font on this computer has the {script.capitalize()} characters "
                f"{letters[:8]}, so they print as boxes. Install one and export again."
            )
