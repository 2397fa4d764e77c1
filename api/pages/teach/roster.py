"""Who is in a course, and the personal links by which they come in."""

from base64 import b64encode
from collections.abc import Sequence

from fastapi import APIRouter, Response

from api.pages.forms import Form, Posted, as_is
from api.pages.headers import own_origin
from api.pages.teach.desk import COURSE, CourseDesk, Desk
from api.rest.parameters import Paging
from grader.batch.spreadsheet import csv_lines
from grader.messages import say
from grader.store import roster
from grader.store.access import Role
from grader.store.keys import list_keys, make_key, revoke_key
from grader.store.paging import Window
from grader.store.refusals import BadValue
from grader.store.students import Student
from grader.store.values import LONGEST_LINE, checked_line

router = APIRouter()


@router.get(COURSE + "/roster")
def roster_page(desk: Desk, window: Paging) -> Response:
    return _page(desk, window, Form())


@router.post(COURSE + "/roster")
def import_students(desk: Desk, form: Posted) -> Response:
    upload, column = form.file("file"), form.text("id_column", LONGEST_LINE) or None
    if upload is None:
        form.errors["file"] = say("author.choose_file")
    elif not form.errors:
        try:
            done = roster.import_roster(
                *desk.scope, upload.file.read(), id_column=column, locale=desk.viewer.locale
            )
        except BadValue as refusal:
            form.errors["file"] = as_is(refusal.cause)
        else:
            return _links(desk, done.links, done)
    return _page(desk, Window(), form)


@router.post(COURSE + "/roster/add")
def add_student(desk: Desk, form: Posted) -> Response:
    student = Student(form.line("student"), form.line("name") if form.typed("name").strip() else None)
    if not form.errors and desk.names([student.id]):
        form.errors["student"] = say("page.taken")
    if form.errors:
        return _page(desk, Window(), form)
    roster.put_student(*desk.scope, student)
    return _links(desk, roster.issue_links(*desk.scope, [student.id]))


@router.post(COURSE + "/roster/link")
def renew_link(desk: Desk, form: Posted) -> Response:
    return _links(desk, roster.issue_links(*desk.scope, [form.typed("student")]))


@router.post(COURSE + "/roster/revoke")
def revoke_student_link(desk: Desk, form: Posted) -> Response:
    roster.revoke_link(*desk.scope, form.typed("student"))
    return desk.redirect("/roster", cursor=form.typed("cursor") or None, done="revoked")


@router.post(COURSE + "/roster/remove")
def remove_student(desk: Desk, form: Posted) -> Response:
    roster.remove_student(*desk.scope, form.typed("student"))
    return desk.redirect("/roster", done="removed")


@router.post(COURSE + "/instructors")
def add_instructor(desk: Desk, form: Posted) -> Response:
    label = form.line("label")
    if form.errors:
        return _page(desk, Window(), form)
    key, secret = make_key(*desk.scope, Role.INSTRUCTOR, label=label)
    return _links(desk, [roster.Link(Student(key.id, label), secret)])


@router.post(COURSE + "/instructors/revoke")
def revoke_instructor(desk: Desk, form: Posted) -> Response:
    revoke_key(*desk.scope, checked_line("key", form.typed("key")))
    return desk.redirect("/roster", done="revoked")


def _page(desk: CourseDesk, window: Window, form: Form) -> Response:
    keys = list_keys(*desk.scope, Window(limit=1000), role=Role.INSTRUCTOR).items
    return desk.render(
        "roster",
        422 if form.errors else 200,
        members=roster.list_roster(*desk.scope, window),
        instructors=[key for key in keys if key.revoked_at is None],
        form=form,
    )


def _links(
    desk: CourseDesk, links: Sequence[roster.Link], done: roster.RosterImport | None = None
) -> Response:
    """The file is within the page, since the links cannot be asked for a second time."""
    origin = own_origin(desk.viewer.request.scope)
    rows = [(each.student.id, each.student.name, each.student.email, origin + each.path) for each in links]
    file = csv_lines([("student", "name", "email", "link"), *rows]).encode("utf-8-sig")
    return desk.render("links", rows=rows, imported=done, file=b64encode(file).decode())
