"""Exercises and their versions."""

import json
from collections.abc import Set
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sqlalchemy as sa

from grader.kinds.exercise import GENERATED_INPUTS
from grader.messages import say
from grader.store.access import Actor, Role
from grader.store.audit import record
from grader.store.changes import grade_changed
from grader.store.courses import find_course
from grader.store.database import Database
from grader.store.paging import Page, Window, fetch_page
from grader.store.refusals import BadValue, Forbidden, NotFound
from grader.store.tables import exercises, now, submissions, versions
from grader.store.variant_tables import variants
from grader.store.versions import Outline, Version


class VariantsInUse(BadValue):
    pass


@dataclass(frozen=True)
class StoredExercise:
    """An exercise at its current version."""

    id: int
    course: str
    slug: str
    version: int
    definition: str
    outline: Outline
    question: str
    variant: int | None = None
    """Set once it has been made one student's own; see variants.py."""

    def shown_to(self, actor: Actor) -> dict[str, Any]:
        public = self.outline.public
        if self.outline.generated:
            # A sample's inputs could be taken for the student's.
            hidden = GENERATED_INPUTS if self.variant is None else ()
            public = {name: value for name, value in public.items() if name not in hidden}
            public["variant"] = self.variant
        return public | (json.loads(self.definition) if actor.sees_secrets else {})


_BY_SLUG = exercises.select().where(
    exercises.c.course == sa.bindparam("course"), exercises.c.slug == sa.bindparam("slug")
)
_AMONG = exercises.select().where(
    exercises.c.course.in_(sa.bindparam("courses", expanding=True)),
    exercises.c.slug.in_(sa.bindparam("slugs", expanding=True)),
)


def put_exercise(
    database: Database, actor: Actor, course: str, slug: str, version: Version
) -> tuple[StoredExercise, bool]:
    """Stores a new version unless nothing changed, and tells whether the exercise is new."""
    actor.require(Role.INSTRUCTOR, course)
    with database.write() as connection:
        find_course(connection, course)
        connection.execute(database.insert_if_new(exercises).values(course=course, slug=slug, version=0))
        locked = _BY_SLUG.with_for_update(key_share=True)
        row = connection.execute(locked, {"course": course, "slug": slug}).one()
        number = row.version
        current = sa.select(versions.c.definition).filter_by(exercise_id=row.id, number=number)
        earlier = connection.scalar(current)
        if earlier != version.definition:
            _protect_variants(connection, row.id, earlier, version.definition)
            number += 1
            connection.execute(
                versions.insert().values(
                    exercise_id=row.id,
                    number=number,
                    created_at=now(),
                    created_by=actor.id,
                    **version.columns(),
                )
            )
            connection.execute(exercises.update().filter_by(id=row.id).values(version=number))
            if earlier is None:
                record(connection, actor, course, "exercise.created", exercise=slug, version=number)
            else:
                fields = _differences(earlier, version.definition)
                record(
                    connection,
                    actor,
                    course,
                    "exercise.changed",
                    exercise=slug,
                    version=number,
                    fields=fields,
                )
                if {"points", "due", "grade_policy"}.intersection(fields):
                    grade_changed(connection, row.id, None)
    return load_exercise(database, row.id, course, slug, number), row.version == 0


def would_put_exercise(
    database: Database, actor: Actor, course: str, slug: str, version: Version
) -> tuple[StoredExercise, bool]:
    """What `put_exercise` would return. Nothing is stored, so a new exercise has the id 0."""
    actor.require(Role.INSTRUCTOR, course)
    with database.read() as connection:
        find_course(connection, course)
        row = connection.execute(_BY_SLUG, {"course": course, "slug": slug}).first()
    old = load_exercise(database, *row) if row else None
    if old:
        with database.read() as connection:
            _protect_variants(connection, old.id, old.definition, version.definition)
    number = old.version + (old.definition != version.definition) if old else 1
    return StoredExercise(old.id if old else 0, course, slug, number, **vars(version)), old is None


