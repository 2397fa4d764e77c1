"""Every case of tests/cases/*.yaml: an exercise, an answer and what is expected of its result."""

from pathlib import Path

import pytest
import yaml

import grader

FOLDER = Path(__file__).parent / "cases"
CASES = [
    pytest.param(case, id=f"{path.stem}/{case['id']}")
    for path in sorted(FOLDER.glob("*.yaml"))
    for case in yaml.safe_load(path.read_text(encoding="utf-8"))
]


def matching(pattern, findings):
    return [finding for finding in findings if {name: finding.get(name) for name in pattern} == pattern]


@pytest.mark.parametrize("case", CASES)
def test_case(case):
    expect = case["expect"]
    if "refused" in expect:
        with pytest.raises(grader.ExerciseError) as refusal:
            grader.load_exercise(case["exercise"])
        assert expect["refused"] in str(refusal.value)
        return
    exercise = grader.load_exercise(case["exercise"])
    answer = case["answer"] if "answer" in case else (FOLDER / case["answer_file"]).read_bytes()
    result = grader.grade(exercise, answer)
    findings = result.model_dump(mode="json")["findings"]
    assert result.verdict == expect["verdict"], findings
    assert (result.score == 1) == (result.verdict == "correct")
    if "score" in expect:
        assert expect["score"][0] <= result.score <= expect["score"][1]
    if "exact" in expect:
        assert result.exact == expect["exact"]
    assert findings or result.verdict == "correct"
    assert all(finding["message"] for finding in findings)
    assert not matching({"code": "internal_error"}, findings)
    for pattern in expect.get("findings", ()):
        assert matching(pattern, findings), (pattern, findings)
    for pattern in expect.get("absent", ()):
        assert not matching(pattern, findings)
    assert grader.grade(exercise, grader.solve(exercise)).verdict == "correct"
