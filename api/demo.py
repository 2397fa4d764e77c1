"""`grader serve --demo`: a small course of example exercises, with made-up students."""

import json
import shlex
from contextlib import suppress
from functools import cache

import grader
from api.demo_class import SLIPS, STUDENTS, WRONG_DFA, attempts
from api.examples import example_files
from api.service import Service
from grader.settings import StartupError
from grader.store import intake, jobs, keys, roster
from grader.store.access import ADMIN, Role
from grader.store.answers import StoredAnswer
from grader.store.courses import Course, get_course, put_course
from grader.store.database import Database
from grader.store.exercises import all_exercises, load_version, put_exercise
from grader.store.refusals import NotFound, Refusal
from grader.store.results import Graded, finish
from grader.store.students import Student, find_student
from grader.store.tables import keys as key_table
from grader.store.tables import now
from grader.store.versions import Version
from worker.grading import grade_answer

_COURSE = Course("demo", "Demo course (made-up students)")
_VISITOR = Student("demo-student", "Demo student (you)")
_KEY_LABEL = "Demo instructor"


async def open_demo(service: Service, url: str) -> str:
    """Adds what the course lacks, and returns a text with fresh links and a request to paste."""
    database = service.database
    _claim_course(database)
    for student in (_VISITOR, *STUDENTS):
        roster.put_student(database, ADMIN, _COURSE.id, student)
    present = {exercise.slug for exercise in all_exercises(database, _COURSE.id)}
    files = {path.stem: path for path in example_files()}
    for slug in SLIPS:
        example = grader.load_exercise(files[slug])
        if slug not in present:
            put_exercise(database, ADMIN, _COURSE.id, slug, Version.of(example))
        _hand_in(database, slug, grader.solve(example))
    # A key cannot be shown twice, so those of the last start give way to new ones.
    with database.write() as connection:
        keys.revoke_keys(connection, ADMIN, _COURSE.id, key_table.c.label == _KEY_LABEL)
    _, instructor_key = keys.make_key(database, ADMIN, _COURSE.id, Role.INSTRUCTOR, label=_KEY_LABEL)
    [link] = roster.issue_links(database, ADMIN, _COURSE.id, [_VISITOR.id])
    site = (service.settings.public_url or url).rstrip("/")
    return f"""

The course '{_COURSE.id}' has {len(SLIPS)} exercises, and made-up students whose answers were really graded.
Student's link:    {site}{link.path}
Instructor's link: {site}/enter/{instructor_key}
The end of each link is also a key for the API. Submit a wrong DFA for (a|b)*abb as the student:

curl {url}/v1/courses/{_COURSE.id}/exercises/ends-with-abb/submissions \\
  -H 'Authorization: Bearer {link.key}' \\
  -H 'Prefer: wait=10' -H 'Content-Type: application/json' \\
  -d {shlex.quote(json.dumps({"answer": WRONG_DFA}))}
"""


def _claim_course(database: Database) -> None:
    """Made-up students must never get into a real course that has the same id."""
    try:
        title = get_course(database, ADMIN, _COURSE.id).title
    except NotFound:
        put_course(database, ADMIN, _COURSE)
        return
    with database.read() as connection, suppress(NotFound):
        find_student(connection, _COURSE.id, _VISITOR.id)
        return
    if title != _COURSE.title:
        raise StartupError(
            f"--demo: the course '{_COURSE.id}' is in use; give the demo another GRADER_DATA_DIR"
        )


def _hand_in(database: Database, slug: str, model_answer: str) -> None:
    # The answers are our own and few, so they are graded here, before the first page is opened.
    grade = cache(grade_answer)
    for number, (student, answer, ago) in enumerate(attempts(slug, model_answer)):
        entry = intake.Entry(student, StoredAnswer.of(answer), now() - ago, f"demo-{number}")
        # Another release may have sent other answers, or a visitor may have limited the attempts.
        with suppress(Refusal):
            submission, is_new = intake.submit(database, ADMIN, _COURSE.id, slug, entry)
            for claim in jobs.claim(database, "demo", [submission.id]) if is_new else ():
                definition = load_version(database, claim.exercise_id, claim.version).definition
                finish(database, [Graded(claim, grade(definition, claim.answer))])
