"""TikZ's tokens, options and styles, and the text in its nodes."""

import re
from collections.abc import Set

from grader.errors import ReadError
from grader.limits import Budget
from grader.messages import say
from grader.notation.span import Span
from grader.notation.tidy import Tidy

_COMMENT = re.compile(r"\\.|%[^\r\n]*|[\ufeff\u200b]")
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|[A-Za-z]+|--|-\||\|-|\.\.|\S", re.DOTALL)
_BRACKET = re.compile(r"\\.|[{}\[\]()]", re.DOTALL)
_OPTION_SIGN = re.compile(r'\\.|[{},"]', re.DOTALL)
_CLOSERS = {"{": "}", "[": "]", "(": ")"}
_STYLE = re.compile(r"([^/=]+)/\.(append )?style ?= ?(.*)", re.DOTALL)

ESCAPES = {sign: "\\" + sign for sign in "$#%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_SIGNS = {escape: sign for sign, escape in ESCAPES.items()}
_ESCAPED = re.compile("|".join(map(re.escape, _SIGNS)))
_LOOKS = re.compile(
    r"\\(?:(?:text)?color\{[^{}]{0,40}\}|shortstack(?:\[\w\])?|(?:tiny|scriptsize|normalsize|Large|LARGE|huge"
    r"|bfseries|ttfamily|sf|strut|substack|makecell|bm)(?![A-Za-z]))"
)


def without_comments(text: str) -> str:
    """Blanks take their place, so that offsets hold."""
    return _COMMENT.sub(lambda match: match[0] if match[0][0] == "\\" else " " * len(match[0]), text)


class Scanner:
    """Gives commands, words and signs one at a time, and a bracketed group whole."""

    def __init__(self, text: str, budget: Budget) -> None:
        self.text = text
        self.at = 0
        self.budget = budget

    def peek(self) -> Span:
        """Empty at the end."""
        self.budget.spend(20)
        match = _TOKEN.search(self.text, self.at)
        self.at = match.start() if match else len(self.text)
        return Span(match[0] if match else "", self.at)

    def take(self) -> Span:
        token = self.peek()
        self.at = token.end
        return token

    def group(self, opener: str) -> Span | None:
        """What the next brackets hold, if they are of this sort."""
        token = self.peek()
        if token.text != opener:
            return None
        braces = depth = 0
        for match in _BRACKET.finditer(self.text, token.at):
            self.budget.spend(15)
            sign = match[0]
            if opener == "{" or not braces:
                depth += (sign == opener) - (sign == _CLOSERS[opener])
            braces += (sign == "{") - (sign == "}")
            if not depth:
                self.at = match.end()
                return Span(self.text[token.end : match.start()], token.end)
        raise ReadError(say("files.not_closed", text=opener), token.at)


def split_options(options: Span, budget: Budget) -> list[Span]:
    """At the commas outside braces and quotes."""
    budget.spend(50 + 5 * len(options.text) + 40 * sum(map(options.text.count, ',"{}')))
    parts, start, depth, is_quoted = [], 0, 0, False
    for match in _OPTION_SIGN.finditer(options.text):
        depth += (match[0] == "{") - (match[0] == "}")
        is_quoted ^= match[0] == '"' and not depth
        if match[0] == "," and not depth and not is_quoted:
            parts.append(options.cut(start, match.start()))
            start = match.end()
    return [Span(" ".join(part.text.split()), part.at) for part in (*parts, options.cut(start)) if part.text]


class Styles:
    """The styles that the author defined, such as `final/.style={state, accepting}`."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._styles: dict[str, list[Span]] = {}

    def define(self, name: str, body: Span, *, append: bool = False) -> None:
        options = split_options(body, self._budget)
        if not append:
            self._styles[name] = []
        self._styles.setdefault(name, []).extend(options)

    def read(self, options: Span | None) -> list[Span]:
        """The options, each style followed by what it stands for. Definitions among them are noted."""
        found = []
        for option in split_options(options, self._budget) if options else ():
            if style := _STYLE.fullmatch(option.text):
                body = style[3][1:-1] if style[3].startswith("{") else style[3]
                self.define(style[1].strip(), Span(body, option.at), append=bool(style[2]))
            else:
                found += self.expand(option)
        return found

    def expand(self, option: Span) -> list[Span]:
        found, seen, pending = [], set(), [option]
        while pending:
            found.append(pending.pop())
            self._budget.spend(20 + len(found[-1].text))
            name = found[-1].text[:100].partition("=")[0].strip()
            if name not in seen:
                seen.add(name)
                pending += reversed(self._styles.get(name, ()))
        return found


def plain_text(latex: str, own: Set[str], macros: dict[str, str], budget: Budget) -> str:
    """What a node shows."""
    latex = latex.strip()
    if not re.search(r"[\\${}~]", _ESCAPED.sub("", latex)):
        literal = _ESCAPED.sub(lambda match: _SIGNS[match[0]], latex)
        return literal if literal in own else " ".join(literal.split())

    def expanded(command: re.Match[str]) -> str:
        text = macros.get(command[0], command[0])
        budget.spend(10 * len(text))
        return text

    budget.spend(200 + 10 * len(latex))
    latex = _LOOKS.sub("", re.sub(r"\\[A-Za-z]+", expanded, " ".join(latex.split())))
    latex = re.sub(r"\\.|\$", lambda match: "" if match[0] == "$" else match[0], latex)
    # Braces that only group must go, and those of a set stay: the latter are set aside meanwhile.
    latex = re.sub(r"\\.", lambda match: {"\\{": "\ue000", "\\}": "\ue001"}.get(match[0], match[0]), latex)
    text = Tidy("\\rm " + latex, own).text  # the command tells Tidy that this is LaTeX
    text = text.translate({ord("{"): None, ord("}"): None, 0xE000: "{", 0xE001: "}"})
    return re.sub(r"(?<=[^\s,]), ?\n", ", ", text).strip()
