"""Read and write words that are said to be in a language, or out of it."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from grader.errors import ReadError
from grader.grammars.trees import Form
from grader.limits import Budget
from grader.messages import say
from grader.notation.lines import fold, is_prose, keywords, lines_of
from grader.notation.single_word import read_word
from grader.notation.span import Span
from grader.notation.symbols import EMPTY_SETS, Vocabulary, show_word
from grader.notation.word_sides import side_of

_HEADING = re.compile(r"(?:[-*•] |\d{1,2}[.)] )?([^:=\t|{]{1,70}?)\s?(?::|=|\t|\||->|→|(?=\{)|$)")
_SECOND_HEADING = re.compile(r"(?:[;,.|/]\s?|\s)((?:(?:not|non|pas)[ -])?[^\W\d_]{2,15}(?: L)?|[∈∉] ?L?) ?:")
_SEPARATOR = re.compile(r"\s*(?:[:=|\t,;]|->|→|=>|⇒)\s*|\s+|(?=[∈∉✓✔✗✘])")
_BULLET = re.compile(r"[-*•] +|\d{1,2}[.)] +")
_CELLS = re.compile(r"\t|\|")
_TITLES = keywords("w word words mot mots string strings chaine input")
_NONE = frozenset({*EMPTY_SETS, "none", "aucun", "rien"})


class Claim(NamedTuple):
    word: Form
    is_member: bool
    text: Span


@dataclass(frozen=True, slots=True)
class WordListReader:
    """What the exercise asks tells a list of words from one word with blanks in it."""

    vocabulary: Vocabulary
    listed: Collection[Form] | None  # the words to sort
    asked: Mapping[bool, int]  # else how many members, and how many others
    budget: Budget

    def read(self, text: Span) -> list[Claim]:
        found: dict[bool, list[Span]] = {True: [], False: []}
        side: bool | None = None
        columns: list[bool] = []
        for whole in lines_of(text, self.vocabulary):
            self.budget.spend(300 + 30 * len(whole.text))
            cells = self._cells(whole)
            sides = [side_of(cell.text) if not self._is_word(cell) else None for cell in cells]
            if len(cells) == 2 and set(sides) == {True, False}:
                columns = [bool(side) for side in sides]
            elif columns and len(cells) <= 2:
                for column, cell in zip(columns, cells, strict=False):
                    found[column].append(cell)
            else:
                for line in self._statements(whole):
                    side = self._read_line(line, side, found)
        if not found[True] and not found[False]:
            raise ReadError(say("words.none"), text.at)
        claims = [claim for side, lists in found.items() for claim in self._claims(side, lists)]
        return sorted(claims, key=lambda claim: claim.text.at)

    def _cells(self, line: Span) -> list[Span]:
        if "|" in self.vocabulary:
            return line.split(re.compile("\t"))
        return self._unframed(line).split(_CELLS) if "|" in line.text else line.split(_CELLS)

    def _unframed(self, line: Span) -> Span:
        line = line.cut(0)
        is_framed = len(line.text) > 1 and line.text[0] == line.text[-1] == "|" and "|" not in self.vocabulary
        return line.cut(1, len(line.text) - 1) if is_framed else line

    def _is_word(self, text: Span) -> bool:
        return bool(self.vocabulary.try_split(text))

    def _statements(self, line: Span) -> list[Span]:
        """`in: a; out: b` is two."""
        line = self._unframed(line)
        colon = line.text.find(":")
        if colon > 0 and side_of(line.text[:colon]) is not None:
            for second in _SECOND_HEADING.finditer(line.text, colon):
                if side_of(second[1]) is not None and not self._is_word(
                    line.cut(second.start(1), second.end())
                ):
                    stop = second.start() + (second[0][0] in self.vocabulary)
                    return [line.cut(0, stop), line.cut(second.start(1))]
        return [line]

    def _read_line(self, line: Span, side: bool | None, found: dict[bool, list[Span]]) -> bool | None:
        """Give the side of the heading that is now in force."""
        heading = _HEADING.match(line.text)
        named = side_of(heading[1]) if heading else None
        claim = self._claim(line)
        # In `a ∈ L`, `a` is a word and no article.
        if heading and named is not None and not (claim and self._is_phrase_after_word(heading[1])):
            is_word = self._is_word(line.group(heading, 1))
            if not is_word or (":" in heading[0] and (not claim or self._is_list(line.cut(heading.end())))):
                found[named].append(line.cut(heading.end()))
                return named
        if claim and not (side is not None and self._is_word(line)):
            found[claim[1]].append(claim[0])
            return side
        first, _, rest = line.text.partition(" ")
        if rest and not self._is_word(line.cut(0, len(first))) and self._is_list(line.cut(len(first))):
            named = side_of(first)
            if named is not None:
                found[named].append(line.cut(len(first)))
                return named
        if side is not None and not line.text.endswith(":"):
            found[side].append(line)
        elif side is not None or self._is_list(line) or not self._is_title(line):
            raise line.error("words.no_side")
        return side

    def _is_phrase_after_word(self, phrase: str) -> bool:
        first = re.split(r"[\s∈∉]", phrase, maxsplit=1)[0]
        return first != phrase and self._is_word(Span(first, 0))

    def _is_title(self, line: Span) -> bool:
        """A heading that is not understood, before a list of words, is no title."""
        _, colon, rest = line.text.rpartition(":")
        if colon and rest.strip() and self._is_list(Span(rest, 0)):
            return False
        first = re.split(r"[\s:|,]", line.text, maxsplit=1)[0]
        is_name = fold(line.text) in _TITLES
        return not self._is_word(Span(first, 0)) and (is_name or is_prose(line.text, self.vocabulary, ""))

    def _is_list(self, text: Span) -> bool:
        return self.vocabulary.try_split(Span(re.sub("[,;]", " ", text.text), 0)) is not None

    def _claim(self, line: Span) -> tuple[Span, bool] | None:
        """`ab: yes`, or `ab, b ∉ L`."""
        for separator in _SEPARATOR.finditer(line.text, max(1, len(line.text) - 60)):
            words, verdict = line.cut(0, separator.start()), line.cut(separator.end())
            side = side_of(verdict.text, is_verdict=True)
            is_plain = separator[0].strip(" ,;") != "" and separator[0].strip() not in self.vocabulary
            if side is not None and (is_plain or not self._is_word(verdict)):
                is_header = (fold(words.text) in _TITLES or len(verdict.text) == 1) and self._is_title(words)
                return None if is_header else (words, side)
        return None

    def _claims(self, side: bool, lists: list[Span]) -> Iterator[Claim]:
        lists = [inner for text in lists if (inner := self._inside(text)).text]
        asked = self.asked[side] if len(lists) == 1 else 0
        for text in lists:
            items = self._separated(text, asked)
            if len(items) == 1:
                items = self._by_blanks(items[0], asked)
            for item in items:
                yield Claim(read_word(item, self.vocabulary, self.budget), side, item)

    def _inside(self, text: Span) -> Span:
        if self._is_word(text):
            return text
        bullet = _BULLET.match(text.text)
        text = text.cut(bullet.end()) if bullet and not self._is_word(text.group(bullet)) else text
        if text.text[-1:] == "." and "." not in self.vocabulary:
            text = text.cut(0, len(text.text) - 1)
        if text.text[:1] + text.text[-1:] in ("{}", "[]") and text.text[0] not in self.vocabulary:
            text = text.cut(1, len(text.text) - 1)
        return text.cut(0, 0) if text.text.lower() in _NONE or text.text in _NONE else text

    def _separated(self, text: Span, asked: int) -> list[Span]:
        own = "".join(self.vocabulary.ordered)
        quoted = text.find_all(re.compile(r'"[^"]*"'))
        if quoted and '"' not in own and not re.sub(r'"[^"]*"|[\s,;]', "", text.text):
            return quoted
        signs = [re.escape(sign) for sign in ",;|\t" if sign not in own]
        signs += [f" {word} " for word in ("and", "et") if not self._is_word(Span(word, 0))]
        items = [item for item in text.split(re.compile("|".join(signs))) if item.text]
        if len(items) != 1 or "," not in own:
            return items
        # The comma is a symbol: it may separate only where it is written as in a sentence.
        parts = text.split(re.compile(r"(?<=\S), "))
        if len(parts) == 1:
            return items
        if self.listed is not None:
            return self._listed_reading(text, parts)
        if asked > 1 and len(parts) != asked:
            raise text.error("words.one_a_line")
        return parts if asked > 1 else items

    def _by_blanks(self, text: Span, asked: int) -> list[Span]:
        parts = text.words()
        if len(parts) == 1 or not all(part.text[0] not in "^«" for part in parts):
            return [text]
        if self.listed is not None:
            return self._listed_reading(text, parts)
        lengths = [len(read_word(part, self.vocabulary, self.budget)) for part in parts]
        are_letters = all(len(symbol) == 1 for symbol in self.vocabulary.ordered)
        are_long = "^" not in text.text and (min(lengths) > 1 or (asked > 1 and max(lengths) > 1))
        return parts if 0 in lengths or len(parts) == asked or (are_letters and are_long) else [text]

    def _listed_reading(self, text: Span, parts: list[Span]) -> list[Span]:
        def is_listed(item: Span) -> bool:
            try:
                return read_word(item, self.vocabulary, self.budget) in (self.listed or ())
            except ReadError:
                return False

        if any(self.vocabulary.get(part.text) == "" for part in parts):
            return parts
        as_one, as_many = is_listed(text), all(map(is_listed, parts))
        if as_one and as_many and not _is_spaced(self.vocabulary):
            first, second = "".join(part.text for part in parts), ", ".join(part.text for part in parts)
            raise text.error("reading.two_readings", first=first[:60], second=second[:60])
        return [text] if as_one or not any(map(is_listed, parts)) else parts


def _is_spaced(vocabulary: Vocabulary) -> bool:
    return any(len(symbol) > 1 for symbol in vocabulary.ordered)


def spell_word_lists(answer: Mapping[str, Any]) -> Iterator[str]:
    """`{"in": ["ab", ""], "out": ["b"]}`, or `{"ab": true}`. A word may be a list of symbols."""
    for key, value in answer.items():
        if isinstance(value, bool):
            yield f"{'in' if value else 'out'}: {key or 'ε'}"
        elif isinstance(value, str):
            yield f"{key or 'ε'}: {value}"
        elif isinstance(value, list | tuple) and side_of(str(key)) is not None:
            yield f"{key}:"
            for word in value:
                symbols = word if isinstance(word, list | tuple) else [word]
                if not all(isinstance(symbol, str) for symbol in symbols):
                    raise ReadError(say("words.json_shape"))
                yield f"{key}: {_quoted(' '.join(symbols))}"
        else:
            raise ReadError(say("words.json_shape"))


def _quoted(word: str) -> str:
    return word if '"' in word else f'"{" ".join(word.split())}"'


def show_word_lists(members: Sequence[Form], others: Sequence[Form], alphabet: Sequence[str]) -> str:
    """Words are quoted where their blanks or commas could be taken for those of the list."""
    lines = []
    for name, words in (("in", members), ("out", others)):
        shown = [show_word(word, alphabet) for word in words]
        has_comma = any("," in symbol for symbol in alphabet)
        if (has_comma or (len(shown) == 1 and " " in shown[0])) and not any('"' in s for s in alphabet):
            lines.append(f"{name}: {', '.join(map(_quoted, shown))}")
        elif has_comma:
            lines += [f"{name}: {word}" for word in shown]
        else:
            lines.append(f"{name}: {', '.join(shown)}")
    return "".join(line.rstrip() + "\n" for line in lines)
