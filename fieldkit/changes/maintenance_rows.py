"""Fits a row of structures, findings or attachments to the project, before it is parsed."""

from typing import Any

from fieldkit.changes.staging import StagedProject
from fieldkit.errors import InputError
from fieldkit.maintenance.details import detail_label, join_details, split_details
from fieldkit.maintenance.records import Attachment, Finding, Structure
from fieldkit.members.records import Member
from fieldkit.project.attachments import list_photos, locate_file
from fieldkit.project.structure_names import find_by_title
from fieldkit.schema.names import same_name
from fieldkit.schema.parsing import LONGEST_TEXT, ParseOptions, Typed, parse
from fieldkit.schema.record import Record
from fieldkit.sheets.register import NAME_IN_REGISTER, NUMBER_LABEL
from fieldkit.stressing.schedule import Tendon

# Figures that only describe a structure. One that cannot be read must not refuse a register.
_DESCRIPTIVE_FIGURES = ("chainage", "latitude", "longitude", "length", "width", "spans")

Row = dict[str, Any]


def expand_row(
    cls: type[Record], typed: Typed, options: ParseOptions, staged: StagedProject
) -> list[Typed]:
    """Return the rows that one stands for: itself, or one for each photo in a folder."""
    if cls not in (Structure, Finding, Attachment):
        return [typed]
    row = dict(typed)
    if cls is Attachment:
        _drop_unknown_member(row, staged)
        return _list_folder_rows(row, staged)
    if staged.imported_from and cls is Structure:
        _keep_odd_figures_as_details(row, options, staged)
        _keep_known_name(row, staged)
        _keep_earlier_details(row, staged)
    elif staged.imported_from:
        _drop_odd_cost(row, options, staged)
    return [row]


def _find_unreadable(cls: type[Record], figures: Typed, options: ParseOptions) -> dict[str, str]:
    """Return the cause for each of these figures that cannot be read."""
    try:
        parse(cls, {"structure": "any", **figures}, options)
    except InputError as error:
        return {fault.field: fault.cause for fault in error.faults if fault.field in figures}
    return {}


def _keep_odd_figures_as_details(row: Row, options: ParseOptions, staged: StagedProject) -> None:
    figures = {name: row[name] for name in _DESCRIPTIVE_FIGURES if name in row}
    for name, cause in _find_unreadable(Structure, figures, options).items():
        _add_details(row, {f"{name} as written": str(row.pop(name))})
        staged.warn(f"The {name} of {row.get('structure')} is kept as a detail: {cause}.")


def _drop_odd_cost(row: Row, options: ParseOptions, staged: StagedProject) -> None:
    if "estimated_cost" not in row:
        return
    cost = {"estimated_cost": row["estimated_cost"]}
    for name, cause in _find_unreadable(Finding, cost, options).items():
        del row[name]
        staged.warn(f"Warning: a finding on {row.get('structure')} is left with no cost: {cause}.")


def _add_details(row: Row, more: dict[str, str]) -> None:
    row["details"] = join_details(split_details(str(row.get("details", ""))) | more)


def _find_structure(name: object, staged: StagedProject) -> Structure | None:
    text = f"{name:.15g}" if isinstance(name, float) else str(name)
    return staged.find_by_name(Structure, staged.job.store.names.current("structures", text))


def _keep_known_name(row: Row, staged: StagedProject) -> None:
    """Point a row at the structure that the project already holds under another identity.

    A numbered row may be known by its name, and a row with only a name by its number.
    """
    given = row.get("structure", "")
    if not staged.job.store.has_any(Structure) or _find_structure(given, staged):
        return
    if NAME_IN_REGISTER not in row:
        is_bare_name = "title" not in row and isinstance(given, str)
        if is_bare_name and (titled := find_by_title(staged.job.store, given)):
            row["structure"] = titled.structure
        return
    known = _find_structure(row[NAME_IN_REGISTER], staged)
    if known is None or staged.is_new(known):
        return
    label = detail_label(row[NUMBER_LABEL])
    number = f"{given:.15g}" if isinstance(given, float) else str(given)
    # Another district's bridge may have the same name, but not the same number.
    if same_name(split_details(known.details).get(label, number), number):
        row["structure"] = known.structure
        _add_details(row, {label: number})
        if row.get("title") == row[NAME_IN_REGISTER]:
            del row["title"]
        staged.warn("Structures that the project knows by name keep it. Their number is a detail.")


def _keep_earlier_details(row: Row, staged: StagedProject) -> None:
    """Add a row's details to those on record, which another file may have given."""
    if "details" not in row:
        return
    known = _find_structure(row.get("structure", ""), staged)
    if known and known.details:
        earlier = split_details(known.details)
        merged = earlier | split_details(str(row["details"]))
        row["details"] = known.details if merged == earlier else join_details(merged)
    if len(str(row["details"])) > LONGEST_TEXT:
        row["details"] = row["details"][:LONGEST_TEXT]
        staged.warn(f"The details of {row.get('structure')} were cut to {LONGEST_TEXT:,} letters.")


def _drop_unknown_member(row: Row, staged: StagedProject) -> None:
    """Let a structure's listed photo stand, though the member beside it is not in the project."""
    if not (staged.imported_from and row.get("structure")):
        return
    names = staged.job.store.names
    member = names.current("members", str(row.get("member", "")))
    tendon = names.current("tendons", str(row.get("tendon", "")), member)
    if member and not staged.find_by_name(Member, member):
        staged.warn(f"Ignored the member {row.pop('member')}, which the project lacks.")
    if tendon and not staged.find_by_name(Tendon, tendon, member):
        staged.warn(f"Ignored the tendon {row.pop('tendon')}, which the project lacks.")


def _list_folder_rows(row: Row, staged: StagedProject) -> list[Typed]:
    """Return a row for each photo if the file is a folder, in the order taken."""
    folder = str(row.get("file", "")).strip().strip('"')
    path = locate_file(folder, staged.imported_from)
    photos = list_photos(path, staged.warn) if folder else []
    start = folder.rstrip("/\\")
    return [row | {"file": f"{start}/{photo.path.name}"} for photo in photos] or [row]
