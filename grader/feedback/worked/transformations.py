"""A grammar transformed step by step."""

from collections.abc import Sequence

from grader.feedback.worked import WorkedStep
from grader.grammars.grammar import Grammar
from grader.grammars.reduction import with_rules
from grader.grammars.requirements import Transformation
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
