"""Finds the table in a grid: its header, its columns and their units, and the facts above it."""

from fieldkit.errors import Fault
from fieldkit.schema.names import join_names
from fieldkit.schema.record import Record
from fieldkit.sheets.columns import facts, logs, matching, spare, units
from fieldkit.sheets.columns.header_rows import Header, find_header
from fieldkit.sheets.columns.headers import CHOSEN, header_key, split_label_and_unit
from fieldkit.sheets.columns.names import restore_shown_names
from fieldkit.sheets.columns.wording import describe_match
from fieldkit.sheets.files.grid import HEADER_WITHIN, Grid
from fieldkit.sheets.layout import ImportOptions, SheetDoubt, SheetLayout
from fieldkit.sheets.register import match_register_columns

# Each looks again at the columns that one kind's words leave unknown.
_SECOND_LOOKS = {
    "strength": spare.match_strength_columns,
    "jacks": spare.match_certificate_columns,
    "monitoring": logs.match_channel,
}


def find_layout(
    cls: type[Record], grid: Grid, options: ImportOptions, system: str = "si"
) -> SheetLayout:
    """Return the layout of a grid's table. What cannot be settled is left in its `faults`."""
    layout = SheetLayout(cls, grid, options, system=system)
    if not (header := find_header(cls, grid, options.columns)):
        cause = f"The file is empty: it needs a header within its first {HEADER_WITHIN} rows."
        layout.faults.append(Fault("", cause))
        return layout
    _match_columns(layout, header)
    units.take_unit_row(layout)
    facts.lift_facts(layout)
    facts.take_tendon_from_tab(layout)
    spare.match_spare_member(layout)
    spare.refuse_unsafe_columns(layout)
    units.take_unit_columns(layout)
    units.take_stated_units(layout)
    logs.match_time_column(layout)
    match_register_columns(layout)
    if not grid.delimiter:
        restore_shown_names(layout)
    for title in grid.alike_tabs if layout.asks else ():
        finding = "has the same columns, and was not read"
        advice = "Name each sheet that is wanted with --sheet"
        layout.doubt(SheetDoubt(f'the sheet "{title}"', finding, f"sheet {title}", advice))
    _note_matches(layout)
    return layout


def _match_columns(layout: SheetLayout, header: Header) -> None:
    """Give the layout its headers, and the field that each of its columns holds."""
    layout.headers = [" ".join(parts) for parts in header.parts]
    layout.score = header.score
    layout.header_row = header.top + 1
    layout.first_row = header.bottom + 1
    if header.bottom > header.top:
        layout.notes.append(f"Joined rows {header.top + 1} to {header.bottom + 1} as the header.")
    matches = matching.interpret_columns(layout, header.parts)
    if layout.vocabulary.across == "probe":
        matches = logs.add_probes(layout, matches)
    matching.choose_columns(layout, matches)
    matching.refuse_unknown_repeats(layout, header.parts)
    matching.refuse_vague_columns(layout)
    if look_again := _SECOND_LOOKS.get(layout.cls.kind.name):
        look_again(layout)


def _note_matches(layout: SheetLayout) -> None:
    """Add a note of each column and fact that was interpreted, or not read."""
    quoted = [f'"{header[:100]}"' for header in layout.headers]
    columns = sorted(layout.columns.items())
    lifted = [f'"{one.label}" for {describe_match(layout.cls, one.match)}' for one in layout.facts]
    worded = [(at, match) for at, match in columns if not match.is_declared]
    taken = [f"{quoted[at]} for {describe_match(layout.cls, match)}" for at, match in worded]
    unread = [f"{quoted[at]} ({why})" for at, why in sorted(layout.not_read.items())]
    first = len(layout.notes)
    layout.note_list("From above the header, took", lifted)
    layout.note_list("Took", [join_names(taken, 12)])
    layout.note_list("Did not read", [join_names(unread, 12)])
    layout.note_list("Ignored unknown columns:", (quoted[at] for at in layout.unknown))
    layout.matching = layout.notes[first:]
    guesses = {header_key(header): said for header, said in layout.vocabulary.guesses.items()}
    for at, match in columns:
        key = header_key(split_label_and_unit(layout.headers[at])[0])
        if match.rank != CHOSEN and key in guesses:
            layout.notes.append(f"{quoted[at]} was taken as {guesses[key]}.")
    hidden = (quoted[at] for at, _ in columns if at in layout.grid.marks.hidden_columns)
    layout.note_list("Read columns that are hidden (--column ignores one):", hidden)
