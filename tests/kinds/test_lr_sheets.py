import json
from pathlib import Path

import pytest

import grader
from grader.kinds import sheets

EXAMPLES = Path(__file__).parents[2] / "examples"


def example(name):
    exercise = grader.load_exercise(EXAMPLES / f"{name}.yaml")
    return exercise, json.dumps(exercise.public())


@pytest.mark.parametrize("name", ["items-lr0", "slr-table", "shift-reduce-trace", "classer-une-grammaire"])
@pytest.mark.parametrize(("locale", "separator"), [("en", " | "), ("fr", "\t")])
def test_the_grids_hold_the_model_answer(name, locale, separator):
    exercise, public = example(name)
    rows = sheets.transcribe(public, grader.solve(exercise), locale)["rows"]
    lines = []
    for grid in sheets.describe(public, locale)["grids"]:
        if grid["cells"]:
            lines += [
                cell["lead"] + text
                for (cell,), (text,) in zip(grid["cells"], rows[grid["name"]], strict=True)
            ]
        else:
            lines += map(
                separator.join, [[column["written"] for column in grid["columns"]], *rows[grid["name"]]]
            )
    assert grader.grade(exercise, "\n".join(lines)).findings == []


def test_a_wrong_cell_is_marked_in_its_row():
    exercise, public = example("slr-table")
    result = grader.grade(exercise, grader.solve(exercise).replace("s11", "s10"))
    (finding,) = sheets.review(public, result)["findings"]
    assert finding["marks"] == [{"grid": "table", "row": 8, "column": 4, "carried": False}]


def test_the_students_own_item_sets_are_drawn():
    exercise, public = example("items-lr0")
    result = grader.grade(exercise, "I7: S' -> .S, S -> .x\nI8: S -> x.\nI7 -x-> I8")
    assert "I8" in sheets.review(public, result)["automaton"]
