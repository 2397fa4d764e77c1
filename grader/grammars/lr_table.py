"""ACTION and GOTO, and the shift-reduce parser that they drive."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

from grader.grammars.grammar import Rule
from grader.grammars.lr import Augmented, Automaton, Items, Method
from grader.limits import Budget


class Action(NamedTuple):
    verb: Literal["shift", "goto", "reduce", "accept", "error"]
    target: str | None = None  # states have names, as a student's do
    rule: Rule | None = None


ACCEPT, ERROR = Action("accept"), Action("error")
Row: TypeAlias = Mapping[str, Sequence[Action]]  # by terminal or nonterminal; empty cells are left out
LrTable: TypeAlias = Mapping[str, Row]


class Step(NamedTuple):
    """A configuration and what the parser does in it. Stacks have their top last."""

    states: tuple[str, ...]
    symbols: tuple[str, ...]
    input: tuple[str, ...]  # without the end marker
    action: Action


def lr_table(automaton: Automaton, method: Method, budget: Budget) -> LrTable:
    return {
        str(state): row_of(
            items, {x: str(to) for x, to in moves.items()}, automaton.augmented, method, budget
        )
        for state, (items, moves) in enumerate(zip(automaton.states, automaton.moves, strict=True))
    }


def row_of(
    items: Items, moves: Mapping[str, str], augmented: Augmented, method: Method, budget: Budget
) -> Row:
    """Every method accepts on the end marker alone."""
    grammar = augmented.grammar
    row = {x: [Action("goto" if x in grammar.rules_of else "shift", to)] for x, to in moves.items()}
    for item, lookaheads in items.items():
        if item.next is not None:
            continue
        if item.rule == augmented.start_rule:
            row.setdefault(grammar.end_marker, []).append(ACCEPT)
            continue
        follow = augmented.sets.follow[item.rule.left]
        for symbol in grammar.lookaheads if method == "lr0" else follow if method == "slr1" else lookaheads:
            budget.spend(6)
            row.setdefault(symbol, []).append(Action("reduce", rule=item.rule))
    budget.spend(len(augmented.symbols) + len(items))
    return {symbol: row[symbol] for symbol in augmented.symbols if symbol in row}


def conflicts(table: LrTable) -> list[tuple[str, str]]:
    return [(state, x) for state, row in table.items() for x, actions in row.items() if len(actions) > 1]


def initial_state(table: LrTable) -> str:
    """The fullest row that nothing leads to; failing that, the first."""
    targets = {action.target for row in table.values() for actions in row.values() for action in actions}
    sources = [state for state in table if state not in targets]
    if not sources:
        return next(iter(table))
    return max(sources, key=lambda state: sum(cell[0].verb == "goto" for cell in table[state].values()))


def steps_of(table: LrTable, word: Sequence[str], end_marker: str, budget: Budget) -> Iterator[Step]:
    """With any table, even one that makes it loop. Each reduction is followed by its goto, as a step."""
    states: tuple[str, ...] = (initial_state(table),)
    rest = tuple(word)
    symbols: tuple[str, ...] = ()
    while True:
        budget.spend(20 + len(states) + len(rest))
        is_reduced = len(symbols) == len(states)
        column = symbols[-1] if is_reduced else (*rest[:1], end_marker)[0]
        action = table.get(states[-1], {}).get(column, [ERROR])[0]
        yield Step(states, symbols, rest, action)
        if action.target is not None and (is_reduced or rest):
            states += (action.target,)
            if not is_reduced:
                symbols, rest = (*symbols, column), rest[1:]
        elif action.rule and not is_reduced and (kept := len(symbols) - len(action.rule.right)) >= 0:
            states, symbols = states[: kept + 1], (*symbols[:kept], action.rule.left)
        else:
            return
