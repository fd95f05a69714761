"""The rule sets in data/rules/, each laid over BNBC."""

from functools import cache
from typing import Any, NamedTuple

from fieldkit.datafiles import data_path, load_data_table
from fieldkit.units.convert import to_base
from fieldkit.units.dimensions import BY_NAME, WOBBLE, Dimension

DEFAULT_RULES = "bnbc"
RULE_SETS = sorted(
    (path.stem for path in data_path("rules").glob("*.toml")),
    key=lambda name: (name != DEFAULT_RULES, name),
)


class Limit(NamedTuple):
    """A limit's value in base units, and the clause that gives it."""

    value: float
    clause: str


class FrictionGuide(NamedTuple):
    mu: tuple[float, float] | None
    wobble: tuple[float, float]
    design_mu: float | None
    design_wobble: float
    clause: str


def rule_table(rule_set: str) -> dict[str, Any]:
    return load_data_table(f"rules/{rule_set}")


@cache
def elongation_flags() -> list[float]:
    return list(rule_table(DEFAULT_RULES)["flags"])


def limit_names() -> dict[str, str]:
    """Return every limit's name, and what it is."""
    return {name: entry["about"] for name, entry in rule_table(DEFAULT_RULES)["limits"].items()}


def limit_dimension(name: str) -> Dimension:
    return BY_NAME[rule_table(DEFAULT_RULES)["limits"][name]["dimension"]]


@cache
def code_limit(rule_set: str, name: str) -> Limit | None:
    entry = rule_table(rule_set)["limits"].get(name) or rule_table(DEFAULT_RULES)["limits"][name]
    if entry.get("off"):
        return None
    dimension = limit_dimension(name)
    value = to_base(entry["value"], entry.get("unit", dimension.base), dimension)
    return Limit(value, entry["clause"])


@cache
def code_clauses(rule_set: str) -> dict[str, str]:
    return {**rule_table(DEFAULT_RULES)["clauses"], **rule_table(rule_set).get("clauses", {})}


@cache
def friction_guide(rule_set: str, duct: str, steel: str) -> FrictionGuide | None:
    """Return the table's friction values. With no design value, the middle of the range is used."""
    for table in (rule_table(name).get("friction", {}) for name in (rule_set, DEFAULT_RULES)):
        for wanted in (duct, "metal") if duct == "galvanized" else (duct,):
            for guide in table.get("guides", ()):
                if guide["duct"] == wanted and steel in guide["steel"]:
                    return _guide(guide, to_base(1, table["unit"], WOBBLE), table["clause"])
    return None


def _guide(guide: dict[str, Any], per_metre: float, clause: str) -> FrictionGuide:
    mu = (guide["mu"][0], guide["mu"][1]) if "mu" in guide else None
    low, high = guide["wobble"]
    design_mu, design_wobble = guide.get("design", (sum(mu) / 2 if mu else None, (low + high) / 2))
    wobble = (low * per_metre, high * per_metre)
    return FrictionGuide(mu, wobble, design_mu, design_wobble * per_metre, clause)
