"""Find the symbols of a grammar from its right sides alone, for which no exercise lists them yet.

`S → aSb | ab` has the terminals a and b, but `F → (E) | nb` has nb. The whole grammar tells which is meant.
"""

import re
from collections.abc import Iterable, Sequence

from grader.notation.lines import keywords
from grader.notation.span import Span
from grader.notation.symbols import EMPTY_WORDS

_KNOWN_WORDS = keywords(
    "id nb nbr num int if fi do od of or op ou et si is in to as not non and xor mod div var val let for end "
    "def dec add fin cst eof nil new fun lit pv po pf eq ne lt gt le ge"
)
_OPERATORS = r"::=|:=|==|<=|>=|!=|<>|&&|\|\||\+\+|--|\*\*|//|->|=>|\.\."
_QUOTED = r""""[^"\s]+"|(?<![\w'])'(?:[^'\s]+|')'(?!')"""
TOKEN = re.compile(rf"<\w[\w' -]{{0,60}}>|{_QUOTED}|(?:(?!{_QUOTED}|<\w[\w' -]{{0,60}}>)\S)+")
_WORD = re.compile(rf"[^\W\d][\w']+(?:-[^\W\d_]{{2}}[\w']*)+|\w[\w']*|{_OPERATORS}|\S")
_COMPOUND = re.compile(r"[a-zA-Z]{2,}(?:[_-][a-zA-Z]{2,})+|(?:[a-z]{3,}|id)\d+")
_CAPITALISED = re.compile(r"[A-Z][a-z]{3,}|[A-Za-z][a-z]+(?:[A-Z][a-z]{2,})+")
_TEXTBOOK_LETTERS = frozenset("abcdefxyz")
_LETTER_NAME = re.compile(r"[A-Z](?:_?\d+)?'*")


def bracketed_name(text: str) -> str:
    return "_".join(text[1:-1].split()) if len(text) > 2 and text[0] + text[-1] == "<>" else text


def is_quoted(text: str) -> bool:
    return len(text) > 2 and text[0] == text[-1] and text[0] in "'\""


class SymbolGuesser:
    """`guessed` turns true when only the grammar's style told whether letters belong together."""

    def __init__(self, nonterminals: Iterable[str], right_sides: Sequence[Span]) -> None:
        self.nonterminals = set(nonterminals)
        self.guessed = False
        letters = sorted(filter(_LETTER_NAME.fullmatch, self.nonterminals), key=len, reverse=True)
        self._piece = re.compile(
            "".join(re.escape(name) + "|" for name in letters) + r"[A-Z]'*|[^\W\dA-Z]+|\d+|."
        )
        sides = [[token.text for token in side.find_all(TOKEN)] for side in right_sides]
        tokens = {token for side in sides for token in side if not self._is_whole(token)}
        words = {word for token in tokens for word in self._words(token)}
        self._has_blanks = any(" " in side.text for side in right_sides)
        self._alone = {word for word in words if len(word) == 1}
        glued = [pieces for word in words if (pieces := self._around_nonterminals(word))]
        # `T1` or `Sep` may be a terminal's name; `aSb` and `TE'` cannot be.
        self._letters_touch = any(
            not self._has_blanks
            or not pieces[0][0].isupper()
            or set(pieces) <= self.nonterminals | self._alone
            for pieces in glued
        )
        if self._letters_touch:
            self._alone.update(piece for pieces in glued for piece in pieces if len(piece) == 1)
        self._signs_touch = (
            not self._has_blanks or self._letters_touch or any(map(self._holds_nonterminal, tokens))
        )
        # Where a whole side is written with blanks, its words are symbols as they stand.
        self._spaced = {
            token
            for side in sides
            if len(side) > 1 and not any(map(self._around_nonterminals, side))
            for token in side
        }

    def split(self, side: Span) -> list[str]:
        tokens = [token.text for token in side.find_all(TOKEN)]
        if len(tokens) == 1 and tokens[0] in EMPTY_WORDS and tokens[0] not in self.nonterminals:
            return []
        return [symbol for token in tokens for symbol in self._split_token(token)]

    def _split_token(self, token: str) -> list[str]:
        if token in self.nonterminals:
            return [token]
        if self._is_whole(token):
            return [token[1:-1] if is_quoted(token) else bracketed_name(token)]
        has_bracket = any(sign in token for sign in "()[]{},;") and any(map(str.isalnum, token))
        words = self._words(token) if self._signs_touch or has_bracket else [token]
        return [symbol for word in words for symbol in self._split_word(word) if symbol != "ε"]

    def _is_whole(self, token: str) -> bool:
        return token in self.nonterminals or is_quoted(token) or bracketed_name(token) != token

    def _holds_nonterminal(self, token: str) -> bool:
        return not self.nonterminals.isdisjoint(self._words(token))

    def _words(self, token: str) -> list[str]:
        """Cut at signs: `(expr)+x`. The hyphen of `end-if` is no sign, but that of `expr-term` is."""
        words = []
        for word in _WORD.findall(token):
            parts = set(word.split("-"))
            is_difference = len(parts) == 1 or not parts.isdisjoint(self.nonterminals | {"id", "nb"})
            is_cut = word[0].isalpha() and word not in self.nonterminals and is_difference
            words += re.findall(r"[^-]+|-", word) if is_cut else [word]
        return words

    def _is_keyword(self, word: str) -> bool:
        """`EOF`, `Else`, `intLit`, `id1`: a name, even if it holds the letter of a nonterminal."""
        capitals = {letter for letter in word if letter.isupper()}
        if word.isupper() and word.isalpha():
            return not capitals <= self.nonterminals and (len(word) > 2 or word.lower() in _KNOWN_WORDS)
        if word in _KNOWN_WORDS or _COMPOUND.fullmatch(word):
            return True
        return _CAPITALISED.fullmatch(word) is not None and not set(word) <= _TEXTBOOK_LETTERS | capitals

    def _around_nonterminals(self, word: str) -> list[str]:
        """The pieces of a word such as `aSb`; none if it holds no nonterminal."""
        if word in self.nonterminals or not word[0].isalnum() or self._is_keyword(word):
            return []
        pieces = self._piece.findall(word)
        return [] if self.nonterminals.isdisjoint(pieces) else pieces

    def _split_word(self, word: str) -> list[str]:
        if len(word) == 1 or word in self.nonterminals or not word[0].isalnum():
            return [word]
        if not self._letters_touch:
            is_open = not self._has_blanks and word not in _KNOWN_WORDS
            self.guessed |= is_open or bool(self._around_nonterminals(word))
            is_letters = set(word) <= _TEXTBOOK_LETTERS or set(word) <= {"0", "1"}
            return list(word) if is_open and is_letters else [word]
        pieces = self._around_nonterminals(word)
        if not pieces and (word in self._spaced or (self._is_keyword(word) and not set(word) <= self._alone)):
            return [word]
        return [symbol for run in pieces or self._piece.findall(word) for symbol in self._split_run(run)]

    def _split_run(self, run: str) -> list[str]:
        """Among letters that touch, `ab` and `01` are two symbols, and `id` and `while` are one."""
        if len(run) == 1 or run in self.nonterminals or not run.isalnum():
            return [run]
        self.guessed = True
        if set(run) <= self._alone:
            return list(run)
        is_letters = (
            len(set(run)) == 1
            or len(run) == 2
            or run.isdigit()
            or set(run) <= self._alone | _TEXTBOOK_LETTERS
        )
        return list(run) if is_letters and run not in _KNOWN_WORDS else [run]
