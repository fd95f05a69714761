"""Writes docs/columns.md from the fields' declarations: `python -m tests.column_tables`."""

from pathlib import Path

from fieldkit.project.kinds import KINDS, TRADES
from fieldkit.sheets.columns.headers import importable_fields

PAGE = Path(__file__).parent.parent / "docs" / "columns.md"
INTRODUCTION = """\
# Columns

The columns of each kind of file. [Files](files.md) says how a file is read.

A column in **bold** is required. The unit is the one assumed in an `si` project, then in `us` and
`mks` where they differ. This page is made from the fields' declarations by
`python -m tests.column_tables`.
"""
TYPES = {"date": "date", "flag": "yes, no", "count": "whole number", "names": "list of names"}


def takes(spec):
    if spec.type in TYPES or spec.part:
        return TYPES.get(spec.type, "1, 2, 3")
    if spec.type == "choice":
        return ", ".join(spec.choices) + (", or other words" if spec.other else "")
    if spec.dimension:
        units = ", ".join(dict.fromkeys(unit for unit, _ in spec.dimension.shown)) or "number"
        return f"list of {units}" if spec.type == "shares" else units
    return spec.type


def row(spec, owner):
    is_required = spec.required and spec.name in owner.fields
    default = spec.default if spec.type != "flag" else None
    unit = f" {spec.dimension.base}" if spec.dimension else ""
    blank = f"If blank, {default:g}{unit}." if isinstance(default, float | int) else ""
    blank = f"If blank, {default}." if default and isinstance(default, str) else blank
    others = ", ".join(filter(None, map(str.strip, spec.aliases.split(","))))
    label = f"**{spec.label}**" if is_required else spec.label
    return f"| {label} | {takes(spec)} | {f'{spec.help} {blank}'.strip()} | {others} |"


def page():
    lines = [INTRODUCTION, "| Work | Kinds |", "|---|---|"]
    for trade, classes in TRADES.items():
        links = (f"[{cls.kind.name}](#{cls.kind.name})" for cls in classes)
        lines.append(f"| {trade} | {', '.join(links)} |")
    for name, cls in KINDS.items():
        key = " and ".join(cls.fields[field].label for field in cls.kind.key)
        lines += ["", f"## {name}", "", cls.kind.about + (f" Known by {key}." if key else ""), ""]
        lines += ["| Column | Takes | Meaning | Also headed |", "|---|---|---|---|"]
        lines += (row(spec, cls) for spec in importable_fields(cls).values())
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
