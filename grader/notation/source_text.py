"""Source text such as `3+4*5`, read as the terminals of a grammar."""

from collections.abc import Mapping

from grader.automata.lexer import build_lexer
from grader.automata.regex import Regex
from grader.limits import Budget
from grader.notation.patterns import literal_pattern
from grader.notation.span import Span
from grader.notation.symbols import END_MARKERS, Vocabulary


class SourceReader:
    """A terminal matches its own name before any pattern does, so text may mix lexemes and names."""

    def __init__(
        self,
        vocabulary: Vocabulary,
        terminals: tuple[str, ...],
        patterns: Mapping[str, Regex],
        alphabet: tuple[str, ...],
    ) -> None:
        self._vocabulary = vocabulary
        self._terminals = frozenset(terminals)
        markers = [marker for marker in END_MARKERS[:4] if marker not in vocabulary.symbols]
        self._names = [*terminals, *patterns, *(vocabulary.get(marker) or "" for marker in markers)]
        literals = [literal_pattern(text, alphabet) for text in (*terminals, *markers)]
        ordered = [*literals[: len(terminals)], *patterns.values(), *literals[len(terminals) :]]
        self._lexer = build_lexer(ordered, alphabet, Budget())
        self._codes = {character: code for code, character in enumerate(alphabet)}

    def read(self, text: Span, budget: Budget) -> list[str]:
        words = text.text.split()
        if self._terminals.issuperset(words):
            return words
        return [name for name, _ in self.scan(text, budget)]

    def scan(self, text: Span, budget: Budget) -> list[tuple[str, str]]:
        """Each terminal with its lexeme."""
        if not self._codes.keys() >= set(text.text):
            return [(name, name) for name in self._vocabulary.split(text)]
        codes = [self._codes[character] for character in text.text]
        longest_match = self._lexer.longest_match(codes, budget)
        found, start = [], 0
        while start < len(codes):
            budget.spend(5)
            if text.text[start].isspace():
                start += 1
                continue
            match = longest_match(start)
            if match.pattern is None:  # a quoted terminal, a nonterminal or a mistake
                word = text.cut(start, start + 300).words()[0]
                found += [(name, name) for name in self._vocabulary.split_word(word)]
                start += len(word.text)
            else:
                found.append((self._names[match.pattern], text.text[start : match.end]))
                start = match.end
        return found
