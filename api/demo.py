"""`grader serve --demo`: a course made of the example exercises."""

import json
import shlex
from pathlib import Path

import grader
from api.service import Service
from grader.store.access import ADMIN, Role
from grader.store.courses import Course, put_course
from grader.store.keys import make_key

_COURSE = Course("demo", "Demo course")
_EXERCISE = "ends-with-abb"
# It forgets that an `a` after `ab` starts the suffix again.
_WRONG_DFA = "state a b\n->0 1 0\n1 1 2\n2 0 3\n*3 1 0"


async def open_demo(service: Service, url: str) -> str:
    """Loads the examples and returns a text with fresh keys and a request to paste."""
    put_course(service.database, ADMIN, _COURSE)
    paths = sorted(_examples().glob("*.yaml"))
    for path in paths:
        await service.put_exercise(ADMIN, _COURSE.id, path.stem, path.read_bytes())
    _, instructor_key = make_key(service.database, ADMIN, _COURSE.id, Role.INSTRUCTOR)
    _, student_key = make_key(service.database, ADMIN, _COURSE.id, Role.STUDENT, "demo-student")
    return f"""

The course '{_COURSE.id}' holds {", ".join(path.stem for path in paths)}.
Instructor key: {instructor_key}
Submit a wrong DFA for (a|b)*abb as a student:

curl {url}/v1/courses/{_COURSE.id}/exercises/{_EXERCISE}/submissions \\
  -H 'Authorization: Bearer {student_key}' \\
  -H 'Prefer: wait=10' -H 'Content-Type: application/json' \\
  -d {shlex.quote(json.dumps({"answer": _WRONG_DFA}))}
"""


def _examples() -> Path:
    """Inside the package in a wheel, beside it in a checkout."""
    package = Path(grader.__file__).parent
    return package / "examples" if (package / "examples").is_dir() else package.parent / "examples"
