"""An automaton while it is being read, from whichever notation."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field

from grader import limits
from grader.automata.nfa import EPSILON, NFA
from grader.errors import ReadError
from grader.limits import Budget, LimitExceeded
from grader.messages import Message, say
from grader.notation.span import Span
from grader.notation.symbols import EMPTY_WORDS, Vocabulary

_RANGE = re.compile(r"\[(\S)-(\S)\]|(\w)(?:-|\.\.\.?|…)(\w)")


@dataclass(frozen=True, slots=True)
class ReadAutomaton:
    nfa: NFA
    remarks: Sequence[tuple[str, Message]] = ()  # the code and message of findings about the reading itself
    labels: Mapping[int, str] = field(default_factory=dict)  # what a file writes beside a state


class Sketch:
    """Collects states and moves. With no vocabulary, the alphabet is whatever the labels use."""

    def __init__(self, vocabulary: Vocabulary | None) -> None:
        self.vocabulary = vocabulary
        self.numbers: dict[Hashable, int] = {}
        self.names: list[str] = []
        self.starts: list[int] = []
        self.accepting: set[int] = set()
        self.symbols: set[str] = set()  # declared, with or without a move
        self.remarks: list[tuple[str, Message]] = []
        self.state_labels: dict[int, str] = {}
        self._moves: dict[tuple[int, str, int], None] = {}
        self._labels: dict[str, list[list[str]]] = {}
        self._budget = Budget()

    def state(self, key: Hashable, name: str) -> int:
        """The number of the state with this identity, which is added if it is new."""
        number = self.numbers.get(key)
        if number is None:
            number = self.numbers[key] = len(self.names)
            if number == limits.STATES:
                raise LimitExceeded("states", limits.STATES)
            self.names.append(name)
        return number

    def move(self, source: int, symbol: str, target: int) -> None:
        """`symbol` is "" for an ε-move."""
        self._budget.spend(20)
        self._moves[source, symbol, target] = None

    def path(self, source: int, word: Sequence[str], target: int) -> None:
        """Read a word in sequence, through states of its own."""
        for symbol in word[:-1]:
            between = self.state(object(), f"{self.names[source][:40]}.{symbol}")
            self.move(source, symbol, between)
            source = between
        self.move(source, word[-1] if word else "", target)

    def edge(self, source: int, label: Span, target: int) -> None:
        for word in self.words(label):
            self.path(source, word, target)

    def words(self, label: Span) -> list[list[str]]:
        """The choices in a label: `a`, `ε`, `a, b`, `[0-9]`, `Σ`, or a word such as `ab`."""
        if label.text not in self._labels:
            self._labels[label.text] = self._read_label(label)
        return self._labels[label.text]

    def finish(self, at: int | None = None) -> ReadAutomaton:
        if not self.names:
            raise ReadError(say("automaton.no_states"), at)
        if not self.starts:
            raise ReadError(say("automaton.no_start"), at)
        if self.vocabulary:
            alphabet = self.vocabulary.ordered
        else:
            alphabet = tuple(sorted((self.symbols | {symbol for _, symbol, _ in self._moves}) - {""}))
        if len(alphabet) > limits.SYMBOLS:
            raise LimitExceeded("symbols", limits.SYMBOLS)
        index = {symbol: number for number, symbol in enumerate(alphabet)} | {"": EPSILON}
        moves: list[dict[int, list[int]]] = [{} for _ in self.names]
        for source, symbol, target in self._moves:
            moves[source].setdefault(index[symbol], []).append(target)
        nfa = NFA(alphabet, self.names, tuple(dict.fromkeys(self.starts)), frozenset(self.accepting), moves)
        return ReadAutomaton(nfa, self.remarks, self.state_labels)

    def _read_label(self, label: Span) -> list[list[str]]:
        own = self.vocabulary.symbols if self.vocabulary else frozenset()
        text = label.text
        if text in own or (len(text) == 1 and not self.vocabulary and text not in EMPTY_WORDS):
            return [[text]]
        if self.vocabulary and (quoted := self.vocabulary.get(text)):
            return [[quoted]]
        if len(text) > 2 and text[0] + text[-1] == "{}" and not own & {"{", "}"}:
            label = label.cut(1, len(text) - 1)
        separators = [sign for sign in (",;|/+∪" if self.vocabulary else ",") if sign not in own]
        # Where the comma is a symbol, `a, b` is still a choice: a word has no blanks.
        pattern = "|".join([r"\n", *map(re.escape, separators), *([r"(?<=\S), "] if "," in own else [])])
        choices = label.split(re.compile(pattern))
        if len(choices) > 1 and not all(choice.text for choice in choices):
            raise label.error("automaton.empty_choice")
        return [word for choice in choices for word in self._read_choice(choice)]

    def _read_choice(self, choice: Span) -> list[list[str]]:
        vocabulary, text = self.vocabulary, choice.text
        ends = _RANGE.fullmatch(text)
        if ends and not (vocabulary and (text in vocabulary or (ends[3] and vocabulary.try_split(choice)))):
            low, high = ends[1] or ends[3], ends[2] or ends[4]
            if low > high:
                raise choice.error("regex.backward_range")
            self._budget.spend(20 * (ord(high) - ord(low)))
            spanned = map(chr, range(ord(low), ord(high) + 1))
            return [word for symbol in spanned for word in self._read_choice(Span(symbol, choice.at))]
        if vocabulary is None:
            quoted = len(text) > 2 and text[0] == text[-1] and text[0] in "'\""
            return [[] if not text or text in EMPTY_WORDS else [text[1:-1] if quoted else text]]
        if text == "Σ" and text not in vocabulary:
            return [[symbol] for symbol in vocabulary.ordered]
        word = vocabulary.split(choice)
        if len(word) > 1 and " " in text:
            raise choice.error("automaton.word_or_choice", choice=", ".join(word[:9]), word="".join(word[:9]))
        return [word]
