"""Queries on a member's groups of tendons."""

import re
from collections.abc import Iterator, Sequence

from fieldkit.members.groups import TendonGroup, in_sequence
from fieldkit.review.query import Query
from fieldkit.rules.check import WATCH
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import join_names, name_key, natural_order
from fieldkit.schema.record import Source, fingerprint
from fieldkit.stressing.schedule import Tendon


def misspelt_group_queries(
    groups: Sequence[TendonGroup], source: Source, rules: Rules
) -> Iterator[Query]:
    """Doubt the groups that a misspelt name leaves: one with no tendons, or with no figures."""
    used = {name_key(tendon.group) for tendon in source.load(Tendon, groups[0].member)}
    described = {name_key(group.group): group for group in groups if group.has_criteria}
    awaited = {name_key(group.after) for group in groups}
    strays = used - described.keys() - awaited
    for key, group in described.items():
        if (strays or "" in used) and key not in used:
            yield Query(group, "empty", "has no tendons", "give its tendons their group")
    for group in (one for one in groups if name_key(one.group) in strays):
        for like in (one for one in described.values() if is_misspelt(group.group, one.group)):
            doubt = f"has no strength or age, and looks like {like.group}"
            yield Query(group, "misspelt", doubt, "correct its tendons' group, or fill it in")


def unstaged_tendon_queries(
    groups: Sequence[TendonGroup], source: Source, rules: Rules
) -> Iterator[Query]:
    """Point out the tendons of a member with stages that no stage's age or order applies to."""
    stages = [group for group in in_sequence(groups) if group.after]
    if not stages:
        return
    placed = {name_key(group.group) for group in groups if group.has_criteria}
    placed.update(name_key(group.after) for group in stages)
    tendons = source.load(Tendon, groups[0].member)
    if any(
        misspelt_group_queries(groups, source, rules)
    ):  # That query says more exactly what is wrong.
        return
    permanent = (one for one in tendons if not (one.temporary or one.pretensioned))
    if outside := [one for one in permanent if name_key(one.group) not in placed]:
        names = join_names(sorted((one.tendon for one in outside), key=natural_order), 3)
        rule = f"outside {fingerprint(sorted(one.root for one in outside))}"
        doubt = f"sets an order, but no stage's age or order applies to {names}"
        yield Query(stages[-1], rule, doubt, "check their group", WATCH)


def is_misspelt(name: str, other: str) -> bool:
    """Return whether two names have the same numbers, and the letters of one are in the other."""
    numbers = [re.findall(r"\d+", name_key(one)) for one in (name, other)]
    shorter, longer = sorted(
        (re.sub(r"[\W\d_]", "", name_key(one)) for one in (name, other)), key=len
    )
    letters = iter(longer)
    return numbers[0] == numbers[1] and all(letter in letters for letter in shorter)
