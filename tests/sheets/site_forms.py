"""Writes known records as sites lay them out, in a random mix of layouts, words and units.

Each maker returns a Form, whose `expected` is worked out here from the numbers that went in.
"""

import csv
from datetime import datetime
from typing import NamedTuple

from openpyxl import Workbook

DAY = datetime(2026, 3, 25)
LENGTHS = {"mm": 1, "cm": 10, "in": 25.4}
STRESSES = {"MPa": 1, "N/mm2": 1, "kg/cm2": 0.0980665, "psi": 0.00689475729}
FORCES = {"kN": 1, "tonne": 9.80665, "kips": 4.44822162}
# The last word or two of each list is one that the reader has not been taught.
MEMBER = ["Girder", "Girder No.", "Pour", "Beam ID", "Member", "Element", "Span"]
TENDON = ["Tendon", "Cable No.", "Tendon #", "Cable Mark", "Tendon Ref", "Duct No", "Cable"]
GAUGE = ["Gauge", "Pressure", "Gauge Pressure", "Gage Reading", "Pump pressure", "Jack Press."] * 3
GAUGE += ["Clock"]
READING = ["Elongation", "Measured Elongation", "Actual Elong.", "Extension", "Ram travel"] * 3
READING += ["Stretch"]
ENDS = [("End A", "End B"), ("1st Pull", "2nd Pull"), ("End 1", "End 2"), ("Left", "Right")] * 3
ENDS += [("North", "South")]
FOOTERS = [
    [],
    [[], ["Contractor's Engineer", None, "Consultant's Engineer"]],
    [["Checked by:", "Inspector 2", "Date:", datetime(2026, 3, 27)]],
    [[], ["Note: all readings witnessed"], ["Signature", "________"]],
]


class Form(NamedTuple):
    kind: str
    tabs: dict  # Rows, by the tab's title.
    expected: list  # A dict for each record, in base units.


class Column(NamedTuple):
    upper: str
    lower: str
    cells: list


def with_unit(chance, label, unit):
    return chance.choice(["{} ({})", "{} ({})", "{} [{}]", "{}, {}", "{} in {}"]).format(
        label, unit
    )


def lay_out(chance, facts, blocks, totals=False):
    """Return a tab's rows. Each block of columns stays together, and the blocks are shuffled."""
    height = len(blocks[0][0].cells)
    blocks = [
        *blocks,
        [Column("Remarks", "", [chance.choice([None, "ok"]) for _ in range(height)])],
    ]
    chance.shuffle(blocks)
    columns = [Column("Sl. No.", "", list(range(1, height + 1))), *sum(blocks, [])]
    rows = [[chance.choice(["SITE RECORD", "Form QA-7", "Quality control"])]]
    chance.shuffle(facts)
    style, per_row = chance.randrange(3), chance.randint(1, 3)
    for start in range(0, len(facts), per_row):
        rows.append([])
        for label, value in facts[start : start + per_row]:
            text = f"{value:%d.%m.%Y}" if isinstance(value, datetime) else value
            rows[-1] += [[f"{label}:", value, None], [f"{label}: {text}"], [label, ":", value]][
                style
            ]
    rows += [[]] * chance.randrange(2)
    if any(one.lower for one in columns) and chance.random() < 0.6:
        uppers = [one.upper for one in columns]
        rows.append([None if at and uppers[at - 1] == up else up for at, up in enumerate(uppers)])
        rows.append([one.lower or None for one in columns])
    else:
        rows.append([f"{one.upper} {one.lower}".strip() for one in columns])
    rows += [list(row) for row in zip(*(one.cells for one in columns), strict=True)]
    if totals and chance.random() < 0.5:
        sums = (99 if isinstance(one.cells[0], float) else None for one in columns[1:])
        rows.append([chance.choice(["Total", "Average", "TOTAL:"]), *sums])
    return rows + chance.choice(FOOTERS)


def share_out(chance, values, height):
    """Put each (label, value) above the header or in a column of its own."""
    facts, blocks = [], []
    for label, value in values:
        if chance.random() < 0.6:
            facts.append((label, value))
        else:
            blocks.append([Column(label, "", [value] * height)])
    return facts, blocks


