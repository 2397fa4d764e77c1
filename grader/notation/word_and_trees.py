"""Read an answer that gives one word, and perhaps its trees after it."""

import re

from grader.errors import ReadError
from grader.grammars.trees import Form, Tree
from grader.limits import Budget
from grader.messages import say
from grader.notation.intake import Document
from grader.notation.lines import is_prose
from grader.notation.single_word import read_word, without_name
from grader.notation.span import Span
from grader.notation.symbols import Vocabulary
from grader.notation.tree_labels import Labels
from grader.notation.tree_text import is_latex, read_forest, tidied_trees

_LINE = re.compile(r"[^\n]+")
_UNPUNCTUATED = re.compile(r"[^\s.,;:]+")
_QUOTED = re.compile(r'"[^"\n]*"|«[^»\n]*»|`[^`\n]*`')


def first_word(text: Span, alphabet: Vocabulary, budget: Budget) -> tuple[Form, Span]:
    """The word, which may have titles above it, and all that follows its line."""
    lines = [line.cut(0) for line in text.find_all(_LINE) if line.text.strip()]
    if not lines:
        raise ReadError(say("reading.empty"), text.at)
    budget.spend(15 * len(text.text))
    line = next((line for line in lines if not _is_title(line, alphabet, budget)), None)
    written = None if line is None else without_name(line, alphabet)
    if line is None or written is None:
        cited = ((line, word) for line in lines if (word := _within_sentence(line, alphabet)))
        line, written = next(cited, (lines[-1], without_name(lines[-1], alphabet)))
    if not written.text:
        raise line.error("two_trees.no_word")
    return read_word(written, alphabet, budget), Span(text.text[line.end - text.at :], line.end)


def _within_sentence(line: Span, alphabet: Vocabulary) -> Span | None:
    """The one quoted text; or else the one run of symbols, where each is a single character."""
    found = line.find_all(_QUOTED)
    if not found and all(len(symbol) == 1 for symbol in alphabet.ordered):
        found = [word for word in line.find_all(_UNPUNCTUATED) if alphabet.symbols.issuperset(word.text)]
        found = [word for word in found if len(word.text) > 1]
    return found[0] if len(found) == 1 and not line.text.endswith(":") else None


def _is_title(line: Span, alphabet: Vocabulary, budget: Budget) -> bool:
    budget.spend(200 + 8 * len(line.text))
    if alphabet.try_split(line) is not None or not is_prose(line.text, alphabet, ""):
        return False
    rest = without_name(line, alphabet)
    if rest.text != line.text:
        is_word = alphabet.try_split(rest) is not None or _has_symbols(rest, alphabet)
        return not rest.text or (not is_word and is_prose(rest.text, alphabet, ""))
    return not _has_symbols(line, alphabet)


def _has_symbols(line: Span, alphabet: Vocabulary) -> bool:
    words = line.words()
    return 2 * sum(alphabet.try_split(word) is not None for word in words) > len(words)


def refuse_other_words(rest: Span, alphabet: Vocabulary, budget: Budget) -> None:
    """What follows the word may explain it, but may not be a second try."""
    for line in rest.find_all(_LINE):
        budget.spend(100 + 8 * len(line.text))
        other = without_name(line.cut(0), alphabet)
        if other.text and alphabet.try_split(other) is not None:
            raise other.error("two_trees.second_word")
        if other.text:
            return


def read_word_and_trees(
    answer: Document, labels: Labels, alphabet: Vocabulary, budget: Budget, *, wants_trees: bool
) -> tuple[Form | None, list[Tree]]:
    """The word is None if only trees are given. If none is wanted, what follows the word is a remark."""
    with tidied_trees(answer, labels) as text:
        word: Form | None
        try:
            word, rest = first_word(text, alphabet, budget)
        except ReadError:
            if not _starts_with_tree(text, labels):
                raise
            word, rest = None, text
        if word is not None and not wants_trees:
            refuse_other_words(rest, alphabet, budget)
            return word, []
        if not rest.text.strip():
            return word, []
        arrow = re.search("=>|⇒", rest.text)
        if arrow and not labels.reader.is_spelled(arrow[0]):
            raise rest.group(arrow).error("two_trees.derivations_not_trees")
        labels = Labels(labels.reader, word)
        return word, [labels.tree(root) for root in read_forest(rest, labels, budget, latex=is_latex(answer))]


def _starts_with_tree(text: Span, labels: Labels) -> bool:
    start = re.escape(labels.reader.grammar.start)
    first = re.search(rf"[\[(] ?\.?<?{start}(?![\w'])|(?<![\w']){start}>? ?(?:[\[(]|$)", text.text, re.M)
    if first is None:
        return False
    above = text.text[: first.start()].split("\n")[:-1]
    return all(is_prose(line, labels, "") or not line.strip() for line in above)
