"""Expressions with unknowns, one for each state: `L0`, `L_0`, `L(q0)`, `X0`, or the state's own name."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from grader.automata.equations import System
from grader.automata.regex import Regex
from grader.errors import ReadError
from grader.messages import say
from grader.notation.regex_printer import show_regex
from grader.notation.regex_syntax import Dialect, parse_regex
from grader.notation.span import Span, excerpt
from grader.notation.symbols import EMPTY_SETS, EMPTY_WORDS, Vocabulary

# The regex reader and printer see each name as one character of this private range.
_MARKS, _LOCAL_MARKS = 0xF0000, 0x100000
_WHOLE = ("L", "L(A)", "L(M)", "L(N)", "L_A", "L_M", "Lang")
_NUMBERED = re.compile(r"([^\W\d_]{0,9})_?(\d+'*)")
_PLAIN = re.compile(r"\w+'*")
_OPAQUE = re.compile(r'\^ *[{(]? *\d+|\{ *\d+ *(?:, *\d* *)?\}|\\[A-Za-z]+|\\.|"[^"\s]+"')
_PRINTED = re.compile(r'\\.|"[^"\s]+"|.')
_STRAY = re.compile(r"[^\W\d_][\w']*(?:\(\w+\))?|.")


class Unknowns:
    """A spelling that could be a word over the alphabet is never an unknown."""

    def __init__(self, system: System, *, plus_is_union: bool) -> None:
        nfa = system.nfa
        self.vocabulary = Vocabulary(nfa.alphabet)
        self.plus_is_union = plus_is_union
        self.spellings: dict[str, int] = {}
        self._characters = frozenset("".join(nfa.alphabet))
        names = ["".join(name.split()).replace("=", "")[:60] for name in nfa.names]
        self.has_twins = len(set(names)) < len(names)
        taken: set[str] = set()
        for state, name in enumerate(names):
            while name in taken:
                name += "'"
            taken.add(name)
            names[state] = name
        for spell in (_own_name, _lettered, _respelled):
            for state, name in enumerate(names):
                self._claim(state, spell(name))
        self._claim(system.whole, iter(_WHOLE))
        wanted = [*(_lettered(name) for name in names), iter(_WHOLE)]
        self.names = [self._first_owned(unknown, spellings) for unknown, spellings in enumerate(wanted)]
        marks = tuple(chr(_MARKS + unknown) for unknown in range(len(self.names)))
        leaves = {mark: (system.leaf(unknown),) for unknown, mark in enumerate(marks)}
        self._dialect = Dialect(nfa.alphabet, plus_is_union, definitions=leaves)
        self._printing = Dialect((*nfa.alphabet, *marks), plus_is_union)
        self._kept = frozenset({*nfa.alphabet, *EMPTY_WORDS})
        self._lengths: dict[str, list[int]] = {}
        for initial, size in sorted({(t[0], len(t)) for t in (*self.spellings, *self._kept)}, reverse=True):
            self._lengths.setdefault(initial, []).append(size)

    def _claim(self, unknown: int, spellings: Iterator[str]) -> None:
        for text in spellings:
            is_word = text in EMPTY_WORDS or text in EMPTY_SETS or text == "Σ"
            if not is_word and not (self._characters >= set(text) and self._is_word(text)):
                self.spellings.setdefault(text, unknown)

    def _is_word(self, text: str) -> bool:
        try:
            self.vocabulary.split_word(Span(text, 0))
        except ReadError as error:
            return error.code != "unknown_symbol"
        return True

    def _first_owned(self, unknown: int, spellings: Iterator[str]) -> str:
        name = next((text for text in spellings if self.spellings.get(text) == unknown), f"Ω{unknown}")
        self.spellings[name] = unknown
        return name

    def is_own(self, character: str) -> bool:
        return character in self._characters

    def is_readable(self, word: str) -> bool:
        """Whether letters are symbols and unknowns, rather than prose."""
        return word == "U" or self._dialect.vocabulary.try_split(Span(self._masked(word, {}), 0)) is not None

    def parse(self, text: Span, abbreviations: Mapping[str, Regex]) -> Regex:
        dialect = self._dialect
        local = {name: chr(_LOCAL_MARKS + n) for n, name in enumerate(abbreviations) if name in text.text}
        if local:
            values = {mark: abbreviations[name] for name, mark in local.items()}
            dialect = replace(dialect, definitions={**dialect.definitions, **values})
        try:
            return parse_regex(Span(self._masked(text.text, local), text.at), dialect)
        except ReadError as error:
            if error.code == "unknown_symbol" and error.at is not None:
                raise self.unknown(text.cut(max(error.at - text.at, 0))) from None
            raise

    def unknown(self, text: Span) -> ReadError:
        stray = _STRAY.match(text.text)
        symbols, names = self.vocabulary.ordered, self.names[:-1]
        message = say(
            "arden.unknown_name",
            text=excerpt(stray[0] if stray else ""),
            symbols=[*symbols[:24], *["…"] * (len(symbols) > 24)] or ["ε"],
            unknowns=[*names[:24], *["…"] * (len(names) > 24)],
        )
        return ReadError(message, text.at, "unknown_symbol")

    def _masked(self, text: str, local: Mapping[str, str]) -> str:
        """Each name becomes its mark, padded so that offsets hold. The longest name wins."""
        parts, index, number_ends = [], 0, -1
        while index < len(text):
            name = self._name_at(text, index, local)
            after = text[index + len(name) : index + len(name) + 1]
            # `L7` is no `L` before a 7, and `L12` is no `L1` before the state 2.
            is_cut = index == number_ends or (name == "L" and (after.isalnum() or after in ("_", "(")))
            if name in local or (name in self.spellings and not is_cut):
                mark = local.get(name) or chr(_MARKS + self.spellings[name])
                parts.append(mark.ljust(len(name)))
                number_ends = index + len(name) if name[-1].isdigit() and after.isdigit() else -1
            else:
                opaque = None if name else _OPAQUE.match(text, index)
                parts.append(opaque[0] if opaque else name or text[index])
            index += len(parts[-1])
        return "".join(parts)

    def _name_at(self, text: str, index: int, local: Mapping[str, str]) -> str:
        sizes = self._lengths.get(text[index], [])
        for size in sorted({*sizes, 3, 2, 1}, reverse=True) if local else sizes:
            name = text[index : index + size]
            if name in self.spellings or name in self._kept or name in local:
                return name
        return ""

    def show(self, regex: Regex) -> str:
        union = "+" if self.plus_is_union and not self.is_own("+") else "|"
        parts, depth = [], 0
        for token in _PRINTED.findall(show_regex(regex, self._printing)):
            depth += (token == "(") - (token == ")")
            if 0 <= ord(token[0]) - _MARKS < len(self.names):
                parts.append(f" {self.names[ord(token[0]) - _MARKS]} ")
            else:
                is_tight = depth and not parts[-1].endswith(" ") if token == "|" else True
                parts.append((union if token == "|" else token).center(0 if is_tight else 3))
        loose = r"(?<!\\)\( | [)*?^]" + ("" if self.plus_is_union else r"| \+")
        return re.sub(loose, lambda match: match[0].strip(), " ".join("".join(parts).split()))

    def equation(self, unknown: int, right: Regex) -> str:
        return f"{self.names[unknown]} = {self.show(right)}"


def _own_name(name: str) -> Iterator[str]:
    if _PLAIN.fullmatch(name) or (name[:1] + name[-1:] == "{}" and len(name) > 2):
        yield name


def _lettered(name: str) -> Iterator[str]:
    """The usual spelling comes first."""
    for letter in "LXYlx" if name[-1:].isdigit() else "LXY":
        if _PLAIN.fullmatch(name):
            yield from (letter + name, f"{letter}_{name}")
        yield from (f"{letter}({name})", f"{letter}[{name}]", f"{letter}_{{{name}}}", f"{letter}_({name})")
        if name.startswith("{"):
            yield from (letter + name, f"{letter}_{name}")


def _respelled(name: str) -> Iterator[str]:
    """State `q0` is also `q_0` and `0`, and state `0` is also `q0`."""
    if "," in name:
        yield from _lettered(name.replace(",", ", "))
    if parts := _NUMBERED.fullmatch(name):
        stem, number = parts[1] or "q", parts[2]
        for other in (stem + number, f"{stem}_{number}", f"{stem}_{{{number}}}"):
            yield from (other, *_lettered(other))
        yield from (*_lettered(number), f"L {number}")
