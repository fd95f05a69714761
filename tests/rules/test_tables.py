"""The rule sets against the codes' own figures, and against the docs."""

from pathlib import Path

import pytest

from fieldkit.maintenance.records import LISTS
from fieldkit.review.records import CHECKLISTS
from fieldkit.rules.settings import Settings
from fieldkit.rules.tables import (
    RULE_SETS,
    code_limit,
    friction_guide,
    limit_dimension,
    limit_names,
    rule_table,
)
from fieldkit.schema.parsing import ParseOptions, format_value

DOCS = Path(__file__).parents[2] / "docs"
PSI, FOOT = 0.006894757293168, 0.3048
ROOT_PSI = PSI**0.5  # n √f'c in psi is n × this × √f'c in MPa.

# In base units, for bnbc, aci323, aci423 and aashto. One figure stands for all four.
FIGURES = {
    "elongation_post_tensioned": (7, 5, 7, 7),
    "elongation_pretensioned": 5,
    "mean_elongation": None,
    "jacking_fpy": (0.94, None, 0.94, None),
    "jacking_fpu": (0.80, 0.80, 0.80, 0.75),
    "long_frame_jacking_fpy": (None, None, None, 0.90),
    "anchorage_fpu": 0.70,
    "bed_anchorage_fpu": (None, 0.70, None, None),
    "seated_fpy": (0.82, 0.82, 0.82, 0.83),
    "seated_fpu": (0.74, 0.74, 0.74, None),
    "transferred_fpy": (0.82, 0.82, 0.82, None),
    "transferred_fpu": (0.74, 0.74, 0.74, None),
    "before_transfer_low_relaxation_fpu": (None, None, None, 0.75),
    "before_transfer_stress_relieved_fpu": (None, None, None, 0.70),
    "effective_fpu": (None, 0.60, None, None),
    "effective_fpy": (None, 0.80, None, 0.80),
    "broken_steel": 2,
    "one_end_unbonded_length": 100 * FOOT,
    "modulus_strand": (195e3, 27e6 * PSI, 28e6 * PSI, 28e6 * PSI),
    "modulus_large_strand": (195e3, 25e6 * PSI, 195e3, 28e6 * PSI),
    "modulus_wire": (200e3, 29e6 * PSI, 29e6 * PSI, 200e3),
    "modulus_bar": (205e3, 27e6 * PSI, 30e6 * PSI, 205e3),
    "strength_floor_multistrand": (28, 28, None, None),
    "strength_floor_single": (17, 17, None, None),
    "strength_floor_waiver": 50,
    "strength_unspecified": (None, None, None, 4000 * PSI),
    "large_cylinders_per_test": 2,
    "small_cylinders_per_test": 3,
    "transfer_compression_post_tensioned": (0.60, 0.60, 0.60, 0.55),
    "transfer_compression_pretensioned": 0.60,
    "transfer_compression_ends": (0.70, 0.70, 0.70, None),
    "transfer_tension": (0.25, 3 * ROOT_PSI, 0.25, 0.25),
    "transfer_tension_ends": (0.50, None, 0.50, 0.50),
    "transfer_tension_stress": (None, None, None, 200 * PSI),
    "transfer_tension_reinforced": (None, None, None, 7.5 * ROOT_PSI),
    "segmental_tension": (None, 0, None, None),
    "segmental_tension_reinforced": (None, 3 * ROOT_PSI, None, None),
    "water_cement": 0.45,
    "grout_temperature": 32,
    "member_temperature": 2,
    "grout_hardened": 5.5,
    "duct_area_ratio": 2,
    "duct_clearance": (6, 6.35, 6, 6.35),
}


@pytest.mark.parametrize("name", limit_names())
def test_each_limit_has_its_codes_figure(name):
    figures = FIGURES[name] if isinstance(FIGURES[name], tuple) else [FIGURES[name]] * 4
    limits = (code_limit(rules, name) for rules in ("bnbc", "aci323", "aci423", "aashto"))
    expected = [figure and pytest.approx(figure, rel=1e-4) for figure in figures]
    assert [limit and limit.value for limit in limits] == expected


@pytest.mark.parametrize("rules", RULE_SETS)
def test_a_rule_set_cites_its_own_code_and_falls_back_on_bnbc(rules):
    table = rule_table(rules)
    assert table["limits"].keys() <= limit_names().keys()
    for name in limit_names():
        if (limit := code_limit(rules, name)) and name != "one_end_unbonded_length":
            assert limit.clause.startswith(table["title"] if name in table["limits"] else "BNBC")


