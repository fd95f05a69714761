"""The title block: whose job it is, and what a document is about."""

from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import TITLE_BLOCK
from fieldkit.workbook.model import TitleBlock


def list_parties(rules: Rules) -> list[tuple[str, str]]:
    """Return the client, contractor, consultant and contract, where the project names them."""
    named = ((name.capitalize(), getattr(rules.settings, name)) for name in TITLE_BLOCK)
    return [(label, value) for label, value in named if value]


def title_block(rules: Rules, *facts: tuple[str, str]) -> TitleBlock:
    """Return the parties, and then a document's own facts. Blank ones are left out."""
    return TitleBlock("", [*list_parties(rules), *(fact for fact in facts if fact[1])])
