"""Handing out variants. The store keeps them, and the workbench's processes generate them."""

from fastapi.concurrency import run_in_threadpool

from api.workbench import Workbench
from grader.store import exercises, variants
from grader.store.access import Actor
from grader.store.database import Database
from grader.store.exercises import StoredExercise
from grader.store.refusals import BadValue
from grader.store.variants import GRADED, NoVariantYet
from worker.grading import make_variant

_DRAWS = 5  # to find one that nobody else has


class Variants:
    def __init__(self, database: Database, workbench: Workbench) -> None:
        self._database, self._workbench = database, workbench

    async def own(
        self, actor: Actor, exercise: StoredExercise, student: str | None = None, number: int = GRADED
    ) -> StoredExercise:
        """The exercise as a student has it. Staff who name no student get it as it is, with its sample."""
        student = actor.narrow(student) if number == GRADED else actor.acting_for(student)
        if student is None or (number == GRADED and not exercise.outline.generated):
            return exercise
        try:
            return await run_in_threadpool(variants.own_exercise, self._database, exercise, student, number)
        except NoVariantYet:
            return await self._hand_out(actor, exercise, student, GRADED)

    async def new_practice(self, actor: Actor, course: str, slug: str, student: str | None) -> StoredExercise:
        exercise = await run_in_threadpool(exercises.get_for_practice, self._database, actor, course, slug)
        student = actor.acting_for(student)
        if not exercise.outline.generated:
            raise BadValue(
                "exercise", f"exercise: '{slug}' has no variants, since it has no `generate` block"
            )
        latest = await run_in_threadpool(variants.latest_practice, self._database, exercise, student)
        return await self._hand_out(actor, exercise, student, latest + 1)

    async def _hand_out(
        self, actor: Actor, exercise: StoredExercise, student: str, number: int
    ) -> StoredExercise:
        seed = await run_in_threadpool(variants.seed_of, self._database, exercise, student, number)
        for draw in range(_DRAWS):
            variant = await self._workbench.run(actor, make_variant, exercise.definition, f"{seed}/{draw}")
            if not await run_in_threadpool(variants.is_taken, self._database, exercise, variant):
                break
        return await run_in_threadpool(variants.keep, self._database, exercise, student, number, variant)
