"""The form for any kind of record, made from its declared fields."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from fieldkit.changes.change import REASON
from fieldkit.errors import refuse
from fieldkit.forms import pending_record
from fieldkit.forms.form_context import form_context_blocks
from fieldkit.forms.unlikely import unlikely_fields
from fieldkit.maintenance.records import Attachment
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
_OF_STRUCTURE = ("structure", "defect")  # The fields that an attachment to a member has no use for.
# Kinds whose order within a day matters.
_TIMED = (Camber, Event, LiftOff, Temperature)


class RecordForm(FormScreen):
    """The verdict shows below the form while you type."""

    previewed = True
    last_saved: Record | None = None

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
        self._last_typed: dict[str, str] = {}
        self._is_of_member = "member" in (given or {}) or bool(getattr(old, "member", ""))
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
            known = given.keys() | ({"by"} if self._signer != "engineer" else set())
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
        """Return the kind's fields, without those that this job has no use for."""
        specs = list(self.cls.fields.values())
        if not self._member_has_groups:
            specs = [spec for spec in specs if spec.refers != "groups" or spec.creates]
        if self.cls is Tendon:
            specs = self._with_relations_first(specs)
        if self.cls is Specimen:
            specs = [_LOAD if spec.name == _LOAD.name else spec for spec in specs]
        if self.cls is Attachment and self._is_of_member:
            specs = [
                replace(spec, folded=False) for spec in specs if spec.name not in _OF_STRUCTURE
            ]
            specs.sort(key=lambda spec: spec.name not in ("member", "tendon"))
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

    def needed(self) -> Container[str]:
        return {REASON, "reason", *pending_record.needed_fields(self.cls, self.form.values)}

    def unlikely_keys(self, typed: dict[str, str]) -> Iterable[str]:
        tried = pending_record.stage_if_valid(self.job, self.cls, typed, self.old)
        return unlikely_fields(tried.record, tried.checks()) if tried else ()

    def blocks(self, typed: dict[str, str]) -> Iterable[Block]:
        so_far = pending_record.stage_if_valid(self.job, self.cls, typed, self.old)
        return form_context_blocks(self.job, self.cls, typed, so_far)

    def submit(self, typed: dict[str, str]) -> None:
        """Save the record. Work that goes past a hold point must first give its reason."""
        tried = pending_record.stage_record(self.job, self.cls, typed, self.old)
        checks = self.checks_to_report(tried)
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

    def checks_to_report(self, tried: pending_record.PendingRecord) -> list[Check]:
        return tried.checks()

    def begin_next(self, saved: Record, typed: dict[str, str]) -> str:
        """Start the next record of a run, and return a prompt for it. With none, return ""."""
        if not pending_record.form_repeats(self.cls):
            return ""
        following = {
            name: typed.get(name, "") for name, spec in saved.fields.items() if spec.sticky
        }
        # Each temperature has a time of its own.
        kept = following.keys() - {"date" if self.cls is Temperature else ""}
        self._last_typed = typed
        self.begin(self._next_text(following), kept, passed=kept)
        self.starts_at = _LOAD.name if self.cls is Specimen and typed.get(_LOAD.name) else ""
        self.refresh_page()
        return "Type the next, or Esc."

    def _saved(
        self, tried: pending_record.PendingRecord, checks: list[Check], typed: dict[str, str]
    ) -> None:
        """Say what was saved and its worst flag, and then start the next record or leave."""
        saved = self.last_saved = tried.record
        if not tried.change.staged.records:
            told = ["Nothing was changed."]
        elif tried.others:
            told = [f"Saved {saved.subject} and {tried.others} more."]
        else:
            told = [f"Saved {saved.subject}."]
        if flagged := select_flagged(checks):
            told.append(flagged[0].message)
        told += tried.change.staged.warnings
        prompt = "" if self.old or self._then else self.begin_next(saved, typed)
        if prompt:
            told.append(prompt)
        else:
            self.kit.back_then(lambda: self._then and self._then(saved))
        self.kit.page.say(" ".join(told), worst(checks) if checks else None)
        # A weak specimen is only too young, and a hold point was already given its reason.
        fails = [one for one in checks if one.verdict == FAIL and not hold_point_passed([one])]
        if fails and prompt and self.cls is not Specimen:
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
