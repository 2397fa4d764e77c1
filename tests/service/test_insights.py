"""Insights, groups of wrong answers and their marks, and previews."""

import pytest

from tests.service.harness import RIGHT, SUFFIX, UNREADABLE, WRONG, problem

WRONG_RENAMED = "state a b\n->p q p\nq q r\nr q s\n*s q s"
ONLY_ABB = "state a b\n->0 1 -\n1 - 2\n2 - 3\n*3 - -"
TABLE = {"kind": "ll1_table", "grammar": "S -> a S | b B\nB -> c | ε"}
NO_EPSILON_RULE = "M[S, a] = S -> a S\nM[S, b] = S -> b B\nM[B, c] = B -> c"


def groups(course, by="fingerprint", **query):
    return course.admin.get(f"{course.x}/groups/{by}", params=query).raise_for_status().json()["items"]


def mark(course, by, label, **body):
    return course.admin.put(f"{course.x}/groups/{by}/{label}/mark", json=body).raise_for_status().json()


def insights(course):
    return course.admin.get(f"{course.x}/insights").raise_for_status().json()


def test_wrong_answers_are_grouped_by_meaning_and_counted_by_student(admin, course):
    course.graded(ONLY_ABB, "cy")
    first = course.graded(WRONG)
    for answer, student in [
        (UNREADABLE, "ada"),
        (WRONG, "ada"),
        (RIGHT, "ada"),
        (WRONG_RENAMED, "bob"),
        (RIGHT, "di"),
    ]:
        course.graded(answer, student)
    common, rare = groups(course)
    assert [(each["students"], each["submissions"]) for each in (common, rare)] == [(2, 3), (1, 1)]
    assert (common["answer"], common["sample"]) == (WRONG, first)
    cursor = admin.get(f"{course.x}/groups/fingerprint?limit=1").json()["next"]
    assert groups(course, cursor=cursor) == [rare]
    members = admin.get(f"{course.x}/submissions", params={"fingerprint": common["label"]}).json()["items"]
    assert [each["student"] for each in members] == ["ada", "ada", "bob"]
    found = insights(course)
    assert (found["attempts_until_correct"], found["never_correct"]) == ([1, 0, 1, *[0] * 7], 2)
    assert found["progress"][-1].items() >= {"started": 4, "solved": 2}.items()
    assert found["stats"] == admin.get(f"{course.x}/stats").json()


def test_the_heat_map_counts_each_student_once_for_a_cell_or_a_set(admin, course):
    admin.put(course.x, json=TABLE).raise_for_status()
    (
        course.graded(NO_EPSILON_RULE),
        course.graded(NO_EPSILON_RULE),
        course.graded("M[S, a] = S -> a S\nM[B, c] = B -> c", "bob"),
    )
    assert insights(course)["heat_map"] == [
        {"sort": "cell", "at": ["B", "$"], "students": 2, "submissions": 3},
        {"sort": "cell", "at": ["S", "b"], "students": 1, "submissions": 1},
    ]
    admin.put(course.x, json=TABLE | {"kind": "first_follow", "ask": ["first"]}).raise_for_status()
    course.graded("FIRST(S) = {c}\nFIRST(B) = {c, ε}")
    assert insights(course)["heat_map"] == [
        {"sort": "set", "at": ["FIRST", "S"], "students": 1, "submissions": 1}
    ]
    assert insights(course)["outdated"] == 3


@pytest.mark.parametrize("policy", ["best", "last"])
def test_a_mark_reaches_earlier_and_later_answers_of_the_same_meaning(admin, course, policy):
    course.put(grade_policy=policy, feedback="verdict")
    ada = course.member("student", "ada")
    earlier, other = course.graded(WRONG), course.graded(ONLY_ABB, "cy")
    given = mark(course, "fingerprint", earlier["result"]["fingerprint"], comment="Try `abbb`.", score=0.0)
    later = course.graded(WRONG_RENAMED, "bob")
    for seen in (ada.get(f"/v1/submissions/{earlier['id']}").json(), later):
        assert (seen["comments"], seen["group_score"]) == (["Try `abbb`."], 0)
    assert ada.get(f"{course.path}/history").json()["standings"][0]["comments"] == ["Try `abbb`."]
    assert [course.grade(each)["score"] for each in ("ada", "bob", "cy")] == [0, 0, other["result"]["score"]]
    assert groups(course)[0]["mark"]["id"] == given["id"]

    assert admin.delete(f"{course.x}/marks/{given['id']}").status_code == 204
    assert (course.settled(later)["comments"], course.grade()["score"]) == ([], earlier["result"]["score"])


