"""Which submissions use an attempt and which count for the grade.

Both are worked out when asked and never stored, so a new due date or policy applies at once.
"""

from datetime import datetime

import sqlalchemy as sa

from grader.store.tables import PENDING, submissions
from grader.store.versions import Outline

IS_PENDING = submissions.c.status.in_(PENDING)
WAS_READ = submissions.c.verdict.in_(("correct", "incorrect"))
# An answer reserves an attempt until it has a verdict, or else a burst of them could pass the limit.
USES_ATTEMPT = WAS_READ | (IS_PENDING & submissions.c.verdict.is_(None))


def is_late(outline: Outline, submitted_at: datetime) -> bool:
    return outline.due is not None and submitted_at > outline.due


def late_rows(outline: Outline) -> sa.ColumnElement[bool]:
    return sa.false() if outline.due is None else submissions.c.submitted_at > outline.due


def counted_rows(outline: Outline) -> sa.ColumnElement[bool]:
    return WAS_READ & ~late_rows(outline)
