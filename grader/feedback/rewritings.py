"""Findings about a derivation."""

from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias

from grader.feedback.misconceptions.derivations import opposite_order, several_rewritings
from grader.feedback.report import Note
from grader.feedback.scores import Score
from grader.grammars.grammar import Grammar
from grader.grammars.rewriting import (
    Rewriting,
    nonterminal_positions,
    replacements,
    rewritings,
    steps_between,
    tree_between,
)
from grader.grammars.trees import Form, Tree, derivation_of
from grader.limits import Budget, LimitExceeded
from grader.messages import Message, say
from grader.notation.grammar import show_rule, show_symbols
from grader.notation.span import excerpt

Order: TypeAlias = Literal["leftmost", "rightmost", "any"]
BEST_WRONG_WORKING = 0.9
_SPARE_STEPS = 1_000_000
_LARGEST_PROOF = 120  # nodes


def shown(form: Sequence[str]) -> str:
    return excerpt(show_symbols(form[:100]), 100)


def derivation_proof(tree: Tree) -> dict[str, Any]:
    """The `proof` field that gives a tree's leftmost derivation; nothing for a large tree."""
    if len(tree.nodes) > _LARGEST_PROOF:
        return {}
    return {"proof": {"type": "derivation", "forms": [list(form) for form in derivation_of(tree)]}}


