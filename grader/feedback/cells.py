"""Findings about an LL(1) table."""

from collections.abc import Set
from contextlib import suppress

from grader.feedback.cell_reasons import misparsed, misplaced, why_held, why_not_held
from grader.feedback.lookaheads import EXTRA_STEPS, Evidence, Reason, sentences
from grader.feedback.report import MOST_FINDINGS, Note, fingerprint
from grader.feedback.scores import Score
from grader.feedback.sets import carried_note
from grader.grammars.ll1 import Cell, Table
from grader.limits import Budget, LimitExceeded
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


def cell_notes(
    wrong: list[Cell], expected: Table, given: Table, evidence: Evidence, carried: Set[Cell] = frozenset()
) -> list[Note]:
    """For the first of the wrong cells, those that are not carried before the others."""
    budget = Budget(EXTRA_STEPS)
    notes = []
    for cell in sorted(wrong, key=carried.__contains__)[:MOST_FINDINGS]:
        note = _cell_note(cell, expected, given)
        with suppress(LimitExceeded):
            _explain(note, cell, expected, given, evidence, budget)
        notes.append(carried_note(note, say("analysis.from_sets")) if cell in carried else note)
    return notes


def _explain(
    note: Note, cell: Cell, expected: Table, given: Table, evidence: Evidence, budget: Budget
) -> None:
    ours, theirs = expected.get(cell, ()), given.get(cell, ())
    budget.spend(len(ours) * len(theirs))
    lacking, extra = (
        [rule for rule in ours if rule not in theirs],
        [rule for rule in theirs if rule not in ours],
    )
    plain = misplaced(cell, extra, evidence)
    against = plain or (why_not_held(cell, extra[0], evidence, budget) if extra else None)
    held = why_held(cell, lacking[0], evidence, budget) if lacking else Reason()
    shown = Reason()
    with suppress(LimitExceeded):
        shown = misparsed(cell, expected, given, evidence, budget)
    note.hint = note.hint and sentences(note.hint, plain, shown.says)
    note.full = note.full and sentences(note.full, held.says, against, shown.says)
    if shown.proof:
        note.fields["proof"] = shown.proof
    elif held.proof:
        note.secrets["proof"] = held.proof


def _cell_note(cell: Cell, expected: Table, given: Table) -> Note:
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
