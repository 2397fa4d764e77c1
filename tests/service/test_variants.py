import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa

import grader
from grader.store.variant_tables import variant_seeds, variants
from tests.service.harness import RIGHT, SUFFIX, Course, problem

SETS = {"kind": "first_follow", "generate": {"traps": ["nullable_prefix"]}}


def put(course, **fields):
    return course.admin.put(course.x, json=SETS | fields)


def solution(view):
    return grader.solve(grader.load_exercise({"kind": view["kind"], "grammar": view["grammar"]}))


def shown(course, student):
    return course.admin.get(course.x, params={"student": student}).raise_for_status().json()


@pytest.fixture
def course(admin):
    course = Course(admin)
    put(course).raise_for_status()
    return course


def test_each_student_is_graded_on_their_own_variant(course):
    ada, bob, lms = course.member("student", "ada"), course.member("student", "bob"), course.member("lms")
    hers, his = ada.get(course.x).json(), bob.get(course.x).json()
    assert hers["grammar"] != his["grammar"]
    assert (hers["variant"], "generate" in hers) == (0, False)
    assert lms.get(course.x, params={"student": "ada"}).json() == hers
    problem(bob.get(course.x, params={"student": "ada"}), 403, "forbidden")

    answer = solution(hers)
    assert course.graded(answer, "ada", ada)["result"]["verdict"] == "correct"
    assert course.graded(answer, "bob", bob)["result"]["verdict"] != "correct"
    check = f"{course.x}/check"
    assert ada.post(check, json={"answer": answer}).json()["verdict"] == "correct"
    assert bob.post(check, json={"answer": answer}).json()["verdict"] != "correct"
    assert lms.post(check, json={"student": "ada", "answer": answer}).json()["verdict"] == "correct"
    problem(lms.post(check, json={"answer": answer}), 422, "bad_value")
    assert course.admin.get(f"{course.x}/solution?student=ada").json()["model_answer"] == answer


def test_the_sample_is_never_shown_as_an_input(course):
    (listed,) = course.member("student", "ada").get(f"{course.path}/exercises").json()["items"]
    whole = course.admin.get(course.x).json()
    assert [("grammar" in view, view["variant"]) for view in (listed, whole)] == [(False, None)] * 2
    assert whole["generate"] == SETS["generate"]
    preview = course.admin.post(f"{course.path}/preview", json={"exercise": SETS}).json()
    assert preview["model_answer"] == solution(preview["exercise"])


def test_a_variant_outlives_its_version_and_the_common_fields_do_not(course):
    before = shown(course, "ada")
    right = course.graded(solution(before))
    half = course.graded(solution(before).splitlines()[0])
    assert 0 < half["result"]["score"] < 1
    changes = {"generate": {"nonterminals": 3}, "ask": ["first"], "points": 4, "scoring": "all_or_nothing"}
    put(course, **changes).raise_for_status()
    after = shown(course, "ada")
    assert (after["grammar"], after["ask"]) == (before["grammar"], ["first", "follow"])
    assert (after["version"], after["points"]) == (2, 4)
    assert len(shown(course, "bob")["grammar"].splitlines()) == 3
    course.regraded()
    assert [course.settled(each)["result"]["score"] for each in (right, half)] == [1, 0]
    assert course.grade()["points"] == 4


def test_requests_that_race_get_one_variant(course):
    with ThreadPoolExecutor(8) as pool:
        sent = [pool.submit(course.graded, "FIRST(S) = {a}") for _ in range(2)]
        seen = list(pool.map(lambda _: shown(course, "ada")["grammar"], range(6)))
    assert len(set(seen)) == 1
    assert [each.result()["result"]["verdict"] for each in sent] == ["incorrect"] * 2


def test_a_first_submission_makes_the_variant(course):
    course.graded("FIRST(S) = {a}")
    put(course, generate={"nonterminals": 3}).raise_for_status()
    assert len(shown(course, "ada")["grammar"].splitlines()) == 4


