import json
import random

import pytest

from fieldkit.errors import InputError
from fieldkit.schema.parsing import ParseOptions, parse
from fieldkit.schema.record import content
from fieldkit.store.rows import to_row
from fieldkit.stressing.schedule import Tendon

PLAN = {"member": "G1", "tendon": "C1", "type": "bonded", "size": "12.7 strand", "strands": "12"}
PLAN |= {"jacking_force": "1650", "anchor_set": "6"}


def tendon_through(*points):
    return parse(Tendon, PLAN | {"points": list(points)}, ParseOptions())


def test_ids_and_stored_text_keep_their_released_form():
    tendon = tendon_through(
        {"x": "-0", "height": "900", "offset": "0"},
        {"x": "12.5", "height": "150.25"},
        {"x": "25", "offset": "-40", "height": "900"},
    )
    assert ascii(content(tendon)["points"]) == ascii(
        [
            [("height", "900"), ("offset", "0"), ("x", "0")],
            [("height", "150.25"), ("x", "12.5")],
            [("height", "900"), ("offset", "-40"), ("x", "25")],
        ]
    )
    stored = [
        {"x_m": 0.0, "height_mm": 900.0, "offset_mm": 0.0},
        {"x_m": 12.5, "height_mm": 150.25},
        {"x_m": 25.0, "height_mm": 900.0, "offset_mm": -40.0},
    ]
    assert to_row(tendon)["points"] == json.dumps(stored, separators=(",", ":"))


@pytest.mark.parametrize("seed", range(20))
def test_plain_decimals_give_the_same_record_as_numbers_with_their_units(seed):
    chance = random.Random(seed)
    stations = sorted(chance.sample(range(0, 40_000, 250), 6))
    plain = [{"x": f"{x / 1000}", "height": f"{chance.uniform(-90, 900):.1f}"} for x in stations]
    plain[2]["height"] = ""
    spelt = [
        {"x": f"{row['x']} m", "height": row["height"] and f"{row['height']} mm"} for row in plain
    ]
    assert to_row(tendon_through(*plain)) == to_row(tendon_through(*spelt))


@pytest.mark.parametrize("cell", ["1;2", "1\n2", "--1", "nan", "9999999", "1_0", ""])
def test_one_bad_cell_among_plain_ones_is_refused_at_its_row(cell):
    rows = [{"x": "0", "height": "900"}, {"x": cell, "height": "150"}, {"x": "25", "height": "900"}]
    with pytest.raises(InputError) as refusal:
        tendon_through(*rows)
    assert [fault.field for fault in refusal.value.faults] == ["points.1.x"]
