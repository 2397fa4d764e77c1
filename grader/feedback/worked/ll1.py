"""Worked solutions for sets, LL(1) tables, conflicts and traces."""

from collections.abc import Iterable, Iterator, Sequence, Set

from grader.feedback.conflicts import Conflicts
from grader.feedback.sets import NamedSets, the_set
from grader.feedback.worked import WorkedStep
from grader.grammars.first_follow import Sets
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.ll1 import Table
from grader.grammars.rounds import Addition, first_rounds, follow_rounds, gathered
from grader.grammars.trees import tree_of_leftmost
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.grammar import show_rule, show_symbol, show_symbols
from grader.notation.members import Member
from grader.notation.set_names import NULLABLE, SetName, Sort, show_set
from grader.notation.tables import show_table
from grader.notation.trace import TraceRow, show_input, show_stack
from grader.notation.trees import show_outline

STEPS = 1_000_000
_LINE = 300  # steps, so that a solution stays of a length that someone could read


def worked_sets(grammar: Grammar, asked: NamedSets, k: int, budget: Budget) -> list[WorkedStep]:
    """The rounds for FIRST and, if it is needed, FOLLOW; then the sets that are read off them."""
    sorts = {name.sort for name in asked}
    rounds = list(first_rounds(grammar, k, budget))
    first = gathered(grammar, rounds)
    method = say("ll1_worked.first") if k == 1 else say("ll1_worked.first_k", k=k)
    steps = [WorkedStep(method), *_rounds("FIRST", rounds, budget)]
    steps.append(WorkedStep(say("ll1_worked.stable"), _sets(_named("FIRST", first.items()), budget)))
    if sorts & {"FOLLOW", "PREDICT"}:
        rounds = list(follow_rounds(grammar, first, k, budget))
        follow = gathered(grammar, rounds)
        steps.append(WorkedStep(say("ll1_worked.follow") if k == 1 else say("ll1_worked.follow_k", k=k)))
        if not grammar.has_end_marker:
            follow[grammar.start].add((grammar.end_marker,))
            start = _named("FOLLOW", [(grammar.start, {(grammar.end_marker,)})])
            steps.append(WorkedStep(say("ll1_worked.end_marker"), _sets(start, budget)))
        steps += _rounds("FOLLOW", rounds, budget)
        steps.append(WorkedStep(say("ll1_worked.stable"), _sets(_named("FOLLOW", follow.items()), budget)))
    plain = _named("FIRST", first.items())
    read_off = {
        "nullable": {name: asked[name] for name in asked if name == NULLABLE},
        "without_epsilon": {
            name: asked[name] for name in plain if asked.get(name, plain[name]) != plain[name]
        },
        "strings": {name: asked[name] for name in asked if name.sort == "FIRST" and name not in plain},
        "predict" if k == 1 else "predict_k": {name: asked[name] for name in asked if name.sort == "PREDICT"},
    }
    return steps + [
        WorkedStep(say(f"ll1_worked.{key}"), _sets(sets, budget)) for key, sets in read_off.items() if sets
    ]


def _named(sort: Sort, sets: Iterable[tuple[str, Set[Member]]]) -> NamedSets:
    return {SetName(sort, (name,)): members for name, members in sets}


def _rounds(sort: Sort, rounds: list[list[Addition]], budget: Budget) -> Iterator[WorkedStep]:
    for number, additions in enumerate(rounds, 1):
        lines = [
            say(
                "ll1_worked.adds",
                set=the_set(SetName(sort, (name,))),
                members=show_set(new),
                rule=show_rule(rule),
            )
            for name, new, rule in additions
        ]
        yield WorkedStep(say("ll1_worked.round", number=number), _lines(lines, budget))


def _sets(sets: NamedSets, budget: Budget) -> Message | str:
    lines = [
        say("ll1_worked.equals", set=the_set(name), members=show_set(held)) for name, held in sets.items()
    ]
    return _lines(lines, budget)