def test_practice_variants_leave_the_graded_one_alone(course):
    ada = course.member("student", "ada")
    graded = ada.get(course.x).json()
    first, second = (ada.post(f"{course.x}/variants").raise_for_status().json() for _ in range(2))
    assert (first["variant"], second["variant"]) == (1, 2)
    assert len({each["grammar"] for each in (graded, first, second)}) == 3
    assert (ada.get(course.x).json(), ada.get(f"{course.x}?variant=2").json()) == (graded, second)
    body = {"answer": solution(second)}
    assert ada.post(f"{course.x}/check?variant=2", json=body).json()["verdict"] == "correct"
    problem(ada.post(f"{course.x}/check?variant=1", json=body), 404, "not_found")
    assert course.graded(body["answer"])["result"]["verdict"] != "correct"
    put(course, max_attempts=1).raise_for_status()
    problem(ada.post(f"{course.x}/variants"), 403, "forbidden")


def test_mistakes_are_grouped_by_misconception_alone(course):
    for student in ("ada", "bob", "eve"):
        forgetful = re.sub(r", \$|\$, |\$", "", solution(shown(course, student)))
        assert course.graded(forgetful, student)["result"]["verdict"] == "incorrect"
    put(course, generate={}).raise_for_status()
    group, *_ = course.admin.get(f"{course.x}/groups/misconception").json()["items"]
    assert group["students"] == 3
    assert course.admin.get(f"{course.x}/groups/fingerprint").json()["items"] == []
    insights = course.admin.get(f"{course.x}/insights").json()
    assert (insights["heat_map"], insights["outdated"]) == ([], 0)


def test_what_cannot_be_honoured_is_refused_when_saved(course):
    refusal = problem(put(course, generate={"nullable": 0, "traps": "nullable_prefix"}), 422, "bad_value")
    assert refusal["errors"][0]["field"] == "generate.traps"
    assert put(course, kind="ll1_table").status_code == 200
    shown(course, "ada")
    problem(put(course), 422, "bad_value")
    problem(course.admin.put(f"{course.x}?dry_run=true", json=SUFFIX), 422, "bad_value")

    fixed = Course(course.admin)
    fixed.put()
    problem(fixed.admin.post(f"{fixed.x}/variants?student=ada"), 422, "bad_value")
    fixed.graded(RIGHT)
    problem(put(fixed), 422, "bad_value")


def test_what_is_stored(site, database):
    with site.serve().client() as admin:
        courses = [Course(admin), Course(admin)]
        for course in courses:
            put(course).raise_for_status()
        assert len({shown(course, "ada")["grammar"] for course in courses}) == 2
        for _ in range(4):
            admin.post(f"{course.x}/variants?student=ada").raise_for_status()
        with database.write() as connection:
            assert sorted(connection.scalars(sa.select(variants.c.number))) == [0, 0, 4]
            secrets = connection.scalars(sa.select(variant_seeds.c.secret)).all()
            # As if an earlier release had generated it.
            old = json.dumps({"kind": "first_follow", "grammar": "S -> z"})
            connection.execute(variants.update().values(definition=old))
        body = {"student": "ada", "answer": "FIRST(S) = {z}\nFOLLOW(S) = {$}"}
        assert admin.post(f"{course.x}/check", json=body).json()["verdict"] == "correct"

        paths = admin.get("/openapi.json").json()["paths"]
        urls = {each["operationId"]: path for path, methods in paths.items() for each in methods.values()}
        export, erase = (
            urls[f"{verb}_student"].format(course=course.id, student="ada") for verb in ("export", "erase")
        )
        exported = admin.get(export).raise_for_status().text
        assert [row["number"] for row in json.loads(exported)["records"]["variants"]] == [0, 4]
        assert not any(secret in exported + admin.get(f"{course.x}?student=ada").text for secret in secrets)
        admin.delete(erase).raise_for_status()
        with database.read() as connection:
            assert connection.scalar(sa.select(sa.func.count()).select_from(variants)) == 1
