"""Read an answer that may hold a minimal automaton, classes of states, or both."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from grader.automata.nfa import NFA
from grader.errors import ReadError
from grader.messages import say
from grader.notation.automaton import read_automaton
from grader.notation.automaton_table import is_title
from grader.notation.automaton_text import read_automaton_text
from grader.notation.data import read_json
from grader.notation.intake import Document, format_of, open_answer, text_of
from grader.notation.legend import cutting_cost
from grader.notation.partitions import ClassReader, Partition
from grader.notation.sketch import ReadAutomaton
from grader.notation.span import Span
from grader.notation.subset_table import read_subset_table, sets_behind
from grader.notation.symbols import Vocabulary
from grader.notation.tidy import Tidy

_COLLECTIONS = (list, tuple, set, frozenset)


class Minimization(NamedTuple):
    automaton: ReadAutomaton | None
    rounds: list[Partition]  # the last is the answer


def read_minimization(
    document: Document, vocabulary: Vocabulary, classes: ClassReader, asked: Collection[str]
) -> Minimization:
    """A part that is not asked for is working. States that are named by their classes give both parts."""
    if isinstance(document, str) and format_of(document) == "json":
        with suppress(ReadError):  # the reader of automata is more lenient, and places its errors
            fields = read_json(document)
            document = fields if fields.keys() & {"automaton", "classes"} else document
    if not isinstance(document, str):
        automaton, rounds = _read_mapping(document, vocabulary, classes)
    elif format_of(document) != "plain":
        automaton, rounds = read_automaton(document, vocabulary), []
    else:
        with Tidy(document, vocabulary.symbols) as text:
            try:
                automaton, rounds = _read_text(text, vocabulary, classes, asked)
            except ReadError:
                automaton, rounds = _read_renamed(text, vocabulary, classes)
                if automaton is None:
                    raise
    if automaton and not rounds and "classes" in asked:
        rounds = _named_classes(automaton, classes)
    return Minimization(automaton, rounds)


def _read_text(
    text: Span, vocabulary: Vocabulary, classes: ClassReader, asked: Collection[str]
) -> Minimization:
    """The error shown is that of the reading that the exercise leads one to expect."""
    classes.sets.budget.spend(cutting_cost(text))
    error = None
    if "automaton" not in asked or "classes" not in asked:
        try:
            if "classes" in asked:
                return Minimization(None, classes.read(text))
            return Minimization(read_automaton_text(text, vocabulary), [])
        except ReadError as first:
            error, classes.added = first, None
    try:
        rounds, rest = classes.take_from(text, vocabulary)
    except ReadError as second:
        raise error or second from None
    if rounds and all(is_title(Span(line, 0)) for line in rest.text.split("\n")):
        if error and "classes" in asked:
            raise error
        return Minimization(None, rounds)
    try:
        return Minimization(read_automaton_text(rest, vocabulary), rounds)
    except ReadError as second:
        raise error if error and "automaton" not in asked else second from None


def _read_renamed(text: Span, vocabulary: Vocabulary, classes: ClassReader) -> Minimization:
    """A table that gives both the name and the members of each class, as a table of subsets may."""
    try:
        rounds, rest = classes.take_from(text, vocabulary)
        rows = read_subset_table(rest.text, vocabulary, classes.sets)[0]
    except ReadError:
        return Minimization(None, [])
    number = {row.states: index for index, row in enumerate(rows)}
    symbols = range(len(vocabulary.ordered))
    if len(number) < len(rows) or any(
        to not in number for row in rows for cell in row.cells.values() for to in cell
    ):
        return Minimization(None, [])
    dead = {symbol: [number[frozenset()]] for symbol in symbols} if frozenset() in number else {}
    nfa = NFA(
        vocabulary.ordered,
        [classes.sets.names.show(row.states) for row in rows],
        tuple(index for index, row in enumerate(rows) if row.start),
        frozenset(index for index, row in enumerate(rows) if row.accepting),
        [dead | {symbol: [number[to] for to in cell] for symbol, cell in row.cells.items()} for row in rows],
    )
    return Minimization(ReadAutomaton(nfa), rounds)


def _read_mapping(fields: Mapping[str, Any], vocabulary: Vocabulary, classes: ClassReader) -> Minimization:
    rest = {key: value for key, value in fields.items() if key != "classes"}
    written = rest["automaton"] if rest.keys() == {"automaton"} else rest
    automaton = read_automaton(open_answer(written), vocabulary) if written else None
    if not fields.get("classes"):
        if automaton is None:
            raise ReadError(say("reading.empty"))
        return Minimization(automaton, [])
    with Tidy(_spelled(fields["classes"])) as text:
        return Minimization(automaton, classes.read(text))


def _spelled(classes: object) -> str:
    """`[["0"], ["1", "3"]]` as text."""
    if isinstance(classes, str):
        return text_of(classes)
    groups = list(classes.values()) if isinstance(classes, Mapping) else classes
    if not isinstance(groups, _COLLECTIONS):
        raise ReadError(say("classes.json_shape"))
    spelled = []
    for group in groups:
        members = group if isinstance(group, _COLLECTIONS) else [group]
        if not all(
            isinstance(state, str) or (isinstance(state, int) and abs(state) < 10**18) for state in members
        ):
            raise ReadError(say("classes.json_shape"))
        listed = " ".join(", ".join(sorted(map(str, members))).split())
        spelled.append(listed if isinstance(group, str) and listed[:1] == "{" else f"{{{listed}}}")
    return " ".join(sorted(spelled))


def _named_classes(automaton: ReadAutomaton, classes: ClassReader) -> list[Partition]:
    """None if the names are not disjoint sets, or are just one state of each class."""
    try:
        partition = [sorted(states) for states in sets_behind(automaton, classes.sets) if states]
    except ReadError:
        return []
    placed = [state for members in partition for state in members]
    is_partition = len(set(placed)) == len(placed) > 0
    return (
        [partition]
        if is_partition and (len(placed) > len(partition) or classes.required <= set(placed))
        else []
    )
