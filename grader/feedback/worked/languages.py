"""How to get from a regex or an automaton to the one that is asked."""

from grader.automata.compile import regex_nfa
from grader.automata.dfa import DFA
from grader.automata.elimination import Removal, eliminate_states
from grader.automata.nfa import NFA
from grader.automata.regex import COMPLEMENT, INTERSECT, Regex, expanded
from grader.automata.small_nfa import merged, without_epsilon
from grader.feedback.worked import WorkedStep
from grader.feedback.worked.constructions import refinement_steps, subset_steps
from grader.limits import Budget
from grader.messages import say
from grader.notation.automaton_text import show_automaton
from grader.notation.regex_printer import show_regex
from grader.notation.regex_syntax import Dialect

_STEPS = 300_000


def starting_point(source: Regex | NFA, minimal: DFA, dialect: Dialect) -> tuple[NFA, list[WorkedStep]]:
    """An automaton for the language, and how it was got."""
    budget = Budget(_STEPS)
    if isinstance(source, NFA):
        nfa, says = source, say("method.given")
    elif INTERSECT in source or COMPLEMENT in source:
        nfa = NFA.from_dfa(minimal, dialect.alphabet, minimal.dead_state())
        says = say("method.boolean", regex=show_regex(source, dialect))
    else:
        nfa = regex_nfa(expanded(source), dialect.alphabet, budget)
        nfa = merged(without_epsilon(nfa, budget).trimmed(), budget)
        says = say("method.from_regex", regex=show_regex(source, dialect))
    budget.spend(1000 * nfa.size)
    return nfa, [WorkedStep(says, show_automaton(nfa))]


def dfa_steps(nfa: NFA) -> list[WorkedStep]:
    return ([] if nfa.is_deterministic() else subset_steps(nfa)) + refinement_steps(nfa)


def elimination_steps(nfa: NFA, dialect: Dialect) -> list[WorkedStep]:
    nfa, removals = nfa.trimmed(), list[Removal]()
    budget = Budget(_STEPS)
    eliminate_states(nfa, budget, removals)
    names = [*nfa.names, "α", "ω"]
    steps = [WorkedStep(say("method.ends"))]
    for state, moves in removals:
        budget.spend(20 * sum(len(label) for _, label, _ in moves))
        lines = [f"{names[p]} -[ {show_regex(label, dialect)} ]-> {names[q]}" for p, label, q in moves]
        steps.append(WorkedStep(say("method.remove", state=names[state]), "\n".join(lines)))
    return [*steps, WorkedStep(say("method.last_label"))]
