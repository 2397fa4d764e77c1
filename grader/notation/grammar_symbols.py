"""Find the symbols of a grammar from its right sides alone, for which no exercise lists them yet.

`S → aSb | ab` has the terminals a and b, but `F → (E) | nb` has nb. The whole grammar tells which is meant.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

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
        names = "".join(re.escape(name) + "|" for name in letters)
        self._piece = re.compile(rf"{names}[A-Z]'*|[^\W\dA-Z]+|\d+|{_OPERATORS}|\S")
        sides = [[token.text for token in side.find_all(TOKEN)] for side in right_sides]
        tokens = {token for side in sides for token in side if not self._is_whole(token)}
        glued = [pieces for token in tokens if (pieces := self._around_nonterminals(token))]
        has_blanks = any(" " in side.text for side in right_sides)
        self._is_compact = bool(glued) or not has_blanks
        self._letters_touch = not has_blanks or any(
            left[0].isalnum() and right[0].isalnum() for pieces in glued for left, right in pairwise(pieces)
        )
        alone = {piece for token in tokens for piece in self._around_nonterminals(token) or [token]}
        self._letters = {piece for piece in alone if len(piece) == 1}
        # A token between blanks on a line that uses blanks is a symbol as it stands.
        self._spaced = {token for side in sides if len(side) > 1 for token in side if token.isalpha()}
        self._spaced &= tokens if not any(self._around_nonterminals(t) for t in self._spaced) else set()

    def split(self, side: Span) -> list[str]:
        tokens = [token.text for token in side.find_all(TOKEN)]
        if len(tokens) == 1 and tokens[0] in EMPTY_WORDS and tokens[0] not in self.nonterminals:
            return []
        return [symbol for token in tokens if token != "ε" for symbol in self._split_token(token)]

    def _split_token(self, token: str) -> list[str]:
        if self._is_whole(token):
            return [
                token[1:-1]
                if is_quoted(token)
                else token
                if token in self.nonterminals
                else bracketed_name(token)
            ]
        pieces = self._around_nonterminals(token)
        if not pieces:
            has_bracket = any(sign in token for sign in "()[]{},;") and any(map(str.isalnum, token))
            if not (has_bracket or self._is_compact) or self._is_keyword(token):
                return [token]
            pieces = (
                self._piece.findall(token)
                if self._letters_touch
                else re.findall(rf"[\w']+|{_OPERATORS}|\S", token)
            )
        return [symbol for piece in pieces if piece != "ε" for symbol in self._split_run(piece)]

    def _is_whole(self, token: str) -> bool:
        return token in self.nonterminals or is_quoted(token) or bracketed_name(token) != token

    def _is_keyword(self, token: str) -> bool:
        """`EOF`, `Else`, `int_lit`, `id1`: a word, even if it holds the letter of a nonterminal."""
        if token.lower() in _KNOWN_WORDS or re.fullmatch(
            r"[a-zA-Z]{2,}(?:[_-][a-zA-Z]{2,})+|[a-z]{3,}\d+|id\d+", token
        ):
            return token.islower() or token.isupper() or token[0] not in self.nonterminals or len(token) > 2
        capitals = {letter for letter in token if letter.isupper()}
        if token.isalpha() and token.isupper() and len(token) > 2:
            return not capitals <= {name[0] for name in self.nonterminals}
        return (
            token.isalpha() and token.istitle() and len(token) > 3 and not set(token[1:]) <= set("abcdefxyz")
        )

    def _around_nonterminals(self, token: str) -> list[str]:
        """The pieces of a token such as `aSb`, `(E)` or `(expr)`; none if it holds no nonterminal."""
        if token.isalpha() and self._is_keyword(token) and not set(token) <= self.nonterminals:
            return []
        words = re.findall(rf"[\w']+(?:-[\w']+)+(?<=[a-z]{{2}})|[\w']+|{_OPERATORS}|\S", token)
        pieces = [
            piece
            for word in words
            for piece in (
                [word]
                if word in self.nonterminals
                or (self._is_keyword(word) and not set(word) <= self.nonterminals)
                else self._piece.findall(word)
            )
        ]
        return pieces if len(pieces) > 1 and not self.nonterminals.isdisjoint(pieces) else []

    def _split_run(self, run: str) -> list[str]:
        """`ab` and `01` are letters in a grammar written with no blanks; `id` and `while` are words."""
        if len(run) == 1 or not run.isalnum() or run in self.nonterminals or not self._letters_touch:
            return [run]
        self.guessed = True
        if run in self._spaced:
            return [run]
        if set(run) <= self._letters:
            return list(run)
        if self._is_keyword(run):
            return [run]
        is_letters = (
            len(run) == 2
            or run.isdigit()
            or set(run) <= self._letters | set("abcdefxyz")
            or len(set(run)) == 1
        )
        return list(run) if is_letters else [run]
