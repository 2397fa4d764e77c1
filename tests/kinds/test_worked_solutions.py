from pathlib import Path

import pytest
from hypothesis import given

import grader
from grader.feedback.worked import show_worked
from grader.kinds.grading import worked_solution
from tests.oracles.automata import machines
from tests.oracles.results import graded

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.yaml"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_shows_a_method_in_both_languages(path):
    steps = worked_solution(grader.load_exercise(path))
    assert len(steps) > 1
    assert "grading.too_long_to_show" not in [step.says.key for step in steps]
    assert show_worked(steps, "en") != show_worked(steps, "fr")


@given(machines(("a", "b"), deterministic=False, most=4))
def test_state_elimination_ends_in_a_right_regex(machine):
    exercise = grader.load_exercise({"kind": "regex", "automaton": machine.table()})
    lines = [
        line for step in exercise.worked() for line in step.shows.splitlines() if line.startswith("α -[")
    ]
    labels = [line.removeprefix("α -[").removesuffix("]-> ω") for line in lines if line.endswith("ω")]
    assert graded(exercise, labels[-1] if labels else "∅").verdict == "correct"


def test_working_that_is_too_long_gives_way_to_the_answer():
    steps = worked_solution(grader.load_exercise({"kind": "dfa", "regex": "(a|b)*a(a|b){11}"}))
    assert [step.says.key for step in steps] == ["grading.too_long_to_show", "grading.model_answer"]