@dataclass(frozen=True)
class DerivationCheck:
    """Step n leads from `forms[n - 1]` to `forms[n]`."""

    grammar: Grammar
    word: Form
    order: Order
    forms: Sequence[Form]
    budget: Budget

    @cached_property
    def _ways(self) -> dict[int, list[Rewriting]]:
        steps = range(1, len(self.forms))
        return {n: rewritings(self.grammar, self.forms[n - 1], self.forms[n], self.budget) for n in steps}

    def _due(self, form: Form, order: Order) -> int:
        return nonterminal_positions(self.grammar, form)[-(order == "rightmost")]

    def _out_of_order(self, order: Order) -> list[int]:
        return [
            step
            for step, ways in self._ways.items()
            if ways and order != "any" and self._due(self.forms[step - 1], order) not in dict(ways)
        ]

    @cached_property
    def _illegal(self) -> list[int]:
        return [step for step, ways in self._ways.items() if not ways]

    @cached_property
    def _misplaced(self) -> list[int]:
        return self._out_of_order(self.order)

    @property
    def _starts_well(self) -> bool:
        return self.forms[0] == (self.grammar.start,)

    @property
    def is_right(self) -> bool:
        return self._starts_well and self.forms[-1] == self.word and not self._illegal and not self._misplaced

    @cached_property
    def _spare(self) -> Budget:
        """Explanations and partial credit need the parser; the verdict does not."""
        return Budget(_SPARE_STEPS)

    def _steps_left(self, index: int) -> int | None:
        form = self.forms[index]
        return 0 if form == self.word else steps_between(self.grammar, form, self.word, self._spare)

    @cached_property
    def _runs(self) -> list[tuple[range, int]]:
        """Each stretch of forms that legal steps join, with how many of them can still derive the input."""
        runs = []
        with suppress(LimitExceeded):
            for first, stop in zip([0, *self._illegal], [*self._illegal, len(self.forms)], strict=True):
                run = range(first, stop)
                is_alive = self._steps_left(run[-1]) is not None
                alive = (
                    len(run)
                    if is_alive
                    else bisect_left(run, True, key=lambda i: self._steps_left(i) is None)
                )
                runs.append((run, alive))
        return runs

    def notes(self) -> list[Note]:
        """The first step that is not allowed, and before it any that leaves no way to the input."""
        if not self._starts_well:
            message = say("derivations.wrong_start", start=self.grammar.start, form=shown(self.forms[0]))
            return [Note("wrong_step", message, {"step": 1, "got": shown(self.forms[0])})]
        first = min([*self._illegal, *self._misplaced], default=len(self.forms))
        dead_end = next((alive for run, alive in self._runs[:1] if alive < len(run)), first)
        notes = [self._dead_end(dead_end)] if dead_end < first else []
        if first in self._illegal:
            notes += self._not_a_rewriting(first)
        elif first in self._misplaced:
            notes += self._wrong_order(first)
        elif not notes:
            last = self.forms[-1]
            key = (
                "derivations.unfinished"
                if nonterminal_positions(self.grammar, last)
                else "derivations.other_word"
            )
            step = first if key == "derivations.unfinished" else first - 1
            notes.append(self._note(step, say(key, form=shown(last), word=shown(self.word))))
        return notes

    def _note(self, step: int, cause: Message) -> Note:
        fields: dict[str, Any] = {"step": step}
        hint = cause
        if step < len(self.forms):
            fields["got"] = shown(self.forms[step])
            hint = say(
                "derivations.at_step",
                step=step,
                before=shown(self.forms[step - 1]),
                after=fields["got"],
                cause=cause,
            )
        expected = self._way_on(self.forms[step - 1])
        if expected is None:
            return Note("wrong_step", hint, fields)
        form, rewriting = expected
        full = say(
            "derivations.way_on", hint=hint, rule=excerpt(show_rule(rewriting.rule), 100), form=shown(form)
        )
        return Note("wrong_step", hint, fields, full, {"expected": shown(form)})

    def _way_on(self, form: Form) -> tuple[Form, Rewriting] | None:
        """A right next step from the student's own form."""
        with suppress(LimitExceeded):
            tree = tree_between(self.grammar, form, self.word, self._spare)
            if tree and nonterminal_positions(self.grammar, form):
                position = self._due(form, self.order)
                rule = tree.rule_at(tree.children[0][position])
                return (*form[:position], *rule.right, *form[position + 1 :]), Rewriting(position, rule)
        return None

    def _dead_end(self, step: int) -> Note:
        rule = excerpt(show_rule(self._ways[step][0].rule), 100)
        return self._note(step, say("derivations.dead_end", rule=rule, word=shown(self.word)))

    def _wrong_order(self, step: int) -> list[Note]:
        before = self.forms[step - 1]
        due, done = before[self._due(before, self.order)], self._ways[step][0].rule.left
        cause = say(f"derivations.not_{self.order}" + "_same" * (due == done), due=due, done=done)
        notes = [self._note(step, cause)]
        if not self._illegal and not self._out_of_order(
            "rightmost" if self.order == "leftmost" else "leftmost"
        ):
            notes.append(opposite_order(self.order))
        return notes

    def _not_a_rewriting(self, step: int) -> list[Note]:
        before, after = self.forms[step - 1], self.forms[step]
        if before == after:
            return [self._note(step, say("derivations.no_change"))]
        if not nonterminal_positions(self.grammar, before):
            return [self._note(step, say("derivations.only_terminals"))]
        with suppress(LimitExceeded):
            if steps_between(self.grammar, before, after, self._spare):
                named = several_rewritings(self.grammar, self.forms, self._illegal, self._spare)
                return [self._note(step, say("derivations.several")), *named]
        cause = say("derivations.not_one_place")
        with suppress(LimitExceeded):
            for _, rule in replacements(self.grammar, before, after, self._spare)[:1]:
                cause = say("derivations.no_such_rule", rule=excerpt(show_rule(rule), 100))
        return [self._note(step, cause)]

    def score(self, needed: int) -> Score:
        """`needed` is the length of the model derivation. Going round in circles earns nothing."""
        useful = sum(max(0, alive - 1) for _, alive in self._runs)
        latest = max((run[alive - 1] for run, alive in self._runs if alive > 1), default=0)
        try:
            useful = max(0, min(useful, needed - (self._steps_left(latest) or 0)))
        except LimitExceeded:
            useful = min(useful, needed)
        total = max(needed, len(self.forms) - 1)
        value, account = min(useful / total, BEST_WRONG_WORKING), say("derivations.score", count=useful)
        return (
            Score(value / 2, say("derivations.score_halved", count=useful))
            if self._misplaced
            else Score(value, account)
        )
