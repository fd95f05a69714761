"""The criteria that stood at each save, so that evidence can be judged under them again.

A context lists every version of the criteria that had been written by then. One context is older
than another when its list is part of the other's, so no clock is needed.
"""

from collections.abc import Iterable
from typing import TypeVar

from fieldkit.schema import fields as f
from fieldkit.schema.record import Kind, Record, Role, declare_fields, fingerprint, record


@record(Kind("criteria", "Criteria", "criteria", Role.BOOKKEEPING, scope="digest", internal=True))
class CriteriaList(Record):
    """The ids of some versions of criteria. Contexts that list the same ones share this row."""

    digest: str = f.text()
    versions: tuple[str, ...] = f.names()

    @classmethod
    def listing(cls, version_ids: Iterable[str]) -> "CriteriaList":
        versions = tuple(sorted(version_ids))
        digest = fingerprint(versions)
        return cls.of({"id": digest, "root": digest, "digest": digest, "versions": versions})


@declare_fields
class Context(Record):
    """The criteria that stood at one save, and the evidence that was saved with them."""

    own: str = f.text("The digest of its own criteria.")
    shared: str = f.text("The digest of the project's criteria.")
    evidence: tuple[str, ...] = f.names("The roots of the evidence that was first saved then.")
    imported: bool | None = f.flag("The evidence came from a file.")
    upgraded: bool | None = f.flag("It stands for all that a format 1 file held.")
    seen_with: tuple[str, ...] = f.names("The roots of earlier evidence in the same account.")


C = TypeVar("C", bound=Context)


def make_context(cls: type[C], name: str, own: str, shared: str, **about_evidence: object) -> C:
    """Return a context whose id comes from its content, so that writing it twice adds nothing."""
    values = {cls.kind.scope: name, "own": own, "shared": shared, **about_evidence}
    id = fingerprint(cls.kind.name, [(key, value) for key, value in values.items() if value])
    return cls.of({**values, "id": id, "root": id})


def _context_kind(scope: str) -> Kind:
    return Kind(f"{scope}_contexts", "Contexts", "context", Role.BOOKKEEPING, scope, internal=True)


@record(_context_kind("member"))
class MemberContext(Context):
    """The criteria that stood for a member at one save. With no member, the project's alone."""

    member: str = f.member_name(required=False)


@record(_context_kind("structure"))
class StructureContext(Context):
    """The criteria that stood for a structure at one save."""

    structure: str = f.name(refers="structures")
