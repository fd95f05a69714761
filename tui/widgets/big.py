"""Letters and figures three lines tall, or five, to be read at arm's length."""

import re

from rich.cells import cell_len, set_cell_size

# Each glyph is five rows of pixels, top first.
_GLYPHS = {
    "0": "### #.# #.# #.# ###",
    "1": ".#. ##. .#. .#. ###",
    "2": "### ..# ### #.. ###",
    "3": "### ..# ### ..# ###",
    "4": "#.# #.# ### ..# ..#",
    "5": "### #.. ### ..# ###",
    "6": "### #.. ### #.# ###",
    "7": "### ..# ..# ..# ..#",
    "8": "### #.# ### #.# ###",
    "9": "### #.# ### ..# ###",
    "A": ".##. #..# #### #..# #..#",
    "B": "###. #..# ###. #..# ###.",
    "C": ".### #... #... #... .###",
    "D": "###. #..# #..# #..# ###.",
    "E": "#### #... ###. #... ####",
    "F": "#### #... ###. #... #...",
    "G": ".### #... #.## #..# .###",
    "H": "#..# #..# #### #..# #..#",
    "I": "### .#. .#. .#. ###",
    "J": "...# ...# ...# #..# .##.",
    "K": "#..# #.#. ##.. #.#. #..#",
    "L": "#... #... #... #... ####",
    "M": "#...# ##.## #.#.# #...# #...#",
    "N": "#..# ##.# #.## #..# #..#",
    "O": ".##. #..# #..# #..# .##.",
    "P": "###. #..# ###. #... #...",
    "Q": ".##. #..# #..# #.#. .#.#",
    "R": "###. #..# ###. #.#. #..#",
    "S": ".### #... .##. ...# ###.",
    "T": "##### ..#.. ..#.. ..#.. ..#..",
    "U": "#..# #..# #..# #..# .##.",
    "V": "#...# #...# #...# .#.#. ..#..",
    "W": "#...# #...# #.#.# ##.## #...#",
    "X": "#...# .#.#. ..#.. .#.#. #...#",
    "Y": "#...# .#.#. ..#.. ..#.. ..#..",
    "Z": "#### ...# .##. #... ####",
    ".": ". . . . #",
    "-": ".. .. ## .. ..",
    "–": ".... .... .##. .... ....",
    "/": "..# ..# .#. #.. #..",
    "_": "... ... ... ... ###",
    "?": "##. ..# .#. ... .#.",
    " ": ". . . . .",
}
_HALVES = {"..": " ", "#.": "▀", ".#": "▄", "##": "█"}
_PIECE = re.compile(r" ?(\d+)/(\d+)|(.)")


def can_be_big(text: str) -> bool:
    return set(text.upper()) <= _GLYPHS.keys()


def big(text: str, double: bool = False, fractions: bool = False) -> list[str]:
    """Return the lines that draw a text large. Text that the font lacks keeps its usual size."""
    if not can_be_big(text):
        return small(text, double)
    text = text.upper()
    pieces = _PIECE.findall(text) if fractions else [("", "", letter) for letter in text]
    drawn = [
        _letter(letter, double) if letter else _fraction(above, below, double)
        for above, below, letter in pieces
    ]
    return [("  " if double else " ").join(parts) for parts in zip(*drawn, strict=True)]


def small(text: str, double: bool = False) -> list[str]:
    """Return ordinary text, padded with blank lines to the height of large text."""
    blank = [" " * cell_len(text)] * (2 if double else 1)
    return [*blank, set_cell_size(text, cell_len(text)), *blank]


def _letter(letter: str, double: bool) -> list[str]:
    rows = _GLYPHS[letter].split()
    if double:
        return [row.replace("#", "██").replace(".", "  ") for row in rows]
    rows.insert(0, "." * len(rows[0]))
    return [
        "".join(_HALVES[top + bottom] for top, bottom in zip(upper, lower, strict=True))
        for upper, lower in zip(rows[::2], rows[1::2], strict=True)
    ]


def _fraction(above: str, below: str, double: bool) -> list[str]:
    stacked = [above.center(len(below)), "─" * len(below), below]
    blank = [" " * len(below)] if double else []
    return [*blank, *stacked, *blank]
