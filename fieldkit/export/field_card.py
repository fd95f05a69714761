"""The card for the day the laptop fails: targets and bands, with room to write."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fieldkit.export.card_tables import CardPull, CardTables, list_pulls
from fieldkit.export.languages import Words
from fieldkit.export.pull_form import jack_label
from fieldkit.pages.findings import remarks
from fieldkit.pages.stages import stage_blocks
from fieldkit.project.jacks import (
    current_jacks,
    is_suitable,
    jack_and_method,
    jacks_by_end,
    lacks_second_jack,
)
from fieldkit.review.gate import Work, is_free
from fieldkit.review.review import OPEN, Review
from fieldkit.rules.check import INCOMPLETE, WATCH, Verdict, select_flagged
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import join_names
from fieldkit.stressing.jack import Jack, jack_checks
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.pull_checks import calibration_check
from fieldkit.stressing.targets import gauge_target
from fieldkit.units.dates import now, today
from fieldkit.views.blocks import Note
from fieldkit.workbook.model import NewPage, PageSheet, Part, Signatures, TabGroup

_MOST_JACKS = 4
_ONLY_FOR = "Only for jack {jacks}, and for tendons pulled from slack to the target gauge."
_HOW_READ = {
    "ram": "Read the ram at each gauge. The elongation is the last reading less the first, less "
    "any draw-in at the dead end.",
    "mark": "The elongation is read from the paint mark after seating.",
}
_SAFETY = (
    "Outside the limit, stop and find the cause.",
    "Nobody stands behind, over or under the jack.",
)
_GAUGE_ALLOWANCE = (
    "If the elongation is short at the target, the gauge may go on to the figure "
    'after "short:" ({clause}). Stop once the target elongation is reached.'
)
_ONE_JACK = "Both ends of {tendons} are pulled together, and only one jack suits. Add the second."
_NO_JACK = "No jack in the project suits {tendons}. Add one to get gauge targets."
_OTHER_JACKS = "With another jack, use these figures instead, and circle its name"

JackAtEachEnd = dict[str, Jack]


class _Batch(NamedTuple):
    """Tendons that go on one card, with the jacks that are likeliest to pull them."""

    jacks: JackAtEachEnd
    method: str
    plans: list[Plan]


class _Card(NamedTuple):
    set_ups: list[JackAtEachEnd]  # Those after the first give the same figures.
    pulls: Sequence[CardPull]
    tables: CardTables


def field_card(parts: Sequence[Part], project: str, rules: Rules) -> PageSheet:
    subtitle = f"Project: {project}     Rules: {rules.title}     From the plans as of {today()}"
    return PageSheet("Field card", TabGroup.RECORDS, "Field card", subtitle, parts)


def card_signatures(words: Words) -> Signatures:
    """Return the boxes in which a card is signed."""
    roles = [words.beside("Crew"), words.beside("Inspector")]
    return Signatures(roles, labels=[words.beside(label) for label in Signatures().labels])


def card_pages(
    review: Review, words: Words, compact: bool = False, done_too: bool = False
) -> Iterator[Part]:
    """Yield a page for each set of jacks, of the member's tendons that are still to be stressed.

    If `compact`, only the likeliest jacks have boxes to write in, and the others' targets follow.
    """
    member = review.file.member
    title = member.member + (f", drawing {member.drawing}" if member.drawing else "")
    for batch in _batches(review, done_too):
        if not batch.jacks:
            names = join_names((plan.tendon.tendon for plan in batch.plans), 100)
            yield NewPage(title)
            yield Note(words.above(_NO_JACK, tendons=names))
            continue
        cards = _cards(review, batch, words)
        for card in cards[:1] if compact else cards:
            yield NewPage(title)
            yield from _instructions(card, batch.method, review.file.rules, words)
            yield from _readiness_notes(review, batch.plans, card, words)
            yield from _pull_notes(card.pulls, batch.method, review.file.rules, words)
            yield from card.tables.forms()
            if compact:
                yield from _other_jacks(cards[1:], batch.method, review.file.rules, words)
            yield card_signatures(words)


def _batches(review: Review, done_too: bool) -> list[_Batch]:
    """Return the tendons to stress, in one list wherever the same jacks can pull them all."""
    file = review.file
    in_turn = set(file.tendons_in_turn(now()))
    batches: list[_Batch] = []
    for tendon in file.tendons:
        again = any(map(review.awaits_restress, review.flags_on(tendon.tendon)))
        is_due = done_too or again or (tendon in in_turn and not file.is_stressed(tendon))
        plan = file.plan(tendon) if is_due else None
        if not plan:
            continue
        own = _Batch(jacks_by_end(file, plan), jack_and_method(file, plan)[1], [plan])
        batch = next((one for one in batches if _can_join(own, one)), None)
        if not batch:
            batches.append(own)
            continue
        batch.plans.append(plan)
        is_paired = tendon.ends == "both" and _is_one_jack(batch.jacks)
        batch.jacks.update(own.jacks if is_paired else own.jacks | batch.jacks)
    return batches


def _can_join(new: _Batch, batch: _Batch) -> bool:
    """Tell whether a tendon's jacks could pull a batch, and the batch's jacks the tendon."""
    if new.method != batch.method or bool(new.jacks) != bool(batch.jacks):
        return False
    if all(
        end in batch.jacks and batch.jacks[end].jack == new.jacks[end].jack for end in new.jacks
    ):
        return True
    jacks = _jacks_of([new.jacks, batch.jacks])
    forces = {plan.force for plan in (*new.plans, *batch.plans)}
    return all(is_suitable(jack, force) for jack in jacks for force in forces)


def _cards(review: Review, batch: _Batch, words: Words) -> list[_Card]:
    """Return cards on which each jack that suits stands at each end. Those alike share one."""
    file = review.file
    likeliest = {jack.jack: jack for jack in batch.jacks.values()}
    others = [
        jack
        for jack in current_jacks(file.source)
        if jack.jack not in likeliest and all(is_suitable(jack, plan.force) for plan in batch.plans)
    ]
    jacks = [*likeliest.values(), *others][:_MOST_JACKS]
    cards: list[_Card] = []
    for shift in range(len(jacks)):
        set_up = {
            end: jacks[(list(likeliest).index(jack.jack) + shift) % len(jacks)]
            for end, jack in sorted(batch.jacks.items())
        }
        pulls = list_pulls(batch.plans, set_up, batch.method, file.rules)
        tables = CardTables(pulls, file.rules, words)
        if twin := next((one for one in cards if one.tables.figures() == tables.figures()), None):
            twin.set_ups.append(set_up)
        else:
            cards.append(_Card([set_up], pulls, tables))
    return cards


def _describe_jacks(set_up: JackAtEachEnd) -> str:
    labels = {end: jack_label(jack, with_gauge=True) for end, jack in set_up.items()}
    if _is_one_jack(set_up):
        return labels.popitem()[1]
    return " and ".join(f"{label} at end {end}" for end, label in labels.items())


def _name_jacks(set_up: JackAtEachEnd) -> str:
    """Return the jacks without an English word, for a translation."""
    if _is_one_jack(set_up):
        return next(iter(set_up.values())).jack
    return ", ".join(f"{jack.jack} ({end})" for end, jack in set_up.items())


def _instructions(card: _Card, method: str, rules: Rules, words: Words) -> Iterator[Note]:
    own, *twins = card.set_ups
    phrases = (_ONLY_FOR, _HOW_READ[method], *_SAFETY)
    yield Note(words.above(*phrases, jacks=_describe_jacks(own), names=_name_jacks(own)))
    if twins:
        names = "; ".join(map(_name_jacks, twins))
        are_swapped = len(_jacks_of(card.set_ups)) == len(_jacks_of([own]))
        jacks = names if are_swapped else ", or ".join(map(_describe_jacks, twins))
        yield Note(words.beside("The same figures hold for {jacks}.", jacks=jacks, names=names))
    if allowed := rules.setting("gauge_allowance"):
        yield Note(words.above(_GAUGE_ALLOWANCE, clause=allowed.clause))


def _jacks_of(set_ups: Iterable[JackAtEachEnd]) -> list[Jack]:
    by_name = {jack.jack: jack for one in set_ups for jack in one.values()}
    return sorted(by_name.values(), key=Jack.key)


def _is_one_jack(set_up: JackAtEachEnd) -> bool:
    return len(_jacks_of([set_up])) == 1


def _other_jacks(cards: Sequence[_Card], method: str, rules: Rules, words: Words) -> Iterator[Part]:
    """Yield the other cards' figures without their boxes, and what they warn of."""
    for card in cards:
        named = ", or ".join(map(_describe_jacks, card.set_ups))
        title = f"{words.beside(_OTHER_JACKS)}: {named}"
        yield card.tables.table_without_boxes()._replace(title=title)
        jacks = _jacks_of(card.set_ups)
        opening = f"With {join_names(jack.jack for jack in jacks)}: "
        for note in (
            *_jack_warnings(jacks, rules, words),
            *_pull_notes(card.pulls, method, rules, words),
        ):
            yield note._replace(text=opening + note.text)


