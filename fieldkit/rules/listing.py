"""Every rule with its present value, as the rows of a specification to fill in."""

from collections.abc import Iterator

from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import Settings
from fieldkit.rules.specification import RULE_FIELDS
from fieldkit.schema.parsing import ParseOptions, format_fields, format_value


def list_rules(rules: Rules) -> Iterator[dict[str, str]]:
    """Yield each row's text by field. The clause is blank unless the specification gave it."""
    options = ParseOptions(rules.settings.units)
    for name, spec in RULE_FIELDS.items():
        if name not in rules.specified:
            value = format_value(spec, rules.value_of(name), options)
            if value and spec.type == "number" and spec.dimension:
                unit = rules.show.unit(spec.dimension)
                value += unit if unit in ("", "%") else f" {unit}"
            limit = None if name in Settings.fields else rules.optional_limit(name)
            source = f"Listed from {limit.clause}." if limit else ""
            about = f"{spec.help.rstrip('.')}. " if spec.help else ""
            yield {
                "rule": name.replace("_", " "),
                "value": value,
                "notes": (about + source).strip(),
            }
        yield from (format_fields(one, options) for one in rules.specification if one.name == name)
