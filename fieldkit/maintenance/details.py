"""A structure's details: a register's other columns, held as `zone: Dhaka; circle: North`."""

from collections.abc import Mapping


def join_details(details: Mapping[str, str]) -> str:
    """Return labels and their values as one text. The marks that divide them are replaced."""
    pieces = []
    for label, value in details.items():
        piece = f"{detail_label(label)}: {value}" if value else label
        pieces.append(" ".join(piece.replace(";", ",").split()))
    return "; ".join(pieces)


def split_details(text: str) -> dict[str, str]:
    """Return each detail by its label. Words with no label are a label with no value."""
    pieces = (piece.partition(": ") for piece in text.split(";") if piece.strip())
    return {label.strip(): value.strip() for label, _, value in pieces}


def detail_label(header: str) -> str:
    """Return the label under which a column is kept."""
    return " ".join(header.replace(":", " ").replace(";", ",").split())