def _warning(text: str, verdict: Verdict, words: Words) -> Note:
    """Return a finding, which is only in English, with what to do in the second language."""
    advice = words.translated("Ask the engineer before pulling.")
    return Note(f"{text} {advice}".strip(), verdict)


def _jack_warnings(jacks: Sequence[Jack], rules: Rules, words: Words) -> Iterator[Note]:
    checks = [calibration_check(jack, today().isoformat(), (), rules) for jack in jacks]
    checks += (check for jack in jacks for check in jack_checks(jack, rules))
    return (_warning(check.message, check.verdict, words) for check in select_flagged(checks))


def _readiness_notes(
    review: Review, plans: Sequence[Plan], card: _Card, words: Words
) -> Iterator[Part]:
    """Yield the hold points and warnings that the jack screen would show before the pull."""
    file = review.file
    if not file.pretensioned:
        tendons = [plan.tendon for plan in plans]
        ready = max(review.clearance(Work.STRESS, tendons), key=lambda check: check.verdict)
        told = ready.message
        if not is_free([ready]):
            refusal = words.beside("{member} may NOT be stressed yet.", member=file.name)
            told = f"{refusal} {told} ({ready.clause})"
        yield Note(f"As of {today()}: {told}", ready.verdict)
    yield from stage_blocks(review)
    yield from _jack_warnings(_jacks_of(card.set_ups), file.rules, words)
    if alone := [one.tendon.tendon for one in plans if lacks_second_jack(one, card.set_ups[0])]:
        yield Note(words.above(_ONE_JACK, tendons=join_names(alone, 12)), INCOMPLETE)
    names = {plan.tendon.tendon for plan in plans}
    for flag in review.flags:
        own = [name for name in flag.tendons if name in names]
        if own and flag.topic == "plan" and review.state(flag) == OPEN:
            yield _warning(f"{join_names(own, 12)}: {remarks(flag.checks)}", flag.verdict, words)