def marked_pulls(chance):
    """A row for each tendon, with one end or both, beside the calculated values."""
    unit, count, ends = chance.choice(list(LENGTHS)), chance.randint(1, 6), chance.choice(ENDS)
    names = [f"T{n}" for n in range(1, count + 1)]
    gauges = [float(chance.randint(300, 400)) for _ in names]
    read = [[chance.randint(40, 160) / 8 for _ in names] for _ in range(chance.randint(1, 2))]
    day = chance.choice(["Date", "Date Stressed", "Date of stressing"])
    known = [(chance.choice(MEMBER), "G1"), (day, DAY), ("Jack No.", "J1"), ("Method", "mark")]
    facts, blocks = share_out(chance, known, count)
    facts += [
        ("Project", "Depot"),
        ("Date of casting", datetime(2026, 3, 1)),
        ("Design elongation", 9),
    ]
    blocks += [
        [Column(chance.choice(TENDON), "", names)],
        [Column(chance.choice(GAUGE), "", gauges)],
    ]
    planned = chance.choice(["Calculated", "Theoretical", "Design", "Reqd."])
    blocks.append(
        [Column(h, "", [7.5] * count) for h in (f"{planned} Elongation ({unit})", "Min", "Max")]
    )
    header = with_unit(chance, chance.choice(READING), unit)
    if len(read) == 1:
        blocks.append([Column(header, "", read[0])])
    else:
        sums = [a + b for a, b in zip(*read, strict=True)]
        blocks.append(
            [Column(header, *one) for one in (*zip(ends, read, strict=True), ("Total", sums))]
        )
    expected = [
        {"member": "G1", "tendon": name, "date": "2026-03-25", "jack": "J1", "method": "mark"}
        | {"gauge": gauges[at], "reading": own[at] * LENGTHS[unit], "end": end * (len(read) > 1)}
        for at, name in enumerate(names)
        for end, own in zip("AB", read, strict=False)
    ]
    return Form("pulls", {"Record": lay_out(chance, facts, blocks, totals=True)}, expected)


def staged_pulls(chance):
    """A tab for each cable, with the stages down and both jacks side by side."""
    unit, ends, tabs, expected = chance.choice(list(LENGTHS)), chance.choice(ENDS), {}, []
    member, tendon, gauge, reading = map(chance.choice, (MEMBER, TENDON, GAUGE, READING))
    shares = chance.choice([(20, 60, 100), (0, 50, 100), (10, 100)])
    is_seated = chance.random() < 0.5
    for name in ("C1", "C2", "C3")[: chance.randint(1, 3)]:
        facts = [(member, "G1"), (tendon, name), ("Date", DAY), ("Anchor set (mm)", 6)]
        blocks = [[Column("Stage", "", [f"{n}%" for n in shares] + ["After locking"] * is_seated)]]
        for end, label in zip("AB", ends, strict=True):
            facts.append((f"Jack No. ({label})", f"J{end}"))
            gauges = [3.5 * share for share in shares]
            read = [2 + share * chance.randint(90, 110) / 800 for share in shares]
            after = [read[-1] - 0.5] * is_seated
            blocks.append([
                Column(label, gauge, gauges + [0] * is_seated),
                Column(label, with_unit(chance, reading, unit), read + after),
            ])  # fmt: skip
            for at, value in zip(gauges, read, strict=True):
                seated = (value - 0.5) * LENGTHS[unit] if is_seated and at == 350 else None
                expected.append(
                    {"tendon": name, "end": end, "jack": f"J{end}", "method": "ram", "gauge": at}
                    | {"reading": value * LENGTHS[unit], "seated_reading": seated}
                    | {"measured_set": None, "stage": None}
                )
        tabs[f"Cable {name}"] = lay_out(chance, facts, blocks)
    return Form("pulls", tabs, expected)


def pulls_across(chance):
    """A row for each tendon, with its stages across."""
    unit, count = chance.choice(list(LENGTHS)), chance.randint(1, 4)
    names, gauge = [f"C{n}" for n in range(1, count + 1)], chance.choice(GAUGE)
    facts, blocks = share_out(chance, [("Girder", "G1"), ("Date", DAY), ("Jack", "J1")], count)
    blocks.append([Column(chance.choice(TENDON), "", names)])
    stages = chance.choice([("20%", "100%"), ("at 25%", "at 50%", "at 100%"), ("Initial", "Final")])
    expected = []
    tails = []
    for turn, stage in enumerate(stages, 1):
        read = [turn * 4 + chance.randint(0, 8) / 4 for _ in names]
        tails.append(read)
        blocks.append(
            [Column(stage, gauge, [100.0 * turn] * count), Column(stage, f"Tail ({unit})", read)]
        )
        expected += [
            {"tendon": name, "method": "ram", "gauge": 100 * turn, "reading": value * LENGTHS[unit]}
            for name, value in zip(names, read, strict=True)
        ]
    gains = [last - first for first, last in zip(tails[0], tails[-1], strict=True)]
    blocks.append([Column(f"Measured Elongation ({unit})", "", gains)])
    return Form("pulls", {"Record": lay_out(chance, facts, blocks)}, expected)


