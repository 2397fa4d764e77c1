"""The form that is made from a kind's model, and the layout of charts."""

import json
from typing import Literal

import pytest
from starlette.datastructures import FormData

import grader
from api.examples import example_files
from api.pages.forms import Form
from api.pages.teach import charts, exercise_form, widgets
from api.pages.teach.exercise_form import ExerciseForm
from grader.kinds.exercise import Exercise, Fields
from grader.kinds.loading import build_exercise, parse_exercise
from grader.store.insights import Place

AWKWARD = [
    {
        "kind": "regex",
        "alphabet": ["a,b", ",", "no"],
        "reference": {"regex": "no*"},
        "points": 1,
        "practice": False,
    },
    {"kind": "regex", "regex": "a", "title": " two\nlines ", "prompt": "\nx\r\ny", "due": "2030-01-31"},
    {"kind": "words", "regex": "a*", "words": ["", "aa"], "points": 0.5},
    {"kind": "first_follow", "grammar": "S -> a", "ask": ["follow", "first"], "epsilon_in_first": False},
    {"kind": "ll1_trace", "grammar": "S -> a S | ε", "input": ""},
    {"kind": "tokenize", "tokens": {"EQ": '" = "', "ID": "[a-z]+"}, "input": "a = b"},
    {"kind": "ast", "grammar": "S -> a", "input": "a", "reference": {"tree": {"label": "a", "children": []}}},
]


def as_a_browser_sends(form):
    fields = [
        ("_written", " ".join(each.path for each in form.controls if each.was_written)),
        ("_yaml", " ".join(each.path for each in form.controls if each.widget is widgets.YAML)),
    ]
    for control in form.controls:
        if control.widget is widgets.CHOICES:
            fields += [(control.path, each) for each in control.choices if each in control.text.split("\n")]
        elif control.widget is not widgets.SWITCH or control.text == "true":
            fields.append((control.path, control.text.replace("\n", "\r\n")))
    return Form(FormData(fields))


@pytest.mark.parametrize("source", [*example_files(), *AWKWARD], ids=lambda each: getattr(each, "stem", None))
def test_neither_the_form_nor_the_download_changes_an_exercise(source):
    definition = grader.load_exercise(source).definition()
    sent = as_a_browser_sends(ExerciseForm.holding(definition))
    read = ExerciseForm.posted(definition["kind"], sent).definition()
    for text in (json.dumps(read), widgets.to_yaml(definition)):
        assert json.dumps(build_exercise(parse_exercise(text)).definition()) == json.dumps(definition)


def test_fields_that_have_no_messages_yet_get_controls(monkeypatch):
    class Bounds(Fields):
        most_rows: int = 3

    class Novel(Exercise):
        flavour: Literal["sweet", "sour"] = "sweet"
        matrix: tuple[tuple[int, ...], ...] = ()
        bounds: Bounds | None = None

    monkeypatch.setattr(exercise_form, "model_of", lambda kind: Novel)
    definition = {"kind": "novel", "flavour": "sour", "matrix": [["1", "2"]], "bounds": {"most_rows": "4"}}
    form = ExerciseForm.holding(definition)
    shown = [(control.label("fr"), control.widget.name) for control in form.controls[-3:]]
    assert shown == [("Flavour", "choice"), ("Matrix", "yaml"), ("Most rows", "number")]
    assert ExerciseForm.posted("novel", as_a_browser_sends(form)).definition() == definition


def test_a_heat_map_drops_no_place_that_the_sheet_lacks():
    places = [
        Place("set", ["FOLLOW", "B"], 10, 12),
        Place("cell", ["E", "id"], 1, 1),
        Place("set", ["X"], 5, 5),
    ]
    grids = [(grid.columns, grid.rows) for grid in charts.heat_grids(places, [])]
    assert grids == [
        (["FOLLOW"], [("B", [charts.Spot(10, 5)])]),
        ([], [("X", [charts.Spot(5, 3)])]),
        (["id"], [("E", [charts.Spot(1, 1)])]),
    ]
