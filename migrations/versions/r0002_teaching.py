"""Sessions, rosters, groups of wrong answers, manual scores, extensions, regrades and the audit record."""

import json

import sqlalchemy as sa
from alembic import op

from grader.store.answers import traits_of
from grader.store.versions import question_of

revision = "0002"
down_revision = "0001"

_Moment = sa.DateTime(timezone=True)
_Serial = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_BATCH = 500


def upgrade() -> None:
    op.add_column("keys", sa.Column("label", sa.Text))
    op.create_index("ix_keys_student", "keys", ["course", "student"])
    op.add_column("students", sa.Column("name", sa.Text))
    op.add_column("students", sa.Column("email", sa.Text))
    op.add_column("versions", sa.Column("question", sa.Text, nullable=False, server_default=""))
    traits = _create_grading_tables()
    _create_records()
    op.execute(
        "INSERT INTO students (course, id) SELECT course, student FROM keys WHERE student IS NOT NULL"
        " EXCEPT SELECT course, id FROM students"
    )
    _fill_questions(op.get_bind())
    _fill_traits(op.get_bind(), traits)


def _exercise(*, primary_key: bool = False) -> sa.Column[int]:
    return sa.Column(
        "exercise_id", sa.Integer, sa.ForeignKey("exercises.id"), primary_key=primary_key, nullable=False
    )


def _create_grading_tables() -> sa.Table:
    traits = op.create_table(
        "traits",
        sa.Column("exercise_id", sa.Integer, primary_key=True),
        sa.Column("question", sa.Text, primary_key=True),
        sa.Column("sort", sa.Text, primary_key=True),
        sa.Column("label", sa.Text, primary_key=True),
        sa.Column("student", sa.Text, primary_key=True),
        sa.Column("submission_seq", _Serial, sa.ForeignKey("submissions.seq"), primary_key=True),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_traits_submission", "traits", ["submission_seq"])
    op.create_table(
        "marks",
        sa.Column("id", sa.Text, primary_key=True),
        _exercise(),
        sa.Column("question", sa.Text, nullable=False),
        sa.Column("sort", sa.Text, nullable=False),
        sa.Column("label", sa.Text, nullable=False),
        sa.Column("comment", sa.Text),
        sa.Column("score", sa.Double),
        sa.Column("set_at", _Moment, nullable=False),
        sa.UniqueConstraint("exercise_id", "question", "sort", "label"),
    )
    op.create_table(
        "overrides",
        _exercise(primary_key=True),
        sa.Column("student", sa.Text, primary_key=True),
        sa.Column("score", sa.Double, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("set_at", _Moment, nullable=False),
    )
    op.create_table(
        "extensions",
        _exercise(primary_key=True),
        sa.Column("student", sa.Text, primary_key=True),
        sa.Column("due", _Moment),
        sa.Column("extra_attempts", sa.Integer, nullable=False),
    )
    return traits


def _create_records() -> None:
    op.create_table(
        "regrades",
        sa.Column("id", sa.Integer, primary_key=True),
        _exercise(),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("started_at", _Moment, nullable=False),
        sa.Column("last_seq", _Serial, nullable=False),
        sa.Column("total", sa.Integer, nullable=False),
        sa.Column("queued", sa.Integer, nullable=False),
        sa.Column("remaining", sa.Integer),
        sa.Column("failed", sa.Integer),
    )
    op.create_index("ix_regrades_exercise", "regrades", ["exercise_id", "id"])
    op.create_table(
        "regrade_changes",
        sa.Column("regrade_id", sa.Integer, sa.ForeignKey("regrades.id"), primary_key=True),
        sa.Column("student", sa.Text, primary_key=True),
        sa.Column("before", sa.Double),
        sa.Column("after", sa.Double),
    )
    op.create_table(
        "audit",
        sa.Column("seq", _Serial, primary_key=True),
        sa.Column("course", sa.Text, sa.ForeignKey("courses.id"), nullable=False),
        sa.Column("at", _Moment, nullable=False),
        sa.Column("actor", sa.Text, nullable=False),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("exercise", sa.Text),
        sa.Column("student", sa.Text),
        sa.Column("details", sa.Text, nullable=False),
    )
    op.create_index("ix_audit_course", "audit", ["course", "seq"])
    op.create_table(
        "sessions",
        sa.Column("digest", sa.Text, primary_key=True),
        sa.Column("actor", sa.Text, nullable=False),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("course", sa.Text),
        sa.Column("student", sa.Text),
        sa.Column("seal", sa.Text),
        sa.Column("expires_at", _Moment, nullable=False),
    )
    op.create_index("ix_sessions_expiry", "sessions", ["expires_at"])


def _fill_questions(connection: sa.Connection) -> None:
    update = sa.text("UPDATE versions SET question = :question WHERE exercise_id = :id AND number = :number")
    stored = connection.execute(sa.text("SELECT exercise_id, number, definition FROM versions")).all()
    for exercise_id, number, definition in stored:
        connection.execute(update, {"question": question_of(definition), "id": exercise_id, "number": number})


def _fill_traits(connection: sa.Connection, traits: sa.Table) -> None:
    wrong = sa.text(
        "SELECT s.seq, s.exercise_id, s.student, v.question, r.report FROM submissions s"
        " JOIN results r ON r.submission_seq = s.seq AND r.claim = s.result_claim"
        " JOIN versions v ON v.exercise_id = s.exercise_id AND v.number = r.version"
        " WHERE s.verdict = 'incorrect' AND s.seq > :after AND r.submission_seq > :after"
        " ORDER BY s.seq LIMIT :batch"
    )
    after = 0
    while rows := connection.execute(wrong, {"after": after, "batch": _BATCH}).all():
        found = [
            {"submission_seq": seq, "exercise_id": exercise_id, "student": student, "question": question}
            | trait._asdict()
            for seq, exercise_id, student, question, report in rows
            for trait in traits_of(json.loads(report))
        ]
        if found:
            connection.execute(traits.insert(), found)
        after = rows[-1].seq
