"""The LL(1) table and the predictive parser that it drives."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

from grader.grammars.first_follow import Sets
from grader.grammars.grammar import Grammar, Rule
from grader.limits import Budget

Cell: TypeAlias = tuple[str, str]  # nonterminal, lookahead
Table: TypeAlias = Mapping[Cell, Sequence[Rule]]  # empty cells are left out
Action: TypeAlias = Rule | Literal["match", "accept", "error"]


class Step(NamedTuple):
    """A configuration and what the parser does in it."""

    stack: tuple[str, ...]  # top last
    position: int  # in the input
    action: Action


def ll1_table(grammar: Grammar, sets: Sets, budget: Budget) -> Table:
    """Cells come row by row, in the grammar's order."""
    return fill_table(grammar, sets.predict, budget)


def fill_table(grammar: Grammar, predict: Callable[[Rule], Iterable[str]], budget: Budget) -> Table:
    """Enter each rule under the lookaheads that `predict` gives it."""
    order = {symbol: index for index, symbol in enumerate(grammar.lookaheads)}
    table: dict[Cell, list[Rule]] = {}
    for nonterminal, rules in grammar.rules_of.items():
        row: dict[str, list[Rule]] = {}
        for rule in rules:
            lookaheads = set(predict(rule))
            budget.spend(2 + 6 * len(lookaheads))
            for lookahead in lookaheads:
                row.setdefault(lookahead, []).append(rule)
        for lookahead in sorted(row.keys() & order, key=order.__getitem__):
            table[nonterminal, lookahead] = row[lookahead]
    return table


def conflicts(table: Table) -> list[Cell]:
    return [cell for cell, rules in table.items() if len(rules) > 1]


def parse(grammar: Grammar, table: Table, word: Sequence[str], budget: Budget) -> list[Step]:
    """Run on a word, given without its end marker, up to `accept` or `error`."""
    return list(steps_of(grammar, table, word, budget))


def steps_of(
    grammar: Grammar,
    table: Table,
    word: Sequence[str],
    budget: Budget,
    choose: Callable[[Sequence[Rule]], Rule] = lambda rules: rules[0],
) -> Iterator[Step]:
    """With any table, even one that makes it loop. `choose` takes a rule from each cell that is met."""
    end = grammar.end_marker
    stack = [grammar.start] if grammar.has_end_marker else [end, grammar.start]
    position = 0
    while True:
        budget.spend(10 + len(stack) // 4)
        lookahead = word[position] if position < len(word) else end
        top = stack[-1] if stack else None
        rules = table.get((top, lookahead)) if top else None
        action: Action = "error"
        if rules:
            action = choose(rules)
        elif top == lookahead and position < len(word):
            action = "match"
        elif stack == [lookahead]:
            action = "accept"
        yield Step(tuple(stack), position, action)
        if isinstance(action, Rule):
            stack[-1:] = reversed(action.right)
        elif action == "match":
            stack.pop()
            position += 1
        else:
            return


def cell_of(step: Step, word: Sequence[str], end_marker: str) -> Cell:
    """The top of the stack and the lookahead."""
    return (*step.stack[-1:], end_marker)[0], (*word[step.position : step.position + 1], end_marker)[0]


def loops(steps: Sequence[Step]) -> bool:
    """Whether the nonterminal on top has been derived from itself, with no input read since."""
    last = steps[-1]
    lowest = len(last.stack)
    for step in reversed(steps[:-1]):
        if step.position != last.position:
            break
        lowest = min(lowest, len(step.stack))
        if len(step.stack) == lowest and step.stack[-1:] == last.stack[-1:]:
            return True
    return False
