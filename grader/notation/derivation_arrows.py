"""Cut a line of a derivation at its arrows, and leave out the remarks that stand beside the forms."""

import re
from functools import cached_property

from grader.limits import Budget
from grader.notation.forms import FormReader
from grader.notation.lines import is_prose
from grader.notation.span import Span

_BRACES = r"\{(?:[^{}\n]|\{[^{}\n]{0,40}\}){0,40}\}"
_DOUBLE = re.compile(
    rf"\\(?:overset|underset|stackrel){_BRACES} ?(?:\{{(?:\\\w{{1,9}}{_BRACES}\{{)?[⇒→]\}}{{1,2}}|[⇒→])"
    rf"|\\xRightarrow(?:\[[^\]\n]{{0,40}}\])?{_BRACES}|(?<!\S)=\(?(?:\d{{1,3}}|lm|rm|\*)\)?=>"
    r"|[⇒⇨⊢\uf0de\uf0e8]|(?<!\S)={2,3}>|=>"
)
_SINGLE = re.compile(r"(?<!\S)-\(?(?:\d{1,3}|lm|rm)\)?->|→|(?<!\S)-{2,3}>|->|::=")
_SCRIPTS = re.compile(rf"(?:[_^](?:{_BRACES}|lm|rm|[\w*+])){{1,2}}")
_LABEL = re.compile(r"(?:[*+]|\(?(?:[rR]?\d{1,3}|[lr]md?|[LR]MD?|[gdlrGDLR]|ₗₘ|ᵣₘ)\)?)(?= +\S)")
_BY = r"(?:by|using|with|par|avec|via|car|since)\b"
_RULE = r"(?:(?:the |la )?(?:rule|r[èe]gle|production|prod\.?) ?(?:n°)? ?)"
_REMARK = re.compile(
    rf"(?:[(\[] ?(?:{_BY} )?(?:{_RULE}|[rp])?\d{{1,3}} ?[)\]]"
    rf"|(?:{_BY} {_RULE}?|{_RULE}|(?<=\s\s)r?|(?<=\t)r?)\(?\d{{1,3}}\)?"
    r"|(?:[(\[]|// ?|# ?|% ?)(?P<word>[^\W\d_]{3,20})[^()\[\]]{0,80}[)\]]?)$",
    re.I,
)
_BEFORE_RULE = re.compile(
    rf"(?P<mark>[(\[{{,;:|#%]|//|\t|  | (?={_BY}|{_RULE})) ?(?P<words>(?:{_BY} )?{_RULE}?)"
    r"(?:\(?[rR]?\d{1,3} ?[.:)]? )?(?P<left><[^<>]{1,60}>|[^\W\d][\w']{0,60}) ?$",
    re.I,
)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Arrows:
    """The arrows of one answer.

    A sign that the exercise's symbols spell, as `=` and `>` do, is an arrow only for want of a clearer one.
    """

    def __init__(self, text: str, reader: FormReader, budget: Budget) -> None:
        self._reader, self._budget = reader, budget
        self._spelled: dict[str, bool] = {}
        best = max(map(self._clarity, _DOUBLE.finditer(text)), default=0)
        self.are_double = best > 0
        self._least = {
            _DOUBLE: max(best, 1),
            _SINGLE: 3 if best else max([1, *map(self._clarity, _SINGLE.finditer(text))]),
        }

    def _clarity(self, arrow: re.Match[str]) -> int:
        self._budget.spend(30)
        sign = arrow[0]
        if sign not in self._spelled:
            self._spelled[sign] = self._reader.is_spelled(sign)
        if not self._spelled[sign]:
            return 3
        if sign in self._reader.symbols:
            return 0
        start, stop = arrow.span()
        return 1 if (arrow.string[max(0, start - 1) : start] + arrow.string[stop : stop + 1]).strip() else 2

    def pieces(self, line: Span) -> list[Span]:
        """What stands before, between and after the arrows, even where that is nothing."""
        parts = self._cut(line, _DOUBLE)
        pieces = [piece for part in parts for piece in self._cut(self._without_rule(part), _SINGLE)]
        return [self._without_remark(piece) for piece in pieces]

    def _cut(self, text: Span, pattern: re.Pattern[str]) -> list[Span]:
        pieces, start = [], 0
        for arrow in pattern.finditer(text.text):
            if arrow.start() >= start and self._clarity(arrow) >= self._least[pattern]:
                pieces.append(text.cut(start, arrow.start()))
                start = self._after_label(text.text, arrow.end())
        return [*pieces, text.cut(start)]

    def _after_label(self, text: str, start: int) -> int:
        """Step over the `lm` of `⇒_{lm}`, the star of `⇒*` or the number of a rule."""
        scripts = _SCRIPTS.match(text, start)
        if scripts and (scripts[0][0] not in self._reader.characters or "{" in scripts[0]):
            return scripts.end()
        label = _LABEL.match(text, start)
        if label is None or (self._reader.is_spelled(label[0]) and label[0] not in self._never_first):
            return start
        return label.end()

    @cached_property
    def _never_first(self) -> set[str]:
        """The signs `*` and `+`, unless a form might begin with them."""
        grammar, signs = self._reader.grammar, {"*", "+"}
        corners, seen = [grammar.start], {grammar.start}
        for name in corners:
            for rule in grammar.rules_of.get(name, ()):
                for symbol in rule.right:
                    if symbol not in seen:
                        seen.add(symbol)
                        corners.append(symbol)
                    if symbol not in grammar.nullable:
                        break
        return signs - seen

    def _without_rule(self, text: Span) -> Span:
        """In `a T b (S -> a T b)`, something sets the rule apart. Otherwise its arrow is one more step."""
        arrows = list(_SINGLE.finditer(text.text))
        if not arrows or (self.are_double and self._reader.is_spelled(text.text)):
            return text
        self._budget.spend(300)
        last = arrows[-1].start()
        cited = _BEFORE_RULE.search(text.text, max(0, last - 100), last)
        if cited is None or self._reader.vocabulary.get(cited["left"]) not in self._reader.grammar.rules_of:
            return text
        mark, form = cited["mark"], text.cut(0, cited.start())
        gap = text.text[len(form.text) : cited.start()] + (mark if mark.isspace() else "")
        is_wide = len(gap) > 1 or "\t" in gap
        is_closed = text.text.rstrip(".,;").endswith(_CLOSERS.get(mark, ""))
        is_apart = self.are_double or cited["words"] or is_wide or mark not in self._reader.symbols
        follows_arrow = not form.text or form.text.endswith(("->", "→"))
        return form if is_closed and is_apart and not follows_arrow else text

    def _without_remark(self, piece: Span) -> Span:
        """A final stop, and a remark such as `(rule 2)`."""
        if piece.text[-1:] in (".", ",", ";") and piece.text[-1] not in self._reader.characters:
            piece = piece.cut(0, len(piece.text) - 1)
        if self._reader.symbols.issuperset(piece.text.split()) or self._reader.symbols.issuperset(piece.text):
            return piece
        self._budget.spend(200)
        remark = _REMARK.search(piece.text, max(1, len(piece.text) - 120))
        if remark is None or not piece.text[remark.start() - 1].isspace():
            return piece
        if remark["word"] and not is_prose(remark["word"], self._reader.vocabulary):
            return piece
        form = piece.cut(0, remark.start())
        # `(1)` may be source text, but then it is not set far apart after a form that it cannot continue.
        is_wide = remark.start() - len(form.text) > 1 and "  " not in form.text
        is_symbols = self._reader.symbols.issuperset(remark[0].replace(" ", ""))
        return form if not self._reader.is_spelled(remark[0]) or (is_wide and not is_symbols) else piece