def _protect_variants(connection: sa.Connection, exercise_id: int, earlier: str | None, later: str) -> None:
    """An answer must never be graded against an input that its student was not given."""
    old, new = (
        fields["kind"] if "generate" in fields else None
        for fields in map(json.loads, (earlier or later, later))
    )
    used = (sa.exists().where(table.c.exercise_id == exercise_id) for table in (variants, submissions))
    if old != new and connection.scalar(sa.select(sa.or_(*used))):
        field = "kind" if old and new else "generate"
        raise VariantsInUse(
            field, say("exercise.in_field", field=field, cause=say("variants.in_use")).render()
        )


def _differences(earlier: str, later: str) -> list[str]:
    old, new = json.loads(earlier), json.loads(later)
    # As text, since the order of a lexer's tokens matters.
    return [name for name in old | new if json.dumps(old.get(name)) != json.dumps(new.get(name))]


def get_exercise(
    database: Database, actor: Actor, course: str, slug: str, least: Role = Role.STUDENT
) -> StoredExercise:
    actor.require(least, course)
    with database.read() as connection:
        row = connection.execute(_BY_SLUG, {"course": course, "slug": slug}).first()
    if row is None:
        raise no_such_exercise(course, slug)
    return load_exercise(database, *row)


def no_such_exercise(course: str, slug: str) -> NotFound:
    return NotFound(f"There is no exercise '{slug}' in the course '{course}'.")


def find_exercises(database: Database, names: Set[tuple[str, str]]) -> dict[tuple[str, str], StoredExercise]:
    """Those that exist, by course and slug. It checks no permission."""
    among = {"courses": list({course for course, _ in names}), "slugs": list({slug for _, slug in names})}
    with database.read() as connection:
        rows = connection.execute(_AMONG, among).all()
    return {name: load_exercise(database, *row) for row in rows if (name := (row.course, row.slug)) in names}


def get_for_practice(database: Database, actor: Actor, course: str, slug: str) -> StoredExercise:
    exercise = get_exercise(database, actor, course, slug)
    if not (exercise.outline.allows_practice or actor.sees_secrets):
        raise Forbidden(f"The exercise '{slug}' is not open for practice; submit an answer instead.")
    return exercise


def list_exercises(database: Database, actor: Actor, course: str, window: Window) -> Page[StoredExercise]:
    actor.require(Role.STUDENT, course)
    with database.read() as connection:
        find_course(connection, course)
        page = fetch_page(connection, exercises.select().filter_by(course=course), exercises.c.slug, window)
    return page.map(lambda row: load_exercise(database, *row.values()))


def load_exercise(database: Database, id: int, course: str, slug: str, number: int) -> StoredExercise:
    """From the columns of `exercises`, in their order. It checks no permission."""
    version = load_version(database, id, number)
    return StoredExercise(id, course, slug, number, version.definition, version.outline, version.question)


def all_exercises(database: Database, course: str) -> list[StoredExercise]:
    """By slug. It checks no permission."""
    with database.read() as connection:
        find_course(connection, course)
        rows = connection.execute(exercises.select().filter_by(course=course).order_by("slug")).all()
    return [load_exercise(database, *row) for row in rows]


def load_version(database: Database, exercise_id: int, number: int) -> Version:
    """Cached, since versions never change. It takes a connection: do not call it holding one."""
    return _load_version(database, database.restores, exercise_id, number)


@lru_cache(maxsize=256)
def _load_version(database: Database, _restores: int, exercise_id: int, number: int) -> Version:
    query = sa.select(versions.c.definition, versions.c.outline, versions.c.question).where(
        versions.c.exercise_id == exercise_id, versions.c.number == number
    )
    with database.read() as connection:
        row = connection.execute(query).one()
    return Version(row.definition, Outline.from_json(row.outline), row.question)
