"""Left recursion, A ⇒⁺ A α: immediate, indirect, or hidden behind nullable symbols."""

from grader.grammars.components import components
from grader.grammars.grammar import Grammar, Rule


def left_corners(grammar: Grammar, rule: Rule) -> list[str]:
    """The nonterminals that come first in the rule, once those before them are erased."""
    corners = []
    for symbol in rule.right:
        if symbol in grammar.rules_of:
            corners.append(symbol)
        if symbol not in grammar.nullable:
            break
    return corners


def left_recursive_groups(grammar: Grammar) -> list[list[str]]:
    """The sets of nonterminals that can each start the others, and so themselves."""
    graph = {
        name: [corner for rule in rules for corner in left_corners(grammar, rule)]
        for name, rules in grammar.rules_of.items()
    }
    return [group for group in components(graph) if len(group) > 1 or group[0] in graph[group[0]]]


def left_recursive(grammar: Grammar) -> list[str]:
    """In the grammar's order."""
    found = {name for group in left_recursive_groups(grammar) for name in group}
    return [name for name in grammar.nonterminals if name in found]


def left_cycle(grammar: Grammar, nonterminal: str) -> list[Rule] | None:
    """The fewest rules that lead from the nonterminal back to it, each left side a corner of the last."""
    reached_by: dict[str, Rule] = {}
    pending = [nonterminal]
    for name in pending:
        for rule in grammar.rules_of[name]:
            for corner in left_corners(grammar, rule):
                if corner == nonterminal:
                    cycle = [rule]
                    while cycle[-1].left != nonterminal:
                        cycle.append(reached_by[cycle[-1].left])
                    return cycle[::-1]
                if corner not in reached_by:
                    reached_by[corner] = rule
                    pending.append(corner)
    return None
