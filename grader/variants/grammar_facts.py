"""The sizes and the traps of a grammar, and of an input to parse with it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

from grader.grammars import ll1, lr_table
from grader.grammars.first_follow import Sets, compute_sets
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.left_recursion import left_recursive
from grader.grammars.ll_k import ll_clash
from grader.grammars.lr import Augmented, Automaton, Method, build_automaton, with_start_rule
from grader.limits import Budget

_LR_METHODS: tuple[Method, ...] = ("lr0", "slr1", "lalr1", "lr1")


@dataclass(frozen=True, slots=True)
class Run:
    word: tuple[str, ...]
    steps: int
    rules: frozenset[Rule]
    is_accepted: bool


@dataclass
class GrammarFacts:
    grammar: Grammar
    budget: Budget
    choose_run: Callable[["GrammarFacts"], Run]

    @property
    def nonterminals(self) -> int:
        return len(self.grammar.nonterminals)

    @property
    def terminals(self) -> int:
        return len(self.grammar.terminals)

    @property
    def rules(self) -> int:
        return len(self.grammar.rules)

    @property
    def nullable(self) -> int:
        return len(self.grammar.nullable)

    @cached_property
    def sets(self) -> Sets:
        self.budget.spend(25 * self.rules)
        return compute_sets(self.grammar, self.budget)

    @property
    def set_members(self) -> int:
        return sum(map(len, (*self.sets.first.values(), *self.sets.follow.values())))

    def _pairs(self) -> Iterator[tuple[Rule, Rule]]:
        for rules in self.grammar.rules_of.values():
            yield from combinations(rules, 2)

    @property
    def nullable_prefix(self) -> bool:
        """What comes after a nullable first symbol adds to FIRST of a right side."""
        first_of = self.sets.first_of
        return any(first_of(right) != first_of(right[:1]) for _, right in self.grammar.rules)

    @property
    def nullable_suffix(self) -> bool:
        names, nullable = self.grammar.rules_of, self.grammar.nullable
        return any(
            len(right) > 1 and right[-1] in nullable and right[-2] in names and right[-2] != left
            for left, right in self.grammar.rules
        )

    @property
    def indirect_nullable(self) -> bool:
        return any(Rule(name, ()) not in self.grammar.rules for name in self.grammar.nullable)

    @property
    def follow_chain(self) -> bool:
        ends = [(left, right[-1]) for left, right in self.grammar.rules if right and right[-1] != left]
        return any(b == c and a != d and d in self.grammar.rules_of for a, b in ends for c, d in ends)

    @property
    def left_recursion(self) -> bool:
        return bool(left_recursive(self.grammar))

    @property
    def common_prefix(self) -> bool:
        return any(one.right[:1] == other.right[:1] for one, other in self._pairs())

    @property
    def epsilon_rule(self) -> bool:
        return not all(right for _, right in self.grammar.rules)

    @cached_property
    def table(self) -> ll1.Table:
        return ll1.ll1_table(self.grammar, self.sets, self.budget)

    @property
    def table_entries(self) -> int:
        return sum(map(len, self.table.values()))

    @property
    def conflicts(self) -> int:
        return len(ll1.conflicts(self.table))

    @property
    def first_first_conflict(self) -> bool:
        first_of = self.sets.first_of
        return any(first_of(one.right) & first_of(other.right) for one, other in self._pairs())

    @property
    def first_follow_conflict(self) -> bool:
        sets = self.sets
        return any(
            sets.derives_epsilon(one.right) and sets.first_of(other.right) & set(sets.follow[one.left])
            for pair in self._pairs()
            for one, other in (pair, pair[::-1])
        )

    def parse(self, word: tuple[str, ...]) -> Run:
        steps = ll1.parse(self.grammar, self.table, word, self.budget)
        rules = frozenset(step.action for step in steps if isinstance(step.action, Rule))
        return Run(word, len(steps), rules, steps[-1].action == "accept")

    @cached_property
    def run(self) -> Run:
        return self.choose_run(self)

    @property
    def trace_length(self) -> int:
        return self.run.steps

    @property
    def epsilon_step(self) -> bool:
        return not all(rule.right for rule in self.run.rules)

    @property
    def rejected_input(self) -> bool:
        return not self.run.is_accepted


@dataclass
class LrFacts(GrammarFacts):
    method: Method = "slr1"
    asked: tuple[str, ...] = ()
    _automata: dict[Method, Automaton] = field(default_factory=dict)
    _tables: dict[Method, lr_table.LrTable] = field(default_factory=dict)

    @cached_property
    def _augmented(self) -> Augmented:
        self.budget.spend(25 * self.rules)
        return with_start_rule(self.grammar, self.budget)

    def _automaton(self, method: Method) -> Automaton:
        method = "lr0" if method == "slr1" else method
        if method not in self._automata:
            self._automata[method] = build_automaton(self._augmented, method, self.budget)
        return self._automata[method]

    def _table(self, method: Method) -> lr_table.LrTable:
        if method not in self._tables:
            self._tables[method] = lr_table.lr_table(self._automaton(method), method, self.budget)
        return self._tables[method]

    def _cells(self) -> list[list[str]]:
        rows = self._table(self.method).values()
        return [[action.verb for action in actions] for row in rows for actions in row.values()]

    @property
    def states(self) -> int:
        return len(self._automaton(self.method).states)

    @property
    def items(self) -> int:
        return sum(map(len, self._automaton(self.method).states))

    @property
    def table_entries(self) -> int:
        return sum(map(len, self._cells()))

    @property
    def conflicts(self) -> int:
        return len(lr_table.conflicts(self._table(self.method)))

    @property
    def shift_reduce_conflict(self) -> bool:
        return any("shift" in verbs and "reduce" in verbs for verbs in self._cells())

    @property
    def reduce_reduce_conflict(self) -> bool:
        return any(verbs.count("reduce") > 1 for verbs in self._cells())

    @property
    def closure_chain(self) -> bool:
        starts = [(left, right[0]) for left, right in self.grammar.rules if right and right[0] != left]
        return any(b == c and a != d and d in self.grammar.rules_of for a, b in starts for c, d in starts)

    @property
    def same_core(self) -> bool:
        return len(self._automaton("lr1").states) > len(self._automaton("lr0").states)

    @cached_property
    def _weakest(self) -> int:
        """The first of the LR methods that has no conflict."""
        fits = (n for n, method in enumerate(_LR_METHODS) if not lr_table.conflicts(self._table(method)))
        return next(fits, len(_LR_METHODS))

    @property
    def is_lr0_disputed(self) -> bool:
        """Textbooks differ on whether an LR(0) state may both accept and shift."""
        automaton = self._automaton("lr0")
        return self._weakest == 0 and bool(automaton.moves[automaton.moves[0][self.grammar.start]])

    @property
    def slr1_not_lr0(self) -> bool:
        return self._weakest == 1

    @property
    def lalr1_not_slr1(self) -> bool:
        return self._weakest == 2

    @property
    def lr1_not_lalr1(self) -> bool:
        return self._weakest == 3

    @cached_property
    def _lookahead(self) -> int:
        """The least k up to 3 for which the grammar is LL(k), or else 4."""
        if not ll1.conflicts(self.table):
            return 1
        ks = () if self.left_recursion else (2, 3)
        return next((k for k in ks if ll_clash(self.grammar, k, self.budget) is None), 4)

    @property
    def ll2_not_ll1(self) -> bool:
        return self._lookahead == 2

    @property
    def member_of(self) -> int:
        return sum(
            self._weakest <= _LR_METHODS.index(name)
            if name in _LR_METHODS
            else self._lookahead <= int(name[-1])
            for name in self.asked
        )

    def parse(self, word: tuple[str, ...]) -> Run:
        steps = lr_table.steps_of(self._table(self.method), word, self.grammar.end_marker, self.budget)
        actions = [step.action for step in steps if step.action.verb != "goto"]
        rules = frozenset(action.rule for action in actions if action.rule)
        return Run(word, len(actions), rules, actions[-1] == lr_table.ACCEPT)
