"""Worked derivations and trees."""

from itertools import pairwise

from grader.feedback.worked import WorkedStep
from grader.grammars.grammar import Grammar
from grader.grammars.rewriting import nonterminal_positions, rewritings
from grader.grammars.trees import Tree, derivation_of
from grader.limits import Budget
from grader.messages import say
from grader.notation.derivation import arrow_for
from grader.notation.grammar import show_rule, show_symbols
from grader.notation.trees import show_outline


def derivation_with_rules(grammar: Grammar, tree: Tree, *, rightmost: bool = False) -> str:
    """One step a line, with its rule beside it."""
    budget, rows = Budget(300_000), []
    for before, after in pairwise(derivation_of(tree, rightmost=rightmost)):
        due = nonterminal_positions(grammar, before)[-rightmost]
        rows.append((show_symbols(after), show_rule(dict(rewritings(grammar, before, after, budget))[due])))
    width, arrow = max(len(form) for form, _ in rows), arrow_for(grammar)
    steps = [f"{arrow} {form.ljust(width)}   ({rule})" for form, rule in rows]
    return "\n".join([" " * (len(arrow) + 1) + grammar.start, *steps])


def worked_derivation(grammar: Grammar, tree: Tree, *, rightmost: bool) -> list[WorkedStep]:
    says = say("derivations.worked_rightmost" if rightmost else "derivations.worked_leftmost")
    return [
        WorkedStep(say("derivations.worked_tree", word=show_symbols(tree.frontier)), show_outline(tree)),
        WorkedStep(says, derivation_with_rules(grammar, tree, rightmost=rightmost)),
    ]


def worked_parse_tree(grammar: Grammar, tree: Tree) -> list[WorkedStep]:
    return [
        WorkedStep(say("trees.worked_derive"), derivation_with_rules(grammar, tree)),
        WorkedStep(say("trees.worked_nodes"), show_outline(tree)),
    ]


def worked_ast(tree: Tree, ast: Tree) -> list[WorkedStep]:
    return [
        WorkedStep(say("trees.worked_parse"), show_outline(tree)),
        WorkedStep(say("trees.worked_abstract"), show_outline(ast)),
    ]


def worked_ambiguity(grammar: Grammar, trees: list[Tree]) -> list[WorkedStep]:
    first, second = (derivation_with_rules(grammar, tree) for tree in trees)
    return [
        WorkedStep(say("two_trees.worked_first", word=show_symbols(trees[0].frontier)), first),
        WorkedStep(say("two_trees.worked_second"), second),
        WorkedStep(say("two_trees.worked_trees"), "\n\n".join(map(show_outline, trees))),
    ]
