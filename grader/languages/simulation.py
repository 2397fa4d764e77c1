"""Prove that one grammar's words are all another's, by induction on derivations.

A claim (X, Y) says that Y derives every word of X. To check it, the rules of X are run through the stack
automaton of Y. A nonterminal met on the way is either unfolded, or read in one move as a nonterminal that is
claimed to cover it: its derivation is shorter, so the claim may be assumed if it is checked in turn.
"""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from grader.grammars.grammar import Grammar
from grader.languages.stack_automaton import StackAutomaton, Stacks
from grader.limits import Budget

Claim: TypeAlias = tuple[str, str]
_Call: TypeAlias = tuple[str, Stacks]  # a nonterminal, unfolded from this state
_Item: TypeAlias = tuple[_Call, tuple[str, ...], Stacks]  # the call, what is left of its rule, the state


def proves_inclusion(
    inner: Grammar, outer: Grammar, guesses: Mapping[str, Sequence[str]], budget: Budget
) -> bool:
    """`guesses` names likely claims. A wrong guess can cost the proof, but never makes a false one."""
    automaton = StackAutomaton(outer, budget, 8 + 2 * max(len(rule.right) for rule in outer.rules))
    covers = {name: list(others) for name, others in guesses.items()}
    goal = (inner.start, outer.start)
    checked: dict[Claim, list[Claim]] = {}  # with the claims that each relies on
    pending = [goal]
    while pending:
        claim = pending.pop()
        if claim in checked:
            continue
        assumed = _check(claim, inner, automaton, covers, budget)
        if assumed is not None:
            checked[claim] = assumed
            pending += assumed
        elif claim == goal:
            return False
        else:
            covers[claim[0]].remove(claim[1])
            checked = {other: used for other, used in checked.items() if claim not in used}
            pending = [goal, *(other for used in checked.values() for other in used)]
            budget.spend(4 * len(pending))
    return True


def _check(
    claim: Claim, inner: Grammar, automaton: StackAutomaton, covers: Mapping[str, list[str]], budget: Budget
) -> list[Claim] | None:
    """The claims under which this one holds; None if it could not be shown."""
    root: _Call = (claim[0], frozenset({(claim[1],)}))
    callers: dict[_Call, list[tuple[_Call, tuple[str, ...]]]] = {root: []}
    returns: dict[_Call, list[Stacks]] = {root: []}
    pending: list[_Item] = [(root, rule.right, root[1]) for rule in inner.rules_of[claim[0]]]
    seen: set[_Item] = set()
    assumed: dict[Claim, None] = {}
    for item in pending:
        call, right, stacks = item
        budget.spend(12 + len(right) + len(stacks))
        if item in seen:
            continue
        seen.add(item)
        if not stacks or (not right and call == root and not automaton.accepts(stacks)):
            return None
        if not right:
            returns[call].append(stacks)
            pending += [(caller, rest, stacks) for caller, rest in callers[call]]
            continue
        symbol, rest = right[0], right[1:]
        if symbol not in inner.rules_of:
            pending.append((call, rest, automaton.step(stacks, (symbol,))))
        elif usable := [other for other in covers.get(symbol, ()) if automaton.step(stacks, (other,))]:
            assumed |= dict.fromkeys((symbol, other) for other in usable)
            pending.append((call, rest, automaton.step(stacks, usable)))
        else:
            callee = (symbol, stacks)
            if callee not in callers:
                callers[callee], returns[callee] = [], []
                pending += [(callee, rule.right, stacks) for rule in inner.rules_of[symbol]]
            callers[callee].append((call, rest))
            pending += [(call, rest, reached) for reached in returns[callee]]
    return list(assumed)
