"""Findings about whether a grammar is LL(1)."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from grader.feedback.cell_reasons import misplaced, why_held
from grader.feedback.lookaheads import EXTRA_STEPS, Evidence, quoted, quoted_rule, sentences
from grader.feedback.report import MOST_FINDINGS, Note
from grader.feedback.scores import Score, set_credit
from grader.grammars.conflicts import Conflict, conflict_of, recursion_groups
from grader.grammars.first_follow import Sets
from grader.grammars.left_recursion import left_cycle
from grader.grammars.ll1 import Cell, Table, conflicts
from grader.limits import Budget, LimitExceeded
from grader.messages import Message, say
from grader.notation.cells import show_cell
from grader.notation.conflicts import Claim
from grader.notation.grammar import show_rule

_FOR_NO = 0.1  # one guess in two is right
_MOST_CYCLE = 6  # rules


@dataclass
class Conflicts:
    """The conflicts of one table, and their explanations."""

    table: Table
    sets: Sets
    evidence: Evidence

    @cached_property
    def cells(self) -> list[Cell]:
        return conflicts(self.table)

    @cached_property
    def _groups(self) -> Mapping[str, int]:
        return recursion_groups(self.evidence.grammar)

    def of(self, cell: Cell) -> Conflict:
        return conflict_of(self.table[cell], cell[1], self.evidence.grammar, self.sets, self._groups)

    def explain(self, cell: Cell, budget: Budget) -> Message:
        conflict = self.of(cell)
        one, other = map(quoted_rule, conflict.rules)
        clash = say(
            f"conflicts.{conflict.sort}",
            cell=show_cell(cell),
            one=one,
            other=other,
            left=cell[0],
            symbol=quoted(cell[1:]),
        )
        more = len(self.table[cell]) - 2
        return sentences(
            clash, say("conflicts.more", count=more) if more else None, self._cause(conflict, budget)
        )

    def _cause(self, conflict: Conflict, budget: Budget) -> Message | None:
        rule, grammar = conflict.recursive, self.evidence.grammar
        if rule is None:
            return say("conflicts.prefix", prefix=quoted(conflict.prefix)) if conflict.prefix else None
        cycle = [rule]
        if rule.right[0] != rule.left:
            with suppress(LimitExceeded):
                budget.spend(4 * len(grammar.rules))
                cycle = left_cycle(grammar, rule.left) or cycle
        rules = [*map(quoted_rule, cycle[:_MOST_CYCLE]), *["…"] * (len(cycle) > _MOST_CYCLE)]
        lefts = [step.left for step in (*cycle[1:], cycle[0])]
        is_hidden = any(step.right[0] != left for step, left in zip(cycle, lefts, strict=True))
        key = "conflicts.hidden_recursion" if is_hidden else "conflicts.recursion"
        return say(key, name=rule.left, rules=rules)

    def notes(self, claim: Claim) -> tuple[list[Note], int]:
        """For a wrong claim: the notes, and how many more there would be."""
        ours, theirs = set(self.cells), set(claim.cells)
        notes = []
        if claim.is_ll1:
            notes.append(Note("not_ll1", say("conflicts.is_not"), {}, None, {"at": list(self.cells[0])}))
        elif not ours:
            notes.append(Note("is_ll1", say("conflicts.is")))
        elif not theirs:
            notes.append(Note("no_cells", say("conflicts.no_cells")))
        extra = [cell for cell in claim.cells if cell not in ours]
        missed = [cell for cell in self.cells if cell not in theirs]
        budget = Budget(EXTRA_STEPS)
        count = len(notes) + len(extra) + len(missed)
        notes += [self._extra(cell) for cell in extra[: max(MOST_FINDINGS // 2, MOST_FINDINGS - len(missed))]]
        notes += [self._missed(cell, bool(theirs), budget) for cell in missed[:MOST_FINDINGS]]
        return notes, count - len(notes)

    def _extra(self, cell: Cell) -> Note:
        held, shown = self.table.get(cell, ()), show_cell(cell)
        hint = sentences(say("conflicts.extra", cell=shown), misplaced(cell, (), self.evidence))
        holds = say("conflicts.holds_one", rule=quoted_rule(held[0])) if held else say("conflicts.holds_none")
        secrets = {"expected": list(map(show_rule, held))}
        return Note("wrong_cell", hint, {"at": list(cell)}, sentences(hint, holds), secrets)

    def _missed(self, cell: Cell, has_tried: bool, budget: Budget) -> Note:
        """The cell is the answer, so a hint names its row at most."""
        conflict = self.of(cell)
        secrets: dict[str, object] = {
            "at": list(cell),
            "expected": list(map(show_rule, self.table[cell][:20])),
            "conflict": conflict.sort,
        }
        if conflict.recursive or conflict.prefix:
            secrets["origin"] = "left_recursion" if conflict.recursive else "common_prefix"
        with suppress(LimitExceeded):
            if proof := why_held(cell, conflict.rules[1], self.evidence, budget).proof:
                secrets["proof"] = proof
        hint = say("conflicts.missed_in_row", name=cell[0]) if has_tried else None
        full = sentences(self.explain(cell, budget), say("conflicts.missed") if has_tried else None)
        return Note("wrong_cell", hint, {}, full, secrets)

    def score(self, claim: Claim) -> Score:
        if claim.is_ll1 or not self.cells:
            return Score(0, say("conflicts.score_verdict"))
        grammar = self.evidence.grammar
        ours, theirs = set(self.cells), set(claim.cells)
        credit = set_credit(ours, theirs, len(grammar.nonterminals) * len(grammar.lookaheads))
        account = say("conflicts.score_cells", right=len(ours & theirs), extra=len(theirs - ours))
        return Score(_FOR_NO + (1 - _FOR_NO) * credit, account)
