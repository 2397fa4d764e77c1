"""What a page can show of a result besides its words: marks in the grids, runs, derivations and trees."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

from grader.automata.nfa import NFA
from grader.errors import ReadError
from grader.feedback.drawings import graph_of, shown_tree, tree_svg
from grader.feedback.result import Finding, Result
from grader.feedback.runs import run_proof
from grader.kinds.sheets.sheet import Filled, Grid, Rows, Sheet
from grader.limits import LimitExceeded
from grader.notation.files.svg import show_svg

_ARROWS = ("⊢", "⇒", "=>")  # in the order in which a grammar's own symbols may rule them out
_NAMES_A_CELL = ("wrong_cell", "not_complete", "not_deterministic", "wrong_construction")
_FLAG_OF = {"wrong_start": "start", "wrong_accepting": "accepting"}


def illustrate(sheet: Sheet, result: Result) -> dict[str, Any]:
    """It works from `read_as`, so it suits any stored result, whatever form the answer had."""
    text = result.read_as or ""
    is_whole = bool(text) and not text.endswith("…")
    filled = Filled()
    with suppress(ReadError, LimitExceeded):  # the exercise may have changed since
        filled = sheet.read(text) if is_whole else filled
    own = filled.automaton
    graph = own and graph_of(own)
    findings = [
        {
            "marks": [
                mark for grid in sheet.grids for mark in _marks(grid, filled.rows.get(grid.name, []), finding)
            ],
            **_proof(finding.proof or {}, own),
        }
        for finding in result.findings
    ]
    # A run goes through the student's automaton if they gave one, and otherwise through the exercise's.
    stage = graph if own else sheet.given_automaton and graph_of(sheet.given_automaton)
    return {
        "findings": findings,
        "graph": stage if any("run" in finding for finding in findings) else None,
        "is_own_graph": own is not None,
        "automaton": show_svg(own) if own and graph else filled.draw(),
        "trees": _own_trees(text, result.findings) if sheet.read_as == "trees" and is_whole else [],
        "steps": _own_steps(sheet, text, result.findings),
    }


def _marks(grid: Grid, rows: Rows, finding: Finding) -> Iterator[dict[str, Any]]:
    """Rows count from 0, among those that are not blank; a mark with no column is for a whole row."""
    if finding.code not in grid.codes:
        return
    at = finding.at or []
    places: list[tuple[int, int | None]]
    if grid.cells:
        cells = ((r, c, cell) for r, row in enumerate(grid.cells) for c, cell in enumerate(row))
        places = [(r, c) for r, c, cell in cells if list(cell.at) == at]
    elif grid.sort == "steps":
        places = [(finding.step - 1, grid.column_of(at[-1]) if at else None)] if finding.step else []
    else:
        places = _state_places(grid, rows, finding.code, at)
    for row, column in places:
        yield {"grid": grid.name, "row": row, "column": column, "carried": bool(finding.carried)}


def _state_places(grid: Grid, rows: Rows, code: str, at: Sequence[str]) -> list[tuple[int, int | None]]:
    named = next(index for index, column in enumerate(grid.columns) if not column.mark)
    row_of = {row[named]: index for index, row in enumerate(rows)}
    if code in _NAMES_A_CELL and len(at) == 2 and at[0] in row_of:
        row, column = row_of[at[0]], grid.column_of(at[1], after=named)
        # Two start states may have names that are also a state and a symbol.
        if column and (code != "not_deterministic" or "," in rows[row][column]):
            return [(row, column)]
    if code == "wrong_construction":  # its `at` lists symbols
        return []
    column = grid.column_of(_FLAG_OF[code]) if code in _FLAG_OF else None
    return [(row_of[name], column) for name in at if name in row_of]


def _proof(proof: dict[str, Any], own: NFA | None) -> dict[str, Any]:
    match proof.get("type"):
        case "run":
            if own and set(proof["word"]) <= set(own.alphabet):
                # Again, under the names of `read_as`: a table cannot hold every name that a file can.
                proof = run_proof(own, [own.alphabet.index(symbol) for symbol in proof["word"]])
            return {"run": {"word": proof["word"], "states": proof["states"]}}
        case "derivation":
            return {"derivation": _set_out(proof["forms"])}
        case "trees":
            return {"trees": [_drawn(text) for text in proof["trees"]]}
    return {}


def _set_out(forms: Sequence[Sequence[str]]) -> list[list[str]]:
    """Each form in three pieces, of which the middle one is what its step brought in."""
    pieces = [[" ".join(forms[0]), "", ""]]
    for before, form in pairwise(forms):
        most = max(0, min(len(before) - 1, len(form)))
        head = next((n for n in range(most) if before[n] != form[n]), most)
        tail = next((n for n in range(most - head) if before[-1 - n] != form[-1 - n]), most - head)
        cuts = form[:head], form[head : len(form) - tail], form[len(form) - tail :]
        pieces.append([" ".join(cut) for cut in cuts] if form else ["", "ε", ""])
    return pieces


def _drawn(text: str, marked: Sequence[int] = ()) -> dict[str, str | None]:
    tree = shown_tree(text)
    return {"text": text, "svg": tree_svg(tree, marked) if tree else None}


def _own_trees(text: str, findings: Sequence[Finding]) -> list[dict[str, str | None]]:
    lines = text.splitlines()
    places = [finding.model_extra or {} for finding in findings]
    drawn = [
        _drawn(
            line,
            [place["node"] - 1 for place in places if "node" in place and place.get("tree", 1) == number],
        )
        for number, line in enumerate(lines[1:] or lines, 1)  # of several lines, the first is their word
    ]
    return [tree for tree in drawn if tree["svg"]]


def _own_steps(sheet: Sheet, text: str, findings: Sequence[Finding]) -> list[dict[str, Any]]:
    """The answer one step a line, with the wrong ones marked."""
    if sheet.read_as == "steps":
        steps = list(enumerate(text.splitlines(), 1))
    elif sheet.read_as == "derivation" and (
        arrow := next((each for each in _ARROWS if f" {each} " in text), None)
    ):
        forms = re.split(f" {arrow} ", " ".join(text.split()))
        steps = [(number, f"⇒ {form}" if number else form) for number, form in enumerate(forms)]
    else:
        return []
    marks = {
        each.step: "carried" if each.carried else "wrong" for each in findings if each.code == "wrong_step"
    }
    return [{"number": number, "text": step, "mark": marks.get(number)} for number, step in steps]
