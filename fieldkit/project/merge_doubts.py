"""What only the meeting of two files shows: one figure entered on both, and two names made one."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from fieldkit.project.kinds import KINDS
from fieldkit.review.registry import REGISTERED
from fieldkit.review.saved_doubts import DoubtCause, entry_key, is_same_entry, make_doubts
from fieldkit.schema.names import same_name
from fieldkit.schema.record import Record, Role
from fieldkit.store.renames import Rename
from fieldkit.store.store import Store


def doubts_of_merge(store: Store, other: Store) -> list[Record]:
    """Return the doubts to save. Call it before the other file's records are added."""
    doubts: list[Record] = []
    for cls, entry in REGISTERED.items():
        if cls.kind.role is Role.EVIDENCE and not (cls.kind.key or entry.is_log):
            for pair in _entered_on_both(store, other, cls):
                doubts += make_doubts(pair, DoubtCause.TWICE, "two laptops each entered it")
    for renamer, user in ((store, other), (other, store)):
        for rename, records in _fused_by_renames(renamer, user):
            told = f"one laptop renamed {rename.old} to {rename.new}, a name that another had used"
            doubts += make_doubts(records, DoubtCause.FUSED, told)
    return doubts


def _entered_on_both(store: Store, other: Store, cls: type[Record]) -> Iterator[list[Record]]:
    """Yield each pair of like records of which each file has one, and has not seen the other."""
    if not (store.has_any(cls) and other.has_any(cls)):
        return
    sql = f"SELECT root, scope FROM {cls.kind.name}"
    ours = dict(store.query(sql))
    theirs = dict(other.query(sql))
    only_ours = ours.keys() - theirs.keys()
    only_theirs = theirs.keys() - ours.keys()
    if not (only_ours and only_theirs):
        return

    def in_both_names(record: Record) -> Record:
        return other.names.apply_renames(store.names.apply_renames(record))

    unmatched: dict[str, list[Record]] = defaultdict(list)
    for record in _load_by_root(store, cls, {root: ours[root] for root in only_ours}):
        unmatched[entry_key(in_both_names(record))].append(in_both_names(record))
    for record in _load_by_root(other, cls, {root: theirs[root] for root in only_theirs}):
        record = in_both_names(record)
        alike = unmatched[entry_key(record)]
        if twin := next((one for one in alike if is_same_entry(one, record)), None):
            alike.remove(twin)
            yield [twin, record]


def _load_by_root(store: Store, cls: type[Record], scopes: Mapping[str, str]) -> Iterator[Record]:
    for scope in sorted(set(scopes.values())):
        own = (record for record in store.load(cls, scope) if record.root in scopes)
        yield from sorted(own, key=lambda record: record.root)


def _fused_by_renames(renamer: Store, user: Store) -> Iterator[tuple[Rename, list[Record]]]:
    """Yield each rename that the other file has not seen, and whose new name it uses already."""
    seen = set(user.version_ids(Rename))
    for rename in (one for one in renamer.load(Rename) if one.id not in seen):
        cls = KINDS[rename.what]
        member = user.names.current("members", rename.member)
        origins = {
            user.names.origin(rename.what, name, member) for name in (rename.old, rename.new)
        }
        theirs = _find_named(user, cls, rename.new, member)
        if theirs and len(origins) > 1:
            yield rename, [*theirs, *_find_named(renamer, cls, rename.new, rename.member)]


def _find_named(store: Store, cls: type[Record], name: str, member: str) -> list[Record]:
    records = store.load(cls, member if cls.kind.named_in_member else name)
    return [one for one in records if same_name(getattr(one, cls.kind.name_field), name)]
