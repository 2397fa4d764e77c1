"""Read the symbols of sentential forms and trees, where a terminal may be written as a lexeme."""

from collections.abc import Iterable
from functools import cached_property

from grader.errors import ReadError
from grader.grammars.grammar import Grammar
from grader.limits import Budget
from grader.notation.source_text import SourceReader
from grader.notation.span import Span
from grader.notation.symbols import END_MARKERS, Vocabulary


class FormReader:
    """`scanned` is the input, each terminal with its lexeme; `source` reads any other lexeme."""

    def __init__(
        self, grammar: Grammar, scanned: Iterable[tuple[str, str]] = (), source: SourceReader | None = None
    ) -> None:
        self.grammar = grammar
        self.symbols = frozenset((*grammar.nonterminals, *grammar.terminals))
        self.lexemes = {lexeme: name for name, lexeme in scanned if lexeme not in self.symbols}
        self._source = source
        aliases = dict.fromkeys(END_MARKERS if grammar.has_end_marker else (), grammar.end_marker)
        for usual, typeset in (("->", "→"), ("*", "×"), ("/", "÷"), ("<=", "≤"), (">=", "≥"), ("!=", "≠")):
            for own, alias in ((usual, typeset), (typeset, usual)):
                if own in self.symbols:
                    aliases[alias] = own
        self.vocabulary = Vocabulary((*grammar.nonterminals, *grammar.terminals), aliases | self.lexemes)

    @cached_property
    def characters(self) -> frozenset[str]:
        return frozenset("".join((*self.symbols, *self.lexemes)))

    def is_spelled(self, text: str) -> bool:
        """Whether a text is made of symbols, and of lexemes of the input."""
        return self.vocabulary.try_split(Span(text, 0)) is not None

    def split(self, text: Span, budget: Budget) -> list[str]:
        budget.spend(10 + 4 * len(text.text))
        if self._source is None:
            return self.vocabulary.split(text)
        if "<" in text.text and (symbols := self.vocabulary.try_split(text)) is not None:
            return symbols  # a name in angle brackets may hold blanks
        return [symbol for word in text.words() for symbol in self._split_word(word, self._source, budget)]

    def _split_word(self, word: Span, source: SourceReader, budget: Budget) -> list[str]:
        if word.text in self.lexemes:
            return [self.lexemes[word.text]]
        try:
            return self.vocabulary.split_word(word)
        except ReadError:
            symbols = source.read(word, budget)
            if not self.symbols.issuperset(symbols):
                raise
            return symbols
