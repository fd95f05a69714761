"""What was found at a duct's caps and vents, and whether a void there has been filled since."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from fieldkit.grouting.records import FULL, Grouting, VentCheck
from fieldkit.rules.check import FAIL, PASS, Check
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import join_names, name_key
from fieldkit.units.dates import day_text, is_after, is_no_later
from fieldkit.units.dimensions import SHORT


def place_key(place: str) -> str:
    """Return text that is equal for two spellings of one place, such as "cap A" and "Cap-A"."""
    return re.sub(r"[\s_-]", "", name_key(place))


class VentEvidence:
    """One duct's vent checks and grouting records.

    Records of one day with no time are in no known order, so they fill no void.
    """

    def __init__(self, vents: Sequence[VentCheck], groutings: Sequence[Grouting]) -> None:
        self.vents = sorted(vents, key=lambda vent: (vent.date, place_key(vent.place), vent.root))
        self._groutings = groutings

    def regrouted_after(self, fault: VentCheck) -> str:
        """Return when the duct was first grouted again after a faulty finding, or ""."""
        pumped = (one for one in self._groutings if one.volume != 0)
        later = (one.began for one in pumped if is_after(one.began, fault.date))
        return min(later, default="")

    def seen_full_after(self, fault: VentCheck) -> str:
        """Return when a faulty place was found full after the duct was grouted again, or ""."""
        regrouted = self.regrouted_after(fault)
        if not regrouted:
            return ""
        at_place = [one for one in self.vents if place_key(one.place) == place_key(fault.place)]
        sound = (one for one in at_place if not (one.is_faulty or one.disputed))
        proofs = [one.date for one in sound if is_after(one.date, regrouted)]
        # Faults found together at unnamed places may be at several, so each needs its own proof.
        together = sum(one.is_faulty and one.date == fault.date for one in at_place)
        needed = 1 if fault.place else together
        return proofs[needed - 1] if len(proofs) >= needed else ""

    @property
    def faults(self) -> list[VentCheck]:
        """The findings of a void, soft grout or water, filled since or not."""
        return [vent for vent in self.vents if vent.is_faulty]

    @property
    def open_faults(self) -> list[VentCheck]:
        return [fault for fault in self.faults if not self.seen_full_after(fault)]

    @property
    def awaits_regrouting(self) -> bool:
        return not all(map(self.regrouted_after, self.faults))

    def was_filled_only_after(self, when: str) -> bool:
        """Return whether a fault that was known at that time was first seen full afterwards."""
        known = (fault for fault in self.faults if is_no_later(fault.date, when))
        return any(is_after(self.seen_full_after(fault), when) for fault in known)

    def was_checked_by(self, when: str) -> bool:
        """Return whether a vent was looked at between the last grouting and that time."""
        grouted = [one.began for one in self._groutings if is_no_later(one.began, when)]
        if not grouted:
            return False
        dates = (vent.date for vent in self.vents if is_no_later(vent.date, when))
        return any(is_no_later(max(grouted), date) for date in dates)

    def checks(self, rules: Rules) -> Iterator[Check]:
        """Yield a fail for each open fault or, if there is none, a pass for what was seen full."""
        seen_at_place = Counter[str]()
        open_faults = self.open_faults
        for fault in self.faults:
            # Each finding has an end of its own, so that accepting one does not accept the next.
            seen_at_place[place_key(fault.place)] += 1
            count = seen_at_place[place_key(fault.place)]
            end = fault.place if count == 1 else f"{fault.place} ({count})"
            if fault in open_faults:
                message = f"{describe_finding(fault, rules)} {self._next_step(fault)}"
                yield Check(
                    "vent", FAIL, message, "", fault.length, None, SHORT, end, date=fault.date
                )
        if self.vents and not open_faults:
            places = join_names((vent.place or "a vent" for vent in self.vents), 8)
            regrouted = ", after it was grouted again" if self.faults else ""
            yield Check("vent", PASS, f"Found full at {places}{regrouted}.")

    def _next_step(self, fault: VentCheck) -> str:
        day = day_text(fault.date)
        if regrouted := self.regrouted_after(fault):
            return f"Grouted again on {day_text(regrouted)}: see it full there, at a later time."
        if any(day_text(one.began) == day for one in self._groutings[1:]):
            return "Grout it again or, if that was done later that day, give both their times."
        return "Grout it again, and then see it full there."


def describe_finding(fault: VentCheck, rules: Rules) -> str:
    """Return a sentence such as "Void of 300 mm at cap A on 2026-03-14.", and any note."""
    found = "void" if fault.found == FULL else fault.found
    length = f" of {rules.show.exact(fault.length, SHORT)}" if fault.length else ""
    place = fault.place or "a vent"
    return with_note(f"{found.capitalize()}{length} at {place} on {day_text(fault.date)}.", fault)


def with_note(sentence: str, record: Grouting | VentCheck) -> str:
    """Return a sentence about a record, followed by what the inspector wrote on it."""
    return f"{sentence} Note: {record.notes.removesuffix('.')}." if record.notes else sentence
