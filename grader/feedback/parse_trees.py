"""Findings about a parse tree."""

from collections import Counter
from typing import Any

from grader.feedback.report import MOST_FINDINGS, Note, fingerprint
from grader.feedback.rewritings import BEST_WRONG_WORKING, shown
from grader.feedback.scores import Score
from grader.grammars.grammar import Grammar
from grader.grammars.rewriting import common_prefix
from grader.grammars.trees import Form, Tree
from grader.messages import Message, say
from grader.notation.grammar import show_rule, show_symbols
from grader.notation.span import excerpt
from grader.notation.trees import show_tree


def tree_fingerprint(*trees: Tree) -> str:
    return fingerprint(sorted({tuple(map(tuple, tree.nodes)) for tree in trees}))


def trees_proof(*trees: Tree) -> dict[str, Any]:
    """The `proof` field; nothing for trees too large to look at."""
    if any(len(tree.nodes) > 1000 for tree in trees):
        return {}
    return {"proof": {"type": "trees", "trees": [show_tree(tree) for tree in trees]}}


def node_fields(tree: Tree, index: int) -> dict[str, Any]:
    """A node is known by its place in preorder, from 1."""
    return {"at": [excerpt(tree.nodes[index].label) or "ε"], "node": index + 1}


def the_node(tree: Tree, index: int) -> Message:
    label = tree.nodes[index].label
    name = excerpt(label) or "ε"
    if index == 0:
        return say("trees.the_root", label=name)
    namesakes = [place for place, node in enumerate(tree.nodes) if node.label == label]
    if len(namesakes) == 1:
        return say("trees.the_node", label=name)
    return say("trees.the_nth_node", label=name, rank=namesakes.index(index) + 1)


def tree_faults(grammar: Grammar, tree: Tree, word: Form) -> list[Note]:
    """None exactly when this is a parse tree of the word. A fault that repeats is told once."""
    notes = []
    if tree.nodes[0].label != grammar.start:
        message = say("trees.wrong_root", label=excerpt(tree.nodes[0].label) or "ε", start=grammar.start)
        notes.append(Note("wrong_node", message, node_fields(tree, 0)))
    rules, told = set(grammar.rules), set()
    for index, (label, arity) in enumerate(tree.nodes):
        rule = tree.rule_at(index) if arity else None
        is_right = rule in rules if rule else label not in grammar.rules_of
        if is_right or (label, rule) in told or len(notes) > MOST_FINDINGS:
            continue
        told.add((label, rule))
        fields, node = node_fields(tree, index), the_node(tree, index)
        if rule is None:
            message = say("trees.unexpanded", node=node)
        elif label not in grammar.rules_of:
            message = say("trees.terminal_has_children", node=node)
        else:
            fields["got"] = excerpt(show_rule(rule), 100)
            sides = " | ".join(show_symbols(rule.right) for rule in grammar.rules_of[label][:20])
            message = say(
                "trees.no_such_rule", node=node, rule=fields["got"], rules=excerpt(f"{label} -> {sides}", 160)
            )
        notes.append(Note("wrong_node", message, fields))
    leaves = tree.frontier
    if leaves != word and not any(leaf in grammar.rules_of for leaf in leaves):
        message = say(
            "trees.wrong_leaves",
            leaves=shown(leaves),
            word=shown(word),
            position=common_prefix(leaves, word) + 1,
        )
        notes.append(Note("wrong_leaves", message, {"got": shown(leaves)}))
    return notes


def tree_score(grammar: Grammar, tree: Tree, model: Tree) -> Score:
    """With the wrong leaves, only the rules that the model tree uses count, as often as it uses them."""
    given, needed = Counter(tree.rules()), Counter(model.rules())
    total = max(given.total(), needed.total())
    if tree.frontier == model.frontier:
        good = min(sum(given[rule] for rule in grammar.rules), needed.total())
        return Score(min(good / total, BEST_WRONG_WORKING), say("trees.score", count=good))
    good = (given & needed).total()
    return Score(min(good / total, BEST_WRONG_WORKING) / 2, say("trees.score_halved", count=good))
