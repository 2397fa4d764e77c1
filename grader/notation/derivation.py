"""Read and write derivations."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from grader.errors import ReadError
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.rewriting import rewritings
from grader.grammars.trees import Form
from grader.limits import Budget
from grader.messages import say
from grader.notation.derivation_arrows import Arrows
from grader.notation.forms import FormReader
from grader.notation.grammar import show_symbols
from grader.notation.lines import is_prose, lines_of
from grader.notation.span import Span

_NUMBER = re.compile(r"(?:(?:step|[ée]tape) ?)?\(?(\d{1,5})(?:[.):]|(?=\s))(?: ?[:|])?", re.I)
_TITLE = re.compile(r"(?:[^\W\d_][^:⇒→>]{1,100}:(?!=)|(?:\d{1,2}[.)]|[a-z]\)|[-•*])(?= ))")
_EQUALS = re.compile("=")
_ONE_LINE = 100


def read_derivation(text: Span, reader: FormReader, budget: Budget) -> list[Form]:
    """The forms in turn. The rules that are cited beside them are remarks, and are not checked."""
    arrows = Arrows(text.text, reader, budget)
    lines = [arrows.pieces(line) for line in _lines(text, reader, budget)]
    lines = [pieces for pieces in lines if len(pieces) > 1 or pieces[0].text]
    while lines and len(lines[0]) == 1 and _is_remark(lines[0][0], reader, is_first=True):
        lines.pop(0)
    lines = [
        pieces for pieces in lines if len(pieces) > 1 or not _is_remark(pieces[0], reader, is_first=False)
    ]
    if not lines:
        raise ReadError(say("derivations.none"), text.at)
    if not arrows.are_double:
        _refuse_rules(lines, reader, budget)
    forms = _chain(lines, reader, budget)
    if len(forms) == 1 and not {"=>", "->", "→", "⇒"}.isdisjoint(forms[0]):
        raise lines[0][0].error("derivations.arrow_is_symbol", arrow=arrow_for(reader.grammar))
    return forms


def _lines(text: Span, reader: FormReader, budget: Budget) -> list[Span]:
    """Without their numbers and titles."""
    lines = [line.cut(0) for line in lines_of(text, reader.symbols)]
    budget.spend(100 * len(lines) + 12 * len(text.text))
    numbers = [_NUMBER.match(line.text) for line in lines]
    first = next((index for index, number in enumerate(numbers) if number), len(lines))
    given = [int(number[1]) for number in numbers if number]
    counts_lines = len(given) == len(lines) - first > 1 and given[0] < 2
    if counts_lines and given == list(range(given[0], given[0] + len(given))):
        return [
            line.cut(number.end()) if number else line for line, number in zip(lines, numbers, strict=True)
        ]
    titles = [_TITLE.match(line.text) for line in lines]
    return [
        line.cut(title.end()) if title and _is_title(title[0], reader) else line
        for line, title in zip(lines, titles, strict=True)
    ]


def _is_title(text: str, reader: FormReader) -> bool:
    return not reader.is_spelled(text) and (len(text) < 4 or is_prose(text, reader.vocabulary, ""))


def _is_remark(line: Span, reader: FormReader, *, is_first: bool) -> bool:
    """Below the first form, a line that is mostly symbols is a form with a slip in it."""
    if reader.is_spelled(line.text) or not is_prose(line.text, reader.vocabulary, ""):
        return False
    words = line.text.split()
    if is_first:
        return words[0] not in reader.symbols
    return len(words) > 1 and 2 * sum(map(reader.is_spelled, words)) < len(words)


def _refuse_rules(lines: list[list[Span]], reader: FormReader, budget: Budget) -> None:
    """The rules that were used, one a line, would otherwise read as a chain of forms."""
    if len(lines) < 2 or any(len(pieces) != 2 for pieces in lines):
        return
    lefts = [reader.vocabulary.get(left.text) or "" for left, _ in lines]
    if not all(left in reader.grammar.rules_of for left in lefts):
        return
    rules = [
        Rule(left, tuple(reader.vocabulary.try_split(right) or ()))
        for left, (_, right) in zip(lefts, lines, strict=True)
    ]
    budget.spend(len(rules) * 20 + len(reader.grammar.rules))
    is_chain = all(above.right == (rule.left,) for above, rule in pairwise(rules))
    if not is_chain and (len(set(lefts)) > 1 or set(rules) <= set(reader.grammar.rules)):
        raise lines[0][0].error("derivations.rules_not_forms")


def _chain(lines: list[list[Span]], reader: FormReader, budget: Budget) -> list[Form]:
    grammar = reader.grammar
    has_arrows = any(len(pieces) > 1 for pieces in lines)
    forms: list[Form] = [] if lines[0][0].text else [(grammar.start,)]
    last = Span("", 0)  # the text of the latest form
    after_arrow = False
    for pieces in lines:
        for index, piece in enumerate(pieces):
            after_arrow = after_arrow or index > 0
            if not piece.text:
                if 0 < index < len(pieces) - 1 or (index and pieces is lines[-1]):
                    raise piece.error("derivations.no_form")
                continue
            form = _form(piece, reader, budget)
            if forms and has_arrows and not after_arrow:
                # A new line may begin by repeating the latest form, or the start symbol.
                if len(pieces) > 1 and form in (forms[-1], forms[0]):
                    continue
                if not rewritings(grammar, forms[-1], form, budget):
                    raise piece.error("derivations.no_arrow")
            if not (forms and form == forms[-1] and form and _shows_epsilon(last, reader)):
                forms.append(form)
            last, after_arrow = piece, False
    return forms


def _shows_epsilon(text: Span, reader: FormReader) -> bool:
    """From `a ε b` to `a b` is no step."""
    return any(sign in text.text and sign not in reader.characters for sign in "ελΛ€") or "eps" in text.text


def _form(text: Span, reader: FormReader, budget: Budget) -> Form:
    """`a ε b = a b` is one form. An underline marks what is rewritten next."""
    text = Span(text.text.replace("\u0332", ""), text.at)
    sides = [text] if "=" in reader.characters else text.split(_EQUALS)
    forms = [tuple(reader.split(side, budget)) for side in sides]
    if any(form != forms[0] for form in forms):
        raise text.error("derivations.unequal")
    return forms[0]


def spell_derivation(answer: Mapping[str, Any]) -> Iterator[str]:
    """`{"forms": ["S", "a S b", ["a", "b"]]}`."""
    forms = answer.get("forms", answer.get("derivation"))
    if len(answer) > 1 or not isinstance(forms, str | list | tuple):
        raise ReadError(say("derivations.json_shape"))
    for index, form in enumerate([forms] if isinstance(forms, str) else forms):
        symbols = form if isinstance(form, list | tuple) else [form]
        if not all(isinstance(symbol, str) for symbol in symbols):
            raise ReadError(say("derivations.json_shape"))
        yield "⇒ " * bool(index) + (" ".join(symbols).strip() or "ε")


def arrow_for(grammar: Grammar) -> str:
    spelled = any("=>" in symbol or symbol == ">" for symbol in grammar.terminals)
    return "⊢" if "⇒" in grammar.terminals else "⇒" if spelled else "=>"


def show_derivation(forms: Iterable[Sequence[str]], grammar: Grammar) -> str:
    """On one line if it is short, and otherwise one step a line."""
    shown, arrow = [show_symbols(form) for form in forms], arrow_for(grammar)
    if sum(len(form) + 4 for form in shown) <= _ONE_LINE:
        return f" {arrow} ".join(shown)
    return (
        f"{shown[0]} {arrow} " + f"\n{' ' * len(shown[0])} {arrow} ".join(shown[1:])
        if shown[1:]
        else shown[0]
    )
