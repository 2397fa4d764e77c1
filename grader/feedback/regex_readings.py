"""Show the two ways in which a regex reads a word."""

from collections.abc import Sequence
from itertools import accumulate

from grader.automata.ambiguity import Ambiguity, ambiguity_on, subtree_starts
from grader.automata.regex import Regex, expanded
from grader.feedback.languages import spelled, the_word
from grader.feedback.report import Note
from grader.limits import Budget
from grader.messages import say
from grader.notation.regex_printer import show_regex, subscript
from grader.notation.regex_syntax import Dialect
from grader.notation.span import excerpt


def two_readings(regex: Regex, word: Sequence[int], dialect: Dialect, budget: Budget) -> tuple[str, str]:
    """Each symbol with the position that reads it. Where those agree, ⟨…⟩ is the branch that each takes."""
    return _readings(expanded(regex), _found(regex, word, budget), dialect)


def ambiguity_note(regex: Regex, word: Sequence[int], dialect: Dialect, budget: Budget) -> Note:
    regex = expanded(regex)
    found = _found(regex, word, budget)
    symbols = spelled(found.word, dialect.alphabet)
    first, second = _readings(regex, found, dialect)
    numbered = show_regex(regex, dialect, numbered=True)
    if found.letters[0] != found.letters[1]:
        how = say(
            "readings.letters",
            regex=excerpt(numbered, 200),
            first=excerpt(first, 120),
            second=excerpt(second, 120),
        )
    else:
        key = "readings.alternatives" if found.branches[1] is not None else "readings.repeat"
        how = say(key, part=excerpt(_part(regex, found.fork, dialect), 120))
    message = say("readings.ambiguous", word=the_word(symbols, dialect.alphabet), how=how)
    proof = {"type": "readings", "regex": numbered, "readings": [first, second]}
    return Note("ambiguous", message, {"word": symbols, "proof": proof})


def _found(regex: Regex, word: Sequence[int], budget: Budget) -> Ambiguity:
    found = ambiguity_on(regex, word, budget)
    if found is None:
        raise ValueError("the regex does not read this word in two ways")
    return found


def _readings(regex: Regex, found: Ambiguity, dialect: Dialect) -> tuple[str, str]:
    positions = list(accumulate(int(node > 0) for node in regex))
    readings = []
    for leaves, branch in zip(found.letters, found.branches, strict=True):
        marked = [
            dialect.alphabet[s] + subscript(positions[leaf])
            for s, leaf in zip(found.word, leaves, strict=True)
        ]
        if found.letters[0] == found.letters[1]:
            marked.insert(found.read_before, f"⟨{'' if branch is None else _part(regex, branch, dialect)}⟩")
        readings.append(" ".join(marked))
    return readings[0], readings[1]


def _part(regex: Regex, node: int, dialect: Dialect) -> str:
    return show_regex(regex[subtree_starts(regex)[node] : node + 1], dialect)
