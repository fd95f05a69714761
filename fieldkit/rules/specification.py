"""The contract's own specification: any limit or setting, with its clause."""

from collections.abc import Iterator, Mapping
from typing import Any

from fieldkit.rules.settings import COSMETIC, TITLE_BLOCK, Settings, limit_faults
from fieldkit.rules.tables import limit_dimension, limit_names
from fieldkit.schema import fields as f
from fieldkit.schema.parsing import ParseOptions, parse_value
from fieldkit.schema.record import Field, Kind, Record, Role, record
from fieldkit.units import dimensions as d
from fieldkit.units.display import format_significant
from fieldkit.units.numbers import POINT

_COSMETIC_RULES = ("ram_steps", "hide_target", "keep_originals", *TITLE_BLOCK)
# How each rule's value is read, by the rule's name with underscores.
RULE_FIELDS: dict[str, Field] = {
    **{
        name: Field("number", name, help=about, dimension=limit_dimension(name), low=-50)
        for name, about in limit_names().items()
    },
    **{
        name: spec
        for name, spec in Settings.fields.items()
        if name not in (*COSMETIC, "rules") or name in _COSMETIC_RULES
    },
}
# The rules that are applied to one tendon at a time, and so can depend on its length.
BY_LENGTH = (
    "elongation_post_tensioned",
    "elongation_pretensioned",
    "short_tendon_allowance",
    "force_tolerance",
    "gauge_allowance",
    "set_tolerance",
    "drawing_tolerance",
    "highest_datum",
    "lowest_jacking",
    "member_shortening",
    "jacking_fpu",
    "jacking_fpy",
    "anchorage_fpu",
    "seated_fpu",
    "seated_fpy",
)


def _field_of_rule(values: Mapping[str, Any]) -> Field | None:
    return RULE_FIELDS.get(values.get("rule", "").replace(" ", "_"))


@record(
    Kind(
        "specification",
        "Specification",
        "specified rule",
        Role.CRITERIA,
        scope="",
        key=("rule",),
    )
)
class SpecifiedRule(Record):
    """A limit or a setting as the contract gives it. It wins over the code and the settings."""

    rule: str = f.choice(
        {
            name.replace("_", " "): (spec.label,) if spec.label else ()
            for name, spec in RULE_FIELDS.items()
        },
        "Any limit or setting.",
        required=True,
    )
    value: str = f.value_of(_field_of_rule, "Such as 6%, 7 days or yes.", required=True)
    clause: str = f.text("Cited by every check that uses the rule.", aliases="section, reference")
    up_to_length: float | None = f.number(
        d.LENGTH,
        "For tendons no longer than this. The shortest that covers a tendon governs.",
        positive=True,
        high=2000,
    )
    at_age: float | None = f.number(
        d.DAYS,
        "For the grout cube strength, which may have several.",
        positive=True,
        high=365,
        folded=True,
    )
    notes: str = f.remarks()

    @property
    def name(self) -> str:
        return self.rule.replace(" ", "_")

    @property
    def decoded(self) -> Any:
        """The value in its base unit."""
        return parse_value(RULE_FIELDS[self.name], self.value, ParseOptions(mark=POINT))

    @property
    def citation(self) -> str:
        return self.clause or "project specification"

    def key(self) -> tuple[str, ...]:
        """Return the rule's name, length and age. 40 ft and 12.192 m are one length."""
        length = format_significant(self.up_to_length or 0.0)
        if self.at_age:
            return self.rule, length, format_significant(self.at_age)
        return self.rule, length

    def describe(self) -> str:
        if self.at_age:
            return f"{self.rule} at {format_significant(self.at_age)} days"
        if self.up_to_length:
            return f"{self.rule} up to {format_significant(self.up_to_length)} m"
        return self.rule

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.name not in Settings.fields:
            yield from limit_faults(self.name, self.decoded)
        elif self.name == "ram_steps" and len(self.decoded) < 2:
            yield "value", "needs a datum before 100, such as 20, 100"
        if self.up_to_length and self.name not in BY_LENGTH:
            yield "up_to_length", f"{self.rule} holds for every length: leave this blank"
        if self.at_age and self.name != "grout_cube_strength":
            yield "at_age", f"{self.rule} holds at every age: leave this blank"
