import io
from pathlib import Path

import openpyxl
import pytest

import grader
from grader.kinds.grading import assess


@pytest.fixture(scope="session")
def samples():
    """One automaton, for the words that end with ab, in each format."""
    return {path.name: path.read_bytes() for path in sorted((Path(__file__).parent / "samples").iterdir())}


@pytest.fixture(scope="session")
def judge():
    """Grades through `assess`, which hides no fault, and renders the French too."""

    def judged(answer, regex="(a|b)*ab", kind="nfa", alphabet=("a", "b")):
        exercise = grader.load_exercise({"kind": kind, "alphabet": alphabet, "reference": {"regex": regex}})
        report = assess(exercise, answer)
        report.render("full", "fr")
        return report.render("full", "en")

    return judged


@pytest.fixture(scope="session")
def workbook():
    def saved(rows, change=lambda sheet: None):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        change(book.active)
        book.save(file := io.BytesIO())
        return file.getvalue()

    return saved