def _pull_notes(
    pulls: Sequence[CardPull], method: str, rules: Rules, words: Words
) -> Iterator[Note]:
    """Yield when to mark and how far to overstress, and any warning about a target."""
    has_two_jacks = len({pull.jack.jack for pull in pulls}) > 1
    marks: dict[str, list[str]] = defaultdict(list)
    overstresses: dict[str, list[str]] = defaultdict(list)
    warnings: dict[str, list[str]] = defaultdict(list)
    for plan, _, jack, target in pulls:
        name = plan.tendon.tendon
        unit = jack.gauge_unit + (f" ({jack.jack})" if has_two_jacks else "")
        if method == "mark" and plan.initial_force:
            marks[f"{gauge_target(plan, rules, jack, plan.initial_force):g} {unit}"].append(name)
        if target.overstress:
            overstresses[f"{target.overstress:g} {unit}"].append(name)
        if target.warning:
            warnings[target.warning].append(name)
    for phrase, by_gauge in (
        ("Mark {tendons} at the initial pull: {gauge}.", marks),
        ("Overstress {tendons} to {gauge}, then ease to the final gauge and seat.", overstresses),
    ):
        for gauge, names in by_gauge.items():
            yield Note(words.above(phrase, tendons=join_names(names, 12), gauge=gauge))
    for warning, names in warnings.items():
        yield _warning(f"{join_names(names, 12)}: {warning}", WATCH, words)
