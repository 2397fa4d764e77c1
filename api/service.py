"""The long-lived parts of a web process, and the operations that need more than the database."""

import logging
from functools import partial

from fastapi.concurrency import run_in_threadpool

from api.batching import Batcher
from api.integrations import Integrations
from api.limits import RateLimiter
from api.metrics import Metrics
from api.variants import Variants
from api.waiting import WaitingRoom
from api.workbench import Workbench
from grader import Result
from grader.messages import Locale
from grader.settings import Settings
from grader.store import exercises, intake, keys, submissions
from grader.store.access import Actor, Role
from grader.store.answers import StoredAnswer
from grader.store.courses import get_course
from grader.store.database import UNAVAILABLE, Database
from grader.store.refusals import BadValue
from grader.store.tables import PENDING
from grader.store.variants import GRADED, NoVariantYet
from worker.dispatch import Dispatcher
from worker.grading import Preview, Solution, grade_answer, prepare_version, preview_exercise, solve_exercise
from worker.local import LocalPool

log = logging.getLogger(__name__)


class Service:
    """Make it inside the event loop that will use it."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings)
        self.authenticate = Batcher(partial(keys.authenticate_all, self.database))
        self._take_in = Batcher(partial(intake.submit_all, self.database))
        self.rates = RateLimiter()
        self.metrics = Metrics(self.database)
        self.waiting_room = WaitingRoom(self.database)
        self.workbench = Workbench(settings)
        self.variants = Variants(self.database, self.workbench)
        self.integrations = Integrations(settings, self.database, self._take_in.is_rush)
        self.dispatcher: Dispatcher
        if settings.broker_url is None:
            self.dispatcher = LocalPool(settings, self.database, self.waiting_room.nudge)
        else:
            # Celery is slow to import, and the local pool has no use for it.
            from worker.broker import Publisher

            self.dispatcher = Publisher(settings.broker_url, self._take_in.is_rush)

    def start(self) -> None:
        self.dispatcher.start()
        self.integrations.courier.start()

    def stop(self) -> None:
        self.integrations.courier.stop()
        self.dispatcher.stop()
        self.workbench.close()
        self.database.close()

    async def put_exercise(
        self,
        actor: Actor,
        course: str,
        slug: str,
        source: bytes,
        locale: Locale | None = None,
        *,
        dry_run: bool = False,
    ) -> tuple[exercises.StoredExercise, bool]:
        # Checked early, so that only instructors can make us compile.
        actor.require(Role.INSTRUCTOR, course)
        version = await self.workbench.run(actor, prepare_version, source, locale or "en")
        if isinstance(version, BadValue):
            raise version
        put = exercises.would_put_exercise if dry_run else exercises.put_exercise
        return await run_in_threadpool(put, self.database, actor, course, slug, version)

    async def preview(
        self,
        actor: Actor,
        course: str,
        source: bytes,
        answer: StoredAnswer | None = None,
        locale: Locale | None = None,
    ) -> Preview:
        """An exercise in YAML or JSON, solved and tried on an answer. Nothing is stored."""
        actor.require(Role.INSTRUCTOR, course)
        await run_in_threadpool(get_course, self.database, actor, course)
        preview = await self.workbench.run(actor, preview_exercise, source, answer, locale)
        if isinstance(preview, BadValue):
            raise preview
        return preview

    async def solution(
        self, actor: Actor, course: str, slug: str, locale: Locale | None = None, student: str | None = None
    ) -> Solution:
        exercise = await run_in_threadpool(
            exercises.get_exercise, self.database, actor, course, slug, Role.INSTRUCTOR
        )
        exercise = await self.variants.own(actor, exercise, student)
        return await self.workbench.run(
            actor, solve_exercise, exercise.definition, locale or exercise.outline.locale
        )

    async def check(
        self,
        actor: Actor,
        course: str,
        slug: str,
        answer: StoredAnswer,
        locale: Locale | None,
        student: str | None = None,
        variant: int = GRADED,
    ) -> Result:
        exercise = await run_in_threadpool(exercises.get_for_practice, self.database, actor, course, slug)
        if exercise.outline.generated or variant != GRADED:
            # Only instructors are shown the sample.
            student = student if actor.sees_secrets else actor.acting_for(student)
            exercise = await self.variants.own(actor, exercise, student, variant)
        outcome = await self.workbench.run(actor, grade_answer, exercise.definition, answer)
        return await run_in_threadpool(
            submissions.show_report, outcome.report, actor, exercise.outline, locale
        )

    async def submit(
        self, actor: Actor, course: str, slug: str, entry: intake.Entry
    ) -> submissions.Submission:
        arrival = intake.Arrival(actor, course, slug, entry)
        try:
            submission, is_new = await self._take_in(arrival)
        except NoVariantYet as missing:
            await self.variants.own(actor, missing.exercise, missing.student)
            submission, is_new = await self._take_in(arrival)
        if is_new:
            log.info("accepted: submission=%s course=%s exercise=%s", submission.id, course, slug)
            self.dispatcher.announce(submission.id)
        return submission

    async def settled(
        self, actor: Actor, submission: submissions.Submission, seconds: int
    ) -> submissions.Submission:
        """The submission once it has left the queue, or as it is after `seconds`."""
        if not seconds or submission.status not in PENDING:
            return submission
        await self.waiting_room.wait(submission.id, seconds)
        try:
            return await run_in_threadpool(submissions.get_submission, self.database, actor, submission.id)
        except UNAVAILABLE:
            # It is stored, and a 503 would tell the caller to send it again.
            return submission
