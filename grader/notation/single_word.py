"""Read one word as people write it: in quotes, with powers, or after a name."""

import re

from grader.limits import Budget
from grader.notation.span import Span
from grader.notation.symbols import Vocabulary

_QUOTES = ('""', "''", "``", "«»")
_POWER_SIGN = re.compile(r"\^(?:\{(\d{1,6})\}|(\d{1,6}))|[()]")
_NAMED = re.compile(r"(?:[^\W\d][^:=]{0,80}(?::|=| is | est )|\d{1,2}[.)] |[a-z]\) )\s*")


def read_word(text: Span, vocabulary: Vocabulary, budget: Budget) -> tuple[str, ...]:
    budget.spend(20 + 4 * len(text.text))
    symbols = vocabulary.try_split(text)
    if symbols is not None:
        return tuple(symbols)
    for _ in range(2):  # `"ab".`
        if len(text.text) > 1 and text.text[0] + text.text[-1] in _QUOTES:
            text = text.cut(1, len(text.text) - 1)
        elif text.text[-1:] == "." and len(text.text) > 1 and "." not in vocabulary:
            text = text.cut(0, len(text.text) - 1)
    if "^" in text.text and "^" not in vocabulary:
        return _expanded(text, vocabulary, budget)
    return tuple(vocabulary.split(text))


def without_name(line: Span, vocabulary: Vocabulary) -> Span:
    """What follows `w =`, `word:` or `An ambiguous word is`."""
    for _ in range(2):
        name = _NAMED.match(line.text)
        if (
            name
            and vocabulary.try_split(line.group(name)) is None
            and not _is_mostly_symbols(name[0], vocabulary)
        ):
            line = line.cut(name.end())
    return line


def _is_mostly_symbols(text: str, vocabulary: Vocabulary) -> bool:
    """`if c thn x =` is the start of a word with a slip in it."""
    words = text.split()
    return len(words) > 2 and 2 * sum(word in vocabulary for word in words) > len(words)


def _expanded(text: Span, vocabulary: Vocabulary, budget: Budget) -> tuple[str, ...]:
    """`a^3 (ab)^2`. Parentheses group only where they are not symbols."""
    word: list[str] = []
    opened: list[int] = []
    base, start = None, 0  # where what a power would repeat begins
    for sign in _POWER_SIGN.finditer(text.text):
        if sign[0] in vocabulary:
            continue
        symbols = vocabulary.split(text.cut(start, sign.start()))
        word += symbols
        base, start = len(word) - 1 if symbols else base, sign.end()
        if sign[0] == "(":
            opened.append(len(word))
            base = None
        elif sign[0] == ")" and opened:
            base = opened.pop()
        elif sign[0] == ")" or base is None:
            raise vocabulary.unknown(text.group(sign))
        else:
            if sign[2] and len(sign[2]) > 1 and any(digit in vocabulary for digit in sign[2][1:]):
                raise text.group(sign).error("words.unclear_power")
            times = int(sign[1] or sign[2])
            budget.spend(10 * times * (len(word) - base) + len(word) - base)
            word[base:], base = word[base:] * times, None
    if opened:
        raise text.error("words.unclosed")
    return (*word, *vocabulary.split(text.cut(start)))
