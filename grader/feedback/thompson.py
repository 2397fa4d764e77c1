"""Findings about an automaton that does not follow the structure of its regex."""

from collections import Counter
from collections.abc import Sequence

from grader.automata.letter_graph import BOUNDARY, LetterGraph
from grader.feedback.report import Note
from grader.messages import say


def wrong_letter_counts(expected: Counter[int], given: Counter[int], alphabet: Sequence[str]) -> list[Note]:
    notes = []
    for symbol in [index for index in range(len(alphabet)) if expected[index] != given[index]][:5]:
        shown = alphabet[symbol]
        hint = say("thompson.count", symbol=shown, count=given[symbol])
        full = say("thompson.count_full", mistake=hint, symbol=shown, right=expected[symbol])
        fields = {"at": [shown], "got": str(given[symbol])}
        notes.append(Note("wrong_construction", hint, fields, full, {"expected": str(expected[symbol])}))
    return notes


def wrong_chaining(expected: LetterGraph, given: LetterGraph, alphabet: Sequence[str]) -> Note:
    ours, theirs = expected.pairs(), given.pairs()
    pair = min((pair for pair in ours | theirs if ours[pair] != theirs[pair]), default=None)
    at = [alphabet[letter] for letter in pair or () if letter != BOUNDARY]
    if not pair or not at:
        place = say("thompson.anywhere")
    elif BOUNDARY in pair:
        place = say("thompson.first" if pair[0] == BOUNDARY else "thompson.last", symbol=at[0])
    else:
        place = say("thompson.follow", first=at[0], second=at[1])
    return Note("wrong_construction", say("thompson.chaining", place=place), {"at": at})
