"""Read the members of a set, when `,` `;` `{` and `[` may themselves be members."""

import re
from typing import TypeAlias

from grader.notation.span import Span, excerpt
from grader.notation.symbols import EMPTY_SETS, Vocabulary

Member: TypeAlias = tuple[str, ...]  # () is ε


class MemberReader:
    """Reads the sets of one answer, whose habits settle what a single set leaves open."""

    def __init__(self, vocabulary: Vocabulary, sets: list[Span]) -> None:
        self.vocabulary = vocabulary
        self._sets = sets
        self._habit: str | None = None
        self._by_blanks: bool | None = None
        self._characters = set("".join(vocabulary.symbols))
        signs = sorted(
            (s for s in vocabulary.symbols if len(s) > 1 and set(s) & set(",;")), key=len, reverse=True
        )
        whole = "".join(re.escape(symbol) + "|" for symbol in signs)
        self._item = re.compile(rf"""{whole}'[,;]'|"[,;]"|<\w[\w' -]{{0,60}}>(?![^\s,;])|[,;]|[^\s,;]+""")

    def symbols(self, text: Span) -> set[Member]:
        """Members of at most one symbol each."""
        inner = self._inside(text)
        found: set[Member] = set()
        for item in self._members(inner):
            symbols = self.vocabulary.split_word(item)
            if len(symbols) > 1 and all(symbol.isalnum() for symbol in symbols):
                raise self.vocabulary.unknown(item)
            found.update([(symbol,) for symbol in symbols] or [()])
            if symbols and "ε" in item.text:
                found.add(())
        return found

    def words(self, text: Span, k: int) -> set[Member]:
        """Members that are words: between commas or semicolons, or between blanks if none holds a blank."""
        parts = self._between_separators(text)
        if len(parts) == 1 and (self._lists_by_blanks(parts[0], k) or self._always_by_blanks(k)):
            parts = parts[0].words()
        found = set()
        for part in {part.text: part for part in parts}.values():
            word = self._word(part)
            if len(word) > k and {",", ";"} & set(word):
                raise part.error("sets.separate_words")
            found.add(word)
        return found

    def _word(self, text: Span) -> Member:
        for dot in {"·", "."} - self._characters:
            text = Span(text.text.replace(dot, " "), text.at)
        return tuple(self.vocabulary.split(text))

    def _between_separators(self, text: Span) -> list[Span]:
        inner = self._inside(text)
        separators = "".join(sign for sign in ",;" if sign not in self._characters)
        pattern = f"[{separators}]"
        if "," not in separators and not (separators and ";" in inner.text):
            pattern = r"(?<=\S),(?= )"
        return [part for part in inner.split(re.compile(pattern)) if part.text]

    def _lists_by_blanks(self, text: Span, k: int) -> bool:
        """`aa ab` and `a ε` cannot be one word of at most k symbols."""
        words = [self._word(piece) for piece in text.words()[:50]] if "<" not in text.text else []
        return len(words) > 1 and (() in words or sum(map(len, words)) > max(k, len(words)))

    def _always_by_blanks(self, k: int) -> bool:
        """Whether `a b` is two words, since this answer lists words by blanks and in no other way."""
        if self._by_blanks is None:
            sets = [self._between_separators(text) for text in self._sets]
            self._by_blanks = all(len(parts) < 2 for parts in sets) and any(
                self._lists_by_blanks(part, k) for parts in sets for part in parts
            )
        return self._by_blanks

    def _inside(self, text: Span) -> Span:
        own, typed = self.vocabulary.symbols, text.text
        if typed in own:
            return text
        if typed[-1:] in (".", ",", ";") and typed[:-1].rstrip().endswith("}") and typed.startswith("{"):
            text = text.cut(0, len(typed) - 1)
        typed, ends = text.text, text.text[:1] + text.text[-1:]
        if ends == "{}" or (ends in ("[]", "()") and self._are_brackets(typed)):
            text = text.cut(1, len(typed) - 1)
        elif typed.startswith("{") and "{" not in own:
            raise text.error("sets.unclosed")
        is_empty = text.text in EMPTY_SETS or text.text.lower() in ("vide", "none", "aucun", "empty")
        return text.cut(0, 0) if is_empty and text.text not in own else text

    def _are_brackets(self, typed: str) -> bool:
        """Where `[` is a terminal, `[a, b]` is still a set and `[, a, ]` has three members."""
        if not self.vocabulary.symbols & {typed[0], typed[-1]}:
            return True
        return len(typed) > 2 and typed[1] not in " ,;" and typed[-2] not in " ,;"

    def _members(self, inner: Span) -> list[Span]:
        items = inner.find_all(self._item)
        signs = [sign for sign in ",;" if sign in self.vocabulary.symbols and sign in inner.text]
        if not signs:
            return [item for item in items if item.text not in (",", ";")]
        spaced = [item for item in items if item.text not in (",", ";") or item.text in signs]
        separator = next((sign for sign in ",;" if _alternates(items, sign)), None)
        if separator is None:
            return [item for item in spaced if not _ends_a_member(item, inner)]
        is_open = len(items) == 3 and separator in signs and len({item.text for item in items}) == 3
        if is_open and len(inner.text.split()) == 3:  # `a , b`
            habit = self._separator_habit()
            if not habit:
                first, second = (excerpt(", ".join(item.text for item in way)) for way in (items[::2], items))
                raise inner.error("reading.two_readings", first=f"{{{first}}}", second=f"{{{second}}}")
            return items[::2] if habit == separator else items
        return items[::2]

    def _separator_habit(self) -> str:
        """The one separator that the other sets use; "" if they do not tell."""
        if self._habit is None:
            habits = set()
            for text in self._sets:
                items = [item.text for item in self._inside(text).find_all(self._item)]
                if len(items) > 1 and (
                    len(items) != 3 or len(text.text.strip("{} ").split()) != 3 or items[1] not in ",;"
                ):
                    habits.add(
                        items[1]
                        if len(items) % 2 and len(set(items[1::2])) == 1 and items[1] in ",;"
                        else " "
                    )
            self._habit = habits.pop() if len(habits) == 1 else ""
        return self._habit


def _alternates(items: list[Span], separator: str) -> bool:
    return len(items) % 2 == 1 and all(item.text == separator for item in items[1::2])


def _ends_a_member(item: Span, inner: Span) -> bool:
    """The comma in `a, b c` is punctuation, even where a comma is a terminal."""
    index = item.at - inner.at
    return item.text in (",", ";") and 0 < index < len(inner.text) - 1 and inner.text[index - 1] not in " ,;"
