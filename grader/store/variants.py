"""Each student's own variant of an exercise that has a `generate` block.

Number 0 is the one that is graded; 1, 2, 3… are for practice. These functions check no permission.
"""

import hmac
import json
import secrets
from dataclasses import replace

import sqlalchemy as sa

from grader.store.database import Database
from grader.store.exercises import StoredExercise, load_version
from grader.store.refusals import NotFound
from grader.store.tables import now
from grader.store.variant_tables import variant_seeds, variants
from grader.store.versions import Variant

GRADED = 0


class NoVariantYet(Exception):
    """Generating one is for the caller, who has processes for such work."""

    def __init__(self, exercise: StoredExercise, student: str) -> None:
        super().__init__(exercise.slug)
        self.exercise, self.student = exercise, student


def own_exercise(
    database: Database, exercise: StoredExercise, student: str, number: int = GRADED
) -> StoredExercise:
    """The exercise as this student has it."""
    if not exercise.outline.generated and number == GRADED:
        return exercise
    found = _find(database, exercise.id, student, number)
    if found is None and number == GRADED:
        raise NoVariantYet(exercise, student)
    if found is None:
        raise NotFound(
            f"There is no practice variant {number} of '{exercise.slug}'; only the latest is kept."
        )
    return as_variant(exercise, found, number)


def as_variant(exercise: StoredExercise, variant: Variant, number: int) -> StoredExercise:
    outline = exercise.outline.model_copy(update={"public": variant.public_under(exercise.outline)})
    return replace(exercise, definition=variant.under(exercise.definition), outline=outline, variant=number)


def graded_definition(database: Database, exercise_id: int, version: int, student: str) -> str:
    """What a student's submission is graded against."""
    stored = load_version(database, exercise_id, version)
    if not stored.outline.generated:
        return stored.definition
    found = _find(database, exercise_id, student, GRADED)
    if found is None:
        raise NotFound("The submission answers no variant.")
    return found.under(stored.definition)


def _find(database: Database, exercise_id: int, student: str, number: int) -> Variant | None:
    query = sa.select(variants.c.definition, variants.c.public, variants.c.question).filter_by(
        exercise_id=exercise_id, student=student, practice=number != GRADED, number=number
    )
    with database.read() as connection:
        row = connection.execute(query).first()
    return Variant(*row) if row else None


def latest_practice(database: Database, exercise: StoredExercise, student: str) -> int:
    """Its number, or 0."""
    query = sa.select(variants.c.number).filter_by(exercise_id=exercise.id, student=student, practice=True)
    with database.read() as connection:
        return connection.scalar(query) or 0


def seed_of(database: Database, exercise: StoredExercise, student: str, number: int) -> str:
    query = sa.select(variant_seeds.c.secret).filter_by(exercise_id=exercise.id)
    with database.read() as connection:
        secret = connection.scalar(query)
    if secret is None:
        with database.write() as connection:
            new = {"exercise_id": exercise.id, "secret": secrets.token_hex(32)}
            connection.execute(database.insert_if_new(variant_seeds), new)
            secret = connection.execute(query).scalar_one()
    return hmac.new(secret.encode(), json.dumps([student, number]).encode(), "sha256").hexdigest()


def is_taken(database: Database, exercise: StoredExercise, variant: Variant) -> bool:
    query = sa.select(variants.c.number).filter_by(exercise_id=exercise.id, question=variant.question)
    with database.read() as connection:
        return connection.execute(query.limit(1)).first() is not None


def keep(
    database: Database, exercise: StoredExercise, student: str, number: int, variant: Variant
) -> StoredExercise:
    """Of requests that race, the first to be stored wins, and all of them get that one."""
    whose = {"exercise_id": exercise.id, "student": student, "practice": number != GRADED}
    values = {"number": number, "created_at": now(), **vars(variant)}
    with database.write() as connection:
        connection.execute(database.insert_if_new(variants), whose | values)
        connection.execute(
            variants.update().filter_by(**whose).where(variants.c.number < number).values(values)
        )
        row = connection.execute(variants.select().filter_by(**whose)).one()
    return as_variant(exercise, Variant(row.definition, row.public, row.question), row.number)
