"""Worked solutions for bottom-up parsing."""

from collections.abc import Sequence

from grader.feedback.lr_cells import explain_conflict
from grader.feedback.worked import WorkedStep
from grader.grammars.lr import METHOD_NAMES, Automaton, Method
from grader.grammars.lr_table import LrTable, Step, conflicts
from grader.limits import Budget
from grader.messages import say
from grader.notation.grammar import show_rule
from grader.notation.lr_cells import show_cell, show_lr_table
from grader.notation.lr_items import show_item, show_move
from grader.notation.set_names import show_set

_STEPS = 3_000  # lines


def worked_items(automaton: Automaton, method: Method) -> list[WorkedStep]:
    augmented = automaton.augmented
    grammar = augmented.grammar
    Budget(_STEPS).spend(sum(map(len, automaton.states)))
    marker = f" {grammar.end_marker}" * augmented.shows_marker
    rules = "\n".join(
        f"({number}) {show_rule(rule)}{marker * (rule == augmented.start_rule)}"
        for number, rule in enumerate(grammar.rules, grammar.first_number)
    )
    steps = [
        WorkedStep(say("lr_worked.add_start" if augmented.is_added else "lr_worked.own_start"), rules),
        WorkedStep(say("lr_worked.closure" if method in ("lr0", "slr1") else "lr_worked.closure_ahead")),
        *[WorkedStep(say("lr_worked.merge"))] * (method == "lalr1"),
    ]
    ways_in: dict[int, list[str]] = {}
    for state, moves in enumerate(automaton.moves):
        for symbol, target in moves.items():
            ways_in.setdefault(target, []).append(show_move(str(state), symbol))
    for state, items in enumerate(automaton.states):
        lines = [
            ("  " if augmented.is_kernel(item) else "+ ") + show_item(item, ahead, augmented)
            for item, ahead in items.items()
        ]
        says = (
            say("lr_worked.state", state=f"I{state}", ways=ways_in[state])
            if state
            else say("lr_worked.initial")
        )
        steps.append(WorkedStep(says, "\n".join(lines)))
    return steps


def worked_table(automaton: Automaton, table: LrTable, method: Method) -> list[WorkedStep]:
    augmented = automaton.augmented
    follow = [
        f"FOLLOW({name}) = {show_set({(symbol,) for symbol in augmented.sets.follow[name]})}"
        for name in augmented.grammar.nonterminals
        if name != augmented.grammar.start
    ]
    steps = [
        *worked_items(automaton, method),
        WorkedStep(say("lr_worked.shifts", marker=augmented.grammar.end_marker)),
    ]
    if method == "slr1":
        steps.append(WorkedStep(say("lr_worked.reduce_follow"), "\n".join(follow)))
    else:
        steps.append(WorkedStep(say("lr_worked.reduce_all" if method == "lr0" else "lr_worked.reduce_ahead")))
    for state, symbol in conflicts(table)[:20]:
        conflict = explain_conflict(automaton, int(state), symbol, table[state][symbol])
        steps.append(
            WorkedStep(say("lr_worked.conflict", cell=show_cell(state, symbol, augmented), conflict=conflict))
        )
    outcome = "lr_worked.has_conflicts" if conflicts(table) else "lr_worked.no_conflict"
    return [*steps, WorkedStep(say(outcome, method=METHOD_NAMES[method]))]


def worked_trace(automaton: Automaton, table: LrTable, steps: Sequence[Step]) -> list[WorkedStep]:
    reductions = "\n".join(show_rule(step.action.rule) for step in steps if step.action.rule)
    last = steps[-1]
    symbol = (*last.input, automaton.augmented.grammar.end_marker)[0]
    return [
        WorkedStep(say("lr_worked.table"), show_lr_table(table, automaton.augmented)),
        WorkedStep(say("lr_worked.run")),
        WorkedStep(say("lr_worked.accepted"), reductions)
        if last.action.verb == "accept"
        else WorkedStep(
            say("lr_worked.rejected", cell=show_cell(last.states[-1], symbol, automaton.augmented))
        ),
    ]
