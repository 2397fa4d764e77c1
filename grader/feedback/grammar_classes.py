"""Which classes a grammar belongs to, and why it is not in the others."""

from dataclasses import replace
from functools import cached_property
from typing import Literal, TypeAlias

from grader.feedback.lr_cells import explain_conflict
from grader.grammars.grammar import Grammar
from grader.grammars.left_recursion import left_recursive
from grader.grammars.ll_k import ll_clash
from grader.grammars.lr import (
    METHOD_NAMES,
    Automaton,
    Method,
    augmentations,
    build_automaton,
    with_start_rule,
)
from grader.grammars.lr_table import conflicts, lr_table
from grader.grammars.reduction import reduced
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.grammar import show_rule, show_symbols

GrammarClass: TypeAlias = Literal["ll1", "ll2", "ll3", "lr0", "slr1", "lalr1", "lr1"]
CLASS_NAMES: dict[GrammarClass, str] = {"ll1": "LL(1)", "ll2": "LL(2)", "ll3": "LL(3)"}
CLASS_NAMES.update(METHOD_NAMES.items())
CHAINS: tuple[tuple[GrammarClass, ...], ...] = (  # each class is within those that follow it
    ("ll1", "ll2", "ll3"),
    ("lr0", "slr1", "lalr1", "lr1"),
    ("ll1", "lr1"),
)


class Classifier:
    """Classes are defined by the derivations of words, so useless rules count for nothing."""

    def __init__(self, grammar: Grammar, budget: Budget, *, accept_reduces: bool) -> None:
        self.grammar, self.budget, self.accept_reduces = reduced(grammar), budget, accept_reduces
        # An end marker that the rules use freely is a terminal like any other.
        self._marked = replace(self.grammar, end_marker="⊣ ") if self.grammar.has_end_marker else self.grammar
        ways = augmentations(self.grammar, budget) if self.grammar.has_end_marker else []
        self._augmented = ways[0] if ways else with_start_rule(self._marked, budget)
        self._known: dict[GrammarClass, Message | None] = {}

    def objection(self, name: GrammarClass) -> Message | None:
        """Why the grammar is not in the class; None if it is."""
        if name not in self._known:
            self._known[name] = self._decide(name)
        return self._known[name]

    def _decide(self, name: GrammarClass) -> Message | None:
        if name == "lr0" or name == "slr1":
            return self._lr_objection(self._lr0, name) or (
                self._accept_objection() if name == "lr0" else None
            )
        if name == "lalr1" or name == "lr1":
            if not self.objection("slr1" if name == "lalr1" else "lalr1"):
                return None
            return self._lr_objection(build_automaton(self._augmented, name, self.budget), name)
        k = int(name[-1])
        if k > 1 and not self.objection("ll1" if k == 2 else "ll2"):
            return None
        if recursive := left_recursive(self.grammar):
            return say("classify.left_recursive", name=recursive[0])
        clash = ll_clash(self._marked, k, self.budget)
        return clash and say(
            "classify.clash",
            lookahead=show_symbols(clash.lookahead).strip(),
            first=show_rule(clash.first),
            second=show_rule(clash.second),
        )

    @cached_property
    def _lr0(self) -> Automaton:
        return build_automaton(self._augmented, "lr0", self.budget)

    def _lr_objection(self, automaton: Automaton, method: Method) -> Message | None:
        table = lr_table(automaton, method, self.budget)
        for state, symbol in conflicts(table)[:1]:
            return explain_conflict(automaton, int(state), symbol, table[state][symbol])
        return None

    @cached_property
    def accepts_or_shifts(self) -> str | None:
        """A terminal that may be shifted where the parser may also accept: only the end of input tells."""
        if self._augmented.shows_marker:
            return None
        moves = self._lr0.moves[self._lr0.moves[0][self.grammar.start]]
        return next((symbol for symbol in moves if symbol not in self.grammar.rules_of), None)

    def _accept_objection(self) -> Message | None:
        if not self.accept_reduces or self.accepts_or_shifts is None:
            return None
        return say("classify.accept_or_shift", start=self.grammar.start, symbol=self.accepts_or_shifts)
