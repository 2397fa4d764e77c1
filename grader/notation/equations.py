"""Read the working of Arden's method as a list of claims, each that two expressions are equal."""

import re
from typing import NamedTuple

from grader.automata.equations import System
from grader.automata.regex import Regex
from grader.errors import ReadError
from grader.limits import Budget
from grader.messages import say
from grader.notation.equation_lines import EquationLines, Statement
from grader.notation.intake import Document, text_of
from grader.notation.span import Span
from grader.notation.tidy import Tidy
from grader.notation.unknowns import Unknowns

_ABBREVIATION = re.compile(r"(?![LXYlxq]\d)[^\W\d_]\d?'?")


class Claim(NamedTuple):
    """Each member of a chain is compared with the first. `subjects` are the unknowns that stood alone."""

    step: int
    left: Regex
    right: Regex
    subjects: tuple[int, ...]


def read_equations(document: Document, system: System, unknowns: Unknowns, budget: Budget) -> list[Claim]:
    with Tidy(text_of(document), unknowns.vocabulary.symbols, quoting=True) as text:
        reader = _Reader(system, unknowns, budget)
        for step, statement in enumerate(EquationLines(unknowns, budget).statements(text), 1):
            reader.read(step, statement)
        return reader.finish(text)


def show_claims(claims: list[Claim], unknowns: Unknowns) -> str:
    """One line for each step."""
    lines: dict[int, list[str]] = {}
    for claim in claims:
        lines.setdefault(claim.step, [unknowns.show(claim.left)]).append(unknowns.show(claim.right))
    return "".join(" = ".join(sides) + "\n" for sides in lines.values())


class _Reader:
    def __init__(self, system: System, unknowns: Unknowns, budget: Budget) -> None:
        self._system, self._unknowns, self._budget = system, unknowns, budget
        self._claims: list[Claim] = []
        self._abbreviations: dict[str, Regex] = {}
        self._head: Regex | None = None
        self._subjects: tuple[int, ...] = ()
        self._named_last: tuple[int, Regex] | None = None  # the step that gave an expression a new name

    def read(self, step: int, statement: Statement) -> None:
        sides = statement.sides
        is_naming = not (statement.is_result or statement.continues) and self._is_new_name(sides[0].text)
        members = [self._parse(side) for side in sides[is_naming:]]
        if is_naming:
            self._abbreviations[sides[0].text] = members[0]
            self._budget.spend(1000 * len(self._abbreviations))
            self._named_last = step, members[-1]
        elif not statement.continues:
            self._named_last = None
        if statement.is_result:
            members.insert(0, (self._system.leaf(self._system.whole),))
        if not statement.continues:
            if len(members) == 2 and self._system.bare(members[0]) is None and not is_naming:
                members.sort(key=lambda member: self._system.bare(member) is None)  # `a* = L0`
            self._head, self._subjects = members[0], ()
            self._note(members.pop(0))
        if self._head is None:
            raise sides[0].error("arden.nothing_above")
        for member in members:
            self._claims.append(Claim(step, self._head, member, self._subjects))
            self._note(member)

    def finish(self, text: Span) -> list[Claim]:
        """A last line such as `R = a*b` is the result, unless another line gives one."""
        system = self._system
        goals = {system.whole, *system.nfa.starts}
        if self._named_last and not any(
            goals.intersection(claim.subjects) and not system.cited(claim.right) for claim in self._claims
        ):
            step, result = self._named_last
            self._claims.append(Claim(step, (system.leaf(system.whole),), result, (system.whole,)))
        if not self._claims:
            raise ReadError(say("arden.no_equation", example=self._unknowns.names[0]), text.at)
        return self._claims

    def _is_new_name(self, text: str) -> bool:
        unknowns = self._unknowns
        if text == "e":  # on the left it names an expression, and is not ε
            return text not in unknowns.vocabulary.symbols and text not in unknowns.spellings
        return _ABBREVIATION.fullmatch(text) is not None and not unknowns.is_readable(text)

    def _parse(self, side: Span) -> Regex:
        regex = self._unknowns.parse(side, self._abbreviations)
        self._budget.spend(150 + 10 * len(regex) + 30 * self._system.whole * bool(self._abbreviations))
        return regex

    def _note(self, member: Regex) -> None:
        unknown = self._system.bare(member)
        if unknown is not None and unknown not in self._subjects:
            self._subjects += (unknown,)
