"""The system of an automaton, and its solving line by line."""

from grader.automata.arden import Step
from grader.automata.compile import regex_nfa
from grader.automata.equations import System, sum_of_terms
from grader.automata.regex import Regex
from grader.feedback.worked import WorkedStep
from grader.limits import Budget
from grader.messages import say
from grader.notation.span import excerpt
from grader.notation.unknowns import Unknowns


def worked_equations(system: System, steps: list[Step], unknowns: Unknowns) -> list[WorkedStep]:
    """What the steps show, taken together, is the model answer."""
    nfa, names = system.nfa, unknowns.names

    def own(unknown: int) -> str:
        return unknowns.equation(unknown, sum_of_terms(system.own_terms(unknown)))

    worked = [WorkedStep(say("arden.worked_system"), "\n".join(map(own, range(nfa.size))))]
    if len(nfa.starts) > 1:
        worked.append(WorkedStep(say("arden.worked_starts"), own(system.whole)))
    for unknown, right, substituted, loop in steps:
        if substituted is not None:
            says = say("arden.worked_substitute", name=names[substituted], into=names[unknown])
        else:
            factor = excerpt(unknowns.show(loop or right), 200)
            is_nullable = loop is not None and _is_nullable(loop, nfa.alphabet)
            key = "arden.worked_least" if is_nullable else "arden.worked_lemma"
            says = say(key, name=names[unknown], loop=factor)
        worked.append(WorkedStep(says, unknowns.equation(unknown, right)))
    return worked


def _is_nullable(regex: Regex, alphabet: tuple[str, ...]) -> bool:
    nfa = regex_nfa(regex, alphabet, Budget())
    return not nfa.accepting.isdisjoint(nfa.closure(nfa.starts))
