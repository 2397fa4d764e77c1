"""A problem as a person should meet it: a page, or for a page's script a sentence in their language."""

from fastapi import Request, Response

from api.pages.rendering import has_message, render
from api.pages.session import PageRefusal, Visit
from api.problems import MEDIA_TYPE, Problem
from api.replies import Reply
from grader.messages import say


def for_people(request: Request, error: Exception, problem: Problem) -> Response | None:
    """None for a program, which gets the problem as it is."""
    known: Visit | None = getattr(request.state, "visit", None)
    wants_page = "text/html" in request.headers.get("accept", "") and not request.url.path.startswith("/v1/")
    if known is None and not wants_page:
        return None
    visit = known or Visit.of(request)
    key = error.reason if isinstance(error, PageRefusal) else f"page.problem_{problem.code}"
    sentence = say(key if has_message(key) else "page.problem_bad_request").render(visit.locale)
    cause = problem.detail if problem.code == "bad_value" else None
    if not wants_page:
        detail = f"{sentence} ({cause})" if cause else sentence
        return Reply(vars(problem) | {"detail": detail}, problem.status, media_type=MEDIA_TYPE)
    if problem.status == 401 and not visit.ticket:
        back = request.scope["path"] if request.method == "GET" else None
        return render(visit, "sign_in.html", 401, problem=None, notice=sentence, back=back)
    return render(visit, "error.html", problem.status, status=problem.status, sentence=sentence, cause=cause)
