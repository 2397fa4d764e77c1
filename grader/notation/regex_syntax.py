"""Read one regular expression in the course's notation."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from grader import limits
from grader.automata.infix import CLOSE, OPEN, from_infix
from grader.automata.regex import CONCAT, EMPTY_SET, EMPTY_WORD, INTERSECT, OPTION, PLUS, STAR, UNION, Regex
from grader.notation.regex_builder import RegexBuilder
from grader.notation.span import Span, excerpt
from grader.notation.symbols import EMPTY_WORDS, Vocabulary

OPERATORS = '|*?()[]{}^\\"'  # always, unless quoted
ALIASES = "+∪·∘.,&∩~¬Σ∅ØøφΦϕ<>"  # only where they are not symbols of the exercise

_COUNT = r"\{ *(?P<least>[0-9]+) *(?:, *(?P<most>[0-9]*) *)?\}"
_POWER = r"\^ *(?:[{(] *(?P<braced>[0-9]+|[*+]) *[})]|(?P<bare>[0-9]+|[*+]))"
_CLASS = r"\[(?:\\.|[^\]\[\\]){0,2000}\]"
_CLASS_ITEM = re.compile(r"(\\.|[^\\\s])(?: ?(?:-|\.\.) ?(\\.|[^\\\s]))?", re.DOTALL)
_POSTFIX = {"*": STAR, "+": PLUS, "?": OPTION}


@dataclass(frozen=True)
class Dialect:
    """How the regexes of one exercise are read."""

    alphabet: tuple[str, ...]
    plus_is_union: bool = False
    authored: bool = False  # an instructor's regex, which may use & and ~
    definitions: Mapping[str, Regex] = field(default_factory=dict)
    quoted_plus_only: bool = False  # a bare + is the operator even if + is a symbol

    @cached_property
    def masks(self) -> dict[str, int]:
        return {symbol: 1 << index for index, symbol in enumerate(self.alphabet)}

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary((*self.alphabet, *self.definitions), {"!": ""})

    @cached_property
    def plain(self) -> dict[str, int]:
        """The characters of a regex that needs none of the tolerance; empty if the exercise allows none."""
        if not all(len(symbol) == 1 and symbol.isalnum() for symbol in self.alphabet) or self.definitions:
            return {}
        plus = {} if self.plus_is_union else {"+": PLUS}
        signs = {"(": OPEN, ")": CLOSE, "|": UNION, "*": STAR, "?": OPTION, "ε": EMPTY_WORD}
        return signs | plus | self.masks

    @cached_property
    def tokens(self) -> re.Pattern[str]:
        signs = OPERATORS + "".join(sign for sign in ALIASES if sign not in self.masks or sign == "+")
        # A symbol such as `++` or `(*` is taken whole.
        long = [s for s in self.alphabet if len(s) > 1 and set(s) & set(signs)]
        whole = "".join(re.escape(symbol) + "|" for symbol in sorted(long, key=len, reverse=True))
        plain_group = "" if "?" in self.masks else r"\(\?:|"  # as programmers write it
        return re.compile(
            rf"(?P<run>{whole}[^\s{re.escape(signs)}]+)|(?P<sign>{plain_group}[|*?()+])|(?P<count>{_COUNT})|(?P<power>{_POWER})"
            rf'|(?P<set>{_CLASS})|(?P<quoted>\\[^A-Za-z]|"[^"\s]+")|(?P<name>[<{{]\w+[>}}]|\{{ *\}})'
            r"|(?P<other>\\[A-Za-z]+|\S)"
        )


def parse_regex(text: Span, dialect: Dialect) -> Regex:
    parser = _Parser(text, dialect)
    parser.read(text)
    return parser.builder.finish()


def parse_plain_regex(text: str, dialect: Dialect) -> Regex | None:
    """The quick way, for a short line of letters and operators. None leaves it to `parse_regex`."""
    text, plain = text.strip(), dialect.plain
    is_plain = len(text) <= limits.NESTING and plain.keys() >= set(text)
    return from_infix([plain[character] for character in text]) if is_plain else None


def quotes_plus(text: str) -> bool:
    """Whoever writes the symbol + as `\\+`, `"+"` or `[+-]` means the operator by a bare one."""
    return re.search(r"""\\\+|"\+"|'\+'|\[[^\]\[()|*]{0,200}\+[^\]\[()|*]{0,200}\]""", text) is not None


class _Parser:
    __slots__ = ("builder", "dialect", "has_sets", "plus_is_symbol")

    def __init__(self, text: Span, dialect: Dialect) -> None:
        self.dialect = dialect
        self.builder = RegexBuilder()
        self.has_sets = False
        self.plus_is_symbol = "+" in dialect.masks and not (
            dialect.quoted_plus_only or quotes_plus(text.text)
        )

    def read(self, text: Span) -> None:
        builder, masks = self.builder, self.dialect.masks
        for match in self.dialect.tokens.finditer(text.text):
            typed, sort = match[0], match.lastgroup
            if sort == "run" and typed in masks:
                builder.leaf(masks[typed])
                continue
            token = Span(typed, text.at + match.start())
            if sort == "run":
                self._run(token)
            elif sort == "sign":
                self._sign(token)
            elif sort == "count":
                self._count(token, match["least"], match["most"], text.text[match.end() : match.end() + 1])
            elif sort == "power":
                self._power(token, match["braced"], match["bare"])
            elif sort == "set":
                self._class(token)
            elif sort == "quoted":
                self._quoted(token)
            elif sort == "name":
                self._name(token)
            else:
                self._other(token)

    def _run(self, run: Span) -> None:
        vocabulary = self.dialect.vocabulary
        if run.text == "U" and run.text not in vocabulary:
            self.builder.union()
            return
        if run.text == "emptyset" and vocabulary.try_split(run) is None:
            self.builder.leaf(EMPTY_SET)
            return
        if "!" in run.text[:-1] and "!" not in vocabulary.symbols:  # a negation is not JFLAP's ε
            raise vocabulary.unknown(run.cut(run.text.index("!"), run.text.index("!") + 1))
        symbols = vocabulary.split_word(run)
        for symbol in symbols:
            self._symbol(symbol)
        # A star after `aε` repeats the ε.
        if not symbols or (not run.text.endswith(symbols[-1]) and run.text.endswith((*EMPTY_WORDS, "!"))):
            self.builder.leaf(EMPTY_WORD)

    def _symbol(self, symbol: str) -> None:
        if symbol in self.dialect.masks:
            self.builder.leaf(self.dialect.masks[symbol])
        else:
            self.builder.subtree(self.dialect.definitions[symbol])

    def _sign(self, sign: Span) -> None:
        builder, typed = self.builder, sign.text
        if typed[0] == "(":
            builder.open(sign.cut(0, 1))
        elif typed == ")":
            builder.close(sign)
        elif typed == "|":
            builder.union()
        elif typed in self.dialect.masks and (
            not builder.after_operand or (typed == "+" and self.plus_is_symbol)
        ):
            self._symbol(typed)
        elif typed == "+" and self.dialect.plus_is_union:
            if self.dialect.authored:  # an author's `a+` is far likelier a slip here than `a|ε`
                builder.infix(UNION, sign)
            else:
                builder.union()
        else:
            builder.postfix(_POSTFIX[typed], sign)

    def _count(self, token: Span, least: str, most: str | None, after: str) -> None:
        """Over digits, `{0,1}` is a set where it has nothing to repeat, and from then on."""
        builder, numbers = self.builder, [least, *([] if most is None else [most])]
        is_word = all(number and self.dialect.masks.keys() >= set(number) for number in numbers)
        if is_word and (self.has_sets or not builder.after_operand or (least[0] == "0" and len(least) > 1)):
            self.has_sets = True
            builder.open(token.cut(0, 1))
            for index, number in enumerate(numbers):
                if index:
                    builder.union()
                self._run(Span(number, token.at))
            builder.close(token.cut(len(token.text) - 1))
        elif is_word and most and after == "*":
            raise token.error("regex.count_or_set", choice=f"({least}|{most})")
        else:
            builder.counted(least, most, token)

    def _power(self, token: Span, braced: str | None, bare: str | None) -> None:
        power = braced or bare or ""
        if power in _POSTFIX:
            self.builder.postfix(_POSTFIX[power], token)
            return
        if bare and len(bare) > 1 and all(digit in self.dialect.masks for digit in bare[1:]):
            first, second = excerpt(f"^{{{bare}}}"), excerpt(f"^{{{bare[0]}}}{bare[1:]}")
            raise token.error("reading.two_readings", first=first, second=second)
        self.builder.counted(power, None, token)

    def _class(self, token: Span) -> None:
        masks, inner = self.dialect.masks, token.cut(1, len(token.text) - 1)
        if any(sign in "|*+?()∪" and sign not in masks for sign in re.sub(r"\\.", "", inner.text)):
            self.builder.open(token.cut(0, 1))  # square brackets that only group
            self.read(inner)
            self.builder.close(token.cut(len(token.text) - 1))
            return
        negated = inner.text.startswith("^") and len(inner.text) > 1
        inner = inner.cut(negated)
        if not inner.text:
            raise token.error("regex.empty_class")
        words = inner.text.replace(",", " ").split()
        mask = (
            sum({masks[word] for word in words})
            if words and "," not in masks and set(words) <= set(masks)
            else 0
        )
        for item in () if mask else _CLASS_ITEM.finditer(inner.text):
            mask |= self._class_item(inner, item)
        self.builder.leaf(mask ^ (1 << len(masks)) - 1 if negated else mask)

    def _class_item(self, inner: Span, item: re.Match[str]) -> int:
        masks = self.dialect.masks
        low, high = item[1][-1], (item[2] or item[1])[-1]
        if item[0] == "," and "," not in masks:
            return 0
        for group, end in ((1, low), (2, high)):
            if end not in masks:
                raise self.dialect.vocabulary.unknown(inner.group(item, group))
        if low > high:
            raise inner.group(item).error("regex.backward_range")
        if low == high:
            return masks[low]
        return sum(mask for symbol, mask in masks.items() if len(symbol) == 1 and low <= symbol <= high)

    def _quoted(self, token: Span) -> None:
        inner = token.cut(1) if token.text[0] == "\\" else token.cut(1, len(token.text) - 1)
        if inner.text in self.dialect.masks:
            self._symbol(inner.text)
        elif token.text in ("\\{", "\\}"):  # LaTeX's braces
            self._other(inner)
        elif token.text[0] == "\\":
            raise self.dialect.vocabulary.unknown(inner if inner.text else token)
        else:
            self.builder.open(Span("(", token.at))
            self._run(inner)
            self.builder.close(Span(")", token.end))

    def _name(self, token: Span) -> None:
        """`{digit}` and `<digit>` cite a definition; `{ab}` is a set of one word, and `{}` is empty."""
        inner = token.cut(1, len(token.text) - 1)
        if not inner.text:
            self.builder.leaf(EMPTY_SET)
        elif inner.text in self.dialect.definitions:
            self._symbol(inner.text)
        else:
            self._other(token.cut(0, 1))
            self._run(inner)
            self._other(token.cut(len(token.text) - 1))

    def _other(self, sign: Span) -> None:
        builder, typed = self.builder, sign.text
        if typed in ("[", "{") and typed not in self.dialect.masks:
            builder.open(sign)
        elif typed in ("]", "}") and (typed == builder.closer or typed not in self.dialect.masks):
            builder.close(sign)
        elif typed in self.dialect.masks:
            self._symbol(typed)
        elif typed == "∪" or (typed == "," and builder.closer == "}"):
            builder.union()
        elif typed == "." and not builder.after_operand:
            raise sign.error("regex.dot_is_not_any")
        elif typed in ("·", "∘", "."):
            builder.infix(CONCAT, sign)
        elif typed == "Σ":
            builder.leaf((1 << len(self.dialect.alphabet)) - 1)
        elif typed in ("∅", "Ø", "ø", "φ", "Φ", "ϕ"):
            builder.leaf(EMPTY_SET)
        elif typed in ("&", "∩", "~", "¬") and not self.dialect.authored:
            raise sign.error("regex.boolean")
        elif typed in ("&", "∩"):
            builder.infix(INTERSECT, sign)
        elif typed in ("~", "¬"):
            builder.complement(sign)
        elif typed in ("^", ","):
            raise sign.error("regex.bad_power" if typed == "^" else "regex.comma")
        else:
            raise self.dialect.vocabulary.unknown(sign)


def symbols_used(text: Span, names: Mapping[str, object]) -> set[str]:
    """The alphabet of a regex that was given none: each character is a symbol, unless quoted with others."""
    used: set[str] = set()
    cited = "|".join(map(re.escape, sorted([*names, *EMPTY_WORDS], key=len, reverse=True)))
    operand_before = False
    for match in Dialect(()).tokens.finditer(text.text):
        typed, sort = match[0], match.lastgroup
        if sort in ("run", "name"):
            used.update(re.sub(cited, "", typed.strip("<>{} ") if sort == "name" else typed))
        elif sort == "quoted":
            used.add(typed[1] if typed[0] == "\\" else typed[1:-1])
        elif sort == "count" and not operand_before:
            used.update(match["least"], match["most"] or "")
        elif sort == "set" and re.search(r"[|*()∪]", re.sub(r"\\.", "", typed)):
            used |= symbols_used(Span(typed[1:-1], 0), names)
        elif sort == "set":
            for item in _CLASS_ITEM.finditer(typed[1:-1].removeprefix("^")):
                low, high = ord(item[1][-1]), ord((item[2] or item[1])[-1])
                used.update(() if item[0] == "," else map(chr, (low, *range(low, high), high)))
        elif typed in ("<", ">"):
            used.add(typed)
        operand_before = typed not in ("(", "|", "∪", ".", "·")
    return used
