"""What has yet to reach a platform or a webhook."""

from fastapi import APIRouter, Response

from api.pages.forms import Posted
from api.pages.teach.desk import COURSE, Desk
from api.rest.parameters import Paging
from grader.store import deliveries
from grader.store.deliveries import State

router = APIRouter()

_SHOWN = (State.REFUSED, State.ABANDONED, State.PENDING, State.SUPERSEDED, State.DELIVERED)  # the worst first


@router.get(COURSE + "/deliveries")
def deliveries_page(desk: Desk, window: Paging, state: State | None = None) -> Response:
    counted = deliveries.count_deliveries(*desk.scope)
    counts = {each: sum(count for (_, of), count in counted.items() if of == each) for each in _SHOWN}
    state = state or next((each for each in _SHOWN if counts[each]), None)
    page = deliveries.list_deliveries(*desk.scope, window, state=state)
    return desk.render("deliveries", counts=counts, state=state, page=page)


@router.post(COURSE + "/deliveries")
def resend_from_page(desk: Desk, form: Posted) -> Response:
    deliveries.resend(*desk.scope, form.slug("delivery") if "delivery" in form.data else None)
    return desk.redirect("/deliveries", done="resent")