def cube_register(chance):
    unit, count = chance.choice(list(STRESSES)), chance.randint(1, 4)
    names = [f"G{n}" for n in range(1, count + 1)]
    tested = chance.choice(["Date of Testing", "Test Date", "Break date", "Date Tested"])
    facts, blocks = share_out(
        chance, [(tested, DAY), ("Specimen", "cube 150"), ("Curing", "site")], count
    )
    cast = chance.choice(["Date of Casting", "Date Cast", "Cast on", *["Date"] * (not facts)])
    blocks += [
        [Column(chance.choice(MEMBER[:-1]), "", names)],
        [Column(cast, "", [datetime(2026, 3, 1)] * count)],
    ]
    label = chance.choice(["Strength", "Compressive Strength", "Cube strength", "Comp. Strength"])
    header, each = (
        with_unit(chance, label, unit),
        chance.choice(["Cube {}", "Sample {}", "No. {}", "#{}"]),
    )
    read = [[round(chance.choice([30, 36]) / STRESSES[unit], 1) for _ in names] for _ in range(3)]
    columns = [Column(header, each.format(n), own) for n, own in enumerate(read, 1)]
    blocks.append([*columns, Column(header, chance.choice(["Mean", "Avg."]), read[0])])
    expected = [
        {
            "member": name,
            "date": "2026-03-25",
            "curing": "field",
            "strength": own[at] * STRESSES[unit],
        }
        for own in read
        for at, name in enumerate(names)
    ]
    return Form("strength", {"Register": lay_out(chance, facts, blocks, totals=True)}, expected)


def certificate(chance):
    unit, gauges = chance.choice(list(FORCES)), [50.0 * n for n in range(1, chance.randint(3, 8))]
    facts = [("Jack No.", "J9"), ("Date of calibration", DAY), ("Due date", datetime(2026, 9, 25))]
    header = with_unit(chance, chance.choice(["Load", "Force", "Load cell reading"]), unit)
    slopes = [chance.randint(95, 105) / 100 for _ in range(chance.randint(2, 3))]
    each = chance.choice(["Run {}", "Trial {}", "Test {}"])
    runs = [
        Column(header, each.format(n), [round(g * s, 2) for g in gauges])
        for n, s in enumerate(slopes, 1)
    ]
    blocks = [[Column(with_unit(chance, chance.choice(GAUGE), "bar"), "", gauges)], runs]
    blocks.append([Column(f"Average Load ({unit})", "", gauges)])
    mean = sum(slopes) / len(slopes) * FORCES[unit]
    points = [value for gauge in gauges for value in (gauge, gauge * mean)]
    expected = [{"jack": "J9", "calibrated": "2026-03-25", "gauge_unit": "bar", "points": points}]
    return Form("jacks", {"Certificate": lay_out(chance, facts, blocks)}, expected)


def ordinates(chance):
    unit, names = chance.choice(["mm", "cm"]), ["C1", "C2"][: chance.randint(1, 2)]
    known = [
        ("Girder", "G1"),
        ("Type", "bonded"),
        ("Strand size", "12.7 strand"),
        ("No. of Strands", 12),
    ]
    known += [("Jacking Force (kN)", 1650), ("Anchor set (mm)", 6), ("mu", 0.2), ("K", 0.002)]
    facts, blocks = share_out(chance, known, len(names))
    stations, block = [0, 7.5, 15, 22.5, 30], []
    points = {name: [] for name in names}
    for x in stations:
        heights, offsets = ([float(chance.randint(20, 90)) for _ in names] for _ in "yz")
        block += [
            Column(f"{x} m", f"Y ({unit})", heights),
            Column(f"{x} m", f"Z ({unit})", offsets),
        ]
        for name, y, z in zip(names, heights, offsets, strict=True):
            points[name] += [x, y * LENGTHS[unit], z * LENGTHS[unit]]
    blocks += [[Column(chance.choice(TENDON), "", names)], block]
    expected = [{"tendon": name, "jacking_force": 1650, "points": points[name]} for name in names]
    return Form("tendons", {"Ordinates": lay_out(chance, facts, blocks)}, expected)


def logger(chance):
    read = [float(chance.randint(50, 90)) for _ in range(chance.randint(2, 9))]
    facts, header = [("Pour", "G1"), ("Model", "TC-4")], chance.choice(["Temp", "Concrete temp."])
    if chance.random() < 0.5:
        facts.append(("Unit", "°F"))
    else:
        header = with_unit(chance, header, "°F")
    times = [f"2026-03-25 {hour:02}:30" for hour in range(len(read))]
    blocks = [
        [Column(chance.choice(["Date Time", "Timestamp"]), "", times)],
        [Column(header, "", read)],
    ]
    blocks.append([Column("Ambient Temp", "", [40.0] * len(read))])
    expected = [
        {"date": t, "temperature": (f - 32) / 1.8} for t, f in zip(times, read, strict=True)
    ]
    return Form("temperatures", {"Log": lay_out(chance, facts, blocks, totals=True)}, expected)


MAKERS = [marked_pulls, staged_pulls, pulls_across, cube_register, certificate, ordinates, logger]


def save(tabs, path, as_text=False):
    """Write the tabs as an xlsx file, or the only one as CSV."""
    if as_text and len(tabs) == 1:
        (rows,) = tabs.values()
        width = max(map(len, rows))
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(row + [None] * (width - len(row)) for row in rows)
        return path
    book = Workbook()
    book.remove(book.active)
    for title, rows in tabs.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path
