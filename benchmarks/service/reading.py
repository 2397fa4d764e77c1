"""Lists, figures and exports of a course with many stored submissions."""

import time
from collections.abc import Iterator
from statistics import median

import sqlalchemy as sa

from benchmarks.service import classroom
from benchmarks.service.installation import COURSE, Installation
from benchmarks.timing import outcome
from grader.store.tables import exercises, results, students, submissions, traits

TARGET_MS = 300
ATTEMPTS = 4

_EXERCISE = f"{COURSE}/exercises/{classroom.SLUGS[0]}"
PAGES = {
    "list": f"{_EXERCISE}/submissions",
    "list of one student": f"{_EXERCISE}/submissions?student=student-7",
    "list of a verdict that nobody has": f"{_EXERCISE}/submissions?verdict=too_large",
    "stats": f"{_EXERCISE}/stats",
    "insights": f"{_EXERCISE}/insights",
    "insights of a table": f"{COURSE}/exercises/expression-table/insights",
    "groups of wrong answers": f"{_EXERCISE}/groups/fingerprint",
    "a student’s history": f"{COURSE}/history?student=student-7",
    "gradebook": f"{COURSE}/gradebook",
}
EXPORTS = {"gradebook as CSV": f"{COURSE}/gradebook?format=csv"}


def fill(installation: Installation, slugs: tuple[str, ...], size: int, attempts: int = ATTEMPTS) -> None:
    """Copies graded submissions and their results, for other students, until each exercise has `size`."""
    with installation.database.write() as connection:
        for exercise in connection.scalars(
            sa.select(exercises.c.id).where(exercises.c.slug.in_(slugs))
        ).all():
            ours = sa.select(submissions.c.seq).filter_by(exercise_id=exercise).order_by("seq")
            _copy(connection, list(connection.scalars(ours)), size, attempts)
        names = sa.select(exercises.c.course, submissions.c.student).join(submissions).distinct()
        connection.execute(installation.database.insert_if_new(students).from_select(["course", "id"], names))
    # As autovacuum would have done during the term.
    with installation.database.read() as connection:
        connection.exec_driver_sql("VACUUM ANALYZE")


def _copy(connection: sa.Connection, seqs: list[int], size: int, attempts: int) -> None:
    number = sa.func.generate_series(len(seqs), size - 1).column_valued("number", joins_implicitly=True)
    plan = sa.select(
        sa.Grouping(sa.literal(seqs, sa.ARRAY(sa.BigInteger)))[number % len(seqs) + 1].label("original"),
        sa.func.nextval(sa.func.pg_get_serial_sequence("submissions", "seq")).label("seq"),
        sa.func.concat("student-", number % (size // attempts)).label("student"),
    ).cte()
    new = {"seq": plan.c.seq, "student": plan.c.student, "id": sa.cast(sa.func.gen_random_uuid(), sa.Text)}

    def copies(key: sa.Column[int], changes: dict[str, sa.ColumnElement[object]]) -> sa.Insert:
        rows = sa.select(*(changes.get(column.name, column) for column in key.table.c))
        return key.table.insert().from_select(key.table.c.keys(), rows.where(key == plan.c.original))

    theirs = {"submission_seq": plan.c.seq, "student": plan.c.student}
    others = copies(submissions.c.seq, new).cte(), copies(traits.c.submission_seq, theirs).cte()
    connection.execute(copies(results.c.submission_seq, theirs).add_cte(*others))


def rows(installation: Installation, remark: str = "") -> Iterator[str]:
    yield f"with {installation.count('graded'):,} stored submissions{remark}:"
    for name, path in PAGES.items():
        times = [installation.admin.get(path).raise_for_status().elapsed.total_seconds() for _ in range(5)]
        figures = f"median {1000 * median(times):.0f} ms, slowest {1000 * max(times):.0f} ms"
        yield f"    {name}: {figures}, target {TARGET_MS} ms {outcome(1000 * max(times) < TARGET_MS)}"
    for name, path in EXPORTS.items():
        start = time.perf_counter()
        with installation.admin.stream("GET", path) as response:
            chunks = [(time.perf_counter(), len(chunk)) for chunk in response.raise_for_status().iter_raw()]
        first, last, size = chunks[0][0] - start, chunks[-1][0] - start, sum(size for _, size in chunks)
        yield f"    {name}: first bytes after {1000 * first:.0f} ms, {size / 1e6:.1f} MB in {last:.1f} s"
