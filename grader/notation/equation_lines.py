"""Find the equations in a student's working, among its numbers, arrows, linking words and remarks."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from grader.limits import Budget
from grader.notation.lines import fold, is_prose, keywords, lines_of
from grader.notation.span import Span
from grader.notation.unknowns import Unknowns

_LINKS = keywords(
    "donc d'ou soit puis alors ainsi et ie cad finalement enfin so hence thus then therefore and finally"
)
_REASONS = keywords(
    "par car puisque d'apres selon via avec en on grace apres arden d'arden lemme substitution "
    "by since because using with from we after arden's lemma cqfd qed"
)
_RESULTS = keywords("resultat reponse expression langage regex result answer language solution conclusion")

_EQUALS = re.compile(r'\\[^A-Za-z]|"[^"\s]+"|<={1,3}>?|={1,3}>|(?P<sign>:{0,2}=+|≡)')
_WORD = r"(?<![\w\\'])(?:[Oo]n a\b|i\.e\.|(?:[^\W\d_]')?[^\W\d_]{2,}+(?:'[^\W\d_]++)?(?![\w({\[])|à\b)"
_BREAK = re.compile(
    r"(?P<sign><?={1,3}>|-{1,3}>|(?<= )-(?= )|\\(?:iff|Leftrightarrow|Longleftrightarrow)\b|[⇒⇔⟺→∴;:,])"
    rf'|(?P<word>{_WORD})|\\[^A-Za-z]|"[^"\s]+"|[(\[{{)\]}}]'
)
_PROSE = re.compile(_WORD)
_BRACKETED = re.compile(r"(?<!\S)(?:\((?:[^()]|\([^()]{0,80}\)){1,200}+\)|\[[^\[\]]{1,200}+\])")
_COMMENT = re.compile(r"(?<!\S)(?://|#|%|--(?!>)|←|<-(?!>))")
_LAYOUT = re.compile(r"\\\\|\\tag\*?\{[^{}]{0,20}\}|\\boxed|[⎧⎨⎩⎪✓∎□]|&(?= *=)|(?<==) ?&|^ *&|&&")
_ARDENS_PARTS = re.compile(
    r"\b(?:avec|with|where|où) (?:[A-Z] ?=[^=:⇒]{1,200}?(?:,| et| and) ){1,2}[A-Z] ?="
    r"(?:(?! donc| d'o| on | so | we )[^=:⇒,;]){1,200}+(?!=)"
)
_LEMMA = re.compile(r"(?<!\S)([A-Z]) ?= ?([A-Z])(?:[ .·]{0,3}\1 ?[|+∪U] ?|\^?\*[ .·]{0,3})([A-Z])(?![\w*(])")
_LABEL = re.compile(r"(?:[(\[][Ee]?\d{1,4}'?[)\]]|\d{1,4}\)|\d{1,4}\.(?=\s)|[a-z]\)|[-•*](?=\s))\s*+")
_NUMBER = re.compile(r"(\d{1,4})(\s++)(?=[^\W\d])")
_END_LABEL = re.compile(r"\(([Ee]?\d{1,4}'?|\*{1,3})\)$")
_FILLER = re.compile(r"\(\w{1,4}'?\)|[\W_]")


class Statement(NamedTuple):
    """`sides` are equal to each other; and to the statement above, if this one `continues` it."""

    sides: list[Span]
    continues: bool = False
    is_result: bool = False  # it gives the language without naming it


class _Break(NamedTuple):
    start: int
    end: int
    word: str  # folded; "" for a sign

    @property
    def ends_a_side(self) -> bool:
        return not self.word or self.word in _LINKS or self.word in _REASONS or self.word == "on a"


class EquationLines:
    def __init__(self, unknowns: Unknowns, budget: Budget) -> None:
        self._unknowns, self._budget = unknowns, budget
        self._count = 0

    def statements(self, text: Span) -> Iterator[Statement]:
        lines = self._joined(text)
        for line in lines:
            signs = [match for match in _EQUALS.finditer(line.text) if match["sign"]]
            if signs and not self._count and self._is_legend(line.cut(0, signs[0].start())):
                continue
            for statement in self._equations(line, signs) if signs else self._bare(line, line is lines[-1]):
                self._count += 1
                yield statement

    def _joined(self, text: Span) -> list[Span]:
        """Lines without their remarks, joined where an expression runs on."""
        joints = tuple(sign for sign in "|∪+" if sign == "|" or not self._unknowns.is_own(sign))
        open_ends = ("=", *(sign for sign in joints if sign != "+" or self._unknowns.plus_is_union))
        groups: list[list[Span]] = []
        depth = 0
        for typed in lines_of(text, self._unknowns.vocabulary.symbols):
            self._budget.spend(100 + 15 * len(typed.text))
            line = self._cleaned(typed)
            if not line.text.strip("{}.$ "):
                continue
            is_open = groups and (depth > 0 or groups[-1][-1].text.endswith(open_ends))
            if groups and ((is_open and "=" not in line.text) or line.text.startswith(joints)):
                groups[-1].append(Span(" " * (line.at - groups[-1][-1].end) + line.text, groups[-1][-1].end))
            else:
                groups.append([line])
                depth = 0
            depth += line.text.count("(") - line.text.count("\\(") - line.text.count(")")
        return [Span("".join(line.text for line in group), group[0].at) for group in groups]

    def _cleaned(self, line: Span) -> Span:
        """Remarks become blanks, so that offsets hold."""
        text = _LAYOUT.sub(lambda match: _blank(match, self._is_foreign(match[0].strip())), line.text)
        if not self._unknowns.is_own("&"):
            text = re.sub(r"&(?= *+(?:\(|[^\W\d_]{3}))", " ", text)
        comment = next((match for match in _COMMENT.finditer(text) if self._is_foreign(match[0])), None)
        text = text[: comment.start()] if comment else text
        text = _BRACKETED.sub(lambda match: _blank(match, self._is_remark(match[0])), text)
        text = _LEMMA.sub(lambda match: _blank(match, self._is_lemma(match)), text)
        return Span(_ARDENS_PARTS.sub(_blank, text), line.at).cut(0)

    def _is_foreign(self, sign: str) -> bool:
        return not self._unknowns.is_own(sign[0])

    def _is_lemma(self, match: re.Match[str]) -> bool:
        """`X = A X | B`, quoted from the course."""
        return match[1] in "XL" and not self._unknowns.is_readable(
            match[1].replace("L", "") + match[2] + match[3]
        )

    def _is_remark(self, text: str) -> bool:
        if any(sign in text and not self._unknowns.is_own(sign) for sign in "=∉∈") and " " in text:
            return "=" in text or "∉" in text
        words = [word for word in _PROSE.findall(text) if not self._unknowns.is_readable(word)]
        return any(fold(word) in _REASONS for word in words) or (
            any(word[1:].islower() and is_prose(word, self._unknowns.vocabulary) for word in words)
            and not any(sign in text for sign in "|*+∪")
        )

    def _is_legend(self, left: Span) -> bool:
        """`On note Li = les mots…`: only words before the `=`."""
        breaks = self._breaks(left)
        words = [found.word for found in breaks if found.word]
        return len(words) > 1 and breaks[-1].end == len(left.text) and not _RESULTS.intersection(words)

    def _breaks(self, text: Span) -> list[_Break]:
        """The signs and words, outside brackets, that can be no part of an expression."""
        breaks, depth = [], 0
        for match in _BREAK.finditer(text.text):
            typed = match[0]
            self._budget.spend(60 if match["word"] else 10)
            depth = max(0, depth + (typed in "([{") - (typed in ")]}"))
            if depth:
                continue
            if match["sign"] and not all(map(self._unknowns.is_own, typed)):
                breaks.append(_Break(*match.span(), ""))
            elif match["word"] and not self._unknowns.is_readable(typed):
                breaks.append(_Break(*match.span(), fold(typed).replace(".", "")))
        return breaks

    def _equations(self, line: Span, signs: list[re.Match[str]]) -> Iterator[Statement]:
        statement = self._opening(line.cut(0, signs[0].start()))
        for sign, following in zip(signs, [*signs[1:], None], strict=True):
            segment = line.cut(sign.end(), following.start() if following else None)
            breaks = self._breaks(segment)
            stop = next((found for found in breaks if found.ends_a_side), None)
            side = self._side(segment.cut(0, stop.start if stop else None))
            if not side.text and (following or stop):
                raise line.group(sign).error("regex.missing_operand")
            statement.sides.append(side)
            if stop:
                aside = segment.cut(stop.start, breaks[-1].end if following else None)
                words = [found.word for found in breaks if found.word and found.start >= stop.start]
                if _FILLER.sub("", aside.text) and (not words or words[0] in ("ou", "or")):
                    raise aside.error("regex.comma" if aside.text[0] == "," else "arden.not_an_equation")
            if stop and following:
                yield statement
                statement = self._opening(segment.cut(stop.start))
        yield statement

    def _opening(self, text: Span) -> Statement:
        """The left side, which is what follows the last word or arrow before the `=`."""
        text = self._unlabelled(text)
        breaks = self._breaks(text)
        left = self._unlabelled(text.cut(breaks[-1].end)) if breaks else text
        words = [found.word for found in breaks if found.word]
        parts = left.words()
        if words and len(parts) == 2 and all(part.text in self._unknowns.spellings for part in parts):
            left = parts[1]  # `dans L1 L1 = …`
        if left.text:
            return Statement([left])
        if _RESULTS.intersection(words):
            return Statement([], is_result=True)
        if stray := next((found for found in breaks if not found.ends_a_side), None):
            raise self._unknowns.unknown(text.cut(stray.start))
        return Statement([], continues=True)

    def _unlabelled(self, text: Span) -> Span:
        is_brace = text.text.startswith("{") and text.text.count("{") > text.text.count("}")
        if is_brace or text.text.startswith(". "):
            text = text.cut(1)
        label = _LABEL.match(text.text)
        if label and text.text[: label.end()].strip() not in self._unknowns.vocabulary.symbols:
            return text.cut(label.end())
        if number := _NUMBER.match(text.text):
            counts = (
                int(number[1]) == self._count + 1 and text.text[number.end() :] in self._unknowns.spellings
            )
            if counts or "\t" in number[2] or not all(map(self._unknowns.is_own, number[1])):
                return text.cut(number.end())
        return text

    def _side(self, text: Span) -> Span:
        """Without the full stop, the brace or the equation's number that may follow it."""
        if (
            text.text.endswith("}")
            and text.text.count("}") > text.text.count("{")
            and not self._unknowns.is_own("}")
        ):
            text = text.cut(0, len(text.text) - 1)
        label = _END_LABEL.search(text.text)
        before = text.text[: label.start()] if label else ""
        if label and before[-1:].isspace():
            last = before.split()[-1]
            is_unknown = any(last[-size:] in self._unknowns.spellings for size in range(2, 12))
            is_apart = before.endswith(("  ", "\t", "ε ")) or is_unknown
            if is_apart or not all(map(self._unknowns.is_own, label[1])):
                text = text.cut(0, label.start())
        if text.text.endswith(".") and not self._unknowns.is_own("."):
            text = text.cut(0, len(text.text) - 1)
        return text

    def _bare(self, line: Span, is_last: bool) -> Iterator[Statement]:
        """A line with no `=` is a title or a remark; or, at the end, the result."""
        breaks = self._breaks(self._unlabelled(line))
        words = [found.word for found in breaks if found.word]
        is_title = is_prose(line.text, self._unknowns.vocabulary, "")
        if not is_title and not any(word in _LINKS or word in _REASONS for word in words):
            if not _FILLER.sub("", line.text) and breaks:
                return
            if words or not is_last or any(found.start for found in breaks):
                raise line.error("arden.not_an_equation")
        rest = self._unlabelled(line)
        tail = self._side(rest.cut(breaks[-1].end) if breaks else rest)
        announces = not is_title or (
            bool(breaks)
            and (breaks[-1].word in ("", "est", "is") or breaks[-1].word in _LINKS)
            and any(word in _RESULTS or word in _LINKS for word in words)
        )
        if is_last and announces and tail.text.strip("!. ") and tail.text not in self._unknowns.spellings:
            yield Statement([tail], is_result=True)


def _blank(match: re.Match[str], wanted: bool = True) -> str:
    return " " * len(match[0]) if wanted else match[0]
