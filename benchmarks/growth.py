"""How time and memory grow when an exercise and its answer are ten times as large."""

import gc
import random
import re
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import grader
from benchmarks.timing import seconds

Fields = dict[str, Any]


def chain(size: int) -> str:
    rows = (f"{'->' * (not state)}{state} {state + 1}" for state in range(size))
    return "\n".join(["state a", *rows, f"*{size} -"])


def ladder(size: int) -> str:
    """Nondeterministic, with ε-moves, and with as many subsets as states."""
    rows = (f"{'->' * (not n)}p{n} p{n + 1},q{n + 1} - q{n}\nq{n} - p{n + 1} -" for n in range(size))
    return "\n".join(["state a b ε", *rows, f"*p{size} - - -", f"q{size} - - -"])


def redundant(size: int) -> str:
    chance = random.Random(1)
    half = size // 2
    moves = [((state + 1) % half, chance.randrange(half)) for state in range(half)]
    rows = (
        f"{'->' * (not n)}{'*' * (n % half % 3 == 0)}{n} {moves[n % half][0]} {moves[n % half][1] + half}"
        for n in range(2 * half)
    )
    return "\n".join(["state a b", *rows])


def layered(rules: int) -> str:
    """LL(1) and SLR(1), with sets of a fixed size."""
    return "".join(f"N{n} -> a N{n + 1} b | c\n" for n in range(rules // 2)) + f"N{rules // 2} -> d\n"


def units(rules: int) -> str:
    """Every token takes this many steps, so that a long trace still fits in an answer."""
    return "S -> U0 S | ε\n" + "".join(f"U{n} -> U{n + 1}\n" for n in range(rules)) + f"U{rules} -> a\n"


def nested(depth: int) -> Fields:
    return {"grammar": "S -> a S b | c", "input": "a" * depth + "c" + "b" * depth}


TOKENS = {"IF": '"if"', "ID": "[a-z]+", "INT": "[0-9]+", "WS": "[ ]+"}

# For each kind: what is counted, the smaller size, and the exercise of a size.
CASES: dict[str, tuple[str, int, Callable[[int], Fields]]] = {
    "dfa": ("states in a chain", 1000, lambda n: {"automaton": chain(n)}),
    "nfa": ("states", 100, lambda n: {"automaton": ladder(n // 2)}),
    "regex": ("letters", 200, lambda n: {"regex": "a(a|b)b*" * (n // 4)}),
    "words": ("words", 20, lambda n: {"regex": "(a|b)*abb", "members": n // 2, "non_members": n // 2}),
    "epsilon_closure": ("states", 20, lambda n: {"automaton": ladder(n // 2)}),
    "determinize": ("states", 20, lambda n: {"automaton": ladder(n // 2)}),
    "minimize": ("states", 20, lambda n: {"automaton": redundant(n)}),
    "thompson": ("letters", 20, lambda n: {"regex": "a(a|b)b*" * (n // 4)}),
    "arden": ("states (its text grows with their square)", 6, lambda n: {"automaton": chain(n)}),
    "tokenize": ("tokens", 30, lambda n: {"tokens": TOKENS, "skip": ["WS"], "input": "if x 12 " * (n // 3)}),
    "lexer": (
        "tokens",
        8,
        lambda n: {"reference": {"tokens": {f"K{k}": f"k{k}" for k in range(n)} | TOKENS}},
    ),
    "first_follow": ("rules", 100, lambda n: {"grammar": layered(n)}),
    "ll1_table": ("rules", 100, lambda n: {"grammar": layered(n)}),
    "ll1_check": ("rules", 100, lambda n: {"grammar": layered(n) + "N0 -> a"}),
    "ll1_trace": ("rows", 500, lambda n: {"grammar": units(n // 10), "input": "a" * 10}),
    "ll1_analysis": ("rules", 20, lambda n: {"grammar": layered(n), "input": "a a c b b"}),
    "derivation": ("steps (its text grows with their square)", 10, nested),
    "parse_tree": ("levels", 10, nested),
    "ast": ("levels", 10, lambda n: nested(n) | {"reference": {"tree": "[a " * n + "c" + "]" * n}}),
    "ambiguity": ("rules", 10, lambda n: {"grammar": layered(n) + "N0 -> a c b"}),
    "grammar": (
        "rules",
        10,
        lambda n: {"grammar": layered(n) + "N0 -> N0 d", "require": ["no_left_recursion"]},
    ),
    "lr_items": ("rules", 20, lambda n: {"grammar": layered(n)}),
    "lr_table": ("rules (its cells grow with their square)", 20, lambda n: {"grammar": layered(n)}),
    "lr_trace": ("steps (its text grows with their square)", 10, nested),
    "classify": ("rules", 20, lambda n: {"grammar": layered(n)}),
}


class Cost(NamedTuple):
    """Characters of the model answer; seconds to load and to grade; the peak of bytes for all that."""

    text: int
    load: float
    right: float
    wrong: float
    memory: int


def slips(answer: str) -> Iterator[str]:
    """With one word gone or replaced, the last first, so that all before it must be checked."""
    words = list(re.finditer(r"\w+|[*ε]", answer))
    for word in reversed(words):
        for other in dict.fromkeys(["", *(each[0] for each in words[-8:]), "a", "c"]):
            yield answer[: word.start()] + other + answer[word.end() :]


def findings(exercise: grader.Exercise, answer: str) -> list[grader.Finding]:
    return grader.grade(exercise, answer).findings


def cost(kind: str, fields: Fields) -> Cost:
    def load() -> grader.Exercise:
        return grader.load_exercise({"kind": kind, **fields})

    exercise = load()
    answer = grader.solve(exercise)
    answers = (
        answer,
        next(each for each in slips(answer) if grader.grade(exercise, each).verdict == "incorrect"),
    )
    tracemalloc.start()
    fresh = load()
    for each in answers:
        findings(fresh, each)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    right, wrong = (seconds(partial(findings, exercise, each), 3) for each in answers)
    return Cost(len(answer), seconds(load, 2), right, wrong, peak)


def rows() -> Iterator[str]:
    gc.freeze()  # as the service does, or large cases alone would pay for walking all that was imported
    for kind, (unit, size, build) in CASES.items():
        small, large = cost(kind, build(size)), cost(kind, build(10 * size))
        ratios = zip(Cost._fields, small, large, strict=True)
        growth = "  ".join(f"{name} {after / before:5.1f}x" for name, before, after in ratios)
        times = f"{1000 * large.right:6.1f} and {1000 * large.wrong:6.1f} ms"
        yield f"{kind:<16}{growth}  {times} at {10 * size:,} {unit}"