def _lines(lines: Sequence[Message], budget: Budget) -> Message | str:
    """Joined in pairs, so that the nesting stays shallow."""
    budget.spend(_LINE * len(lines))
    while len(lines) > 1:
        pairs = zip(lines[::2], lines[1::2], strict=False)
        joined = [say("ll1_worked.lines", first=first, second=second) for first, second in pairs]
        lines = [*joined, *lines[2 * len(joined) :]]
    return lines[0] if lines else ""


def worked_table(grammar: Grammar, sets: Sets, table: Table, budget: Budget) -> list[WorkedStep]:
    """From the grammar: the sets, the entries of each rule, and the grid."""
    steps = worked_sets(grammar, _named("FOLLOW", [(grammar.start, set())]), 1, budget)
    return steps + worked_entries(grammar, sets, table, budget)


def worked_entries(grammar: Grammar, sets: Sets, table: Table, budget: Budget) -> list[WorkedStep]:
    budget.spend(20 * len(grammar.nonterminals) * len(grammar.lookaheads))
    lines = [_entry(rule, sets) for rule in grammar.rules]
    grid = [["", *map(show_symbol, grammar.lookaheads)]]
    for name in grammar.nonterminals:
        cells = [table.get((name, symbol), ()) for symbol in grammar.lookaheads]
        grid.append([name, *(" ; ".join(map(show_rule, rules)) for rules in cells)])
    return [
        WorkedStep(say("ll1_worked.entries"), _lines(lines, budget)),
        WorkedStep(say("ll1_worked.grid"), show_table(grid, " | ")),
    ]


def _entry(rule: Rule, sets: Sets) -> Message:
    if not sets.derives_epsilon(rule.right):
        key = "ll1_worked.by_first"
    else:
        key = "ll1_worked.by_both" if rule.right else "ll1_worked.by_follow"
    return say(
        key,
        rule=show_rule(rule),
        left=rule.left,
        right=show_symbols(rule.right),
        first=show_set({(symbol,) for symbol in sets.first_of(rule.right)}),
        follow=show_set({(symbol,) for symbol in sets.follow[rule.left]}),
    )


def worked_conflicts(conflicts: Conflicts, budget: Budget) -> list[WorkedStep]:
    budget.spend(_LINE * len(conflicts.cells))
    steps = [WorkedStep(conflicts.explain(cell, budget)) for cell in conflicts.cells]
    return [*steps, WorkedStep(say("ll1_worked.not_ll1") if steps else say("ll1_worked.ll1"))]


def worked_trace(grammar: Grammar, rows: Sequence[TraceRow], budget: Budget) -> list[WorkedStep]:
    end = grammar.end_marker
    stacks, inputs = ([show(row, end) for row in rows] for show in (show_stack, show_input))
    widths = [min(60, max(map(len, column))) for column in (stacks, inputs)]
    lines = [
        say(
            "ll1_worked.row",
            stack=stack.ljust(widths[0]),
            input=rest.ljust(widths[1]),
            action=_action(row, grammar),
        )
        for stack, rest, row in zip(stacks, inputs, rows, strict=True)
    ]
    rules = [row.action for row in rows if isinstance(row.action, Rule)]
    tree = say("ll1_worked.tree") if rows[-1].action == "accept" else say("ll1_worked.partial_tree")
    return [
        WorkedStep(say("ll1_worked.trace"), _lines(lines, budget)),
        WorkedStep(tree, show_outline(tree_of_leftmost(grammar, rules))),
    ]


def _action(row: TraceRow, grammar: Grammar) -> Message:
    top, lookahead = ((*symbols, grammar.end_marker)[0] for symbols in (row.stack[-1:], row.input))
    if isinstance(row.action, Rule):
        return say("ll1_worked.expands", top=top, next=lookahead, rule=show_rule(row.action))
    key = "empty_cell" if top in grammar.rules_of else row.action
    return say(f"ll1_worked.{key}", top=top, next=lookahead)
