"""Solve the equations of an automaton by substitution and Arden's lemma: X = A X | B gives X = A* B."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from grader import limits
from grader.automata.elimination import concat, star
from grader.automata.equations import System, alternatives, sum_of, sum_of_terms
from grader.automata.regex import CONCAT, EMPTY_SET, EMPTY_WORD, UNION, Regex
from grader.limits import Budget, LimitExceeded

Form: TypeAlias = dict[int, Regex]  # what stands before each unknown, and under CONSTANT the rest
CONSTANT = -1


class Step(NamedTuple):
    unknown: int
    right: Regex
    substituted: int | None = None  # the unknown that was replaced
    loop: Regex | None = None  # or else Arden's A


def linear_form(system: System, regex: Regex, budget: Budget) -> Form | None:
    """None unless every unknown stands at the end of its term."""
    stack: list[Form] = []
    for node in regex:
        if node >= EMPTY_WORD:
            unknown = system.bare((node,))
            constant: Form = {} if node == EMPTY_SET else {CONSTANT: (node,)}
            stack.append(constant if unknown is None else {unknown: (EMPTY_WORD,)})
        elif node == UNION:
            right = stack.pop()
            _add(stack[-1], right, budget)
        elif (stack[-2] if node == CONCAT else stack[-1]).keys() - {CONSTANT}:
            return None
        elif node == CONCAT:
            right, left = stack.pop(), stack.pop()
            stack.append(_after(left[CONSTANT], right, budget) if left else {})
        else:
            stack[-1] = {CONSTANT: (*stack[-1].get(CONSTANT, (EMPTY_SET,)), node)}
            budget.spend(len(stack[-1][CONSTANT]) // 4)
    return stack[0]


def expression(system: System, form: Form) -> Regex:
    unknowns = sorted(form.keys() - {CONSTANT})
    terms = [concat(form[unknown], (system.leaf(unknown),)) for unknown in unknowns]
    return sum_of([*terms, form[CONSTANT]] if CONSTANT in form else terms)


def solve_system(system: System, budget: Budget) -> Iterator[Step]:
    """Eliminate first the unknown that writes least. The last step, if any, gives the language."""
    nfa = system.nfa
    goal = nfa.starts[0] if len(nfa.starts) == 1 else system.whole
    forms = {
        unknown: linear_form(system, sum_of_terms(system.own_terms(unknown)), budget) or {}
        for unknown in sorted({*nfa.reachable(), goal})
    }
    users: dict[int, set[int]] = {unknown: set() for unknown in (*forms, CONSTANT)}
    for unknown, form in forms.items():
        for used in form:
            users[used].add(unknown)

    def cost(unknown: int) -> tuple[bool, int, int, int]:
        form = forms[unknown]
        budget.spend(4 + len(form))
        cited = len(form.keys() - {CONSTANT, unknown})
        return (
            unknown == goal,
            cited * len(users[unknown] - {unknown}),
            sum(map(len, form.values())),
            -unknown,
        )

    while forms:
        unknown = min(forms, key=cost)
        form = forms.pop(unknown)
        if loop := form.pop(unknown, None):
            yield Step(
                unknown, concat(star(loop), expression(system, form)) if form else (EMPTY_SET,), loop=loop
            )
            form = _after(star(loop), form, budget)
        for used in form:
            users[used].discard(unknown)
        for user in sorted(users[unknown] & forms.keys()):
            _add(forms[user], _after(forms[user].pop(unknown), form, budget), budget)
            for used in form:
                users[used].add(user)
            yield Step(user, expression(system, forms[user]), substituted=unknown)


def _after(factor: Regex, form: Form, budget: Budget) -> Form:
    return {unknown: _charged(concat(factor, part), budget) for unknown, part in form.items()}


def _add(form: Form, more: Form, budget: Budget) -> None:
    for unknown, part in more.items():
        if unknown in form:
            part = sum_of(dict.fromkeys([*alternatives(form[unknown]), *alternatives(part)]))
            budget.spend(2 * len(part))
        form[unknown] = _charged(part, budget)


def _charged(regex: Regex, budget: Budget) -> Regex:
    budget.spend(10 + len(regex) // 4)
    if len(regex) > limits.REGEX_SIZE:
        raise LimitExceeded("regex_size", limits.REGEX_SIZE)
    return regex
