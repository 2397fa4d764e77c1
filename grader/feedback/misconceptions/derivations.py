"""Faulty ways to derive a word, or to build its parse tree."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from grader.feedback.misconceptions import misconception
from grader.feedback.report import Note
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.rewriting import steps_between
from grader.grammars.trees import Form, Tree
from grader.limits import Budget, LimitExceeded
from grader.messages import say


def opposite_order(asked: str) -> Note:
    cause = "rightmost_for_leftmost" if asked == "leftmost" else "leftmost_for_rightmost"
    return misconception(cause, say(f"derivations.{cause}"))


def several_rewritings(
    grammar: Grammar, forms: Sequence[Form], illegal: Sequence[int], budget: Budget
) -> list[Note]:
    """Every step that is not one rewriting is several."""
    with suppress(LimitExceeded):
        if all(steps_between(grammar, forms[step - 1], forms[step], budget) for step in illegal):
            return [misconception("several_rewritings", say("derivations.several_rewritings"))]
    return []


def faulty_parse_tree(grammar: Grammar, tree: Tree, word: Form) -> list[Note]:
    budget = Budget(200_000)
    strays = [rule for rule in dict.fromkeys(tree.rules()) if rule not in grammar.rules_of.get(rule.left, ())]
    if not strays:
        return []
    if not any(label in grammar.rules_of for label, _ in tree.nodes):
        return [misconception("ast_for_parse_tree", say("trees.ast_for_parse_tree"))]
    methods: dict[str, Callable[[Grammar, Rule, Budget], bool]] = {
        "skipped_unit_rule": _skips_unit_rules,
        "skipped_empty_node": _skips_empty_nodes,
    }
    with suppress(LimitExceeded):
        for cause, method in methods.items():
            if tree.frontier == word and all(method(grammar, rule, budget) for rule in strays):
                return [misconception(cause, say(f"trees.{cause}"))]
    return []


def _skips_unit_rules(grammar: Grammar, written: Rule, budget: Budget) -> bool:
    return any(
        len(rule.right) == len(written.right)
        and all(
            got in _by_unit_rules(grammar, due, budget)
            for due, got in zip(rule.right, written.right, strict=True)
        )
        for name in _by_unit_rules(grammar, written.left, budget)
        for rule in grammar.rules_of.get(name, ())
    )


def _by_unit_rules(grammar: Grammar, symbol: str, budget: Budget) -> list[str]:
    reached = [symbol]
    for name in reached:
        for rule in grammar.rules_of.get(name, ()):
            budget.spend(3 + len(reached) // 8)
            if len(rule.right) == 1 and rule.right[0] not in reached:
                reached.append(rule.right[0])
    return reached


def _skips_empty_nodes(grammar: Grammar, written: Rule, budget: Budget) -> bool:
    for rule in grammar.rules_of.get(written.left, ()):
        matched = {0}
        for symbol in rule.right:
            budget.spend(3 + len(matched))
            kept = {count + 1 for count in matched if written.right[count : count + 1] == (symbol,)}
            matched = kept | matched if symbol in grammar.nullable else kept
        if len(written.right) in matched:
            return True
    return False
