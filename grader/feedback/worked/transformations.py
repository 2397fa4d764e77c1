"""A grammar transformed step by step."""

from collections.abc import Sequence
from itertools import islice

from grader.feedback.languages import the_word
from grader.feedback.worked import WorkedStep
from grader.feedback.worked.derivations import derivation_with_rules
from grader.grammars.earley import parse_tree
from grader.grammars.grammar import Grammar
from grader.grammars.reduction import with_rules
from grader.grammars.requirements import Transformation
from grader.languages.samples import covering_words
from grader.limits import Budget
from grader.messages import say
from grader.notation.grammar import show_grammar


def transformation_steps(grammar: Grammar, steps: Sequence[Transformation]) -> list[WorkedStep]:
    """A step about some nonterminals shows only the rules that it changes."""
    worked = [WorkedStep(say("written_grammar.step_start"), show_grammar(grammar))]
    for method, names, result in steps:
        changed = [
            r for name, own in result.rules_of.items() if own != grammar.rules_of.get(name) for r in own
        ]
        says = say(f"written_grammar.step_{method}", **dict(zip(("name", "other"), names, strict=False)))
        worked.append(WorkedStep(says, show_grammar(with_rules(result, changed) if names else result)))
        grammar = result
    return worked


def grammar_at_work(grammar: Grammar) -> list[WorkedStep]:
    """No method writes a grammar from a description, but derivations show how one does its job."""
    budget = Budget(300_000)
    steps = [WorkedStep(say("method.grammar"), show_grammar(grammar))]
    for word in sorted(set(islice(covering_words(grammar, budget), 3)), key=lambda word: (len(word), word)):
        if tree := parse_tree(grammar, word, budget):
            says = say("method.derives", word=the_word(word, grammar.terminals))
            steps.append(WorkedStep(says, derivation_with_rules(grammar, tree)))
    return steps
