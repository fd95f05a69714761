"""The form for any kind of record, made from its declared fields."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from fieldkit.changes.change import REASON
from fieldkit.errors import refuse
from fieldkit.forms import pending_record
from fieldkit.forms.form_context import form_context_blocks
from fieldkit.forms.suggestions import Suggestions
from fieldkit.forms.unlikely import repeats_a_duct, unlikely_fields
from fieldkit.grouting.records import Grouting
from fieldkit.members.groups import TendonGroup
from fieldkit.members.records import Camber, Member, Temperature
from fieldkit.project.judging import hold_point_passed
from fieldkit.review.decision_records import Approval
from fieldkit.review.records import LiftOff
from fieldkit.rules.check import FAIL, Check, select_flagged, worst
from fieldkit.schema.ranges import looks_like_range
from fieldkit.schema.record import Field, Record
from fieldkit.strength.records import Specimen
from fieldkit.stressing.events import Event
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import parse_date
from fieldkit.views.blocks import Block, Caution, Checks
from tui.screens.base.busy import save_change
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.page import AnswerScreen
from tui.widgets.keybar import Action

WHY = Field("text", REASON, "reason for the change", "The old values stay on record beside it.")

_LOAD = replace(Specimen.fields["load"], instead_of="strength")
_RELATIONS = ("group", "through", "continues", "continues_tendon", "temporary")
# Kinds whose order within a day matters.
_TIMED = (Camber, Event, LiftOff, Temperature)


class RecordForm(FormScreen):
    """The verdict shows below the form while you type."""

    previewed = True

    def __init__(
        self,
        cls: type[Record],
        given: Mapping[str, str] | None = None,
        old: Record | None = None,
        then: Callable[[Record], object] | None = None,
    ) -> None:
        """Open a new record, or a correction of `old`.

        A blank in `given` marks a field to be typed. With `then`, the form closes after one record.
        """
        super().__init__("")
        self.cls = cls
        self.old = old
        self._then = then
        self.last_saved: Record | None = None
        self._last_typed: dict[str, str] = {}
        wanted = [name for name, text in (given or {}).items() if not text]
        given = {name: text for name, text in (given or {}).items() if text}
        self.revealed.update(wanted)
        if old:
            self.heading = f"Change {cls.kind.singular} {old.describe()}"
            values = pending_record.to_form_text(old, self.job)
            self.begin(values, values if wanted else cls.kind.key)
            self.form.values |= {name: text for name, text in given.items() if not values[name]}
        else:
            self.heading = f"New {cls.kind.singular}"
            guessed = {"tendon"} if cls is Grouting else set()
            known = (given.keys() - guessed) | ({"by"} if self._signer != "engineer" else set())
            self.begin({**self._usual_text(), **given}, known)
        self.starts_at = wanted[0] if wanted and old else ""

    @property
    def _signer(self) -> str:
        """The role that signs this kind of record. An engineer's name is never taken as read."""
        by = self.cls.fields.get("by")
        return "engineer" if by and by.required else "inspector"

    def _usual_text(self) -> dict[str, str]:
        # The word "now" is read when the record is saved, so each of a run has its own time.
        usual = {"date": "now" if self.cls in _TIMED else parse_date("today", "")}
        if self.cls is not Approval:  # Nobody approves under the last approver's name by default.
            usual["by"] = self.kit.name_of(self._signer)
        return {name: text for name, text in usual.items() if name in self.cls.fields}

    def corner_text(self) -> str:
        """Return whose record it is, since that can scroll out of view in a long form."""
        names = (self.form.values.get(key, "") for key in ("structure", "member", "tendon"))
        return (not self.old and " ".join(filter(None, names))) or super().corner_text()

    def own_actions(self) -> Iterator[Action]:
        if self.cls is Specimen and not self.old:
            yield from self._member_action()

    def _member_action(self) -> Iterator[Action]:
        """Yield a key that opens the member, whose required strength is often missing."""
        if member := pending_record.find_existing(self.job, Member, self.form.values):
            wanted = {"specified_transfer_strength": ""}
            yield Action(
                "f5", "Member", lambda: self.kit.open_page(RecordForm(Member, wanted, member))
            )

    def help_text(self) -> str:
        return f"{self.cls.kind.about} {super().help_text()}"

    @property
    def _member_has_groups(self) -> bool:
        member = self.form.values.get("member", "").strip()
        return bool(member and self.job.store.load(TendonGroup, member))

    def _with_relations_first(self, specs: Sequence[Field]) -> list[Field]:
        """Return a tendon's fields with its place in the job at the top of More.

        Its group is always asked for, once its member has any.
        """
        relations = [spec for spec in specs if spec.name in _RELATIONS]
        if self._member_has_groups:
            relations[0] = replace(relations[0], folded=False)
        others = [spec for spec in specs if spec.name not in _RELATIONS]
        names = len(Tendon.kind.key)
        return [*others[:names], *relations, *others[names:]]

    def fields(self) -> Sequence[Field]:
        specs = list(self.cls.fields.values())
        if not self._member_has_groups:
            specs = [spec for spec in specs if spec.refers != "groups" or spec.creates]
        if self.cls is Tendon:
            specs = self._with_relations_first(specs)
        if self.cls is Specimen:
            specs = [_LOAD if spec.name == _LOAD.name else spec for spec in specs]
        if self.old:
            return [*specs, WHY]
        if pending_record.form_repeats(self.cls):
            # What is set up once comes first, so that Enter need never pass over it.
            specs.sort(key=lambda spec: not spec.sticky)
        if not self.cls.shorthand:
            return specs
        # A name that looks like a range needs its quantity, or the member that it is like.
        own = self.cls.kind.name_field
        asked = next(iter(self.cls.shorthand.values()))
        after = list(self.cls.fields).index(own) + 1
        is_range = looks_like_range(self.form.values.get(own, ""))
        return [*specs[:after], replace(asked, folded=not is_range), *specs[after:]]

    def key_after(self, key: str) -> str:
        values = self.form.values
        needs_duct = self.cls is Grouting and not values.get("tendon")
        if key == "member" and needs_duct and values.get(key):
            values["tendon"] = pending_record.next_duct(self.job, values[key])
            self.preview.renew()
        return super().key_after(key)

    def needed(self) -> Container[str]:
        return {REASON, "reason", *pending_record.needed_fields(self.cls, self.form.values)}

    def offers(self, spec: Field) -> Suggestions:
        """Offer the last duct's measurement, which the right arrow confirms for this one."""
        if self.cls is Grouting and spec.type in ("number", "date") and not spec.sticky:
            last = self._last_typed.get(spec.name)
            return Suggestions(spec, [last] if last else [])
        # That same key, pressed one field early, must not move the record to another duct.
        in_run = self.cls is Grouting and spec.name == "tendon" and bool(self._last_typed)
        return super().offers(spec)._replace(by_arrows=not in_run)

    def unlikely_keys(self, typed: dict[str, str]) -> Iterable[str]:
        tried = pending_record.stage_if_valid(self.job, self.cls, typed, self.old)
        return unlikely_fields(tried.record, tried.checks()) if tried else ()

    def blocks(self, typed: dict[str, str]) -> Iterable[Block]:
        so_far = pending_record.stage_if_valid(self.job, self.cls, typed, self.old)
        return form_context_blocks(self.job, self.cls, typed, so_far)

    def submit(self, typed: dict[str, str]) -> None:
        tried = pending_record.stage_record(self.job, self.cls, typed, self.old)
        repeat = "tendon", typed.get("tendon", "")
        if (
            not self.old
            and repeats_a_duct(tried.record, self.job.store)
            and repeat not in self._confirmed
        ):
            self._confirmed.add(repeat)
            raise refuse("tendon", "is already grouted from this batch. F10 again adds to it")
        checks = tried.checks()
        reason = self.cls.fields.get("reason")
        asks_reason = reason and not reason.required and not typed.get("reason", "").strip()
        if asks_reason and not self.old and (hold := hold_point_passed(checks)):
            raise refuse("reason", f"is needed. {hold.message}")
        if not self.old:
            self.kit.remember_user(typed.get("by", ""), self._signer)
        save_change(
            self.kit,
            tried.change,
            lambda job: pending_record.stage_record(job, self.cls, typed, self.old).change,
            lambda: self._saved(tried, checks, typed),
            typed.get("by", ""),
        )

    def _next_text(self, carried: dict[str, str]) -> dict[str, str]:
        return carried

    def _saved(
        self, tried: pending_record.PendingRecord, checks: list[Check], typed: dict[str, str]
    ) -> None:
        saved = self.last_saved = tried.record
        told = f"Saved {saved.subject}" + (f" and {tried.others} more." if tried.others else ".")
        told = told if tried.change.staged.records else "Nothing was changed."
        worst_flag = [check.message for check in select_flagged(checks)[:1]]
        told = " ".join([told, *worst_flag, *tried.change.staged.warnings])
        following = (
            None
            if self.old or self._then
            else pending_record.next_form_text(self.job, saved, typed)
        )
        if following is None:
            self.kit.back_then(lambda: self._then and self._then(saved))
        else:
            # The next duct is a guess, and each temperature has a time of its own.
            kept = following.keys() - {"tendon", "date" if self.cls is Temperature else ""}
            self._last_typed = typed
            self.begin(self._next_text(following), kept, passed=kept)
            self.refresh_page()
            duct = following.get("tendon") if self.cls is Grouting else ""
            told += f" Enter confirms {duct} as the next." if duct else " Type the next, or Esc."
        self.kit.page.say(told, worst(checks) if checks else None)
        # A weak specimen is only too young, and a hold point was already given its reason.
        fails = [one for one in checks if one.verdict == FAIL and not hold_point_passed([one])]
        if fails and following is not None and self.cls is not Specimen:
            self._stay_on_fail(saved, fails)
        elif any(check.lacks_cube_factor for check in checks):
            self._ask_for_cube_factor()

    def _ask_for_cube_factor(self) -> None:
        """Ask the first time that it is needed. After that it waits on the home screen."""
        if not self.session.memory.text("asked for cube factor"):
            self.session.memory.keep("asked for cube factor", "yes")
            self.kit.routes.cube_factor()

    def _stay_on_fail(self, saved: Record, fails: list[Check]) -> None:
        """Keep the fail in view, so that it is not missed under the next record's form."""
        blocks: list[Block] = [Checks("", fails), Caution("Hold this work, and call the engineer.")]
        answers = [
            Action("f2", "Go on to the next", lambda: None),
            Action("f7", "Correct a slip in typing", partial(self._correct, saved)),
        ]
        self.kit.open_page(AnswerScreen(f"Saved {saved.subject}", blocks, answers))

    def _correct(self, saved: Record) -> None:
        self.say("")
        self.kit.open_page(RecordForm(self.cls, old=self.job.current_version(saved)))
