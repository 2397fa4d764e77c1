"""A wrong regex's findings wait until they are wanted, and no program can tell."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import to_json

import grader
from grader.kinds import regex
from grader.kinds.grading import assess

EXERCISE = grader.load_exercise({"kind": "regex", "reference": {"regex": "(a|b)*abb"}})
ANSWER = "(b|a)abb"
WHOLE = assess(EXERCISE, ANSWER).render("full", "fr")


class Holder(BaseModel):
    result: grader.Result | None


def from_threads(result):
    with ThreadPoolExecutor(4) as threads:
        return list(threads.map(lambda _: result.findings, range(4)))


USES = {
    "findings": lambda it: it.findings,
    "dump": lambda it: list(it.model_dump(mode="json").items()),
    "json": lambda it: it.model_dump_json(),
    "core json": to_json,
    "equal": lambda it: it == WHOLE,
    "equal, from the right": lambda it: WHOLE.__eq__(it),
    "repr": repr,
    "str": str,
    "dict": dict,
    "vars": vars,
    "class": lambda it: (isinstance(it, grader.Result), it.__class__),
    "copy": copy.copy,
    "deep copy": copy.deepcopy,
    "changed copy": lambda it: it.model_copy(update={"score": 0}),
    "pickle": lambda it: pickle.loads(pickle.dumps(it)),
    "in a model": lambda it: Holder(result=it).model_dump_json(),
    "in a list": lambda it: TypeAdapter(list[grader.Result]).dump_python([it]),
    "threads": from_threads,
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.filterwarnings("error")
def test_whatever_is_done_with_it_first_it_is_the_whole_result(use):
    assert WHOLE.findings[-1].code == "repair"
    assert USES[use](grader.grade(EXERCISE, ANSWER, "fr")) == USES[use](WHOLE)


def test_it_is_frozen():
    with pytest.raises(ValidationError):
        grader.grade(EXERCISE, ANSWER).score = 1


def test_the_repair_is_sought_once_and_only_for_the_findings(monkeypatch):
    searches = []
    monkeypatch.setattr(regex, "mend_regex", lambda *arguments: searches.append(arguments))
    result = grader.grade(EXERCISE, ANSWER)
    assert (result.verdict, result.score, result.fingerprint) == ("incorrect", WHOLE.score, WHOLE.fingerprint)
    assert not searches
    assert result.findings is result.findings
    assert len(searches) == 1


def test_a_fault_in_a_hint_loses_neither_the_grade_nor_the_counterexample(monkeypatch, caplog):
    monkeypatch.setattr(regex, "mend_regex", lambda *_: 1 / 0)
    result = grader.grade(EXERCISE, ANSWER, "fr")
    assert (result.verdict, result.findings) == ("incorrect", WHOLE.findings[:-1])
    assert "ZeroDivisionError" in caplog.text
