"""Insights into an exercise, its groups of wrong answers, and the marks given to them."""

from typing import Self

from fastapi import APIRouter
from pydantic import BaseModel, Field

from api.problems import documented
from api.replies import Reply
from api.rest.parameters import EXERCISE, Caller, Language, Paging, Slug, TheService
from api.rest.schemas import Listing, RequestBody, Score, SubmissionView
from grader.messages import Locale
from grader.store import groups
from grader.store.access import Actor
from grader.store.groups import By, Group, Mark
from grader.store.insights import Insights, exercise_insights

router = APIRouter(tags=["insights"])


class MarkBody(RequestBody):
    comment: str | None = Field(default=None, description="Plain text, which the students see.")
    score: Score | None = Field(default=None, description="It takes the place of the grader's score.")


class GroupView(BaseModel):
    by: By
    label: str = Field(description="The fingerprint, or the misconception's `cause`.")
    students: int
    submissions: int
    answer: str = Field(description="Of `sample`: as it was typed or, failing that, as it was read.")
    sample: SubmissionView
    mark: Mark | None

    @classmethod
    def of(cls, group: Group, actor: Actor, locale: Locale | None) -> Self:
        return cls(**vars(group) | {"sample": SubmissionView.of(group.sample, actor, locale)})


@router.get(EXERCISE + "/insights", response_model=Insights)
def get_insights(service: TheService, actor: Caller, course: Slug, exercise: Slug) -> Reply:
    return Reply(exercise_insights(service.database, actor, course, exercise))


@router.get(EXERCISE + "/groups/{by}", response_model=Listing[GroupView])
def list_groups(
    service: TheService, actor: Caller, course: Slug, exercise: Slug, by: By, window: Paging, locale: Language
) -> Reply:
    """Wrong answers that mean the same or show the same misconception; the most students first."""
    page = groups.list_groups(service.database, actor, course, exercise, by, window)
    return Reply(Listing[GroupView](**vars(page.map(lambda each: GroupView.of(each, actor, locale)))))


@router.put(EXERCISE + "/groups/{by}/{label}/mark", responses=documented(400, 413))
def set_mark(
    service: TheService, actor: Caller, course: Slug, exercise: Slug, by: By, label: Slug, body: MarkBody
) -> Mark:
    """Gives a comment, a score or both to every answer of the group, later ones too."""
    return groups.set_mark(
        service.database, actor, course, exercise, by, label, comment=body.comment, score=body.score
    )


@router.get(EXERCISE + "/marks")
def list_marks(
    service: TheService, actor: Caller, course: Slug, exercise: Slug, window: Paging
) -> Listing[Mark]:
    return Listing[Mark](**vars(groups.list_marks(service.database, actor, course, exercise, window)))


@router.delete(EXERCISE + "/marks/{mark}", status_code=204)
def remove_mark(service: TheService, actor: Caller, course: Slug, exercise: Slug, mark: Slug) -> None:
    groups.remove_mark(service.database, actor, course, exercise, mark)
