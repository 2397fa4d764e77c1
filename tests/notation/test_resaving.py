"""Saving a file in another encoding, or with other separators and line ends, changes no result."""

import csv
import io
import unicodedata
from pathlib import Path

import pytest

import grader
from tests.notation import test_cells_text, test_sets_text, test_trace_text
from tests.notation.forms import exercise, outcome

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.yaml"))
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


def resaved(text):
    for form in ("NFC", "NFD"):
        for line_end in ("\n", "\r\n", "\r"):
            for encoding in ENCODINGS:
                try:
                    yield unicodedata.normalize(form, text).replace("\n", line_end).encode(encoding)
                except UnicodeEncodeError:
                    assert encoding == "cp1252"


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_and_its_answer(path, tmp_path):
    original = grader.load_exercise(path)
    answer = grader.solve(original)
    expected = outcome(original, answer)
    for content in resaved(answer):
        assert outcome(original, content) == expected
    for content in list(resaved(path.read_text(encoding="utf-8")))[::5]:
        (tmp_path / path.name).write_bytes(content)
        assert outcome(grader.load_exercise(tmp_path / path.name), answer) == expected


WRONG_TABLES = [
    (exercise("nfa", regex="(a|b)*ab"), "état\ta\tb\n->0\t0,1\t\n1\t\t2\n*2\t\t\n"),
    (test_sets_text.SETS, "\tDébut\tSuivant\nE\t(, id\t), $\nE'\t+, eps\t)\nT\t(, id\t+, ), $\n"),
    (test_cells_text.TABLE, test_cells_text.GRID.replace("T→id", "")),
    (
        test_trace_text.TRACE,
        test_trace_text.table(test_trace_text.ROWS[:5], ("Pile", "Entrée", "Action"), "\t"),
    ),
]


@pytest.mark.parametrize(("task", "table"), WRONG_TABLES, ids=["automaton", "sets", "cells", "trace"])
@pytest.mark.parametrize("separator", ["\t", ",", ";", "|"])
def test_a_wrong_table(task, table, separator):
    expected = outcome(task, table)
    assert expected.verdict == "incorrect"
    for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL):
        saved = io.StringIO()
        csv.writer(saved, delimiter=separator, quoting=quoting, lineterminator="\n").writerows(
            line.split("\t") for line in table.splitlines()
        )
        for content in resaved(saved.getvalue()):
            assert outcome(task, content) == expected