@pytest.mark.parametrize(
    ("rules", "duct", "steel", "mu", "wobble", "cited"),
    [
        ("bnbc", "metal", "strand", (0.15, 0.25), (0.0016, 0.0066), "BNBC"),
        ("bnbc", "galvanized", "bar", (0.08, 0.30), (0.0003, 0.0020), "BNBC"),
        ("bnbc", "greased", "strand", (0.05, 0.15), (0.001, 0.0066), "BNBC"),
        ("aci323", "metal", "wire", (0.15, 0.35), (0.0005 / FOOT, 0.003 / FOOT), "ACI 323"),
        ("aci423", "greased", "strand", (0.05, 0.25), (0.0005 / FOOT, 0.0015 / FOOT), "ACI 423"),
        ("aci423", "metal", "wire", (0.15, 0.25), (0.0033, 0.0049), "BNBC"),
        ("aashto", "metal", "strand", None, (0.0002 / FOOT,) * 2, "AASHTO"),
    ],
)
def test_friction_guides(rules, duct, steel, mu, wobble, cited):
    guide = friction_guide(rules, duct, steel)
    assert (guide.mu, guide.wobble) == (mu, pytest.approx(wobble))
    assert guide.clause.startswith(cited)


def row(*cells):
    return f"| {' | '.join(cells)} |"


def limit_rows(rules):
    for name, entry in rule_table(rules)["limits"].items():
        unit = entry.get("unit", limit_dimension(name).base)
        figure = (
            "none" if entry.get("off") else f"{entry['value']:g} {unit}".strip().replace(" %", "%")
        )
        about = [entry["about"]] if "about" in entry else []
        yield row(f"`{name}`", *about, figure, entry.get("clause", "-"))


def friction_rows():
    for rules in RULE_SETS:
        table = rule_table(rules)["friction"]
        for guide in table["guides"]:
            mu, wobble = (
                " to ".join(f"{n:g}" for n in dict.fromkeys(guide.get(key, ())))
                for key in ("mu", "wobble")
            )
            design = ", ".join(f"{number:g}" for number in guide.get("design", ()))
            steel, wobble = ", ".join(guide["steel"]), f"{wobble} {table['unit'][1:]}"
            yield row(table["clause"], guide["duct"], steel, mu or "-", wobble, design or "-")


def checklist_rows():
    for name, checklist in CHECKLISTS.items():
        yield from (
            row(name, key, item["ask"], item["clause"]) for key, item in checklist["items"].items()
        )


def documented(heading, page="limits.md"):
    """The rows of the first table under a heading."""
    section = (DOCS / page).read_text(encoding="utf-8").partition(f"# {heading}\n")[2]
    return section[section.index("\n|") + 1 :].partition("\n\n")[0].strip().splitlines()[2:]


@pytest.mark.parametrize("rules", RULE_SETS)
def test_the_docs_give_every_limit_as_it_is_in_the_data(rules):
    assert documented(f"`{rules}`") == list(limit_rows(rules))


def test_the_docs_give_the_friction_guides_and_checklists():
    assert documented("Friction guides") == list(friction_rows())
    assert documented("Checklists") == list(checklist_rows())


def test_the_docs_give_every_setting_with_its_default():
    rows = (line.strip("| ").split(" | ") for line in documented("Project settings"))
    expected = {}
    for name, spec in Settings.fields.items():
        text, unit = (
            format_value(spec, spec.default, ParseOptions()),
            spec.dimension.base if spec.dimension else "",
        )
        expected[f"`{name}`"] = f"{text} {unit}".strip().replace(" %", "%") if text else "blank"
    assert {name: default.replace("1 day", "1 days") for name, default, _ in rows} == expected


def test_the_docs_place_every_maintenance_clause_that_is_cited():
    placed = " ".join(
        line.split("|")[1] for line in documented("Clause by clause", "maintenance.md")
    )
    tables = (*LISTS["inspections"].values(), *LISTS["actions"].values())
    for clause in (*LISTS["clauses"].values(), *(table["clause"] for table in tables)):
        assert all(f" {number} " in placed for number in clause.removeprefix("BNBC ").split(", "))
