"""Grading automata, sets and tables of classroom size."""

import random
from collections.abc import Iterator
from functools import partial
from statistics import median

from pyformlang.cfg import CFG, LLOneParser

import grader
from benchmarks.timing import Row, seconds

EXPRESSIONS = "E -> T X\nX -> + T X | - T X | ε\nT -> F Y\nY -> * F Y | / F Y | ε\nF -> ( E ) | nb\n"


def table_of(moves: list[list[int]], accepting: set[int]) -> str:
    rows = (f"{'->' * (not p)}{'*' * (p in accepting)}{p} {a} {b}" for p, (a, b) in enumerate(moves))
    return "\n".join(["state a b", *rows])


def wrong_dfas() -> Iterator[float]:
    """4 to 10 states, with one to four moves redirected."""
    chance = random.Random(1)
    for _ in range(100):
        size = chance.randint(4, 10)
        moves = [[(state + 1) % size, chance.randrange(size)] for state in range(size)]
        accepting = set(chance.sample(range(size), size // 2))
        exercise = grader.load_exercise(
            {"kind": "dfa", "reference": {"automaton": table_of(moves, accepting)}}
        )
        for _ in range(chance.randint(1, 4)):
            chance.choice(moves)[chance.randrange(2)] = chance.randrange(size)
        answer = table_of(moves, accepting)
        if grader.grade(exercise, answer).verdict == "incorrect":
            yield seconds(partial(grader.grade, exercise, answer), 3)


def peer_parser() -> LLOneParser:
    return LLOneParser(CFG.from_text(EXPRESSIONS.replace("ε", "epsilon"), "E"))


def peer_sets() -> object:
    parser = peer_parser()
    return parser.get_first_set(), parser.get_follow_set()


def rows() -> Iterator[Row]:
    yield Row("wrong classroom DFA with repair, median (target: under 3 ms)", median(wrong_dfas()))
    # pyformlang only computes; it reads no answer and compares nothing.
    peers = {"first_follow": peer_sets, "ll1_table": lambda: peer_parser().get_llone_parsing_table()}
    for kind, peer in peers.items():
        exercise = grader.load_exercise({"kind": kind, "grammar": EXPRESSIONS})
        right = grader.solve(exercise)
        wrong = right.replace("), +", ")", 1).replace("M[X, )]", "M[X, (]")
        if grader.grade(exercise, wrong).verdict != "incorrect":
            raise AssertionError("the slip must be read, and marked wrong")
        for name, answer in (("right", right), ("one slip", wrong)):
            yield Row(
                f"{kind}, {name}", seconds(partial(grader.grade, exercise, answer), 50), seconds(peer, 50)
            )
