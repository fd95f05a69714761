"""Judges new records as they are saved, so that each keeps the verdict it was given."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from fieldkit.chain.kept import keep
from fieldkit.chain.records import KeptVerdict, Release
from fieldkit.chain.release import release_checks
from fieldkit.chain.review import Review
from fieldkit.grouting.records import Grouting
from fieldkit.progress import Progress, tracked
from fieldkit.project.job import Job
from fieldkit.schema.record import Record
from fieldkit.schema.source import Source
from fieldkit.stressing.pulls import Reading


def verdicts_to_keep(
    job: Job, source: Source, records: Iterable[Record], progress: Progress
) -> Iterator[KeptVerdict]:
    judged: dict[str, list[Reading | Grouting | Release]] = defaultdict(list)
    for record in records:
        if isinstance(record, Reading | Grouting | Release):
            judged[record.member].append(record)
    for member in tracked(judged, "Judging", progress):
        review, own = job.review(member, source), judged[member]
        yield from stressing_verdicts(
            review, {one.tendon for one in own if isinstance(one, Reading)}
        )
        for name in {one.tendon for one in own if isinstance(one, Grouting)}:
            tendon = review.file.tendon(name)
            if tendon and (duct := review.grouted(tendon)):
                yield keep(member, name, "grouting", duct.basis(), duct.checks)
        for release in (one for one in own if isinstance(one, Release)):
            yield keep(member, "", "release", release.id, release_checks(review.file, release))


def stressing_verdicts(
    review: Review, tendons: Iterable[str], only_new: bool = False
) -> Iterator[KeptVerdict]:
    file = review.file
    for name in sorted(tendons):
        tendon = file.tendon(name)
        if stressing := file.stressing(tendon) if tendon else None:
            for done in (*stressing.earlier, stressing.governing):
                if not file.kept(name, "stressing", done.basis) or (
                    done is stressing.governing and not only_new
                ):
                    yield keep(file.name, name, "stressing", done.basis, done.checks, done.expected)
