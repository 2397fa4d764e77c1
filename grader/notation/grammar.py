"""Read and write grammars."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from grader.errors import ReadError
from grader.grammars.grammar import Grammar, Rule
from grader.messages import say
from grader.notation.grammar_symbols import TOKEN, SymbolGuesser, bracketed_name, is_quoted
from grader.notation.intake import Document, is_xml, text_of
from grader.notation.lines import ARROW, is_prose, lines_of
from grader.notation.span import Span, excerpt
from grader.notation.symbols import EMPTY_WORDS, END_MARKERS, EPSILON, Vocabulary
from grader.notation.tidy import Tidy

_NAME = r"<\w[\w' -]{0,60}>|[^\W\d](?:[\w']|-(?=\w)){0,200}"
_HEAD = re.compile(
    rf"\s*(?:(?:[(\[]?[rR]?(?P<number>\d{{1,4}})[.):\]]{{1,2}}|(?P<bare>\d{{1,4}})\s|[-*•] )\s*)?"
    rf"(?P<left>{_NAME})\s*(?:{ARROW}|⇒|=>|:=)"
)
_BNF_HEADS = [re.compile(rf"\s*(?P<left>{_NAME})\s*{sign}") for sign in ("=", ":")]
_SEMICOLON = re.compile(r"""';'|";"|(;)""")
_NONTERMINAL = re.compile(
    r"<\w[\w' -]{0,60}>|(?<![\w'])(?:[A-Z][a-z_]{2,60}\d*'*|\w{2,60}'+)(?![\w'])|[A-Z]\d*'*"
)
_BAR = re.compile(r"""(?<![\w'])'\|{1,2}'|"\|{1,2}"|(?<=\S )\|\|(?= [^\s|])|(\|)""")
_UNQUOTED_ARROW = re.compile(r"""(?:->|→|::=)(?!['"](?:\s|$))""")
_IN_FORMULA = re.compile(r"\$\\[A-Za-z]")
_NUMBER_AFTER = re.compile(r"(?:\t|  )\s*\(\d+\)\s*$")


@dataclass(frozen=True, slots=True)
class ReadGrammar:
    grammar: Grammar
    guessed: bool  # the text left room for another reading, so its author should see ours
    undefined: tuple[str, ...] = ()  # JFLAP's capitals with no rule, each given the stand-in `X -> X`


@dataclass(slots=True)
class _Line:
    left: Span
    number: int | None
    parts: list[Span] = field(default_factory=list)  # what follows the arrow, then each continuation


def read_grammar(document: Document, terminals: Sequence[str] | None = None) -> ReadGrammar:
    """The first left side starts. With no `terminals`, they are whatever else the right sides hold."""
    if isinstance(document, str) and is_xml(document):
        from grader.notation.files.jflap_text import jflap_grammar

        grammar = jflap_grammar(document, terminals)
        undefined = [name for name, rules in grammar.rules_of.items() if rules == [Rule(name, (name,))]]
        return ReadGrammar(grammar, terminals is None, tuple(undefined))
    with Tidy(text_of(document), frozenset(terminals or _dollar_if_terminal(text_of(document)))) as text:
        return read_grammar_text(text, terminals)


def _dollar_if_terminal(text: str) -> tuple[str, ...]:
    """In `S -> E $`, the sign opens no formula."""
    if "$" not in text or "\\begin" in text:
        return ()
    heads = (_HEAD.match(line) for line in text.splitlines() if "$" in line)
    return ("$",) if any(head and not _IN_FORMULA.search(head.string) for head in heads) else ()


def read_grammar_text(text: Span, terminals: Sequence[str] | None) -> ReadGrammar:
    written = lines_of(text, terminals or ())
    head = _HEAD
    if terminals is not None:
        head, written = _bnf_lines(written, terminals)
    lines = _rule_lines(written, head)
    if not lines:
        raise ReadError(say("grammar.no_rules"), text.at)
    lefts = {line.left.text: bracketed_name(line.left.text) for line in lines}
    slash = _slash_separator(lines, terminals)
    sides = [
        (lefts[line.left.text], side) for line in lines for part in line.parts for side in _sides(part, slash)
    ]
    if terminals is None:
        guesser = SymbolGuesser(lefts.values(), [side for _, side in sides])
        _refuse_quoted_nonterminals([side for _, side in sides], set(lefts.values()))
        rules = [Rule(left, tuple(guesser.split(side))) for left, side in sides]
        guessed = guesser.guessed or slash is not None
    else:
        clash = next((line.left for line in lines if lefts[line.left.text] in terminals), None)
        if clash:
            raise clash.error("grammar.terminal_on_left")
        vocabulary = Vocabulary((*lefts.values(), *terminals))
        rules = [Rule(left, tuple(_known_symbols(side, vocabulary))) for left, side in sides]
        guessed = False
    grammar = Grammar(
        tuple(dict.fromkeys(rules)), rules[0].left, first_number=0 if lines[0].number == 0 else 1
    )
    return ReadGrammar(grammar, guessed)


def _known_symbols(side: Span, vocabulary: Vocabulary) -> list[str]:
    try:
        return vocabulary.split(side)
    except ReadError as error:
        if error.code == "unknown_symbol" and error.at is not None:
            for name in side.find_all(_NONTERMINAL):
                is_terminal = name.text.lower() in vocabulary.symbols  # in the wrong case
                if name.at <= error.at < name.end and name.text not in vocabulary and not is_terminal:
                    message = say("grammar.undefined", text=excerpt(name.text))
                    raise ReadError(message, name.at, error.code) from None
        raise


def _bnf_lines(lines: list[Span], terminals: Sequence[str]) -> tuple[re.Pattern[str], list[Span]]:
    """How rules begin, and the lines without the `;` that ends a rule. `=` and `:` stand in for arrows."""
    head = _HEAD
    if not any(_HEAD.match(line.text) for line in lines):
        lines = _joined_heads(lines)
        head = next((bnf for bnf in _BNF_HEADS if any(bnf.match(line.text) for line in lines)), _HEAD)
        lines = lines[_count_titles(lines, head) :]
    is_quoted_as_terminal = any("';'" in line.text or '";"' in line.text for line in lines)
    if ";" not in terminals or (is_quoted_as_terminal and head is not _HEAD):
        lines = [piece for line in lines for piece in _cut_at(line, _SEMICOLON) if piece.text]
    return head, lines


def _joined_heads(lines: list[Span]) -> list[Span]:
    """Yacc's users put the left side on a line of its own. Every character keeps its place."""
    joined: list[Span] = []
    for line in lines:
        if joined and line.text.lstrip()[0] in ":=" and re.fullmatch(_NAME, joined[-1].text.strip()):
            name = joined.pop()
            line = Span(name.text.ljust(line.at - name.at) + line.text, name.at)
        joined.append(line)
    return joined


def _count_titles(lines: list[Span], head: re.Pattern[str]) -> int:
    """`Grammaire :` looks like an ε-rule, but it comes first and its word is never used again."""
    match = head.match(lines[0].text)
    if not match or len(lines) == 1 or not is_prose(match["left"], ()):
        return 0
    is_bare = not lines[0].cut(match.end()).text and head.match(lines[1].text) is not None
    return int(is_bare and all(match["left"] not in line.text for line in lines[1:]))


def _rule_lines(written: list[Span], rule_head: re.Pattern[str]) -> list[_Line]:
    lines: list[_Line] = []
    for line in written:
        numbered = _NUMBER_AFTER.search(line.text[-40:])
        line = line.cut(0, len(line.text) - len(numbered[0]) if numbered else None)
        head = rule_head.match(line.text)
        more = re.match(rf"(?:\(?\d{{1,4}}[.)]\s*)?(?:[|/]|{ARROW})", line.text)
        if head:
            number = head["number"] or head["bare"] if rule_head is _HEAD else None
            lines.append(
                _Line(line.group(head, "left"), int(number) if number else None, [line.cut(head.end())])
            )
        elif lines and (more or lines[-1].parts[-1].text.endswith("|")):
            parts = lines[-1].parts
            if parts[-1].text.endswith("|"):
                parts[-1] = parts[-1].cut(0, len(parts[-1].text) - 1)
            elif not parts[-1].text and len(parts) == 1 and not more:
                parts.pop()
            parts.append(line.cut(more.end() if more else 0))
        elif line.text not in ("{", "}") and not _is_title(line, lines):
            raise line.error("grammar.not_a_rule")
    return lines


def _is_title(line: Span, above: list[_Line]) -> bool:
    """Below the first rule, a line that names a nonterminal may be a right side that lost its bar."""
    words = set(re.findall(r"[\w']+", line.text))
    if above and (not line.text.endswith((":", ".")) or any(rule.left.text in words for rule in above[-50:])):
        return False
    return is_prose(line.text, (), "=→|>") and not re.match(
        r"\s*\w+\s*:\s*\S+ \S", line.text[:200] if above else ""
    )


def _slash_separator(lines: list[_Line], terminals: Sequence[str] | None) -> re.Pattern[str] | None:
    """`/` separates alternatives only in a grammar that has no other way to give them."""
    parts = [part.text for line in lines for part in line.parts]
    if not any("/" in part for part in parts) or "/" in (terminals or ()):
        return None
    if terminals is None:
        has_alternatives = len({line.left.text for line in lines}) < len(lines) or any(
            "|" in part for part in parts
        )
        if has_alternatives or any(part.endswith("/") for part in parts):
            return None
    if any(" / " in part for part in parts):
        return re.compile(r"(?<= )(/)(?= )")
    return re.compile(r"""['"]/['"]|(?<=[^/])(/)(?!/)""")


def _sides(part: Span, slash: re.Pattern[str] | None) -> list[Span]:
    sides = [part]
    for separator in filter(None, (_BAR, slash)):
        sides = [piece for side in sides for piece in _cut_at(side, separator)]
    for side in sides:
        # Far likelier a lost line break, as under YAML's `>`, than a terminal.
        arrow = _UNQUOTED_ARROW.search(side.text)
        if arrow:
            raise side.group(arrow).error("grammar.two_rules")
    return sides


def _cut_at(text: Span, separator: re.Pattern[str]) -> list[Span]:
    """Only where group 1 matched: the pattern's other branches step over what is quoted."""
    cuts = [match.start() for match in separator.finditer(text.text) if match[1]]
    return [text.cut(start + 1, stop) for start, stop in zip([-1, *cuts], [*cuts, None], strict=True)]


def _refuse_quoted_nonterminals(sides: list[Span], nonterminals: set[str]) -> None:
    for side in sides:
        for token in side.find_all(TOKEN):
            if is_quoted(token.text) and token.text[1:-1] in nonterminals:
                raise token.error("grammar.quoted_nonterminal")


def grammar_vocabulary(grammar: Grammar) -> Vocabulary:
    """What an answer about this grammar may name."""
    symbols = (*grammar.nonterminals, *grammar.lookaheads)
    return Vocabulary(symbols, dict.fromkeys(END_MARKERS, grammar.end_marker))


def show_symbol(symbol: str) -> str:
    """Quoted where it would be taken for punctuation."""
    needs_quotes = "|" in symbol or symbol in EMPTY_WORDS or symbol in ("->", "→", "::=")
    return f"'{symbol}'" if needs_quotes else symbol


def show_symbols(symbols: Iterable[str]) -> str:
    return " ".join(map(show_symbol, symbols)) or EPSILON


def show_rule(rule: Rule) -> str:
    return f"{rule.left} -> {show_symbols(rule.right)}"


def show_grammar(grammar: Grammar) -> str:
    """One line for each nonterminal, the start symbol first."""
    names = sorted(grammar.nonterminals, key=lambda name: name != grammar.start)
    return "".join(
        f"{name} -> {' | '.join(show_symbols(rule.right) for rule in grammar.rules_of[name])}\n"
        for name in names
    )
