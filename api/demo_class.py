"""The demo's made-up students, and what they hand in."""

from collections.abc import Iterator
from datetime import timedelta
from random import Random
from typing import NamedTuple

from grader.store.students import Student

STUDENTS = [Student(f"made-up-{number:02}", f"Made-up student {number:02}") for number in range(1, 19)]

# It forgets that an `a` after `ab` starts the suffix again.
WRONG_DFA = "state a b\n->0 1 0\n1 1 2\n2 0 3\n*3 1 0"

# A whole answer, or the model answer with some lines replaced.
Slip = str | dict[str, str]

# For each example: wrong answers, the commonest first, and last one that cannot be read.
SLIPS: dict[str, list[Slip]] = {
    "ends-with-abb": [
        WRONG_DFA,
        "state a b\n->0 1 0\n1 1 2\n2 1 3\n*3 3 3",
        "state a b\n->q0 q1 q0\nq1 q1 q2\nq2 q0 q3\n*q3 q1 q0",
        "state a b\n->0 1 -\n1 - 2\n2 - 3\n*3 - -",
        "state a b\n->0 1 0 2 2\n1 1",
    ],
    "sans-aa": ["(b|ab)*", "(ab|b)*a", "b*(abb*)*", "(ab)*a?", "(b|ab*a?"],
    "determiniser": [
        "état a b\n->{0} {0,1} {0}\n{0,1} {0,1} {0,2}\n{0,2} {0,1} {0}",
        {"*{0,1,3}": "{0,1,3} {0,1,3} {0,2,3}"},
        {"*{0,2,3}": "*{0,2,3} {0,1} {0}", "*{0,1,3}": ""},
        "état a b\n->{0} {0,7} {0}",
    ],
    "expression-sets": [
        {"FOLLOW(T) ": "FOLLOW(T) = {+}", "FOLLOW(T')": "FOLLOW(T') = {+}", "FOLLOW(F)": "FOLLOW(F) = {*}"},
        {"FIRST(E')": "FIRST(E') = {+}", "FIRST(T')": "FIRST(T') = {*}"},
        {"FOLLOW(F)": "FOLLOW(F) = {*, $, )}"},
        {"FIRST(F)": "FIRST(G) = {id}"},
    ],
    "expression-table": [
        {"M[E', )]": "", "M[E', $]": "", "M[T', +]": "", "M[T', )]": "", "M[T', $]": ""},
        {"M[T', +]": ""},
        {"M[E', $]": "", "M[T', $]": ""},
        "I ran out of time",
    ],
    "expression-trace": [
        {"$ E' T'     | + nb": "$ E' T' | + nb * nb $ | T' -> * F T'"},
        {"$ E' T      | nb + nb": "$ T E' | nb + nb * nb $ | T -> F T'"},
        "3+4*5 = 23",
    ],
}


class Attempt(NamedTuple):
    student: str
    answer: str
    ago: timedelta


def attempts(slug: str, model_answer: str) -> Iterator[Attempt]:
    """The same at every start. Later exercises were begun more recently, and by fewer students."""
    *wrong, unreadable = (_written(slip, model_answer) for slip in SLIPS[slug])
    rank, dice = list(SLIPS).index(slug), Random(slug)
    for index, student in enumerate(dice.sample(STUDENTS, len(STUDENTS) - 1 - rank)):
        answers = [unreadable] if index % 9 == 4 else []
        if index % 4:
            answers += dice.choices(
                wrong, [1 / (place + 1) for place in range(len(wrong))], k=1 + (index % 5 == 1)
            )
        if index % 3 != 2 or not answers:
            answers.append(model_answer)
        ago = timedelta(days=dice.uniform(1, 9 - rank))
        for answer in answers:
            yield Attempt(student.id, answer, ago)
            ago *= dice.uniform(0.7, 0.99)


def _written(slip: Slip, model_answer: str) -> str:
    if isinstance(slip, str):
        return slip
    lines = model_answer.splitlines()
    for start, replacement in slip.items():
        lines[next(index for index, line in enumerate(lines) if line.startswith(start))] = replacement
    return "\n".join(filter(None, lines))
