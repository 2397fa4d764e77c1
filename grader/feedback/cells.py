"""Findings about an LL(1) table."""

from grader.feedback.report import Note, fingerprint
from grader.feedback.scores import Score
from grader.grammars.ll1 import Cell, Table
from grader.messages import say
from grader.notation.cells import show_cell
from grader.notation.grammar import show_rule
from grader.notation.span import excerpt


def wrong_cells(expected: Table, given: Table) -> list[Cell]:
    """In the order of the right table's rows."""
    rows = {row: index for index, row in enumerate(dict.fromkeys(row for row, _ in expected))}
    wrong = [
        cell for cell in {**expected, **given} if set(expected.get(cell, ())) != set(given.get(cell, ()))
    ]
    return sorted(wrong, key=lambda cell: (rows.get(cell[0], len(rows)), cell))


def cell_note(cell: Cell, expected: Table, given: Table) -> Note:
    ours = [show_rule(rule) for rule in expected.get(cell, ())]
    theirs = sorted(excerpt(show_rule(rule), 200) for rule in given.get(cell, ())[:20])
    if not theirs:
        hint, full = "cells.empty", "cells.empty_full"
    elif not ours:
        hint, full = "cells.wrong", "cells.extra_full"
    elif set(theirs) < set(ours):
        hint, full = "cells.incomplete", "cells.incomplete_full"
    else:
        hint, full = "cells.wrong", "cells.wrong_full"
    shown = show_cell(cell)
    return Note(
        "wrong_cell",
        say(hint, cell=shown, got=theirs),
        {"at": list(cell), "got": theirs},
        say(full, cell=shown, got=theirs, expected=ours),
        {"expected": ours},
    )


def cells_score(expected: Table, wrong: list[Cell]) -> Score:
    """A cell that should be empty cancels a right one, so that filling the table earns nothing."""
    extra = sum(cell not in expected for cell in wrong)
    right = len(expected) - (len(wrong) - extra)
    key = "scores.cells_and_extra" if extra else "scores.cells"
    return Score(
        (right - extra) / max(len(expected), 1), say(key, right=right, count=len(expected), extra=extra)
    )


def cells_fingerprint(table: Table) -> str:
    return fingerprint(sorted((cell, sorted(map(tuple, rules))) for cell, rules in table.items()))