def test_a_mark_spares_correct_answers_with_the_same_fingerprint(admin, course):
    course.put(minimal=True)
    fingerprint = course.graded(RIGHT + "\n4 1 0")["result"]["fingerprint"]
    mark(course, "fingerprint", fingerprint, score=0.1, comment="Not minimal")
    right = course.graded(RIGHT, "bob")
    assert (right["result"]["fingerprint"], right["comments"]) == (fingerprint, [])
    assert [course.grade(each)["score"] for each in ("ada", "bob")] == [0.1, 1]
    problem(admin.put(f"{course.x}/groups/fingerprint/unknown/mark", json={"score": 1}), 404, "not_found")
    problem(admin.put(f"{course.x}/groups/fingerprint/{fingerprint}/mark", json={}), 422, "bad_value")


def test_a_fingerprints_score_comes_before_a_misconceptions(admin, course):
    admin.put(course.x, json=TABLE).raise_for_status()
    sent = course.graded(NO_EPSILON_RULE)
    cause = groups(course, "misconception")[0]["label"]
    assert cause in [each.get("cause") for each in sent["result"]["findings"]]
    mark(course, "misconception", cause, score=0.2, comment="Use FOLLOW.")
    mark(course, "fingerprint", sent["result"]["fingerprint"], comment="One cell short.")
    assert (course.grade()["score"], course.settled(sent)["comments"]) == (
        0.2,
        ["One cell short.", "Use FOLLOW."],
    )
    mark(course, "fingerprint", sent["result"]["fingerprint"], score=0.9)
    assert (course.grade()["score"], course.settled(sent)["group_score"]) == (0.9, 0.9)


def test_a_mark_outlives_new_wording_but_not_a_new_question(admin, course):
    mark(course, "fingerprint", course.graded(WRONG)["result"]["fingerprint"], score=0.99)
    course.put(title="Suffix", points=2, minimal=False, reference={"regex": "(a|b)*abb\r\n"})
    course.regraded()
    assert (course.grade()["score"], course.graded(WRONG, "bob")["group_score"]) == (0.99, 0.99)

    course.put(reference={"regex": "b*"})
    assert (course.grade()["score"], groups(course)) == (0.99, [])
    assert [each["current"] for each in admin.get(f"{course.x}/marks").json()["items"]] == [False]
    fresh = course.graded(WRONG, "cy")
    assert fresh["group_score"] is None
    assert course.regraded()["changed"] == 2
    assert (course.grade()["score"], groups(course)[0]["students"]) == (fresh["result"]["score"], 3)


def test_a_preview_solves_warns_and_tries_an_answer_but_stores_nothing(admin, course):
    before = admin.get(f"{course.path}/audit").json()
    path = f"{course.path}/preview"
    preview = admin.post(path, json={"exercise": SUFFIX | {"feedback": "verdict"}, "answer": WRONG}).json()
    assert "extra_word" in [each["code"] for each in preview["result"]["findings"]]
    assert "reference" not in preview["exercise"]
    assert preview["worked"][-1]["shows"] == preview["model_answer"]
    assert course.graded(preview["model_answer"])["result"]["verdict"] == "correct"
    solution = admin.get(f"{course.x}/solution").json()
    assert solution == {name: preview[name] for name in ("model_answer", "worked", "warnings")}
    assert admin.get(f"{course.x}/solution?locale=fr").json()["worked"] != solution["worked"]

    typed = admin.post(path, json={"exercise": "kind: ll1_table\ngrammar: |\n  S -> a\n  U -> b\n"}).json()
    assert (typed["result"], "`U`" in typed["warnings"][0]) == (None, True)
    refusal = problem(admin.post(path, json={"exercise": SUFFIX | {"pionts": 1}}), 422, "bad_value")
    assert refusal["errors"][0]["field"] == "pionts"
    assert admin.get(f"{course.path}/audit").json() == before
